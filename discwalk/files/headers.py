"""Where the edges of a table start, and whether the row above them holds column names."""

import re
from collections import Counter
from collections.abc import Sequence

from discwalk_core.errors import InputError
from discwalk_core.graphs import names
from discwalk_core.graphs.limits import check_size

from .cells import Table, split_line
from .listing import HEADER, NO_HEADER, Listing, Options, names_of
from .values import are_dates, is_date, is_number, mostly_numbers, sample, to_count

MAX_TITLE_ROWS = 12
_PROSE = {"of", "the", "and", "with", "by", "in", "for", "list", "edges", "network", "graph"}


def split_header(table: Table, options: Options, listing: Listing) -> tuple[list[str], Table]:
    """The column names, if there are any, and the rows of data."""
    start = None if options.header is False else _known_header(table, options)
    has_header = start is not None or options.header
    if start is None:
        start = _first_full_row(table)
    commented = _commented_header(table, start)
    if has_header is None and not commented:
        has_header = _unknown_header(table[start:], listing)
    if start:
        said = listing.notes if has_header else listing.doubts
        said.append(f"Skipped what is above line {table.lines[start]} as a title.")
    if not has_header:
        return commented, table[start:]
    header, body = table.row(start), table[start + 1 :]
    # Files that were joined repeat their header. Among numbers, that row may well be an edge.
    if not all(map(is_number, header)):
        repeated = (body.cells == table.cells[start]).all(axis=1)
        body = body[~repeated] if repeated.any() else body
    return header[: table.filled[start]], body


def _has_values(cells: Sequence[str]) -> bool:
    return any(is_number(cell) or is_date(cell) for cell in cells)


def _known_header(table: Table, options: Options) -> int | None:
    """The position of the row that has names which we know, or which the options give."""
    for position in range(min(MAX_TITLE_ROWS, len(table))):
        cells, below = table.row(position), table[position + 1 :]
        if _has_values(cells):
            if all(map(is_number, cells[:2])) or below.has_label(cells[0]):
                return None  # the data has begun
            continue
        if options.columns and all(str(name) in cells for name in options.columns):
            return position
        if table.filled[position] != table.filled[-1] and _PROSE & set(map(names.plain, cells)):
            continue  # a title
        if table.filled[position] > 2 and any(map(names.is_weight, cells)):
            return position
        if ends := names.find_ends(cells):
            below = below[(below.cells != table.cells[position]).any(axis=1)]
            first, second = cells[ends[0]], cells[ends[1]]
            labels = set(below.cells[:, ends[0]]) | set(below.cells[:, ends[1]])
            if first in labels or second in labels or (len(first) == 1 and not labels):
                return None
            # Nodes called a and b, or node1 and node2, are in the company of c or node3.
            alike = (x and x[:-1] == first[:-1] and not is_number(x) for x in labels)
            return position if ends[2] or not any(alike) else None
    return None


def _commented_header(table: Table, start: int) -> list[str]:
    for comment in reversed(table.preamble[-100:]):
        cells = split_line(comment, table.delimiter)
        if len(cells) == table.lengths[start] and not _has_values(cells) and names.find_ends(cells):
            return cells
    return []


def _first_full_row(table: Table) -> int:
    """Skip the rows at the top that have another width and none of the labels."""
    width = Counter(table.filled[:-201:-1].tolist()).most_common(1)[0][0]
    for position in range(min(MAX_TITLE_ROWS, len(table))):
        cells, filled = table.row(position), table.filled[position]
        if (
            filled == width
            or all(map(is_number, filter(None, cells)))
            or (len(cells) == width and filled > 2)
            or (filled > 1 and names.are_defaults(cells))
            or (filled <= width + 1 and table[position + 1 :].has_label(cells[0]))
        ):
            return position
    return 0


