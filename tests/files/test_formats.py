"""Matrices and the named formats, as other programs write them."""

import gzip
import re
import tracemalloc

import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse as sp
from files.graph_facts import build, facts

from discwalk.files import read_graph, read_graph_file, unpacking, write_graph

TRIANGLE = [(0, 1, 1.5), (1, 2, 2), (0, 2, 3)]
LETTERS = build([("abc"[u], "abc"[v], weight) for u, v, weight in TRIANGLE])
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def graphml(body, keys="", default="undirected"):
    return f'<graphml>{keys}<graph edgedefault="{default}">\n{body}</graph></graphml>'


def gexf(edges, graph=""):
    nodes = '<nodes><node id="a" label="Ann"/><node id="b"/><node id="c"/></nodes>'
    return (
        f'<gexf xmlns="http://gexf.net/1.3"><graph {graph}><attributes class="edge">'
        '<attribute id="0" title="duration" type="long"/>'
        '<attribute id="1" title="count" type="long"><default>1</default></attribute>'
        f"</attributes>{nodes}<edges>{edges}</edges></graph></gexf>"
    )


WEIGHT_KEY = (
    '<key id="w" for="edge" attr.name="Weight" attr.type="double"><default>2</default></key>'
)
AB = '<edge id="e" source="a" target="b"><data key="w">1.5</data></edge>'
GML = "graph [ node [ id 1 ] node [ id 2 ]\n{} ]"

