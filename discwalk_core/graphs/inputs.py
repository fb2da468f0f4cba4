"""From the caller's graph, matrix or DataFrame to an EdgeList, and back to the same kind."""

import os
import warnings
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import scipy.sparse as sp

from ..arguments import real_array
from ..arrays import Array
from ..errors import InputError
from .edges import EdgeList
from .frames import find_layout, is_frame, read_frame, rebuild_frame
from .labeled import LabeledEdges
from .matrices import read_matrix, to_edge_list, to_sparse, warn
from .names import is_weight

NUMBER_TYPES = (Real, Decimal, np.bool_)


class Source(NamedTuple):
    """The caller's graph as `edges`, sorted by tail and then head, and the way back."""

    edges: EdgeList
    nodes: Sequence[Hashable]
    original: Any
    weight: str
    """The attribute or column in which a result holds its weights."""

    def rebuild(self, edges: EdgeList, vertices: Iterable[int] | None = None) -> Any:
        """Return `edges` as a new graph of the caller's kind.

        A networkx graph holds only these `vertices`, if they are given. A matrix keeps its shape.
        """
        if isinstance(self.original, nx.Graph):
            return _network(self, edges, range(edges.n) if vertices is None else vertices)
        if isinstance(self.original, LabeledEdges):
            return LabeledEdges(self.nodes, *edges.entries(), edges.directed)
        if is_frame(self.original):
            return rebuild_frame(self.original, self.weight, edges)
        if sp.issparse(self.original):
            with warnings.catch_warnings(action="ignore", category=sp.SparseEfficiencyWarning):
                return type(self.original)(to_sparse(edges))
        matrix = edges.adjacency()
        return matrix.view(np.matrix) if isinstance(self.original, np.matrix) else matrix


def _network(source: Source, edges: EdgeList, vertices: Iterable[int]) -> Any:
    original, labels = source.original, source.nodes
    result = type(original)()
    result.graph.update(_copied(original.graph))
    result.add_nodes_from((labels[v], _copied(original.nodes[labels[v]])) for v in vertices)
    multigraph = original.is_multigraph()

    def entry(tail: int, head: int, weight: float) -> tuple[Any, ...]:
        ends = labels[tail], labels[head]
        data = original.get_edge_data(*ends)
        if not multigraph:
            return *ends, _copied(data) | {source.weight: weight}
        # Parallel edges become one, under the first key; the first to set an attribute wins.
        merged = {name: value for one in reversed(data.values()) for name, value in one.items()}
        return *ends, next(iter(data)), _copied(merged) | {source.weight: weight}

    result.add_edges_from(map(entry, *(column.tolist() for column in edges.entries())))
    return result


def has_labels(graph: Any) -> bool:
    """Whether two graphs of this kind are matched by their nodes' labels, and not by position."""
    return isinstance(graph, nx.Graph) or is_frame(graph)


def vertex_count(graph: Any) -> int:
    """Return the number of vertices, without reading an edge, or refuse what is no graph."""
    if isinstance(graph, nx.Graph):
        return len(graph)
    if isinstance(graph, LabeledEdges):
        return len(graph.nodes)
    if is_frame(graph):
        return len(find_layout(graph).nodes)
    if any(kind.__module__.partition(".")[0] == "igraph" for kind in type(graph).__mro__):
        raise InputError("This is an igraph graph: pass graph.to_networkx() instead.")
    if isinstance(graph, str | bytes | os.PathLike):
        raise InputError("Expected a graph but got a path or text: load it with read_graph(path).")
    if isinstance(graph, np.ma.MaskedArray):
        raise InputError("A masked array is ambiguous as a graph: pass matrix.filled(0).")
    if isinstance(graph, np.ndarray) or sp.issparse(graph):
        shape = graph.shape
    elif isinstance(graph, list) and graph and isinstance(graph[0], list):
        shape = len(graph), len(graph[0])
    else:
        raise InputError(
            "A graph must be a networkx graph, a pandas DataFrame, or an adjacency matrix as a "
            f"numpy or scipy.sparse array, not {type(graph).__name__}. For a list of edges, use "
            "networkx.Graph(edges)."
        )
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(
            f"An adjacency matrix must be square, but this has shape {shape}. "
            "For a list of edges, use networkx.Graph(edges)."
        )
    return int(shape[0])