def _unknown_header(table: Table, listing: Listing) -> bool:
    """Whether the first row, whose words we do not know, differs in kind from the others."""
    first, body = table.row(0), table[1:]
    ends, cells = first[:2], body.cells[:, :2]
    if not len(body) or len(ends) < 2:
        return False
    if all(re.fullmatch("[0-9]{1,18}", cell) for cell in first):
        return _is_size_line(table, listing) or _is_header_of_pandas(table, listing)
    if names.are_defaults(first) and (len(first) > 2 or not first[0]):
        return True
    if len(body) > 1 and not any(map(is_number, ends)) and all(map(str.isdecimal, cells.flat)):
        return True
    if _has_values(first) or any(map(body.has_label, ends)):
        return False
    typed = (mostly_numbers(column) or are_dates(column) for column in body.cells.T)
    if not first[0] or any(name and is_typed for name, is_typed in zip(first, typed, strict=False)):
        return True
    labels = Counter(cells.flat)
    stems = {re.sub(r"\d+|^.$", "", label) for label in labels if label}
    if all(re.sub(r"\d+|^.$", "", end) in stems for end in ends):
        return False
    if names.are_defaults(first):
        return True
    problem = f"line {table.lines[0]}, {names_of(first)}, could be a header or an edge"
    if not any(labels[tail] == labels[head] == 1 for tail, head in cells):
        raise InputError(f"{problem}. Say which with {HEADER} or {NO_HEADER}.")
    listing.doubts.append(f"L{problem[1:]}, and was read as an edge. To skip it, give {HEADER}.")
    return False


def _is_header_of_pandas(table: Table, listing: Listing) -> bool:
    """Whether a first row `0,1,2` is the names that pandas gives to columns, and not an edge."""
    first, body, line = table.row(0), table[1:], table.lines[0]
    if not names.are_defaults(first):
        return False
    if not mostly_numbers(body.cells[:, :2].ravel()):
        return not any(map(body.has_label, first[:2]))
    decimals = len(first) > 2 and all("." in cell for cell in sample(body.cells[:, 2]))
    if decimals and table.delimiter != " " and len(body) > 1:
        listing.doubts.append(
            f"Line {line} was skipped as the header that pandas writes. If it is an edge, "
            f"give {NO_HEADER}."
        )
        return True
    zeros, ones = (body.cells[:, :2] == label for label in "01")
    repeated = (zeros[:, 0] & ones[:, 1]).any()
    odd = len(first) > 2 or repeated or (not zeros.any() and ones.sum() != 1)
    if decimals or (odd and table.delimiter != " "):
        listing.doubts.append(
            f"Line {line} was read as an edge. If it is the header that pandas writes, "
            f"give {HEADER}."
        )
    return False


def _is_size_line(table: Table, listing: Listing) -> bool:
    """Whether the first row is `n m` or `n n m`, the numbers of nodes and edges."""
    (*sizes, edges), body = map(int, table.row(0)), table[1:]
    swapped = sizes == [len(body)] and edges != len(body)
    if len(set(sizes)) != 1 or not (swapped or len(body) in (edges, 2 * edges)):
        return False
    size, labels = edges if swapped else sizes[0], set(body.cells[:, :2].flat)
    if size < len(labels) or not all(x.isdecimal() and to_count(x) <= size for x in labels):
        return False
    as_wide = table.lengths[0] == table.lengths[1]
    if as_wide and len(sizes) == 1:
        like_an_edge = edges <= size
    else:  # a self-loop, unless the weights are written in another way
        whole = any(map(str.isdecimal, body.cells[:9, -1]))
        like_an_edge = as_wide and str(size) in labels and edges < 10 and whole
    if like_an_edge or edges != len(body):
        listing.doubts.append(
            f"Line {table.lines[0]} was read as an edge. If it gives the size of the graph, "
            f"skip it with {HEADER}."
        )
        return False
    check_size(size, "read", edges)
    base = 0 if "0" in labels else 1
    listing.nodes = {str(base + node): {} for node in range(size)}
    listing.notes.append(f"Line {table.lines[0]} gives the numbers of nodes and edges.")
    return True