FILES = {
    "matrix": ("0 1.5 3\n1.5 0 2\n3 2 0\n", build(TRIANGLE)),
    "matrix, labels": (",a,b,c\na,0,1.5,3\nb,1.5,0,2\nc,3,2,0\n", LETTERS),
    "matrix, blanks": ("My data\nname;a;b;c\na;;1,5;3\nb;1,5;;2\nc;3;2;\n", LETTERS),
    "matrix, from R": ('"a" "b" "c"\n"a" 0 1.5 3\n"b" 1.5 0 2\n"c" 3 2 0\n', LETTERS),
    "matrix, rows shuffled": (",a,b,c\nb,1.5,0,2\na,0,1.5,3\nc,3,2,0\n", LETTERS),
    "matrix, column labels": ("a,b,c\n0,1.5,3\n1.5,0,2\n3,2,0\n", LETTERS),
    "matrix, row labels": ("a 0 1.5 3\nb 1.5 0 2\nc 3 2 0\n", LETTERS),
    "matrix, from pandas": (",0,1,2\n0,0,1.5,3\n1,1.5,0,2\n2,3,2,0\n", build(TRIANGLE)),
    "matrix, pandas without index": ("0,1,2\n0,1.5,3\n1.5,0,2\n3,2,0\n", build(TRIANGLE)),
    "matrix, whose first row equals its first column": (
        "0 5 6 7 8\n5 0 0 0 0\n6 0 0 0 0\n7 0 0 0 0\n8 0 0 0 0\n",
        build([(0, 1, 5), (0, 2, 6), (0, 3, 7), (0, 4, 8)]),
    ),
    "matrix, asymmetric": (
        "1 2 0 0\n3 0 0 0\n0 0 0 0\n0 0 0 0\n",
        build([(0, 0), (0, 1, 2), (1, 0, 3)], directed=True, isolated=[2, 3]),
    ),
    "Matrix Market, one percent sign": (
        "%MatrixMarket matrix coordinate pattern symmetric\n3 3 1\n2 1\n",
        build([(0, 1)], isolated=[2]),
    ),
    "Matrix Market, duplicates": (BANNER + "2 2 3\n1 2 1\n1 2 2\n2 1 3\n", build([(0, 1, 3)])),
    "DIMACS": (
        "c x\np edge 4 2\nn 1 9\nn 2 3\ne 1 2\ne 2 3\n",
        build([(1, 2), (2, 3)], isolated=[4]),
    ),
    "DIMACS, both ways": ("p col 2 2\ne 1 2\ne 2 1\n", build([(1, 2)])),
    "DIMACS, arcs": ("p sp 2 2\na 1 2 5\na 2 1 5\n", build([(1, 2, 5), (2, 1, 5)], directed=True)),
    "Pajek, rows twice": (
        "*Vertices  4\r\n*Arcs\r\n*Edges\r\n" + " 1 2 1\r\n 2 3 1\r\n 1 3 1 \r\n" * 2,
        build([(1, 2), (2, 3), (1, 3)], isolated=[4]),
    ),
    "Pajek, mixed": (
        '*Network x\n*vertices 3\n1 "a b" 0.1 0.2\n2 c\n*arcs\n1 2 4 c Red\n*edges\n2 3 5\n',
        build([("a b", "c", 4), ("c", "3", 5), ("3", "c", 5)], directed=True),
    ),
    "Pajek, lists": ("*Vertices 3\n*Edgeslist\n1 2 3\n*Partition p\n1\n", build([(1, 2), (1, 3)])),
    "Pajek, matrix": ("*Vertices 2\n*Matrix\n0 2\n2 0\n", build([(1, 2, 2)])),
    "Pajek, equal labels": ("*Vertices 2\n1 x\n2 x\n*Edges\n1 2\n", build([(1, 2)])),
    "GraphML, default weight and equal ids": (
        graphml(AB + '<edge id="e" source="a" target="b"/>', WEIGHT_KEY),
        build([("a", "b", 3.5)]),
    ),
    "GraphML, mixed": (
        graphml('<edge source="1" target="2" directed="true"/><edge source="2" target="3"/>'),
        build([(1, 2), (2, 3), (3, 2)], directed=True),
    ),
    "GraphML, nested": (
        graphml('<node id="g"><graph><edge source="a" target="b"/></graph></node>'),
        build([("a", "b")], isolated=["g"]),
    ),
    "GEXF, edges override the default": (
        gexf(
            '<edge source="a" target="b" type="undirected" weight="4"/>'
            '<edge source="b" target="c" type="undirected"/>',
            'defaultedgetype="directed"',
        ),
        build([("a", "b", 4), ("b", "c")]),
    ),
    "Matrix Market, real hermitian": (
        BANNER.replace("general", "hermitian") + "2 2 1\n2 1 4\n",
        build([(0, 1, 4)]),
    ),
    "Pajek, described": (
        'From a book\n*Network x\n*Description "y"\n*Vertices 2\n*Arcslist\n1 2\n',
        build([(1, 2)], directed=True),
    ),
    "Pajek, two modes": (
        "*Vertices 5 2\n*Matrix\n1 0 2\n0.0 3 0\n",
        build([(1, 3), (1, 5, 2), (2, 4, 3)]),
    ),
    "Pajek, relations": (
        '*Vertices 3\n*Edges :1 "likes"\n1: 1 2 2\n2: 2 3\n',
        build([(1, 2, 2), (2, 3)]),
    ),
    "GraphML, a default for all": (
        graphml('<edge source="a" target="b"/>', WEIGHT_KEY.replace('"edge"', '"all"')),
        build([("a", "b", 2)]),
    ),
    "GraphML, odd data that is not used": (
        graphml(
            WEIGHT_KEY + '<key id="k" attr.type="int"/><key id="v" attr.type="vector_float"/>'
            '<node id="a"><data key="k">NA</data><data key="v">1, 2</data><data key="?"/></node>'
            + AB.replace("</edge>", '<data key="k">many</data></edge>')
        ),
        build([("a", "b", 1.5)]),
    ),
    "GEXF, odd data that is not used": (
        gexf(
            '<edge source="a" target="b" weight="2" start="May"><spells><spell end="1"/></spells>'
            '<attvalues><attvalue for="0" value="null"/><attvalue for="9" value="x"/></attvalues>'
            "</edge>"
        ),
        build([("a", "b", 2)], isolated=["c"]),
    ),
    "GML, exponent and parallel edges": (
        GML.format("edge [ source 1 target 2 weight 25e-2 ] edge [ source 1 target 2 weight 1 ]"),
        build([(1, 2, 1.25)]),
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_formats_are_known_by_their_content(save, name):
    content, expected = FILES[name]
    assert facts(read_graph_file(save(content, "data")).graph) == facts(expected)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_files_from_networkx_in_any_encoding(tmp_path, save, write, directed):
    graph = build([("Zoë K", "b", 0.1), ("b", "c", 1e-20), ("c", "c", 2.0)], directed=directed)
    graph.add_node("alone")
    write(graph, tmp_path / "made")
    content = (tmp_path / "made").read_text("utf-8").replace("\n", "\r\n")
    for encoding in "utf-8", "utf-8-sig", "utf-16":
        assert facts(read_graph(save(content, encoding=encoding))) == facts(graph)


@pytest.mark.parametrize("kind", [np.asarray, sp.coo_array])
@pytest.mark.parametrize("directed", [False, True])
def test_matrix_market_from_scipy(tmp_path, kind, directed):
    matrix = np.random.default_rng(0).integers(0, 3, (6, 6)) / 4
    matrix = matrix if directed else matrix + matrix.T
    scipy.io.mmwrite(tmp_path / "a.mtx", kind(matrix))
    graph = read_graph(tmp_path / "a.mtx")
    assert graph.is_directed() == directed
    assert np.array_equal(nx.to_numpy_array(graph), matrix)


def test_other_numeric_attributes_are_named_and_can_be_chosen(save):
    values = '<attvalues><attvalue for="0" value="40"/></attvalues>'
    path = save(gexf(f'<edge source="a" target="b">{values}</edge>'))
    with pytest.warns(UserWarning, match="'count', 'duration'"):
        assert read_graph(path).edges["a", "b"] == {"weight": 1, "duration": 40, "count": 1}
    graph = read_graph(path, weight="duration")
    assert graph.edges["a", "b"] == {"weight": 40, "count": 1}
    assert dict(graph.nodes(data=True)) == {"a": {"label": "Ann"}, "b": {}, "c": {}}


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("% a path\n4 2\n2\n1 4\n\n2\n", [(1, 2), (2, 4)]),
        ("4 2 1\n2 5\n1 5 4 7\n\n2 7", [(1, 2, 5), (2, 4, 7)]),
        ("4 2 011 2\n9 9 2 5\n9 9 1 5 4 7\n9 9\n9 9 2 7\n", [(1, 2, 5), (2, 4, 7)]),
    ],
)
def test_metis(save, content, rows):
    expected = facts(build(rows, isolated=[3]))
    assert facts(read_graph(save(content, "a.graph"))) == expected
    assert facts(read_graph(save(content), format="metis")) == expected


