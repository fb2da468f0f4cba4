"""`read_graph`: parse a file, make its rows a graph, and say how the file was understood."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs.labeled import LabeledEdges
from discwalk_core.graphs.limits import check_size

from .formats import PARSERS, parse
from .labels import number_nodes
from .listing import Options, names_of, quote
from .merging import merge_rows
from .unpacking import read_bytes
from .values import mostly_numbers, to_number
from .weights import choose_weight, find_times, read_weights


@dataclass(frozen=True, eq=False)
class Reading:
    """A graph, and how its file was understood. `str()` gives all of it as lines of text."""

    edges: LabeledEdges = field(repr=False)
    format: str
    """The format, in words."""
    weight: str | None
    """The column or attribute that became "weight"; None if each row counted 1."""
    notes: tuple[str, ...]
    """What was done, such as merging reversed rows."""
    doubts: tuple[str, ...]
    """Choices that the file left open, each with the option that changes it."""
    node_attributes: list[dict[str, Any]] = field(repr=False)
    rows: LabeledEdges = field(repr=False)
    columns: dict[str, list[Any]] = field(repr=False)
    """The other attributes of the edges, with a value or None for each of `rows`."""

    @cached_property
    def graph(self) -> nx.Graph:
        """The networkx graph with all attributes, which is slow and large, and made on demand."""
        graph = to_networkx(self.edges)
        graph.add_nodes_from(zip(self.edges.nodes, self.node_attributes, strict=False))
        for name, column in self.columns.items():
            _add_attribute(graph, self.rows, name, column)
        return graph

    def __str__(self) -> str:
        nodes, tails, heads, _, directed = self.edges
        loops = np.count_nonzero(tails == heads)
        headline = (
            f"{self.format}, {'directed' if directed else 'undirected'}, "
            f"{len(nodes):,} node{'s' * (len(nodes) != 1)}, "
            f"{len(tails):,} edge{'s' * (len(tails) != 1)}"
            + (f" (self-loops among them: {loops:,})" if loops else "")
        )
        return "\n  ".join([headline, *self.notes, *(f"Check: {doubt}" for doubt in self.doubts)])


def read_graph(
    path: str | os.PathLike[str],
    *,
    directed: bool | None = None,
    weight: str | int | None = None,
    format: str | None = None,
    encoding: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    decimal: str | None = None,
) -> nx.Graph:
    """Read a graph file as a networkx Graph or DiGraph, with its weights in "weight".

    Reads edge lists and adjacency matrices as text or in .xlsx, .npy, .npz and .mat files, and
    Matrix Market, GraphML, GEXF, GML, Pajek, DIMACS and METIS, compressed or not. Labels are
    integers if all of them are, and otherwise text.
    Options are needed only where the file leaves a choice: a likely choice is made with a
    warning, and an open one raises an error. Both name the option.

    Parameters
    ----------
    path
        The file.
    directed
        Whether the rows are arcs. By default the file's declaration decides, or else its rows:
        a list is undirected if no pair, or every pair, appears in both directions.
    weight
        The column or attribute that holds the weights; its number from 1 if there is no header.
        False ignores all weights. By default the one called weight, or an unnamed third column.
        In a .npz or .mat file with several arrays, the name of the one to read.
    format
        "edgelist", "matrix", "mtx", "graphml", "gexf", "gml", "pajek", "dimacs" or "metis".
    encoding
        The text encoding, such as "cp1251", if it is not Unicode.
    header
        Whether a table's first row holds column names.
    columns
        The two columns that hold an edge's ends, by name or by number from 1.
    decimal
        The decimal mark of the weights, "." or ",".

    Raises
    ------
    ValueError
        If the file is damaged, ambiguous or too large.
    OSError
        If it cannot be opened.
    """
    options = Options(directed, weight, format, encoding, header, columns, decimal)
    reading = read_graph_file(path, **vars(options))
    for doubt in reading.doubts:
        warnings.warn(f"{Path(path).name}: {doubt}", stacklevel=2)
    return reading.graph


def read_graph_file(path: str | os.PathLike[str], **options: Any) -> Reading:
    """Like `read_graph`, but return what was understood along with the graph, and never warn."""
    path = Path(os.path.expanduser(path))
    return read_graph_bytes(path, path.name, Options(**options))


def read_graph_bytes(source: bytes | Path, name: str, options: Options) -> Reading:
    """The reading of a file that is called `name`. Every refusal starts with that name."""
    _check_options(options)
    try:
        return parse_bytes(
            read_bytes(source) if isinstance(source, Path) else source, name, options
        )
    except InputError as error:
        cause = "".join(letter if letter.isprintable() else " " for letter in str(error))
        raise InputError(f"{name}: {cause}") from None


def _check_options(options: Options) -> None:
    allowed: dict[str, Sequence[object]] = {
        "format": list(PARSERS),
        "decimal": ".,",
        "directed": (True, False),
        "header": (True, False),
    }
    for name, choices in allowed.items():
        if (value := getattr(options, name)) not in (None, *choices):
            raise InputError(f"{name} must be one of {names_of(choices)}, not {quote(value)}.")
    if options.weight is True:
        raise InputError("weight must be the name of a column or attribute, or False.")
    if (ends := options.columns) is not None and (isinstance(ends, str) or len(ends) != 2):
        raise InputError("columns must be two names or numbers, as in ('source', 'target').")


def parse_bytes(data: bytes, name: str, options: Options) -> Reading:
    listing = parse(data, name, options)
    rows, node_attributes = number_nodes(listing)
    times = find_times(listing, options)
    weight = choose_weight(listing, options, times)
    rows = rows._replace(weights=read_weights(listing, weight, options))
    with np.errstate(over="ignore", invalid="ignore"):
        edges = merge_rows(rows, listing, times, options.directed)
    check_size(0, "read", len(edges.weights))
    if np.isinf(edges.weights).any():
        raise InputError("The weights of a repeated edge add up to infinity. Rescale them.")
    columns = {
        name: [*map(_tidy, column)] if len(listing.lines) and mostly_numbers(column) else column
        for name, column in listing.columns.items()
        if name not in (weight, "weight") and not listing.is_matrix
    }
    said = tuple(listing.notes), tuple(listing.doubts)
    rows = rows if columns else rows.select(np.arange(0))
    return Reading(edges, listing.format, weight, *said, node_attributes, rows, columns)


def to_networkx(edges: LabeledEdges) -> nx.Graph:
    graph = nx.DiGraph() if edges.directed else nx.Graph()
    graph.add_nodes_from(edges.nodes)
    graph.add_weighted_edges_from(zip(*edges.labels(), edges.weights.tolist(), strict=True))
    return graph


def _add_attribute(graph: nx.Graph, rows: LabeledEdges, name: str, column: list[Any]) -> None:
    """Keep each value on its edge, unless the rows that made the edge disagree about it."""
    disputed = set()
    for tail, head, value in zip(*rows.labels(), column, strict=True):
        values = graph.get_edge_data(tail, head)
        if values is None or value is None or value == "" or id(values) in disputed:
            continue
        if values.setdefault(name, value) != value:
            del values[name]
            disputed.add(id(values))


def _tidy(cell: Any) -> Any:
    """A number from a table, unless it is a code such as 007 or has a comma in it."""
    if not isinstance(cell, str) or re.match(r"0\d|.*,", cell) or to_number(cell) is None:
        return cell
    return int(cell) if re.fullmatch(r"-?[0-9]{1,18}", cell) else to_number(cell)
