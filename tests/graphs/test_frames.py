"""pandas DataFrames go in as a matrix or a list of edges, and come back in the same form."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import discwalk as dw
from discwalk_core.errors import InputError
from discwalk_core.graphs.inputs import read_input

pytestmark = pytest.mark.filterwarnings("error")

NAMES = ["Left Pons", "Right Pons", "3rd", "Insula"]
WEIGHTS = np.array([[0, 1.5, 2, 0], [1.5, 0, 3, 4], [2, 3, 0, 5], [0, 4, 5, 0]])
MATRIX = pd.DataFrame(WEIGHTS, NAMES, NAMES)
ROWS = [(NAMES[u], NAMES[v], WEIGHTS[u, v]) for u, v in np.argwhere(np.triu(WEIGHTS))]
EDGES = pd.DataFrame(ROWS, columns=["source", "target", "weight"])
REVERSED = EDGES.rename(columns={"source": "target", "target": "source"})

FRAMES = {
    "matrix": MATRIX,
    "matrix, columns in another order": MATRIX.iloc[:, [2, 0, 3, 1]],
    "matrix, R's column names": MATRIX.set_axis(
        ["Left.Pons", "Right.Pons", "X3rd", "insula"], axis=1
    ),
    "matrix, default index": MATRIX.reset_index(drop=True),
    "matrix, labels in a column": MATRIX.rename_axis("region").reset_index(),
    "matrix, NaN diagonal": MATRIX.mask(np.eye(4, dtype=bool)),
    "matrix, nullable": MATRIX.astype("Float64").mask(np.eye(4, dtype=bool)),
    "list": EDGES,
    "list, no names": pd.DataFrame(ROWS),
    "list, other names": EDGES.set_axis(["Region", "Partner", "Weight"], axis=1),
    "list, more columns": EDGES.assign(note="x")[["note", "weight", "target", "source"]],
    "list, saved index": EDGES.set_axis(["p", "q", "w"], axis=1).reset_index(),
    "list, both ways": pd.concat([EDGES, REVERSED]),
    "list, categories": EDGES.astype({"source": "category", "target": "category"}),
}


def adjacency(frame, weight="weight"):
    source = read_input(frame, weight)
    order = [source.nodes.index(name) for name in NAMES]
    return source.edges.adjacency()[np.ix_(order, order)]


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_is_read_and_comes_back_in_its_form(name):
    frame, untouched = FRAMES[name], FRAMES[name].copy()
    assert np.array_equal(adjacency(frame), WEIGHTS)
    source = read_input(frame)
    result = source.rebuild(source.edges.reweighted(2.0 * (source.edges.weights != 3)))
    assert np.array_equal(adjacency(result), 2 * WEIGHTS * (WEIGHTS != 3))
    assert result.columns.equals(frame.columns)
    assert len(result) == (4 if "matrix" in name else len(frame) * 4 // 5)
    assert result.index.isin(frame.index).all()
    pd.testing.assert_frame_equal(frame, untouched)
    assert not frame.attrs


@settings(derandomize=True, deadline=None, max_examples=60)
@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4), st.integers(1, 3)), min_size=1),
    st.booleans(),
)
def test_any_list_keeps_its_edges_and_direction_when_thinned(rows, directed):
    frame = pd.DataFrame(rows, columns=["from", "to", "w"])
    frame.attrs["directed"] = directed
    source = read_input(frame)
    if directed:
        graph = nx.MultiDiGraph()
        graph.add_weighted_edges_from(rows)
        assert np.array_equal(source.edges.adjacency(), nx.to_numpy_array(graph, source.nodes))
    thinned = source.edges.reweighted((np.arange(source.edges.m) + 1) % 3 / 2)
    back = read_input(source.rebuild(thinned))
    kept = [source.nodes.index(node) for node in back.nodes]
    assert back.edges.directed == directed
    assert np.array_equal(back.edges.adjacency(), thinned.adjacency()[np.ix_(kept, kept)])
    assert back.edges.m == thinned.m


@pytest.mark.parametrize("convert", [nx.to_pandas_adjacency, nx.to_pandas_edgelist])
def test_sparsify_gives_a_frame_with_the_error_that_it_reports(convert, tmp_path):
    graph = nx.complete_graph(list("abcdefghijkl"))
    result = dw.sparsify(convert(graph), edges=40)
    dw.write_graph(result.graph, tmp_path / "g.csv")
    sparse = dw.read_graph(tmp_path / "g.csv")
    assert isinstance(result.graph, pd.DataFrame) and sparse.size() == result.edges <= 40
    assert dw.approximation_error(graph, sparse) == pytest.approx(result.error)
    assert dw.approximation_error(convert(graph), result.graph) == pytest.approx(result.error)


def test_two_frames_are_matched_by_label():
    assert dw.approximation_error(MATRIX, MATRIX.iloc[::-1, ::-1]) == 0
    roads = EDGES.rename(columns={"weight": "km"})
    longer = roads.assign(km=1.25 * roads["km"])
    assert dw.approximation_error(roads, longer, weight="km") == pytest.approx(0.25)


def test_the_weights_are_the_column_that_is_named():
    frame = EDGES.rename(columns={"weight": "count"})
    with pytest.warns(UserWarning, match="weight='count'"):
        assert np.array_equal(adjacency(frame), WEIGHTS > 0)
    assert np.array_equal(adjacency(frame, "count"), WEIGHTS)
    assert np.array_equal(adjacency(EDGES, None), WEIGHTS > 0)
    with pytest.raises(InputError, match="no column 'km'.*'count'"):
        read_input(frame, "km")


def test_a_list_with_some_pairs_both_ways_is_directed_until_told_otherwise():
    frame = pd.concat([EDGES, REVERSED[:1]])
    with pytest.warns(UserWarning, match=r"attrs\['directed'\] = False"):
        assert read_input(frame).edges.directed
    frame.attrs["directed"] = False
    assert np.array_equal(adjacency(frame), WEIGHTS + 1.5 * (WEIGHTS == 1.5))


TOTALS = MATRIX.assign(All=MATRIX.sum(axis=1)).T.assign(All=lambda frame: frame.sum(axis=1))


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (MATRIX.rename(columns={"Insula": "Insular"}), "row 'Insula'.*column 'Insular'"),
        (MATRIX.assign(Remarks="fine"), "column 'Remarks'"),
        (TOTALS, "'All' hold totals"),
        (MATRIX - 1, "correlations"),
        (pd.DataFrame([[1, 2], [3, 1], [2, 2]], list("pqr"), ["m1", "m2"]), "not a square"),
        (pd.DataFrame(np.full((9, 3), 0.5)), "not a square"),
        (pd.DataFrame([(0, 1, 1.5), (1, 2, 2.5), (0, 2, 3.5)]), "matrix or a list"),
        (EDGES.assign(weight=[1, 2, np.nan, 4, 5]), "Row 2 has the weight nan"),
        (EDGES.assign(weight="1"), "text"),
        (EDGES.assign(target=["a", None, "b", "c", "d"]), "Row 1 lacks"),
        (EDGES.set_axis(list("aaw"), axis=1), "same name"),
        (pd.DataFrame(), "not a square"),
    ],
)
def test_a_frame_that_is_no_graph_is_refused_with_the_cause(frame, message):
    with pytest.raises(InputError, match=message):
        read_input(frame)