def test_a_weight_that_changes_over_time_is_averaged_with_a_warning(save):
    values = "".join(f'<attvalue for="weight" value="{w}" timestamp="{w}"/>' for w in (1, 2, 6))
    path = save(gexf(f'<edge source="a" target="b"><attvalues>{values}</attvalues></edge>'))
    with pytest.warns(UserWarning, match="changes over time on 1 "):
        assert read_graph(path).edges["a", "b"]["weight"] == 3


def test_lengths_are_not_taken_for_weights_in_silence(save, tmp_path):
    with pytest.warns(UserWarning, match="lengths.*reciprocal"):
        graph = read_graph(save("p sp 2 1\na 1 2 70\n"))
    write_graph(graph, tmp_path / "ours.gr")
    assert not read_graph_file(tmp_path / "ours.gr").doubts


def test_gexf_attributes_come_back_as_networkx_wrote_them(tmp_path, save):
    graph = nx.Graph([("a", "b", {"weight": 2.0, "start": 1.5, "open": True})], mode="dynamic")
    looks = {"color": {"r": 51, "g": 102, "b": 153, "a": 1.0}, "size": 2.0}
    graph.add_node("a", label="Ann", viz=looks, spells=[(1.0, 2.0)], age=[(30, 1.0, 2.0)])
    nx.write_gexf(graph, tmp_path / "g.gexf")
    content = (tmp_path / "g.gexf").read_text("utf-8")
    in_hex = re.sub(r'r="51" g="102" b="153"', 'hex="#336699"', content)
    assert in_hex != content
    for ours in read_graph_file(save(content)).graph, read_graph_file(save(in_hex)).graph:
        assert ours.nodes["a"] == graph.nodes["a"]
        assert ours.edges["a", "b"] == graph.edges["a", "b"]


def test_the_labels_and_places_of_yed_are_kept(save):
    drawing = (
        '<y:ShapeNode xmlns:y="http://www.yworks.com/xml/graphml"><y:Geometry x="1" y="2"/>'
        '<y:NodeLabel>Ann</y:NodeLabel><y:Shape type="star"/></y:ShapeNode>'
    )
    key = '<key id="d" for="node" yfiles.type="nodegraphics"/>'
    graph = read_graph(save(graphml(f'<node id="a"><data key="d">{drawing}</data></node>', key)))
    assert graph.nodes["a"] == {"x": "1", "y": "2", "label": "Ann", "shape_type": "star"}


