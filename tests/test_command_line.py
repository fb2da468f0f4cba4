"""`discwalk sparsify` and `discwalk verify`, as a user types them."""

import os
import re
import subprocess
import sys

import networkx as nx
import numpy as np
import pytest
from PIL import Image

import discwalk as dw
from discwalk.cli import graph_arguments, main
from discwalk.files import reading
from discwalk_core import sparsifier

NAMES = ["=1+1", "007", "Zoë K", "$x$", *"abcdefgh"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """in.csv is a complete graph on 12 nodes and a self-loop, with weights in `minutes`."""
    monkeypatch.chdir(tmp_path)
    pairs = [*nx.complete_graph(NAMES).edges, ("a", "a")]
    rows = (f"{u},{v},{1 + at % 3},{at}\n" for at, (u, v) in enumerate(pairs))
    (tmp_path / "in.csv").write_text("from,to,minutes,count\n" + "".join(rows), "utf-8")
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(command, status=0):
        result = main(command.split())
        out, err = capsys.readouterr()
        assert result == status, err
        if status in (0, 3):
            return out
        assert err.startswith("discwalk: ") and err.count("\n") == 1
        return err

    return run


def engine_raises(monkeypatch, error):
    def fail(*args, **options):
        raise error

    monkeypatch.setattr(sparsifier, "sparsify", fail)


def number(name, out):
    return float(re.search(rf"{name}.*: (\S+)", out)[1])


def test_what_is_printed_is_true_of_the_saved_graph(run, folder):
    before = (folder / "in.csv").read_bytes()
    out = run("sparsify in.csv --edges 45 --weight minutes -o out.csv --plot out.png")
    graph, sparse = dw.read_graph("in.csv", weight="minutes"), dw.read_graph("out.csv")
    assert "undirected, 12 nodes, 67 edges" in out and "'minutes'" in out
    assert f"67 before, {sparse.size()} after" in out and sparse.size() <= 45
    assert number("error", out) == pytest.approx(dw.approximation_error(graph, sparse), rel=1e-5)
    assert number("drift", out) < 1e-9
    assert "without 'count'" in out
    with Image.open("out.png") as picture:
        assert np.asarray(picture).std() > 10
    assert (folder / "in.csv").read_bytes() == before


@pytest.mark.parametrize(
    "extension",
    ["csv", "tsv", "txt", "matrix", "mtx", "graphml", "gexf", "gml", "net", "clq", "csv.gz"],
)
@pytest.mark.parametrize(
    "flags", ["--weight minutes --header --format edgelist", "--directed --unweighted"]
)
def test_verify_agrees_with_sparsify_under_the_same_flags(run, extension, flags):
    made = run(f"sparsify in.csv --edges 55 -o out.{extension} {flags}")
    checked = run(f"verify in.csv out.{extension} {flags}")
    assert 0 < number("error", made) == pytest.approx(number("error", checked), rel=1e-5)
    assert number("drift", checked) < 1e-9 and "Not a subgraph" not in checked


@pytest.mark.parametrize("extension", ["csv", "txt", "mtx", "net", "clq"])
def test_no_networkx_graph_is_built_and_a_symmetric_digraph_stays_one(run, monkeypatch, extension):
    dw.write_graph(nx.complete_graph(8, nx.DiGraph), "arcs.csv")
    for kind in nx.Graph, nx.DiGraph:
        monkeypatch.setattr(kind, "__init__", lambda *_: pytest.fail("built a networkx graph"))
    made = run(f"sparsify arcs.csv --edges 40 -o out.{extension}")
    checked = run(f"verify arcs.csv out.{extension}")
    assert "singular_value" in made and checked.count(", directed, 8 nodes") == 2
    assert 0 < number("error", made) == pytest.approx(number("error", checked), rel=1e-5)


def test_graphml_keeps_the_attributes_of_what_remains(run):
    graph = dw.read_graph("in.csv", weight="minutes")
    graph.nodes["a"]["age"] = 30
    dw.write_graph(graph, "in.graphml")
    run("sparsify in.graphml --edges 45 -o out.graphml")
    sparse = dw.read_graph("out.graphml")
    assert sparse.nodes["a"] == {"age": 30} and 12 < sparse.size() <= 45
    assert all(count == graph.edges[u, v]["count"] for u, v, count in sparse.edges(data="count"))


def test_verify_against_a_closed_form(run):
    nx.write_edgelist(nx.complete_graph(5), "k5.txt", data=False)
    np.savetxt("c5.txt", [(v, (v + 1) % 5, 2) for v in range(5)], "%d")
    assert number("error", run("verify k5.txt c5.txt")) == pytest.approx(5**-0.5, rel=1e-5)
    assert "above 0.4" in run("verify k5.txt c5.txt --eps 0.4", 3)
    assert "above" not in run("verify k5.txt c5.txt --eps 0.45")
    assert "Not a subgraph: 5" in run("verify c5.txt k5.txt")


def test_verify_reads_a_file_like_the_first_with_the_same_options(run, folder):
    (folder / "a.csv").write_text("Кто;Кому;км\nАня;Боря;1.500\nБоря;Вера;2.000\n", "cp1251")
    (folder / "b.csv").write_text("Кто;Кому;км\nБоря;Вера;2.000\nАня;Боря;1.800\n", "cp1251")
    out = run("verify a.csv b.csv --encoding cp1251 --decimal , --weight км")
    assert number("error", out) == number("drift", out) == pytest.approx(0.2)


def test_sketch_vectors_by_position_or_by_label(run, folder):
    nodes = list(dw.read_graph("in.csv", weight=False))
    vectors = np.random.default_rng(0).normal(size=(200, 12))
    np.save("v.npy", vectors)
    np.savetxt("v.txt", vectors)
    header = ",".join(nodes[::-1])
    np.savetxt(
        "v.csv", vectors[:, ::-1], delimiter=",", header=header, comments="", encoding="utf-8"
    )
    made = run("sparsify in.csv --edges 40 --notion sketch --vectors v.npy -o out.csv")
    for name in "v.txt", "v.csv":
        checked = run(f"verify in.csv out.csv --notion sketch --vectors {name}")
        assert number("error", checked) == pytest.approx(number("error", made), rel=1e-5)


@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("", 2, "required"),
        ("sparsify in.csv", 2, "--eps"),
        ("sparsify in.csv --eps 0.5 --edges 9", 2, "not allowed"),
        ("sparsify in.csv --eps half", 2, "half"),
        ("sparsify in.csv --eps 0.5 --notion cut", 2, "spectral"),
        ("sparsify in.csv --eps 2", 1, "eps"),
        ("sparsify in.csv --edges 3", 1, "edges"),
        ("sparsify missing.csv --eps 0.5", 1, "missing.csv: No such file"),
        ("sparsify . --eps 0.5", 1, "directory"),
        ("sparsify in.csv --eps 0.5 --weight km", 1, "'minutes', 'count'"),
        ("sparsify in.csv --eps 0.5 --directed --notion spectral", 1, "undirected"),
        ("sparsify in.csv --eps 0.5 --notion sketch", 1, "--vectors"),
        ("sparsify in.csv --eps 0.5 --vectors in.csv", 1, "--notion sketch"),
        ("sparsify in.csv --eps 0.5 --notion sketch --vectors in.csv", 1, "line 1 has 4"),
        ("sparsify huge.net --eps 0.5", 1, "too large"),
        ("verify in.csv huge.net", 1, "too large"),
        ("verify in.csv other.txt", 1, "'z', which in.csv lacks"),
        ("verify in.csv bad.csv --weight minutes", 1, "line 2: the weight '-1'"),
        ("verify in.csv arcs.txt", 1, "--directed or --undirected"),
    ],
)
def test_an_error_is_one_line(run, folder, command, status, message):
    (folder / "huge.net").write_text("*Vertices 1000000000\n")
    (folder / "bad.csv").write_text("from,to,minutes\na,b,-1\n")
    (folder / "other.txt").write_text("a z\n")
    (folder / "arcs.txt").write_text("a b\nb a\nb c\n")
    assert message in run(command, status)


