import copy
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics.pairwise import rbf_kernel

from discwalk_core.graphs.inputs import read_input, read_vectors, vertex_count
from discwalk_core.graphs.labeled import LabeledEdges

LABELS = ["a", 0, (1, 2), frozenset({3}), -1.5, "0"]
TRIANGLE = np.array([[5, 1, 2], [1, 0, 3], [2, 3, 0]])
SPARSE_KINDS = [
    getattr(sp, f"{layout}_{kind}")
    for layout in ("csr", "csc", "coo", "lil", "dok", "dia", "bsr")
    for kind in ("array", "matrix")
]


def rebuilt(source, multipliers):
    return source.rebuild(source.edges.reweighted(multipliers))


@settings(derandomize=True, deadline=None, max_examples=100)
@given(
    st.sampled_from([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]),
    st.permutations(LABELS),
    st.lists(st.tuples(st.sampled_from(LABELS), st.sampled_from(LABELS), st.integers(0, 3))),
)
def test_any_network_is_read_and_rebuilt(kind, nodes, edges):
    graph = kind()
    graph.add_nodes_from(nodes)
    graph.add_weighted_edges_from(edges)
    untouched = copy.deepcopy(graph)
    source = read_input(graph)
    assert source.nodes == nodes and source.edges.directed == graph.is_directed()
    np.testing.assert_array_equal(source.edges.adjacency(), nx.to_numpy_array(graph))

    multipliers = np.arange(source.edges.m) % 3 * 0.75
    result, expected = rebuilt(source, multipliers), source.edges.reweighted(multipliers)
    assert type(result) is kind and list(result) == nodes
    np.testing.assert_array_equal(nx.to_numpy_array(result), expected.adjacency())
    assert result.number_of_edges() == expected.m + np.count_nonzero(expected.loops)
    assert nx.utils.graphs_equal(graph, untouched)


def test_attributes_are_copied_not_shared():
    graph = nx.Graph(tags=["g"])
    graph.add_node("a", tags=["n"])
    graph.add_edge("a", "b", tags=["e"], length=Fraction(1, 2), weight="heavy")
    result = rebuilt(read_input(graph, "length"), np.array([3.0]))
    assert result.edges["a", "b"] == {"tags": ["e"], "length": 1.5, "weight": "heavy"}
    for attributes in result.graph, result.nodes["a"], result.edges["a", "b"]:
        attributes["tags"].append("changed")
    assert graph.graph["tags"] + graph.nodes["a"]["tags"] + graph["a"]["b"]["tags"] == list("gne")


def test_parallel_edges_merge_their_attributes():
    graph = nx.MultiGraph()
    graph.add_edge(0, 1, key="road", weight=2, color="red")
    graph.add_edge(1, 0, key="rail", weight=3, color="blue", gauge=1435)
    for weight, total in ("weight", 5), (None, 2):
        result = rebuilt(read_input(graph, weight), np.ones(1))
        assert dict(result[0][1]) == {"road": {"weight": total, "color": "red", "gauge": 1435}}


def test_a_frozen_view_gives_an_ordinary_graph():
    result = rebuilt(read_input(nx.complete_graph(5).subgraph([1, 3, 4])), np.array([1, 0, 1]))
    assert sorted(result.edges) == [(1, 3), (3, 4)] and not nx.is_frozen(result)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.array, np.matrix, *SPARSE_KINDS])
def test_matrices_come_back_as_they_came(kind):
    matrix = kind(TRIANGLE)
    result = rebuilt(read_input(matrix), np.array([0, 0.25, 1]))
    assert type(result) is type(matrix) and result.dtype == np.float64
    assert sp.coo_array(result).toarray().tolist() == [[5, 0, 0.5], [0, 0, 3], [0.5, 3, 0]]
    np.testing.assert_array_equal(sp.coo_array(matrix).toarray(), TRIANGLE)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.uint8, np.float16])
def test_small_types_do_not_overflow(dtype):
    graph = read_input((1 - np.eye(200)).astype(dtype)).edges
    assert not graph.directed and set(graph.degrees()[0]) == {199}


def test_duplicates_are_summed_and_stored_zeros_dropped():
    values = np.array([100, 100, 0, 100, 100], np.int8)
    matrix = sp.csr_array((values, [1, 1, 2, 0, 0], [0, 3, 5, 5]), (3, 3))
    for stored in matrix, matrix.tocoo():
        graph = read_input(stored).edges
        assert graph.weights.tolist() == [200] and not graph.directed
        assert stored.nnz == 5


@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_symmetry_is_judged_entry_by_entry(kind, scale):
    kernel = scale * rbf_kernel(np.random.default_rng(0).normal(size=(60, 5)), gamma=3)
    kernel[0, 1] *= 1 + 1e-13
    assert not read_input(kind(kernel)).edges.directed
    kernel[np.unravel_index(kernel.argmin(), kernel.shape)] *= 1.001
    assert read_input(kind(kernel)).edges.directed


def test_unweighted_matrix():
    assert read_input(TRIANGLE, None).edges.weights.tolist() == [1, 1, 1]