def test_three_rows_of_three_are_settled_by_the_format(save):
    path = save("1 2 3\n2 3 1\n3 1 2\n")
    with pytest.raises(ValueError, match="--format matrix.*--format edgelist"):
        read_graph(path)
    assert read_graph(path, format="edgelist").size("weight") == 6
    assert nx.to_numpy_array(read_graph(path, format="matrix")).sum() == 18


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("2 -1 -1 0\n-1 1 0 0\n-1 0 1 0\n0 0 0 0\n", "l.txt", "line 1: .*Laplacian"),
        ("2 -1 -1\n-1 1 0\n-1 0 1\n", "l.txt", "Laplacian|--format matrix"),
        ("0 1 0 1 1\n1 0 1 0 0\n0 1 0 1 0\n", "m.txt", "square"),
        ("0 1 0 1\n1 0 1\n0 1 0 1\n1 0 1 0\n", "m.txt", "line 2 has 3"),
        ("0 1 0 1\n1 0 1\n0 1 0 1\n1 0 1 0\n", "m.matrix", "line 2 has 3"),
        ("0 1 0 1\n1 0 x 0\n0 1 0 1\n1 0 1 0\n", "m.txt", "line 2: .*'x'"),
        (",p,q,r\na,0,1,1\nb,1,0,2\nc,1,2,0\n", "m.csv", "same labels"),
        (BANNER + "2 3 1\n1 2 1\n", "a.mtx", "square"),
        (BANNER + "2 2 2\n1 2 1\n", "a.mtx", "promises 2"),
        (BANNER + "2 2 1\n1 3 1\n", "a.mtx", "line 3 .*'3'"),
        (BANNER + "2 2 1\n1 2 1.5x\n", "a.mtx", "line 3: "),
        (BANNER.replace("real", "complex") + "2 2 1\n1 2 1 1\n", "a.mtx", "complex"),
        (BANNER + "% 3 3 1\n1 2\n", "a.mtx", "in a comment"),
        ("3 2\n2\n1 3\n1\n", "a.graph", "does not list it"),
        ("3 3\n2\n1 3\n2\n", "a.graph", "promises 6"),
        ("1 2\n2 3\n3 4\n", "a.graph", "--format edgelist"),
        (graphml("<hyperedge/>"), "a.graphml", "hyperedge"),
        ("p edge 3 5\ne 1 2\n", "a.clq", "promises 5"),
        ("p edge 3 2\ne 1 2\ne 3\n", "a.clq", "line 3 "),
        ("*Vertices 2\n*Edges\n0 1\n", "a.net", "line 3 .*from 1 to 2"),
        ("*Vertices 2\n*Edges\n1 2\n*Network b\n", "a.net", "line 4 "),
        (graphml(AB.replace("1.5", "1,5"), WEIGHT_KEY), "a.graphml", "line 2 has '1,5'"),
        (graphml(AB.replace("1.5", "-1"), WEIGHT_KEY), "a.graphml", "'a' to 'b'.*negative"),
        (graphml("<node id='a'>"), "a.graphml", "line 2"),
        (graphml('<edge source="a"/>'), "a.graphml", "lacks"),
        (graphml("</graph><graph>"), "a.graphml", "found 2"),
        ('<!DOCTYPE g [<!ENTITY a "b">]>' + graphml(""), "a.graphml", "entity"),
        (GML.format("edge [ source 1 target 2 weight 1,5 ]"), "a.gml", "line 2"),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", "a.adjlist", "read_adjlist"),
    ],
)
def test_damaged_files_are_refused_with_the_cause(save, content, name, message):
    with pytest.raises(ValueError, match=message):
        read_graph(save(content, name))


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 1000000000\n*Edges\n1 2\n",
        "p edge 1000000000 1\ne 1 2\n",
        BANNER + "1000000000 1000000000 1\n1 2 1\n",
        BANNER + "5 5 1000000000000\n1 2 1\n",
        BANNER.replace("coordinate", "array") + "1000000000 1000000000\n1\n",
        "% sym unweighted\n% 1 1000000000 1000000000\n1 2\n",
        "# Nodes: 1000000000 Edges: 1\n1 2\n",
        "1000000000 2\n1 2 5\n2 3 5\n",
    ],
)
def test_a_huge_claim_is_refused_before_allocating(save, content):
    path = save(content)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="too large.*1,000,000,000"):
            read_graph(path)
        assert tracemalloc.get_traced_memory()[1] < 2**23
    finally:
        tracemalloc.stop()


def test_a_large_node_number_is_only_a_label(save):
    assert list(read_graph(save("1 1000000000000\n"))) == [1, 10**12]


def test_the_size_limit_applies_after_decompression(save, monkeypatch):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2**21)
    with pytest.raises(ValueError, match="too large"):
        read_graph(save(gzip.compress(b"1 2\n" * 2**20)))
