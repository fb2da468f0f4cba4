"""Written files read back to the same graph, here and in other programs."""

import csv
import os

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from files.graph_facts import build, facts
from hypothesis import given, settings
from hypothesis import strategies as st

from discwalk.files import read_graph_file, renderers, write_graph

EXTENSIONS = [
    "csv",
    "tsv",
    "edges",
    "matrix",
    "mtx",
    "graphml",
    "gexf",
    "gml",
    "net",
    "clq",
    "csv.gz",
]
AWKWARD = [
    *["=1+1", "007", "7", "-3", "1.0", "1e5", "<b>", "$x$", "Zoë", "北京", "#tag", "%p", "//c"],
    *["@a", "+b", "'tis", "'=1", "'", '"', 'a"b', "a,b", "a;b", "a|b", "source", "target", "NaN"],
    *["weight", "()", "[]", "&amp;", "&#34;", "*Edges", "c", "{}", "TRUE", "MARCH1", "a\\", "->"],
    *["two words", " padded ", "a # b", "", "a\tb", "x {'w': 1}", "<graphml>", "graph [", "#N/A"],
]
WEIGHTS = st.floats(5e-324, 1e300) | st.sampled_from([1.0, 2000.0, 1246262420.0, 1.234, 1e-05])


def round_trip(graph, path):
    write_graph(graph, path)
    return read_graph_file(path).graph


@st.composite
def graphs(draw, labels):
    nodes = draw(st.lists(labels, min_size=1, max_size=5, unique=True))
    ends = st.sampled_from(nodes)
    rows = draw(st.lists(st.tuples(ends, ends, WEIGHTS), max_size=8))
    graph = build(rows, directed=draw(st.booleans()), isolated=nodes)
    return graph.to_directed() if draw(st.booleans()) else graph


PRINTABLE = st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=4)
ORDINARY = st.one_of(
    graphs(st.integers(-2, 5) | st.integers()),
    graphs(st.integers(0, 4).map(str)),
    graphs(st.sampled_from(AWKWARD) | PRINTABLE),
)


@pytest.mark.parametrize("extension", EXTENSIONS)
@settings(derandomize=True, deadline=None, max_examples=40)
@given(graph=ORDINARY)
def test_random_graphs_read_back_exactly(tmp_path_factory, extension, graph):
    path = tmp_path_factory.getbasetemp() / f"random.{extension}"
    assert facts(round_trip(graph, path)) == facts(graph)


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_every_awkward_label_reads_back(tmp_path, extension):
    graph = nx.cycle_graph(AWKWARD)
    assert facts(round_trip(graph, tmp_path / f"g.{extension}")) == facts(graph)


@pytest.mark.parametrize("label", ["graph [", "*Vertices 3", "a # b", "x|y # z"])
@pytest.mark.parametrize("extension", ["csv", "tsv", "edges"])
def test_a_label_on_every_line_does_not_change_the_format(tmp_path, extension, label):
    graph = nx.star_graph([label, "p", "q"])
    assert facts(round_trip(graph, tmp_path / f"g.{extension}")) == facts(graph)


@settings(derandomize=True, deadline=None, max_examples=80)
@given(
    graph=graphs(st.text("a\n\r\0\x0b\x1a\x85\ufeff\ud800", max_size=3)),
    extension=st.sampled_from(EXTENSIONS),
)
def test_control_characters_read_back_or_are_refused(tmp_path_factory, graph, extension):
    path = tmp_path_factory.mktemp("control") / f"g.{extension}"
    try:
        write_graph(graph, path)
    except ValueError as error:
        assert "cannot hold" in str(error) and extension != "mtx" and not path.exists()
    else:
        assert facts(read_graph_file(path).graph) == facts(graph)


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("kind", [np.asarray, sp.csr_array])
def test_matrices_read_back_in_order(tmp_path, extension, kind):
    matrix = np.array([[0, 0, 0, 0], [0, 0, 0, 1 / 3], [0, 0, 5, 0], [0, 2, 7, 0]])
    back = round_trip(kind(matrix), tmp_path / f"m.{extension}")
    assert np.array_equal(nx.to_numpy_array(back), matrix)


def test_other_programs_read_what_we_write(tmp_path):
    graph = build([("a", "b", 0.1), ("b", "c", 1e-20), ("c", "c", 3.0)])
    readers = {
        "graphml": nx.read_graphml,
        "gexf": nx.read_gexf,
        "gml": nx.read_gml,
        "net": nx.read_pajek,
        "edges": nx.read_weighted_edgelist,
    }
    for extension, read in readers.items():
        write_graph(graph, tmp_path / f"g.{extension}")
        assert facts(nx.Graph(read(tmp_path / f"g.{extension}"))) == facts(graph)
    for extension, read in ("mtx", lambda p: scipy.io.mmread(p).toarray()), ("matrix", np.loadtxt):
        write_graph(graph, tmp_path / f"g.{extension}")
        assert np.array_equal(read(tmp_path / f"g.{extension}"), nx.to_numpy_array(graph))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("# discwalk directed\n# discwalk text-labels\n"
         "# source target weight\n1 2 3.0\n2 1 3.0\n9 9 0",
         build([("1", "2", 3), ("2", "1", 3)], directed=True, isolated=["9"])),
        ("# discwalk undirected\n# source target weight\n1 2 2000.0\n", build([(1, 2, 2000)])),
        ('c discwalk label "\\u00e9"\nc discwalk label "7"\np edge 2 1\ne 1 2 2.0\n',
         build([("é", "7", 2)])),
        ("source,target,weight,type\n'=1,'2,1.0,Directed\n", build([("=1", "2")], directed=True)),
        ('<graphml><graph><node id="1"/></graph></graphml>\n<!-- discwalk text-labels -->',
         build([], isolated=["1"])),
    ],
)  # fmt: skip
def test_the_marks_in_saved_files_keep_their_meaning(save, content, expected):
    assert facts(read_graph_file(save(content)).graph) == facts(expected)


