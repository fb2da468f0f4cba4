"""Which two columns of a list hold the ends of its edges."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs import names

from .listing import COLUMNS, Listing, Options, names_of, position_of, quote
from .values import (
    are_dates,
    are_timestamps,
    is_number,
    mostly_numbers,
    sample,
    to_count,
    to_numbers,
)

ARROWS = {"->", "--", "-", "→", "<->"}
ROWS_TO_COMPARE = 20_000
_NEXT_TWO = "columns=(2, 3) (--columns 2 3)"
_ROW_NUMBERS = f"The first column was read as row numbers. If it holds nodes, give {COLUMNS}."


def choose_ends(
    header: list[str], columns: list[list[str]], options: Options, listing: Listing
) -> tuple[int, int]:
    if options.columns:
        tail, head = (_requested_end(name, header) for name in options.columns)
        if tail == head:
            raise InputError(f"The two ends need two different columns in {COLUMNS}.")
        return tail, head
    if not listing.unnamed and (known := names.find_ends(header)):
        listing.suggests_directed = known[2]
        return known[:2]
    numeric = sum(map(mostly_numbers, columns[not header[0] :]))
    plain = options.format is None and options.weight is None and not listing.unnamed
    telling = any(names.is_weight(name) or names.is_time(name) for name in header)
    if plain and not telling and numeric >= max(3, len(header) - 1) and sum(map(bool, header)) > 3:
        raise InputError(
            "This table of numbers is not a square matrix with the same labels on its rows and "
            f"columns. If it is a list of edges, say where their ends are with {COLUMNS}."
        )
    candidates = [
        at
        for at, name in enumerate(header)
        if any(columns[at])
        and not (names.is_weight(name) or names.is_time(name) or name == options.weight)
        and not all(cell in ARROWS for cell in columns[at])
    ]
    for unlikely in (
        lambda at: are_dates(columns[at]),
        lambda at: names.is_serial(header[at]) and len(set(columns[at])) == len(columns[at]),
        lambda at: at == 0 and are_timestamps(columns[0]) and not are_timestamps(columns[1]),
        lambda at: at == 0 and listing.unnamed and _is_index(header, columns, options, listing),
    ):
        if (
            len(candidates) > 2
            and len(likely := [at for at in candidates if not unlikely(at)]) >= 2
        ):
            candidates = likely
    if len(candidates) < 2:
        raise InputError(f"Which of {names_of(header)} hold an edge's ends? Give {COLUMNS}.")
    tail, head = _likeliest_pair(candidates[:4], header, columns, listing)
    if (tail, head) != (0, 1) or not listing.unnamed:
        _report_ends(set(columns[tail]), set(columns[head]), (header[tail], header[head]), listing)
    return tail, head


def _requested_end(name: str | int, header: list[str]) -> int:
    position = position_of(name, header)
    if position is None and str(name).isdecimal() and 1 <= to_count(str(name)) <= len(header):
        position = int(name) - 1
    if position is None:
        raise InputError(f"There is no column {quote(name)}. Choose from {names_of(header)}.")
    return position


def _is_index(
    header: list[str], columns: list[list[str]], options: Options, listing: Listing
) -> bool:
    """Whether the first column, without a name, is the row numbers that pandas and R write."""
    if not header[0]:
        return True
    if len(columns) < 3 or len(columns[0]) < 3 or not names.are_row_numbers(columns[0]):
        return False
    if not any(map(mostly_numbers, columns[1:3])):
        return not any(map(are_dates, columns[1:3]))
    ends = columns[1] + columns[2]
    weighted = len(columns) == 4 and mostly_numbers(columns[3]) and not are_timestamps(columns[3])
    if not weighted or options.weight is not None or not all(map(str.isdecimal, ends)):
        return False
    listing.doubts.append(_ROW_NUMBERS)
    return True


def _likeliest_pair(
    candidates: list[int], header: list[str], columns: list[list[str]], listing: Listing
) -> tuple[int, int]:
    """The first two candidates, unless they share almost no labels and another pair shares many."""
    values = {at: set(columns[at][:: len(columns[at]) // ROWS_TO_COMPARE + 1]) for at in candidates}
    shared = {(a, b): values[a] & values[b] for a, b in combinations(candidates, 2)}
    overlap = {(a, b): len(both) / len(values[a] | values[b]) for (a, b), both in shared.items()}
    telling = {pair: len(x) >= 5 or not all(map(is_number, x)) for pair, x in shared.items()}
    chosen, *others = shared
    for pair in others:
        after_the_first = listing.unnamed and (chosen, pair) == ((0, 1), (1, 2))
        if telling[pair] and overlap[pair] > max(0.3, 4 * overlap[chosen] * telling[chosen]):
            if after_the_first and names.are_row_numbers(columns[0]):
                listing.doubts.append(_ROW_NUMBERS)
                return pair
            raise InputError(
                f"The ends of an edge could be in {names_of(header[at] for at in chosen)} or in "
                f"{names_of(header[at] for at in pair)}. Say which, by name or by number from 1, "
                f"with {_NEXT_TWO if after_the_first else COLUMNS}."
            )
        if after_the_first and shared[pair] and _leads_the_ends(columns):
            listing.doubts.append(
                "The first column was read as an end of each edge. If it holds times or row "
                f"numbers, give {_NEXT_TWO}."
            )
    return chosen


def _leads_the_ends(columns: list[list[str]]) -> bool:
    """Whether the first column could be a clock or a count, and the next two the ends."""
    tails, heads = columns[1:3]
    if len(tails) < 3 or not all(map(str.isdecimal, sample(heads))) or len(set(heads[:99])) < 2:
        return False
    if not only_rises(columns[0]) or any(map(str.__eq__, tails, heads)):
        return False
    return set(columns[0]).isdisjoint(tails) or (
        names.are_row_numbers(columns[0]) and len(set(tails)) < len(tails)
    )


def only_rises(column: Sequence[str]) -> bool:
    """Whether a column is whole numbers that never fall, as a clock's are."""
    for ticks in map(to_numbers, (column[:100], column)):  # most columns fail at once
        if not np.isfinite(ticks).all() or (np.diff(ticks) < 0).any() or (ticks % 1).any():
            return False
    return bool(ticks[0] < ticks[-1])


def _report_ends(tails: set[str], heads: set[str], header: Sequence[str], listing: Listing) -> None:
    said = f"The ends of the edges were taken from {names_of(header)}."
    if tails.isdisjoint(heads) and len(tails) > 1:
        listing.doubts.append(f"{said} They share no label: if that is wrong, give {COLUMNS}.")
    elif not listing.unnamed and all(map(str.isdecimal, tails | heads)):
        listing.doubts.append(
            f"{said} A number that is in both is one node: if the two are numbered apart, as "
            "users and items are, put a letter before one column's numbers."
        )
    else:
        listing.notes.append(said)
