"""Edge lists as people save them."""

import gzip

import networkx as nx
import numpy as np
import pytest
from files.graph_facts import build, facts

from discwalk.files import read_graph, read_graph_file

PEOPLE = build([("Ana María", "Björn", 1.5), ("Björn", "Chloé", 1200.25), ("Chloé", "007", 3)])
CSV = "source,target,weight\nAna María,Björn,1.5\nBjörn,Chloé,1200.25\nChloé,007,3\n"
BODY = CSV.partition("\n")[2]
GERMAN = CSV.replace(",", ";").replace(".", ",")
SQUARE = build([(1, 2, 0.5), (2, 3, 1.5), (3, 4, 2), (4, 1, 7)])
RING = build([(1, 2), (2, 3), (3, 4), (4, 1)])
SPACED = "1 2 0.5\n2 3 1.5\n3 4 2\n4 1 7\n"


def each_line(text, pattern):
    return "".join(pattern.format(line, at) + "\n" for at, line in enumerate(text.splitlines()))


PEOPLE_FILES = {
    "plain": CSV,
    "byte-order mark": "\ufeff" + CSV,
    "UTF-16": CSV.encode("utf-16"),
    "UTF-16 without a mark": CSV.encode("utf-16-be"),
    "UTF-32": CSV.encode("utf-32"),
    "gzip": gzip.compress(CSV.encode()),
    "CRLF": CSV.replace("\n", "\r\n"),
    "CR": CSV.replace("\n", "\r"),
    "tabs": CSV.replace(",", "\t"),
    "bars": CSV.replace(",", "|"),
    "spaces after commas": CSV.replace(",", " , "),
    "semicolons and decimal commas": GERMAN,
    "thousands": GERMAN.replace("1200", "1.200"),
    "quoted decimal commas": CSV.replace("1.5", '"1,5"').replace("1200.25", '"1200,25"'),
    "Excel's sep line": "sep=;\n" + GERMAN,
    "title": "Who knows whom, from 2019 to 2021\n\n" + CSV,
    "padded title": "Friends;;\n;;\n" + GERMAN + ";;\n",
    "title as wide as the table": "Friends, family, colleagues\n" + CSV,
    "title with numbers": "Exported,2024,05\n" + CSV,
    "comments": "# by hand\n" + CSV.replace("\nChloé", "\n% more, later\n\nChloé"),
    "no header": BODY,
    "upper case": "SOURCE,Target,Weight\n" + BODY,
    "unknown names": "Person,Friend,Weight (kg)\n" + BODY,
    "commented header": "#from,to,weight\n" + BODY,
    "repeated header": CSV.replace("\nChloé", "\nsource,target,weight\nChloé"),
    "trailing commas": each_line(CSV, "{},"),
    "pandas index": ",source,target,weight\n" + each_line(BODY, "{1},{0}"),
    "another order": "weight,target,source\n1.5,Björn,Ana María\n1200.25,Chloé,Björn\n3,007,Chloé",
    "quotes": '"Ana María" Björn 1.5\nBjörn "Chloé" 1200.25\n\'Chloé\' 007 3\n',
    "spaces after quotes": CSV.replace("Björn,", '"Björn" ,'),
    "a note of two lines": CSV.replace("weight", "weight,note").replace("1.5", '1.5,"a\n# b"'),
}
SQUARE_FILES = {
    "spaces": SPACED,
    "aligned": each_line(SPACED, "   {}  ").replace(" 2", "    2"),
    "tabs and spaces": "1 2\t0.5\n2 3\t1.5\n3 4\t2\n4 1\t7\n",
    "tabs on some lines": "1\t2\t0.5\n2 3 1.5\n3\t4\t2\n4\t1\t7\n",
    "decimal commas": SPACED.replace(".", ","),
    "remarks": each_line(SPACED, "{} # row {}, checked"),
    "title": "A list of edges from one node to another\nu v w\n" + SPACED,
    "title as wide as the rows": "Network export 2024\n" + SPACED,
    "size line": "4 4\n" + SPACED,
    "integers as floats": SPACED.replace("1 2 ", "1.0 2.0 "),
    "arrows": "1 -> 2 0.5\n2 -> 3 1.5\n3 -> 4 2\n4 -> 1 7\n",
    "R's row names": '"from" "to" "weight"\n"1" 1 2 0.5\n"2" 2 3 1.5\n"3" 3 4 2\n"4" 4 1 7\n',
    "weights, then times": each_line(SPACED, "{} 124626242{}"),
    "both directions": SPACED + "2 1 0.5\n3 2 1.5\n4 3 2\n1 4 7\n",
    "parallel edges": SPACED.replace("4 1 7", "4 1 3\n4 1 4"),
    "stored zero": SPACED + "1 3 0\n",
}