def read_input(graph: Any, weight: str | None = "weight") -> Source:
    """Check and read a graph of any kind that we take. The graph is never changed."""
    if is_frame(graph):
        nodes, edges, column = read_frame(graph, weight)
        return Source(edges, nodes, graph, column)
    n = vertex_count(graph)
    if isinstance(graph, nx.Graph):
        weight = _weight_attribute(graph) if weight == "weight" else weight
        edges = _read_network(graph, weight)
        return Source(edges, list(graph), graph, "weight" if weight is None else weight)
    if weight not in ("weight", None):
        raise InputError(f"A matrix has no attribute {weight!r}: leave `weight` out.")
    if isinstance(graph, LabeledEdges):
        return Source(_read_labeled(graph, weight is not None), graph.nodes, graph, "weight")
    return Source(read_matrix(graph, weight is not None), range(n), graph, "weight")


def read_vectors(vectors: Any, n: int) -> Array:
    """Return the vectors of a sketch as a (k, n) array; one vector of length n counts as k = 1."""
    array = real_array(vectors, "vectors")
    if array.shape == (n,):
        array = array[None]
    if array.ndim != 2 or array.shape[1] != n or not len(array):
        remedy = " Pass its transpose." if array.ndim == 2 and 0 < n == len(array) else ""
        raise InputError(
            f"vectors must have shape (k, {n}) with k >= 1, one row for each vector and one "
            f"column for each node, in node order; got {array.shape}.{remedy}"
        )
    return array


def _read_labeled(graph: LabeledEdges, weighted: bool) -> EdgeList:
    weights = graph.weights if weighted else np.ones(len(graph.weights))
    return to_edge_list(
        sp.csr_array((weights, graph.ends()), (len(graph.nodes),) * 2), graph.directed
    )


def _weight_attribute(graph: Any) -> str:
    """Return "weight", unless the edges have it only in another case, as Gephi's "Weight"."""
    names: set[Any] = set()
    for *_, data in graph.edges(data=True):
        if "weight" in data:
            return "weight"
        names.update(data)
    alike = sorted(name for name in names if isinstance(name, str) and is_weight(name))
    for name in alike:
        if name.casefold() == "weight":
            return name
    if alike:
        warn(
            f"No edge has a 'weight', so each counts 1. For {alike[0]!r}, give weight={alike[0]!r}."
        )
    return "weight"


def _read_network(graph: Any, weight: str | None) -> EdgeList:
    index = {node: position for position, node in enumerate(graph)}
    tails: list[int] = []
    heads: list[int] = []
    records: list[dict[Any, Any]] = []
    multigraph = graph.is_multigraph()
    for tail, neighbors in graph.adjacency():
        if multigraph:
            heads += [index[head] for head, parallel in neighbors.items() for _ in parallel]
            records += [data for parallel in neighbors.values() for data in parallel.values()]
        else:
            heads += map(index.__getitem__, neighbors)
            records += neighbors.values()
        tails += [index[tail]] * (len(heads) - len(tails))
    if records and weight not in ("weight", None) and not any(weight in data for data in records):
        numeric = {k for data in records for k, v in data.items() if isinstance(v, NUMBER_TYPES)}
        raise InputError(
            f"No edge has the attribute {weight!r}. Numeric edge attributes: "
            f"{', '.join(sorted(map(repr, numeric))) or 'none'}. "
            "Name one as `weight`, or pass weight=None for an unweighted graph."
        )
    values = [1] * len(records) if weight is None else [data.get(weight, 1) for data in records]

    def refusal(entry: int, problem: str) -> InputError:
        labels = list(graph)
        return InputError(
            f"Edge ({labels[tails[entry]]!r}, {labels[heads[entry]]!r}) has {problem}, "
            f"{values[entry]!r}. Weights are conductances: make them finite numbers >= 0, "
            "or pass weight=None to ignore them."
        )

    if not all(issubclass(kind, NUMBER_TYPES) for kind in set(map(type, values))):
        entry = next(i for i, value in enumerate(values) if not isinstance(value, NUMBER_TYPES))
        text = isinstance(values[entry], str | bytes)
        raise refusal(entry, "a text weight" if text else "a weight that is not a real number")
    try:
        weights = np.array(values, np.float64)
    except OverflowError as error:
        raise InputError("A weight is too large for float64: scale the weights down.") from error
    if not np.isfinite(weights).all():
        raise refusal(int(np.argmin(np.isfinite(weights))), "a NaN or infinite weight")
    if (weights < 0).any():
        raise refusal(int(np.argmin(weights)), "a negative weight")
    coordinates = np.array(tails, np.intp), np.array(heads, np.intp)
    matrix = sp.csr_array((weights, coordinates), (len(graph), len(graph)))
    return to_edge_list(matrix, graph.is_directed())


def _copied(attributes: Any) -> dict[Any, Any]:
    """Return a copy, whose lists, sets, dictionaries and arrays are copies too."""
    return {
        name: value.copy() if isinstance(value, list | set | dict | np.ndarray) else value
        for name, value in attributes.items()
    }
