"""Which column is the weight, which are times, and the weights as checked numbers."""

import re
from typing import Any

import numpy as np

from discwalk_core.arrays import Array
from discwalk_core.errors import InputError
from discwalk_core.graphs import names
from discwalk_core.graphs.matrices import CORRELATIONS

from .ends import only_rises
from .listing import UNWEIGHTED, Listing, Options, names_of, option, position_of, quote
from .values import are_dates, are_timestamps, mostly_numbers, to_number, to_numbers

_YEARS = set(range(1900, 2101))


def find_times(listing: Listing, options: Options) -> list[str]:
    """The columns that say when an edge was seen. If no pair repeats, `time` may be a length."""
    asked = _requested(listing, options.weight)
    return [
        name
        for name, column in listing.columns.items()
        if name != asked
        and not (names.is_weight(name) or listing.is_matrix)
        and (
            are_dates(column)
            or (are_timestamps(column) and (listing.unnamed or "time" in name.casefold()))
            or (name == "column1" and only_rises(column))
            or (names.is_time(name) and (names.plain(name) != "time" or _pairs_repeat(listing)))
        )
    ]


def _pairs_repeat(listing: Listing) -> bool:
    return len(set(zip(listing.tails, listing.heads, strict=True))) < len(listing.tails)


def _requested(listing: Listing, weight: str | int | None) -> str | None:
    available = list(listing.columns)
    if weight is None or weight is False:
        return None
    position = position_of(weight, available)
    return None if position is None else available[position]


def choose_weight(listing: Listing, options: Options, times: list[str]) -> str | None:
    """The name of the column that holds the weights, or None if each row counts 1."""
    if options.weight is False:
        listing.notes.append("Weights in the file were ignored, as asked.")
        return None
    if listing.is_matrix and listing.array:
        return listing.array
    numeric = [
        name
        for name, column in listing.columns.items()
        if name not in times and not names.is_serial(name) and mostly_numbers(column)
    ]
    chosen = _requested(listing, options.weight)
    if chosen is None and options.weight not in (None, listing.array) and listing.tails:
        choices = f"Choose from {names_of(numeric + times)}" if numeric + times else "Leave it out"
        raise InputError(
            f"No column or attribute {quote(options.weight)} holds weights. {choices}."
        )
    if chosen is None and listing.unnamed:
        chosen = _unnamed_weight(listing, numeric, times)
    elif chosen is None:
        named = sorted(filter(names.is_weight, listing.columns), key=lambda n: n != "weight")
        chosen = named[0] if named else None
    others = [name for name in numeric if name != chosen]
    if chosen is not None:
        rest = f" Other numeric values: {names_of(others)}." if others else ""
        listing.notes.append(f"The weights are in {quote(chosen)}.{rest}")
    elif others:
        listing.doubts.append(
            f"Nothing is called 'weight', so each edge listed counts 1. To take the weights from "
            f"{names_of(others)}, name one, as in {option('weight', others[0])}."
        )
    elif not times:
        listing.notes.append("There are no weights: each edge listed counts 1.")
    return chosen


def _unnamed_weight(listing: Listing, numeric: list[str], times: list[str]) -> str | None:
    if len(numeric) > 1:
        raise InputError(
            f"There is no header to say which of {names_of(numeric)} is the weight. Name it, as in "
            f"{option('weight', numeric[0])}, or give {UNWEIGHTED}. "
            "If this is meant as an adjacency matrix, it must be square."
        )
    if numeric:
        if not times and _could_be_times(listing, listing.columns[numeric[0]]):
            raise InputError(
                f"{numeric[0]} could hold times or weights. Give {option('weight', numeric[0])} "
                f"for weights, or {UNWEIGHTED} to count the rows."
            )
        return numeric[0]
    for name, column in listing.columns.items():
        if name in times and not are_dates(column):
            listing.doubts.append(
                f"The numbers in {name} look like times. If they are weights, "
                f"give {option('weight', name)}."
            )
        elif name not in times:
            listing.doubts.append(f"{name} was ignored: {quote(column[0])} is not a weight.")
    return None


def _could_be_times(listing: Listing, column: list[Any]) -> bool:
    """Years, or a clock that only goes forward while the same pairs meet again."""
    if len(column) > 2 and all(to_number(cell) in _YEARS for cell in column):
        return True
    return only_rises(column) and len(set(column)) > 3 and _pairs_repeat(listing)


def read_weights(listing: Listing, name: str | None, options: Options) -> Array:
    if name is None:
        return np.ones(len(listing.tails))
    column = listing.columns[name]
    if not all(column) and (missing := column.count(None)):
        listing.doubts.append(
            f"{missing:,} of {len(column):,} edges have no {quote(name)} and count 1 "
            f"(the first: {listing.place(column.index(None))})."
        )
        column = [1.0 if cell is None else cell for cell in column]
    weights = to_numbers(column, options.decimal or _decimal_mark(listing, column))
    for row in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1].tolist():
        raise InputError(f"{listing.place(row)}: {_fault(column[row], row, weights, listing)}")
    for row in np.flatnonzero(weights == 0).tolist():
        if isinstance(cell := column[row], str) and re.match(r"[^eE]*[1-9]", cell):
            raise InputError(f"{listing.place(row)}: {quote(cell)} is too small. Rescale it.")
    return weights


def _fault(cell: Any, row: int, weights: Array, listing: Listing) -> str:
    if listing.is_matrix:  # where ignoring the weights would make an edge of every entry
        if not weights[row] < 0:
            return f"the entry {quote(cell)} is not a finite number. Write 0 for no edge."
        positive = np.flatnonzero(weights > 0)
        if len(positive) and all(listing.tails[at] == listing.heads[at] for at in positive):
            remedy = "If this is a Laplacian, give the adjacency matrix instead."
        else:
            remedy = CORRELATIONS
        return f"the entry {quote(cell)} is negative. {remedy}"
    if weights[row] < 0:
        return f"the weight {quote(cell)} is negative. Remove such edges, or give {UNWEIGHTED}."
    if cell == "":
        return f"the weight is missing. Fill it in, or ignore all weights with {UNWEIGHTED}."
    return (
        f"the weight {quote(cell)} is not a finite number like the others. "
        f"Mend it, or ignore all weights with {UNWEIGHTED}."
    )


def _decimal_mark(listing: Listing, column: list[Any]) -> str:
    """Tell 1,234 = 1234 from 1,234 = 1.234 by the other numbers, or else refuse."""
    cells = column if listing.delimiter else [cell for cell in column if isinstance(cell, str)]
    if listing.delimiter != ";" and "," not in "".join(cells):
        return "."
    readings = [
        (cell, to_number(cell), to_number(cell, ","))
        for cell in dict.fromkeys(cells)
        if "," in cell or "." in cell
    ]
    points = sum(point is not None and comma is None for _, point, comma in readings)
    commas = sum(point is None and comma is not None for _, point, comma in readings)
    unclear = [cell for cell, point, comma in readings if None not in (point, comma)]
    if points or commas or not unclear:
        decimal = "," if commas > points else "."
    elif listing.delimiter == ";" and not any("." in cell for cell in unclear):
        decimal = ","
    else:
        raise InputError(
            f"{listing.place(column.index(unclear[0]))}: {quote(unclear[0])} could have decimals "
            f"or thousands. Give the decimal mark: {option('decimal', '.')} or "
            f"{option('decimal', ',')}."
        )
    if decimal == ",":
        listing.notes.append("The decimal mark is a comma.")
    return decimal