@pytest.mark.parametrize(
    ("outputs", "message"),
    [
        ("-o in.csv", "overwrite the input"),
        ("-o ./sub.csv/../in.csv", "overwrite the input"),
        ("-o soft.csv", "overwrite the input"),
        ("-o hard.csv", "overwrite the input"),
        ("--plot soft.png", "overwrite the input"),
        ("--notion sketch --vectors v.csv -o v.csv", "overwrite the input"),
        ("-o x.png --plot x.png", "overwrite the output"),
        ("-o nowhere/out.csv", "no such folder"),
        ("--plot nowhere/out.png", "no such folder"),
        ("-o sub.csv", "folder"),
        ("-o out.xlsx", ".graphml"),
        ("--plot out.bmp", ".png"),
    ],
)
def test_a_bad_output_is_refused_before_any_work(run, folder, monkeypatch, outputs, message):
    engine_raises(monkeypatch, AssertionError("too late"))
    (folder / "sub.csv").mkdir()
    os.symlink("in.csv", "soft.csv")
    os.symlink("in.csv", "soft.png")
    os.link("in.csv", "hard.csv")
    before = (folder / "in.csv").read_bytes()
    assert message in run(f"sparsify in.csv --eps 0.5 {outputs}", 1)
    assert (folder / "in.csv").read_bytes() == before


def test_a_label_that_the_output_cannot_hold_is_refused_before_any_work(run, folder, monkeypatch):
    engine_raises(monkeypatch, AssertionError("too late"))
    (folder / "bell.txt").write_text("p\x07 q\n")
    assert "cannot hold" in run("sparsify bell.txt --eps 0.5 -o out.graphml", 1)


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (KeyboardInterrupt(), 130, "stopped"),
        (MemoryError(), 1, "memory"),
        (KeyError(7), 1, "KeyError"),
    ],
)
def test_a_run_that_stops_leaves_the_old_output(run, folder, monkeypatch, error, status, message):
    engine_raises(monkeypatch, error)
    (folder / "out.csv").write_text("old")
    assert message in run("sparsify in.csv --eps 0.5 -o out.csv", status)
    assert (folder / "out.csv").read_text() == "old"


def test_the_choices_are_those_of_the_library():
    assert tuple(reading.PARSERS) == graph_arguments.FORMATS


def test_the_module_runs_on_a_console_that_knows_only_ascii(folder):
    (folder / "in.csv").rename("é.csv")
    command = [sys.executable, "-m", "discwalk_core", "verify", "é.csv", "é.csv"]
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
    assert number("error", done.stdout) < 1e-12