@pytest.mark.parametrize(
    ("content", "expected"),
    [pytest.param(text, PEOPLE, id=name) for name, text in PEOPLE_FILES.items()]
    + [pytest.param(text, SQUARE, id=f"numbers, {name}") for name, text in SQUARE_FILES.items()],
)
def test_ordinary_files_read_without_options_or_doubts(save, content, expected):
    reading = read_graph_file(save(content))
    assert facts(reading.graph) == facts(expected)
    assert not reading.doubts


@pytest.mark.parametrize(
    ("content", "rows"),
    [
        ("a,b\nb,c\nc,a\n", [("a", "b"), ("b", "c"), ("c", "a")]),
        ("a b\nc d\nd e\n", [("a", "b"), ("c", "d"), ("d", "e")]),
        ("node1,node2\nnode3,node4\n", [("node1", "node2"), ("node3", "node4")]),
        ("u,v\nAnn,Bo\n", [("Ann", "Bo")]),
        ("source,mid\nmid,target\n", [("source", "mid"), ("mid", "target")]),
        ("#cats,#dogs\n#dogs,owls\n", [("#cats", "#dogs"), ("#dogs", "owls")]),
        ("NA,ZA\nZA,null\n", [("NA", "ZA"), ("ZA", "null")]),
        ("from,to\n007,7\n7,8\n", [("007", "7"), ("7", "8")]),
        ("'tis,O'Neil\nO'Neil,x\n", [("'tis", "O'Neil"), ("O'Neil", "x")]),
        ('"Lee, A","Ray; B"\n"Ray; B",C\n', [("Lee, A", "Ray; B"), ("Ray; B", "C")]),
        (
            "1246262420 1 2\n1246262440 1 2\n1246262440 2 3\n1246262460 3 4",
            [(1, 2, 2), (2, 3), (3, 4)],
        ),
        ("1 2\n", [(1, 2)]),
        ("a b\n", [("a", "b")]),
        ("1 1 4\n1 2 1\n2 1 1\n5 5 1\n", [(1, 1, 4), (1, 2, 1), (5, 5, 1)]),
    ],
)
def test_labels_are_not_mistaken_for_anything_else(save, content, rows):
    assert facts(read_graph_file(save(content)).graph) == facts(build(rows))


def test_integer_nodes_come_in_ascending_order(save):
    assert list(read_graph(save("10 2\n2 7\n7 -1\n"))) == [-1, 2, 7, 10]


def test_files_from_networkx_and_numpy(tmp_path):
    graph = build([(u, v, np.float64(w)) for u, v, w in SQUARE.edges(data="weight")])
    nx.write_edgelist(graph, tmp_path / "dictionaries.txt")
    nx.write_weighted_edgelist(graph, tmp_path / "weighted.txt")
    np.savetxt(tmp_path / "numpy.txt", list(graph.edges(data="weight")))
    for path in tmp_path.iterdir():
        assert facts(read_graph(path)) == facts(SQUARE), path.name