def test_labels_stay_text_in_a_spreadsheet(tmp_path):
    risky = ["=1+1", "+1", "-x", "@SUM(A1)", "\t=1", "007", "1/2", "1e5", "TRUE", "SEPT2"]
    write_graph(nx.star_graph(["Zoë", *risky]), tmp_path / "g.csv")
    assert (tmp_path / "g.csv").read_bytes().startswith(b"\xef\xbb\xbfsource,target,weight\n")
    with (tmp_path / "g.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.reader(file))[1:]
    assert rows == [["Zoë", "'" + label, "1.0"] for label in risky]


@pytest.mark.parametrize("extension", ["graphml", "gexf", "gml"])
def test_attributes_are_kept_where_the_format_has_them(tmp_path, extension):
    graph = nx.Graph([(1, 2, {"km": np.float32(2), "road": "<A1>"}), (2, 3, {"km": 4, "road": 5})])
    graph.add_node(1, size=np.int64(3), place=(0, 1), nothing=None)
    write_graph(graph, tmp_path / f"g.{extension}", weight="km")
    back = read_graph_file(tmp_path / f"g.{extension}").graph
    assert back.nodes[1] == {"size": 3, "place": "(0, 1)"}
    assert back.edges[1, 2] == {"weight": 2, "road": "<A1>"}
    assert graph.edges[2, 3] == {"km": 4, "road": 5}


def test_parallel_edges_are_summed_and_zeros_dropped(tmp_path):
    graph = nx.MultiGraph([(1, 2), (2, 1), (2, 3, {"weight": 0})])
    assert facts(round_trip(graph, tmp_path / "g.csv")) == facts(build([(1, 2, 2)], isolated=[3]))


def test_losing_the_only_weights_is_not_silent(tmp_path):
    with pytest.warns(UserWarning, match="weight='km'"):
        write_graph(nx.Graph([(1, 2, {"km": 3})]), tmp_path / "g.csv")


@pytest.mark.parametrize(
    ("graph", "name", "message"),
    [
        (nx.path_graph(2), "g.xlsx", r"\.csv"),
        (nx.grid_2d_graph(2, 2), "g.csv", "relabel_nodes"),
        (nx.Graph([(1, "1")]), "g.gml", "relabel_nodes"),
        (nx.Graph(), "g.csv", "no nodes"),
        (build([(1, 2, -1)]), "g.csv", "negative"),
        (nx.empty_graph(5001), "g.matrix", "5,000"),
    ],
)
def test_a_refusal_leaves_the_old_file(save, graph, name, message):
    path = save("old", name)
    with pytest.raises(ValueError, match=message):
        write_graph(graph, path)
    assert path.read_text() == "old"


@pytest.mark.parametrize(
    "rows",
    ["0,1,1.0\n1,2,1.5\n", "0,1,1.0\n0,2,1.0\n", "0,1,1.0\n2,2,0\n", "0,1,1\n1,2,1\n3,3,0\n"],
    ids=["weight", "end", "lost edge", "new node"],
)
def test_a_file_that_would_read_back_wrongly_replaces_nothing(save, monkeypatch, rows):
    monkeypatch.setitem(renderers.RENDERERS, ".csv", lambda _: "source,target,weight\n" + rows)
    path = save("old", "g.csv")
    with pytest.raises(ValueError, match="would not read back"):
        write_graph(nx.path_graph(3), path)
    assert path.read_text() == "old"


@pytest.mark.parametrize("failure", [OSError(28, "No space left"), KeyboardInterrupt()])
def test_a_failed_write_leaves_the_old_file_and_nothing_else(save, monkeypatch, failure):
    def fail(descriptor):
        raise failure

    path = save("old", "g.csv")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(type(failure)):
        write_graph(nx.path_graph(3), path)
    assert path.read_text() == "old"
    assert list(path.parent.iterdir()) == [path]


def test_links_and_permissions_survive(save, tmp_path):
    target, link = save("old", "g.csv"), tmp_path / "link.csv"
    target.chmod(0o640)
    link.symlink_to(target)
    write_graph(nx.path_graph(2), link)
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o640
    assert target.read_text() == "source,target,weight\n0,1,1.0\n"
