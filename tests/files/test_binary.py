"""Workbooks, arrays and archives."""

import bz2
import gzip
import io
import lzma
import pickle
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp
from files.graph_facts import build, facts

from discwalk.files import read_graph, read_graph_file, unpacking
from discwalk_core.errors import InputError

ROWS = [(0, 1, 1 / 3), (0, 2, 2.5), (1, 2, 1500), (2, 3, 1e-20), (3, 4, 5)]
GRAPH = build(ROWS)
MATRIX = nx.to_numpy_array(GRAPH)
CSV = "".join(f"{u},{v},{w}\n" for u, v, w in ROWS).encode()
METIS = b"3 2\n2\n1 3\n2\n"


def written(write, *arguments, **options):
    file = io.BytesIO()
    write(file, *arguments, **options)
    return file.getvalue()


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


EDGES = [("Source", "Target", "Weight"), *ROWS]
FILES = {
    "xlsx": workbook(Data=EDGES),
    "xlsx, margins and a title": workbook(Data=[["Ties"], [], *([None, *row] for row in EDGES)]),
    "xlsx, a matrix in the middle": written(pd.DataFrame(MATRIX).to_excel, startrow=2, startcol=3),
    "xlsx, a list from pandas": written(pd.DataFrame(ROWS).to_excel),
    "npy": written(np.save, MATRIX),
    "npy, NaN diagonal": written(np.save, np.where(np.eye(5), np.nan, MATRIX)),
    "npy, a list": written(np.save, np.array(ROWS)),
    "npz": written(np.savez_compressed, adjacency=MATRIX, labels=np.arange(5)),
    **{
        f"npz, {layout}": written(sp.save_npz, sp.csr_array(MATRIX).asformat(layout))
        for layout in ("csr", "csc", "coo", "dia", "bsr")
    },
    "mat": written(scipy.io.savemat, {"A": MATRIX, "n": 5, "xy": np.ones((5, 2))}),
    "mat, sparse in a struct": written(
        scipy.io.savemat, {"Problem": {"A": sp.csc_array(MATRIX), "id": 7}}, do_compression=True
    ),
    "bz2": bz2.compress(CSV),
    "xz": lzma.compress(CSV),
    "zip": zipped({"d/": "", "d/g.csv": CSV, "__MACOSX/d/._g.csv": "x", "d/readme.html": "x"}),
    "gzip in a zip": zipped({"g.csv.gz": gzip.compress(CSV)}),
    "a workbook in a zip": zipped({"g.xlsx": workbook(Data=EDGES)}),
}


@pytest.mark.parametrize("name", FILES)
def test_binary_files_are_known_by_their_content(save, name):
    reading = read_graph_file(save(FILES[name], "data"))
    assert facts(reading.graph) == facts(GRAPH) and not reading.doubts


def test_the_name_inside_the_packing_tells_the_format(save):
    path = build([(1, 2), (2, 3)])
    assert facts(read_graph(save(zipped({"g.graph": METIS}), "download.zip"))) == facts(path)
    assert facts(read_graph(save(bz2.compress(METIS), "g.graph.bz2"))) == facts(path)


@pytest.mark.parametrize(("title", "nodes"), [("Edges", 50), ("Data", 1)])
def test_the_sheet_is_chosen_by_its_name_or_size_and_the_others_are_named(save, title, nodes):
    with pytest.warns(UserWarning, match=f"'{title}' was read, and not 'Nodes'"):
        graph = read_graph(save(workbook(Nodes=[(0, 30)] * nodes, **{title: EDGES})))
    assert facts(graph) == facts(GRAPH)


def test_one_of_several_matrices_is_chosen_by_name(save):
    path = save(written(np.savez, A=MATRIX > 0, W=MATRIX))
    with pytest.raises(InputError, match="'A', 'W'.*--weight A"):
        read_graph(path)
    assert facts(read_graph(path, weight="W")) == facts(GRAPH)
    assert facts(read_graph(path, weight="A")) == facts(build(row[:2] for row in ROWS))


class Touches:
    def __reduce__(self):
        return Path.touch, (Path("unpickled"),)


TRAP = np.array([[Touches()] * 2] * 2)
BAD_INDEX = {"format": "csr", "shape": (2, 2), "data": [1.0], "indices": [99], "indptr": [0, 1, 1]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (written(np.save, TRAP), "NumPy file cannot be read"),
        (written(np.savez, a=TRAP), "NumPy file cannot be read"),
        (pickle.dumps(Touches()), "pickle"),
        (written(np.savez, **BAD_INDEX), "NumPy file cannot be read"),
        (written(np.savez, **BAD_INDEX | {"indptr": [0, 999, 0]}), "NumPy file cannot be read"),
        (written(np.savez, **BAD_INDEX | {"shape": (10**9, 10**9)}), "too large"),
        (written(np.save, MATRIX * 1j), "real numbers"),
        (written(np.save, np.ones(4)), "two dimensions"),
        (written(np.save, np.array(ROWS)[:, :2].T.astype(int)), "transpose"),
        (written(np.save, np.corrcoef(MATRIX)), "correlations"),
        (FILES["npy"][:-8], "cannot be read"),
        (FILES["mat"][:176] + b"\xff" + FILES["mat"][177:], "MATLAB file cannot be read"),
        (b"MATLAB 7.3 MAT-file".ljust(512, b"\0"), "-v7"),
        (workbook(), "empty"),
        (workbook(Data=[*EDGES, (4, 5, "=1+1")]), "formulas have no values"),
        (workbook(Data=[*EDGES, (4, 5, "heavy")]), "line 7: .*'heavy'"),
        (zipped({"a.csv": CSV, "b.csv": CSV}), "2 files: 'a.csv', 'b.csv'"),
        (zipped({"a.csv": CSV}, zipfile.ZIP_BZIP2), "Unpack it"),
        (FILES["bz2"][:-9], "bz2"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_and_nothing_is_unpickled(
    save, tmp_path, monkeypatch, content, message
):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=message):
        read_graph(save(content))
    assert not Path("unpickled").exists()


@pytest.mark.parametrize(
    "pack",
    [
        lambda: bz2.compress(b"1 2\n" * 2**16),
        lambda: lzma.compress(b"1 2\n" * 2**16),
        lambda: zipped({"g.txt": b"1 2\n" * 2**16}),
        lambda: written(np.savez_compressed, np.zeros((200, 200))),
        lambda: written(scipy.io.savemat, {"A": np.zeros((200, 200))}, do_compression=True),
        lambda: workbook(Data=[("a" * 30_000, "b")] + [(str(k) * 30_000, "c") for k in range(5)]),
        lambda: workbook(Data=[{1: 1, 16_000: 2}] * 3),
    ],
    ids=["bz2", "xz", "zip", "npz", "mat", "xlsx", "far cells"],
)
def test_the_size_limit_applies_to_what_is_unpacked(save, monkeypatch, pack):
    monkeypatch.setattr(unpacking, "MAX_BYTES", 2**17)
    path = save(pack())
    assert path.stat().st_size < 2**14
    with pytest.raises(InputError, match="too large"):
        read_graph(path)