MIXED = "1 2\n2 1\n2 3\n3 4\n"
LOG = "1,2,2009-06-29 08:00\n2,1,2009-06-29 08:01\n1,2,2009-06-29 08:02\n2,3,2009-06-29 08:02\n"
ARCS = build([(1, 2), (2, 1), (2, 3), (3, 4)], directed=True)
PATH = build([(1, 2), (2, 3), (3, 4)])


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("# Directed graph: x\n# FromNodeId\tToNodeId\n" + MIXED, {}, ARCS),
        ("# Directed graph: x\n1 2\n2 1\n2 3\n3 2\n3 4\n4 3\n", {}, PATH),
        ("# Undirected graph: x\n" + MIXED, {}, PATH),
        ("% asym posweighted\n% 2 3 3\n1 2  1e-8\n2 1  1e-8\n", {},
         build([(1, 2, 1e-8), (2, 1, 1e-8)], directed=True, isolated=[3])),
        ("% bip unweighted\n1 1\n1 2\n", {}, build([("left 1", "right 1"), ("left 1", "right 2")])),
        ("Source,Target,Type\n1,2,Directed\n2,3,Undirected\n", {},
         build([(1, 2), (2, 3), (3, 2)], directed=True)),
        (MIXED, {"directed": True}, ARCS),
        (MIXED, {"directed": False}, PATH),
        ("u v w\n1 2 2\n2 1 3\n", {"directed": False}, build([(1, 2, 5)])),
        ("% sym unweighted\n1 2\n2 3\n3 4\n", {"directed": True}, PATH.to_directed()),
        (LOG, {"directed": False}, build([(1, 2, 3), (2, 3)])),
        ("a,b,time\n1,2,20\n1,2,40\n2,3,40\n", {}, build([(1, 2, 2), (2, 3)])),
        ("a,b,time\n1,2,20\n2,1,20\n", {"weight": "TIME"}, build([(1, 2, 20)])),
        (SPACED, {"weight": False}, RING),
        (each_line(SPACED, "{} 1") + "4 4 0 0", {"weight": 3}, SQUARE),
        ("x1,p,q\nk,1,2\nk,2,3\nk,3,4\n", {"columns": ("p", 3)}, PATH),
        ("a;b;w\n1;2;1.500\n", {"decimal": ","}, build([(1, 2, 1500)])),
        ("Person,Friend\nAnn,Bo\nBo,Cy\n", {"header": True}, build([("Ann", "Bo"), ("Bo", "Cy")])),
        ("from,to\nAnn,Bo\n", {"header": False}, build([("from", "to"), ("Ann", "Bo")])),
        ("Аня,Боря\n".encode("cp1251"), {"encoding": "cp1251"}, build([("Аня", "Боря")])),
    ],
)  # fmt: skip
def test_declarations_and_options_settle_the_reading(save, content, options, expected):
    reading = read_graph_file(save(content), **options)
    assert facts(reading.graph) == facts(expected)
    assert not reading.doubts


@pytest.mark.parametrize(
    ("content", "expected", "warning"),
    [
        (MIXED, ARCS, "--undirected"),
        (SPACED * 2, SQUARE, "twice, and was counted once"),
        (
            "u v w\n1 2 2\n2 1 3\n",
            build([(1, 2, 2), (2, 1, 3)], directed=True),
            "different weights",
        ),
        ("node_a,node_b,when\n" + LOG, build([(1, 2, 3), (2, 3)]), "--directed"),
        ("from,to,when\n" + LOG, build([(1, 2, 2), (2, 1), (2, 3)], directed=True), "--undirected"),
        ("a,b,count,km\n1,2,3,4\n2,3,5,6\n3,4,1,1\n", PATH, "'count', 'km'.*--weight count"),
        ("1 2 1246262420\n2 3 1246262440\n3 4 1246262499\n4 1 1246262499\n", RING, "like times"),
        (CSV.encode("cp1252"), PEOPLE, "Windows-1252.*María.*--encoding"),
        ("user,item\n1,2\n2,3\n3,4\n", PATH, "numbered apart"),
        (
            "id,name,age\n1,Ann,30\n2,Bo,40\n",
            build([("Ann", "30"), ("Bo", "40")]),
            "share no label",
        ),
        ("Friends\n" + BODY, PEOPLE, "title"),
        ("Ann,Bob\nBob,ann\n", build([("Ann", "Bob"), ("Bob", "ann")]), "Line 2.*apart"),
        ("1,2\n2,3\n#9,9\n3,4\n", PATH, "Line 3.*comments"),
        ("1 2\n2 3\n3 x\n", build([("1", "2"), ("2", "3"), ("3", "x")]), "Line 3.*'x'"),
    ],
)
def test_a_likely_choice_is_made_with_a_warning(save, content, expected, warning):
    with pytest.warns(UserWarning, match=warning):
        graph = read_graph(save(content))
    assert facts(graph) == facts(expected)


