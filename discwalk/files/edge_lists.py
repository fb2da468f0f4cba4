"""Edge lists: CSV, TSV, and the white-space lists of SNAP, KONECT and networkx."""

import ast
import re
from collections import Counter
from dataclasses import replace

import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs import names
from discwalk_core.graphs.limits import check_size

from .cells import Table, split_line
from .ends import choose_ends
from .headers import split_header
from .listing import Listing, Options, check_rows, quote
from .text import numbered_lines
from .values import to_count, unguard

DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
# What Gephi writes in its column Type, in English, French, German, Spanish and Portuguese.
_DIRECTION = re.compile(
    r"(?P<edge>un|non? ?|não ?)?(directed|orientée?|dirigée?|gerichtet|dirigid[ao])", re.I
)


def konect_kind(table: Table) -> str | None:
    kinds = (re.fullmatch(r"(sym|asym|bip)\s+\w+", comment) for comment in table.preamble)
    return next((kind[1] for kind in kinds if kind), None)


def fill_edges(table: Table, options: Options, listing: Listing) -> None:
    for comment in table.preamble:
        if size := re.match(r"Nodes: (\d+),? +Edges: (\d+)", comment):
            check_size(to_count(size[1]), "read")
            check_rows(to_count(size[2]))
        if said := re.match(r"(un)?directed( graph\b|$)", comment, re.I):
            listing.says_directed = not said[1]
    header, body = split_header(table, options, listing)
    if not len(body):
        raise InputError("The file has no edges, only a header.")
    if konect := konect_kind(table):
        header = ["source", "target", "weight", "time"][: body.lengths[0]]
    header, body = _fit_header(header, body, listing)
    columns = _columns(body, len(header))
    ends = choose_ends(header, columns, options, listing)
    listing.lines = body.lines
    listing.tails, listing.heads = (_labels(columns[end], body, listing) for end in ends)
    for position, (name, column) in enumerate(zip(header, columns, strict=True)):
        if position not in ends and (any(column) or names.is_weight(name)):
            _add_column(name, position, column, options, listing)
    if konect:
        _add_konect_nodes(table, konect, listing)


def _fit_header(header: list[str], body: Table, listing: Listing) -> tuple[list[str], Table]:
    """A name for every column, blank for row numbers. Joins an unquoted `date time` in rows."""
    if header and (body.filled == len(header) + 1).all() and not all(map(str.isdecimal, header)):
        last = body.cells[:, len(header)]
        if names.are_row_numbers(body.cells[:, 0]):  # R gives that column no name
            header = ["", *header]
        elif body.delimiter == " " and all(":" in cell for cell in last):
            cells = body.cells[:, : len(header)].copy()
            cells[:, -1] += " " + last
            body = replace(body, cells=cells, lengths=body.lengths - 1, filled=body.filled - 1)
    numbered = any(map(str.isdecimal, header[:3])) and not names.find_ends(header)
    listing.unnamed = not header or numbered or names.are_defaults(header)
    if not header or (listing.unnamed and any(map(str.isdecimal, header))):
        indexed = header[:1] == [""] and all(header[1:]) and len(header) > 2
        width = max(2, Counter(body.filled.tolist()).most_common(1)[0][0])
        header = [f"column{at + 1}" if at or not indexed else "" for at in range(width)]
    return header, body


def _columns(body: Table, width: int) -> list[list[str]]:
    # Between spaces, nothing shows which of the cells is the missing one.
    wrong = (body.filled > width) | ((body.lengths < width) & (body.delimiter == " "))
    for row in np.flatnonzero(wrong)[:1]:
        raise InputError(
            f"line {body.lines[row]} has {body.filled[row]} of {width} expected fields: "
            f"{quote(body.delimiter.join(body.row(row)))}. Mend it, or start it with # to skip it; "
            f"labels and numbers with {DELIMITERS[body.delimiter]} in them need double quotes."
        )
    return body.cells.T[:width].tolist()


def _labels(column: list[str], body: Table, listing: Listing) -> list[str]:
    if body.delimiter == " ":  # where a blank was quoted on purpose, and nothing is guarded
        return column
    if not all(column):
        row = column.index("")
        raise InputError(
            f"line {body.lines[row]} lacks one end of its edge: "
            f"{quote(body.delimiter.join(body.row(row)))}. Complete it, or start it with # to "
            "skip it."
        )
    if "'" not in "".join(column):
        return column
    labels = list(map({cell: unguard(cell) for cell in set(column)}.__getitem__, column))
    listing.text_labels |= labels != column
    return labels


def _add_column(
    name: str, position: int, column: list[str], options: Options, listing: Listing
) -> None:
    if name in listing.columns:
        raise InputError(f"Two columns are called {quote(name)}. Rename one of them.")
    if _DIRECTION.fullmatch(column[0]):
        kinds = {cell: _DIRECTION.fullmatch(cell) for cell in set(column)}
        arcs = {cell: not kind["edge"] for cell, kind in kinds.items() if kind}
        if len(arcs) == len(kinds):
            return listing.declare_directions([arcs[cell] for cell in column], False)
    counts = listing.unnamed and options.weight is None and names.are_row_numbers(column)
    if position or (name and not (counts and len(column) > 2)):
        listing.columns[name or f"column{position + 1}"] = column


def _add_konect_nodes(table: Table, kind: str, listing: Listing) -> None:
    listing.format, listing.directed = f"KONECT {listing.format}", kind == "asym"
    sides = ("left {}", "right {}") if kind == "bip" else ("{}", "{}")
    for comment in table.preamble:
        if re.fullmatch(r"\d+\s+\d+\s+\d+", comment):
            edges, *sizes = map(to_count, comment.split())
            check_size(sum(sizes) if kind == "bip" else max(sizes), "read")
            for side, size in zip(sides, sizes, strict=True):
                listing.nodes.update({side.format(node + 1): {} for node in range(size)})
            if edges != len(listing.tails):
                listing.doubts.append(
                    f"The header promises {edges:,} edges, and {len(listing.tails):,} follow."
                )
    if kind == "bip":
        listing.tails = [sides[0].format(label) for label in listing.tails]
        listing.heads = [sides[1].format(label) for label in listing.heads]
        listing.notes.append("The two sides are numbered apart, so labels are 'left 1', 'right 1'.")


def parse_dictionaries(text: str, listing: Listing) -> None:
    """Fill the listing from lines like `a b {'weight': 2}`, as networkx.write_edgelist writes."""
    listing.format = "networkx edge list"
    for number, line in numbered_lines(text, "#"):
        ends, brace, rest = line.partition("{")
        try:
            tail, head = split_line(ends)
            values = ast.literal_eval(re.sub(r"np\.\w+\(", "(", brace + rest) or "{}")
            values = {str(name): value for name, value in values.items()}
            repr(values)  # refuses an integer that is too long to be shown or saved
        except (ValueError, SyntaxError, AttributeError, TypeError, RecursionError):
            raise InputError(
                f"line {number} is not two labels and a dictionary: {quote(line)}. "
                "Labels with spaces need double quotes."
            ) from None
        listing.add(tail, head, values, number)
