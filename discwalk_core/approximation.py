"""The public `approximation_error`: match the nodes of two graphs, and run a notion's verifier."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from .arrays import Array
from .errors import InputError
from .graphs.edges import EdgeList
from .graphs.inputs import has_labels, read_input, read_vectors, vertex_count
from .graphs.limits import check_size
from .notions import NOTIONS, Notion, choose_notion
from .runtime import blas_threads
from .verify.lanczos import worst_of
from .verify.structure import respects


def approximation_error(
    graph: Any,
    other: Any,
    *,
    notion: str | None = None,
    vectors: Any = None,
    weight: str | None = "weight",
) -> float:
    """Measure the least ε for which `other` is an ε-approximation of `graph`.

    Parameters
    ----------
    graph, other : networkx graph, DataFrame, numpy array or scipy.sparse array
        Networkx graphs and DataFrames are matched by node label, and a node that `other` lacks is
        isolated there. An array is matched by node order.
    notion : str, optional
        ``"spectral"`` (the default if undirected), ``"singular_value"`` (the default if
        directed), ``"unit_circle"``, ``"standard"``, ``"sketch"`` or ``"resistance"``.
    vectors : array of shape (k, n), optional
        For ``"sketch"``: the vectors to test, with columns in the node order of `graph`.
    weight : str or None
        The edge attribute that holds the weights. With None, `graph` is unweighted and `other`
        is read from ``"weight"``, where `sparsify` puts its result.

    Returns
    -------
    float
        The error, or ``inf`` if no ε will do, as when `other` joins two components. For
        ``"unit_circle"`` on a digraph it is an upper bound, normally within 1% of the error.
        If a component has over 5,000 nodes, the spectral error is an estimate from below. That
        float has two more attributes: the true error is at most its ``bound``, which is 2% higher,
        with the probability ``confidence``, which is 0.9999.

    Raises
    ------
    ValueError
        If the notion does not fit the graph, the nodes do not match, or the graph is too large
        or too ill-conditioned to certify.

    References
    ----------
    Lau, Wang and Zhou, arXiv:2408.06146, Definitions 2.8 to 2.12 and 5.1.

    Examples
    --------
    A 5-cycle of weight 2 keeps the degrees of K₅, and its spectrum to within 1/√5:

    >>> import networkx as nx
    >>> cycle = nx.cycle_graph(5)
    >>> nx.set_edge_attributes(cycle, 2, "weight")
    >>> round(approximation_error(nx.complete_graph(5), cycle), 4)
    0.4472
    >>> approximation_error(nx.complete_graph(5), nx.cycle_graph(5), notion="unit_circle")
    inf
    """
    n, other_n = vertex_count(graph), vertex_count(other)
    check_size(max(n, other_n), "components")
    labeled = has_labels(graph), has_labels(other)
    if not all(labeled) and n != other_n:
        raise InputError(f"The graphs have {n} and {other_n} nodes: give both the same nodes.")
    second = read_input(other, weight if labeled[1] and weight is not None else "weight")
    if labeled == (False, True) and weight is not None:
        weight = "weight"  # the attribute's name was meant for `other`
    first = read_input(graph, weight)
    edges, candidate = first.edges, second.edges
    if all(labeled):
        candidate = _renumbered(candidate, second.nodes, first.nodes)
    if candidate.directed and not edges.directed:
        if notion in (None, *(name for name in NOTIONS if NOTIONS[name].digraphs == "none")):
            raise InputError(
                "The first graph is undirected and the other is directed. Make the other "
                "undirected too, or compare them as digraphs with notion='singular_value'."
            )
        edges = edges.as_directed()
    if edges.directed:
        candidate = candidate.as_directed()
    chosen = choose_notion(edges, notion, vectors)
    if vectors is not None:
        return whole_error(edges, candidate, chosen, read_vectors(vectors, n))
    return _worst_component(edges, candidate, chosen)


def whole_error(graph: EdgeList, other: EdgeList, notion: Notion, vectors: Array) -> float:
    """Return the error of a notion with vectors, whose forms are sums over all the components."""
    # A huge entry at a vertex with no edge would drown the others when the vectors are scaled.
    touched = graph.without_loops().degrees()[0] + other.without_loops().degrees()[0] > 0
    with blas_threads(graph.n):
        return notion.verifier(graph.induced(touched), vectors[:, touched])(other.induced(touched))


def _worst_component(graph: EdgeList, other: EdgeList, notion: Notion) -> float:
    """Return the largest error of a component. One that has not changed is never factored."""
    labels = graph.component_labels()
    if not respects(other, labels, labels):
        return np.inf
    changed = (graph.sparse() != other.sparse()).nonzero()[0]
    errors = []
    for label in np.union1d(labels[changed], labels[graph.loops != other.loops]):
        part = graph.induced(labels == label)
        check_size(part.n, "iterative" if notion.scales else "verify")
        with blas_threads(part.n):
            errors.append(notion.verifier(part, None)(other.induced(labels == label)))
    return worst_of(errors)


def _renumbered(graph: EdgeList, labels: Sequence[Hashable], nodes: Sequence[Hashable]) -> EdgeList:
    """Return `graph`, whose vertices are called `labels`, on the vertices `nodes`."""
    index = {node: position for position, node in enumerate(nodes)}
    unknown = [label for label in labels if label not in index]
    if unknown:
        raise InputError(
            f"The other graph has {len(unknown)} node(s) that the first lacks, such as "
            f"{unknown[0]!r}. Give both the same labels, of the same type, and the original first."
        )
    position = np.array([index[label] for label in labels], np.intp)
    tails, heads = position[graph.tails], position[graph.heads]
    if not graph.directed:
        tails, heads = np.minimum(tails, heads), np.maximum(tails, heads)
    loops = np.zeros(len(nodes))
    loops[position] = graph.loops
    return EdgeList(tails, heads, graph.weights, loops, graph.directed)