CONTACTS = "".join(f"{140 + 20 * t} {t % 7} {(3 * t + 1) % 7}\n" for t in range(30))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("# nothing\n", "no edges"),
        ("source,target\n", "only a header"),
        ("Friends;;\n;;\n999999999999", "Which of"),
        (CSV.replace("1200.25", "heavy"), "line 3: .*'heavy'"),
        (CSV.replace("1200.25", "nan"), "line 3: .*finite"),
        (CSV.replace("1200.25", "1e999"), "line 3: .*finite"),
        (CSV.replace("1200.25", "1e-999"), "line 3: .*too small"),
        (CSV.replace("1200.25", "-2"), "line 3: .*negative"),
        (CSV.replace("1200.25", ""), "line 3: .*missing"),
        (CSV.replace("1200.25", "1200,25"), "line 3 has 4"),
        (CSV.replace("Björn,Chloé", '"Björn,Chloé'), "line 3 .*quote"),
        (CSV + "Total,,1204.75\n", "line 5 lacks"),
        (BODY.replace("1.5", "oops"), "line 1: .*'oops'"),
        (SPACED.replace("3 4 2", "3 4"), "line 3 has 2"),
        (SPACED.replace("1 2 0.5", "1 2"), "line 1 has 2"),
        ("1 2\n2 3\n3\n3 4\n", "line 3 has 1"),
        ("1,2\n2,3\n3,4\n#N/A,4\n", "line 4 has '#N/A'"),
        ("a;b;w\n1;2;1,5\n2;3;2,5\n3;4;2.5\n", "line 4: "),
        ("a;b;w\n1;2;1.500\n", "line 2: .*--decimal"),
        ('a,b,w\n1,2,"1,500"\n', "line 2: .*--decimal"),
        ("Person,Friend\nAnn,Bo\nBo,Cy\n", "--header.*--no-header"),
        (LOG, "--directed.*--undirected"),
        ("".join(f"{i} {i + 1}\n" for i in range(99)) + "5 4\n", "4 and 5.*--undirected"),
        (each_line(SPACED, "{} 1") + "1 3 1 1", "'column3', 'column4'.*--weight"),
        ("1 2 1999\n2 3 2004\n3 4 2001\n4 1 2001\n", "times or weights.*--unweighted"),
        ("1 2 20\n1 2 40\n2 3 60\n1 2 80\n", "times or weights"),
        (CONTACTS, "--columns"),
        ("(1, 2)\n(2, 3)\n", "line 1 .*tuple"),
        ("1: 2 3\n2: 1 3\n3: 1 2\n", "line 1 .*adjacency list"),
        ("A pp B\nB pp C\nC pp A\n", "--columns"),
        ("from,to,weight,weight\n1,2,3,4\n", "Two columns"),
        ("Аня,Боря\n".encode("cp1251"), "line 1 .*--encoding"),
        (gzip.compress(CSV.encode(), mtime=0)[:-9], "gzip"),
        (b"PK\x03\x04rest", "spreadsheet"),
        (bytes(range(128)), "not a text file"),
        ("<!DOCTYPE html><html></html>", "web page"),
        ('{"nodes": [1, 2],\n"links": [1, 2]}', "JSON"),
    ],
)
def test_a_damaged_or_ambiguous_file_is_refused_with_the_cause(save, content, message):
    with pytest.raises(ValueError, match=f"^graph.txt: .*{message}"):
        read_graph(save(content))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"weight": "length"}, "'length'.*Choose from 'weight'"),
        ({"weight": True}, "name of a column"),
        ({"format": "xlsx"}, "format must be one of"),
        ({"directed": "no"}, "directed must be"),
        ({"encoding": "klingon"}, "no encoding"),
        ({"columns": "ab"}, "two names"),
        ({"columns": ("source", "who")}, "no column 'who'"),
        ({"columns": (1, 1)}, "different columns"),
    ],
)
def test_bad_options(save, options, message):
    with pytest.raises(ValueError, match=message):
        read_graph(save(CSV), **options)


def test_the_reading_says_what_was_done_and_other_columns_stay(save):
    text = "from,to,km,lanes,road\n1,2,3,2,A1\n2,3,4,1,A2\n2,3,5,1,A3\n3,3,1,1,ring\n"
    reading = read_graph_file(save(text), weight="km")
    assert reading.weight == "km"
    assert reading.graph.edges[1, 2] == {"weight": 3, "lanes": 2, "road": "A1"}
    assert reading.graph.edges[2, 3] == {"weight": 9, "lanes": 1}
    for fact in "commas, undirected, 3 nodes, 3 edges", "self-loops", "'lanes'", "repeat":
        assert fact in str(reading)