def one_edge(weight):
    return nx.Graph([("a", "b", {"weight": weight})])


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.laplacian_matrix(nx.path_graph(4)), "Laplacian"),
        (nx.normalized_laplacian_matrix(nx.path_graph(4)).toarray(), "Laplacian"),
        (-TRIANGLE, "negative weight"),
        (TRIANGLE * np.nan, "NaN"),
        (sp.csr_array(TRIANGLE * np.nan), "NaN"),
        (TRIANGLE * 1j, "real numbers"),
        (TRIANGLE.astype(str), "text"),
        (TRIANGLE * 3e307, "too large"),
        (np.ones((5, 2)), "square"),
        (np.ones(4), "square"),
        ([[0, 1], [1]], "ragged"),
        (np.ma.masked_equal(TRIANGLE, 3), "filled"),
        ([(0, 1), (1, 2)], "list of edges"),
        ("graph.csv", "read_graph"),
        (Path("graph.csv"), "read_graph"),
        (one_edge(-1), r"\('a', 'b'\) has a negative"),
        (one_edge(np.nan), "NaN"),
        (one_edge("2.5"), "text"),
        (one_edge(None), "not a real number"),
        (one_edge(10**400), "too large"),
    ],
)
def test_bad_graphs_are_named(graph, message):
    with pytest.raises(ValueError, match=message):
        read_input(graph)


def test_a_wrong_attribute_name_lists_the_right_ones():
    with pytest.raises(ValueError, match=r"'time'.*attributes: 'count', 'duration'\."):
        read_input(nx.Graph([(0, 1, {"duration": 2.5, "count": 3, "name": "x"})]), "time")
    with pytest.raises(ValueError, match="no attribute 'time'"):
        read_input(TRIANGLE, "time")


def test_counting_vertices_allocates_nothing():
    assert vertex_count(sp.coo_array((10**12, 10**12))) == 10**12


def test_vectors():
    assert read_vectors([1, 2, 3], 3).tolist() == [[1, 2, 3]]
    for bad in np.ones((3, 2)), np.ones((0, 3)), np.ones((1, 1, 3)), [[1, np.nan, 0]], "abc":
        with pytest.raises(ValueError, match="vectors must"):
            read_vectors(bad, 3)


SIMILAR = rbf_kernel(np.random.default_rng(0).normal(size=(12, 3)), gamma=0.2)
NOISE = np.random.default_rng(1).uniform(-1, 1, (12, 12))


@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
@pytest.mark.parametrize(
    "matrix",
    [
        (SIMILAR * (1 + 1e-7 * NOISE)).astype(np.float32),
        (SIMILAR * (1 + 1e-7 * NOISE)).astype(np.float32).astype(float),
        (SIMILAR + 5e-5 * NOISE).round(4),
        (SIMILAR + 5e-5 * NOISE).round(4).astype(np.float32),
    ],
    ids=["float32", "once float32", "four decimals", "both"],
)
def test_rounded_triangles_are_averaged_with_a_warning(kind, matrix):
    with pytest.warns(UserWarning, match="rounding") as caught:
        edges = read_input(kind(matrix)).edges
    assert not edges.directed and caught[0].filename == __file__
    np.testing.assert_allclose(edges.adjacency(), (matrix + matrix.T) / 2, rtol=1e-6)


@pytest.mark.parametrize("kind", [np.array, sp.csr_array])
@pytest.mark.parametrize(
    ("matrix", "warning"),
    [
        (np.triu(SIMILAR), "triangular"),
        (np.tril(SIMILAR, -1), "triangular"),
        (SIMILAR * (1 + 0.01 * NOISE), "not quite symmetric"),
        (np.array([[0, 1000001], [1000000, 0]]), "not quite symmetric"),
        (0.001 * np.roll(np.eye(4), 1, axis=1), None),
        (SIMILAR * (1 + NOISE), None),
    ],
)
def test_other_matrices_stay_directed(kind, matrix, warning, recwarn):
    edges = read_input(kind(matrix)).edges
    assert edges.directed and np.array_equal(edges.adjacency(), matrix)
    assert [warning in str(each.message) for each in recwarn] == [True] * bool(warning)


@pytest.mark.parametrize("mark", [np.nan, np.inf])
def test_a_diagonal_that_is_not_finite_means_no_loops(mark):
    matrix = np.where(np.eye(3), mark, TRIANGLE)
    assert np.array_equal(read_input(matrix).edges.adjacency(), TRIANGLE * (1 - np.eye(3)))
    assert not np.isfinite(matrix.diagonal()).any()


def test_the_weights_may_be_called_so_in_another_case():
    result = rebuilt(read_input(nx.Graph([(0, 1, {"Weight": 3})])), np.array([2.0]))
    assert result.edges[0, 1] == {"Weight": 6}
    assert read_input(nx.Graph([(0, 1, {"Weight": 3, "weight": 4})])).edges.weights == [4]
    with pytest.warns(UserWarning, match="weight='wt'"):
        assert read_input(nx.Graph([(0, 1, {"wt": 3})])).edges.weights == [1]


def test_an_igraph_graph_is_told_how_to_convert():
    with pytest.raises(ValueError, match=r"graph\.to_networkx\(\)"):
        read_input(type("Graph", (), {"__module__": "igraph"})())


@pytest.mark.parametrize("directed", [False, True])
def test_labeled_edges_keep_their_direction_even_if_symmetric(directed):
    tails, heads = np.array([[2, 0, 1], [0, 2, 1]])[:, 1 - directed :]
    source = read_input(LabeledEdges("abc", tails, heads, np.full(len(tails), 2.0), directed))
    assert source.edges.directed == directed and source.nodes == "abc"
    assert source.edges.adjacency().tolist() == [[0, 0, 2], [0, 2, 0], [2, 0, 0]]
    result = rebuilt(source, np.full(source.edges.m, 3.0))
    assert (result.nodes, result.directed) == ("abc", directed)
    assert read_input(result).edges.adjacency().tolist() == [[0, 0, 6], [0, 2, 0], [6, 0, 0]]
