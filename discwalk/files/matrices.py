"""Adjacency matrices in a table, with or without labels, and how to tell one from an edge list."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from discwalk_core.arrays import Array, Indices
from discwalk_core.errors import InputError
from discwalk_core.graphs import names

from .cells import Table
from .headers import MAX_TITLE_ROWS
from .listing import HEADER, NO_HEADER, Listing, Options, check_rows, option, quote
from .values import are_timestamps, integer_labels, is_number, sample, to_numbers, unguard

_ZERO = re.compile(r"([+−-]?(0+[.,]?0*|[.,]0+)(e[+-]?[0-9]+)?|false)?", re.I)
_MISSING = re.compile(r"n/?a|#n/a|nan|null|none|[-–—.]+", re.I)
_NO_LOOP = re.compile(rf"{_MISSING.pattern}|[+-]?(inf|infinity|∞)|x|", re.I)
_AS_MATRIX, _AS_EDGES = option("format", "matrix"), option("format", "edgelist")
_OR_EDGES = f"The table was read as a matrix. If its rows are edges, give {_AS_EDGES}."


class Square(NamedTuple):
    """One way to see a table as a matrix. Its columns are in the order of its rows."""

    entries: Array
    lines: Indices
    labels: Sequence[str] | None = None


def find_matrix(table: Table, options: Options, listing: Listing) -> Square | None:
    """The first layout of a matrix that fits the table below its title, if any does."""
    for start in range(min(MAX_TITLE_ROWS, len(table))):
        for square in _squares(table[start:], options, listing.doubts):
            if start:
                listing.notes.append(f"Skipped what is above line {table.lines[start]}.")
            return square
        cells = table.row(start)
        as_wide = len(cells) > 1 and table.filled[start] == table.filled[-1]
        if as_wide or (len(cells) > 1 and is_number(cells[0])) or names.name_edges(cells):
            break  # not a title
    return None


def _squares(table: Table, options: Options, doubts: list[str]) -> Iterator[Square]:
    if not len(table) - 2 <= table.filled[0] <= len(table) + 1:
        return
    forced = options.format == "matrix"
    if options.header is not False and len(table) > 1:
        yield from _labeled_on_both_sides(table, options.header, forced, doubts)
        yield from _labeled_above(table, options.header, forced)
    if not options.header:
        yield from _labeled_on_the_left(table, forced)
        yield from _unlabeled(table, forced, doubts)


def _labeled_on_both_sides(
    table: Table, header: bool | None, forced: bool, doubts: list[str]
) -> Iterator[Square]:
    top, body, size = table.row(0)[: table.filled[0]], table[1:], len(table) - 1
    if not size <= len(top) <= size + 1 or body.filled.max() > size + 1:
        return
    if body.lengths.min() <= size:
        return
    across, down, entries = top[-size:], body.cells[:, 0].tolist(), body.cells[:, 1 : size + 1]
    if not forced and (size < 2 or not _hold_weights(entries)):
        return
    corner = top[0] if len(top) > size else None
    if corner and names.are_defaults(top):
        return
    if corner is not None and not header and _is_first_row(corner, across, entries, doubts):
        return
    if order := names.match_columns([*map(unguard, down)], [*map(unguard, across)]):
        if size <= 3 and not forced and names.are_defaults(top) and _could_be_edges(entries):
            doubts.append(_OR_EDGES)
        yield Square(entries[:, np.argsort(order)], body.lines, down)
    elif not corner and names.are_row_numbers(down) and _labels_a_matrix(across, entries, forced):
        yield Square(entries, body.lines, across)


def _is_first_row(corner: str, across: list[str], entries: Array, doubts: list[str]) -> bool:
    """Whether the top row holds weights. In a symmetric matrix they recur on the left, too."""
    if is_number(corner) or corner.casefold() in ("true", "false"):
        return True
    if not _NO_LOOP.fullmatch(corner) or set(entries.diagonal()) != {corner}:
        return False
    if not _hold_weights(np.array(across, object)[:, None]) or names.are_defaults(across):
        return False
    if corner or not all(map(str.isdecimal, across)) or len(set(across)) < len(across):
        return True
    if not all(cell.isdecimal() for cell in entries.flat if cell):
        return False  # the weights are written in another way
    numbers, weights = to_numbers(across), np.nan_to_num(to_numbers(entries.ravel().tolist()))
    labels = (np.diff(numbers) > 0).all() or numbers.min() > weights.max()
    taken, other = ("labels", NO_HEADER) if labels else ("weights", HEADER)
    doubts.append(f"The first row and column were read as {taken}. If that is wrong, give {other}.")
    return not labels


def _labeled_above(table: Table, header: bool | None, forced: bool) -> Iterator[Square]:
    top, body = table.row(0)[: table.filled[0]], table[1:]
    if len(top) == len(body) and _is_full(body, len(top)):
        entries = body.cells[:, : len(top)]
        if (header or _are_labels(top, entries)) and _labels_a_matrix(top, entries, forced):
            yield Square(entries, body.lines, top)


def _are_labels(cells: list[str], entries: Array) -> bool:
    """Whether an extra row or column holds labels: words, or numbers beside an evident matrix."""
    if not _hold_weights(np.array(cells, object)[:, None]):
        return True
    if len(cells) < 3 or not all(map(str.isdecimal, cells)):
        return False
    signs = (
        _has_no_loops(entries),
        _is_mirrored(entries),
        names.are_row_numbers(cells),
        len(cells) > 3,
    )
    return sum(signs) > 1


def _labels_a_matrix(labels: list[str], entries: Array, forced: bool) -> bool:
    """Whether column names label nodes. A short list of edges is square by chance."""
    if len(set(labels)) < len(labels) or forced:
        return len(set(labels)) == len(labels)
    evident = (
        _has_no_loops(entries) or len(labels) > 4 or (len(labels) > 2 and _is_mirrored(entries))
    )
    return evident and _hold_weights(entries) and not names.name_edges(labels)


def _labeled_on_the_left(table: Table, forced: bool) -> Iterator[Square]:
    size, down = len(table), table.cells[:, 0].tolist()
    if _is_full(table, size + 1) and len(set(down)) == size > 1:
        entries = table.cells[:, 1 : size + 1]
        evident = forced or (_hold_weights(entries) and (size > 2 or _has_no_loops(entries)))
        if evident and _hold_weights(entries[:1].T) and _are_labels(down, entries):
            yield Square(entries, table.lines, down)


def _unlabeled(table: Table, forced: bool, doubts: list[str]) -> Iterator[Square]:
    size = len(table)
    entries = table.cells[:, :size]
    if not _is_full(table, size) or not _hold_weights(entries[:1].T):
        return
    if forced or (size > 3 and _hold_weights(entries) and not are_timestamps(entries[:, -1])):
        if not forced and names.are_defaults(table.row(0)):
            doubts.append(f"The first row was read as weights. For labels, give {HEADER}.")
        elif not forced and names.are_row_numbers(entries[:, 0]) and _could_be_edges(entries):
            doubts.append(_OR_EDGES)
        yield Square(entries, table.lines)
    elif size in (2, 3) and all(map(_is_entry, entries.flat)):
        if _has_no_loops(entries) or not integer_labels(entries[:, :2].flat):
            yield Square(entries, table.lines)
        elif size == 3 and (_is_mirrored(entries) or any(map(_ZERO.fullmatch, entries[:, 2]))):
            raise InputError(
                "These 3 rows of 3 numbers could be a matrix or a list of edges. "
                f"Give {_AS_MATRIX} or {_AS_EDGES}."
            )
        else:
            doubts.append(
                f"These {size} rows were read as edges. If they are an adjacency matrix, "
                f"give {_AS_MATRIX}."
            )


def _is_full(table: Table, width: int) -> bool:
    """Whether every row has this many cells. The last may end in a blank on the diagonal."""
    return bool(
        (table.filled[:-1] == width).all()
        and width - 1 <= table.filled[-1] <= width <= table.lengths[-1]
    )


def _is_entry(cell: str) -> bool:
    return is_number(cell) or cell.casefold() in ("true", "false") or bool(_NO_LOOP.fullmatch(cell))


def _hold_weights(entries: Array) -> bool:
    """Whether each of the first columns holds weights but for mistakes."""
    columns = map(sample, entries.T[:6])
    return all(2 * sum(map(_is_entry, column)) >= len(column) for column in columns)


def _has_no_loops(entries: Array) -> bool:
    return all(_ZERO.fullmatch(cell) or _NO_LOOP.fullmatch(cell) for cell in entries.diagonal())


def _is_mirrored(entries: Array) -> bool:
    return bool((entries == entries.T).all())


def _could_be_edges(entries: Array) -> bool:
    whole = all(map(str.isdecimal, entries[:, :2].flat))
    return whole and not _has_no_loops(entries) and not (len(entries) > 2 and _is_mirrored(entries))


def fill_matrix(square: Square, listing: Listing) -> None:
    entries, size = square.entries.copy(), len(square.entries)
    labels: list[Hashable] = [*map(unguard, square.labels)] if square.labels else [*range(size)]
    if size > 2 and names.is_total(labels[-1]):
        numbers = np.nan_to_num(to_numbers(entries.ravel().tolist())).reshape(size, size)
        if numbers[-1].any() and np.allclose(numbers[:-1].sum(axis=0), numbers[-1], rtol=1e-2):
            raise InputError(f"The row and column {quote(labels[-1])} hold totals. Remove both.")
    np.fill_diagonal(entries, ["" if _NO_LOOP.fullmatch(x) else x for x in entries.diagonal()])
    listing.format = "adjacency matrix"
    listing.nodes = {label: {} for label in labels}
    missing = 0
    for tail, cells, line in zip(labels, entries, square.lines.tolist(), strict=True):
        words = {cell: cell.casefold() for cell in set(cells) if not cell[-1:].isdigit()}
        for cell, word in words.items():
            if word == "true" or _MISSING.fullmatch(word):
                missing += (word != "true") * np.count_nonzero(cells == cell)
                cells[cells == cell] = "1" if word == "true" else ""
        add_matrix_row(listing, tail, labels, cells.tolist(), line)
    if missing:
        listing.doubts.append(f"{missing:,} entries are marked as missing, and give no edge.")


def add_matrix_row(
    listing: Listing, tail: Hashable, heads: Sequence[Hashable], cells: list[str], line: int
) -> None:
    kept = [at for at, cell in enumerate(cells) if cell != "0" and not _ZERO.fullmatch(cell)]
    check_rows(len(listing.tails) + len(kept))
    listing.is_matrix = True
    listing.tails += [tail] * len(kept)
    listing.heads += [heads[at] for at in kept]
    listing.lines += [line] * len(kept)
    if kept:
        listing.columns.setdefault("weight", []).extend(cells[at] for at in kept)
