"""The layout of a table: an adjacency matrix, a list of edges, or one that we name and refuse."""

import re

import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs import names

from .cells import Table
from .edge_lists import fill_edges
from .listing import Listing, Options, quote
from .matrices import fill_matrix, find_matrix
from .values import integer_labels, mostly_numbers


def parse_table(table: Table, options: Options, listing: Listing, kind: str) -> None:
    """Fill the listing from the layout that fits. `kind` ends the name of the format."""
    if not len(table):
        raise InputError("The file has no edges: only comments or empty rows.")
    listing.delimiter = table.delimiter
    if options.format != "edgelist" and not options.columns:
        if square := find_matrix(table, options, listing):
            return fill_matrix(square, listing)
        for reason in filter(None, (misfit(table) for misfit in _MISFITS)):
            raise InputError(reason)
        if options.format == "matrix":
            raise InputError(_why_not_square(table))
    listing.format = f"edge list {kind}"
    return fill_edges(table, options, listing)


def _nearly_a_matrix(table: Table) -> str | None:
    top, down = table.row(0)[: table.filled[0]], table.cells[1:, 0]
    if not 2 <= len(down) <= 2 * len(top) or names.name_edges(top) or names.are_defaults(top[:4]):
        return None
    if mostly_numbers(top[:1]) or not mostly_numbers(table.cells[1:, 1]):
        return None
    return names.name_mismatch(down.tolist(), top[int(len(top) == table.lengths[1:].max()) :])


def _two_kinds_of_node(table: Table) -> str | None:
    top, body = table.row(0), table.cells[1:]
    if top[0] or len(top) < 3 or names.name_edges(top):
        return None
    if mostly_numbers(body[:, 0]) or not all(map(mostly_numbers, body.T[1 : len(top)])):
        return None
    return (
        "This table of numbers is not a square matrix with the same labels on its rows and "
        "columns. If they are the two sides of a bipartite graph, list its edges instead, one to "
        "a row."
    )


def _triangle(table: Table) -> str | None:
    if len(table) < 4 or set(np.unique(np.diff(table.filled[1:]))) not in ({1}, {-1}):
        return None
    return "The rows form a triangle. If that is half a matrix, fill the other half with zeros."


def _edges_in_columns(table: Table) -> str | None:
    if len(table) != 2 or table.filled.min() < 5 or not integer_labels(table.cells.flat):
        return None
    return "The table has two rows. If each column is an edge, transpose it to one edge a row."


def _adjacency_list(table: Table) -> str | None:
    if table.filled.max() < 3 or table.filled.min() == table.filled.max() or len(table) < 3:
        return None
    nodes = {"", *table.cells[:, 0]}
    if len(nodes) <= len(table) or not nodes.issuperset(table.cells[1:].flat):
        return None
    return (
        "Each line seems to hold a node and its neighbors. Such an adjacency list is not read "
        "here: read it with networkx.read_adjlist."
    )


def _printed_list(table: Table) -> str | None:
    if not all(re.fullmatch(r"[(\[][^)\]]*|\d+:", cell) for cell in table.cells[:, 0]):
        return None
    return (
        f"line {table.lines[0]} starts with {quote(table.cells[0, 0])}, as a printed tuple or an "
        "adjacency list does. Give each edge a line of its own, without brackets or colons."
    )


_MISFITS = (
    _printed_list,
    _nearly_a_matrix,
    _two_kinds_of_node,
    _adjacency_list,
    _triangle,
    _edges_in_columns,
)


def _why_not_square(table: Table) -> str:
    width = table.lengths[-1]
    for row in np.flatnonzero(table.lengths[1:] != width)[:1] + 1:
        return (
            f"line {table.lines[row]} has {table.lengths[row]} entries, and the last line has "
            f"{width}: {quote(' '.join(table.row(row)))}. Give every row the same length."
        )
    return (
        "An adjacency matrix must be square, with the same labels on its rows and columns. "
        f"This table has {len(table)} rows of {width} cells."
    )
