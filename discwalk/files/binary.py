"""Excel workbooks, and the arrays of NumPy, SciPy and MATLAB, each read by its own library."""

import io
import re
import struct
import subprocess
import sys
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np
import scipy.sparse as sp

from discwalk_core.errors import InputError
from discwalk_core.graphs.limits import check_size

from . import unpacking
from .cells import Table, make_table
from .listing import Listing, Options, check_rows, names_of, option, quote
from .tables import parse_table
from .unpacking import check_length, damaged

_GRAPH_SHEET = re.compile(r"edge|link|matrix|adjacency", re.I)
_UNSAVED_FORMULA = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<]*</f>(<v ?/>|<v></v>)?</c>')
_MAT_HEADER, _MAT_COMPRESSED = 128, 15


def parse_workbook(data: bytes, options: Options, listing: Listing) -> None:
    import openpyxl  # slow to import

    with damaged("workbook"), warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # some programs state them wrongly
        sizes = {x: sum(map(bool, chain(*islice(_rows(x), 1000)))) for x in book.worksheets}
        used = [sheet for sheet, size in sizes.items() if size]
        if not used:
            raise InputError("The workbook is empty. Export the graph again.")
        sheet = max(used, key=lambda x: (bool(_GRAPH_SHEET.search(x.title)), sizes[x]))
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if _UNSAVED_FORMULA.search(archive.read(sheet._worksheet_path)):
                raise InputError("Its formulas have no values yet. Open it in Excel, and save it.")
        table = _table_of(list(_rows(sheet)))
    if others := [other.title for other in used if other is not sheet]:
        listing.doubts.append(
            f"The sheet {quote(sheet.title)} was read, and not {names_of(others)}. "
            "To read another, save it in a file of its own."
        )
    parse_table(table, options, listing, "in a workbook")


def _table_of(rows: list[list[str]]) -> Table:
    """The table of some rows, made equally long and without an empty margin on their left."""
    margin = min((next(at for at, x in enumerate(row) if x) for row in rows if any(row)), default=0)
    table = make_table([([row[margin:] for row in rows], range(1, len(rows) + 1))], "\t")
    return replace(table, lengths=np.full(len(table), table.filled.max(initial=0)))


def _rows(sheet: Any) -> Iterator[list[str]]:
    size = 0
    for count, row in enumerate(sheet.iter_rows(values_only=True)):
        check_rows(count)
        check_length(size := size + 8 * len(row))  # a row is padded up to its last cell
        yield ["" if value is None else str(value).strip() for value in row]


def parse_numpy(data: bytes, options: Options, listing: Listing) -> None:
    with damaged("NumPy file"):
        arrays = _load_numpy(data)
    _parse_arrays(arrays, options, listing, "NumPy")


def _load_numpy(data: bytes, name: str = "weight") -> dict[str, Any]:
    """The arrays of a .npz file by their names, or a lone array by `name`."""
    arrays = np.load(io.BytesIO(data), allow_pickle=False)
    if isinstance(arrays, np.ndarray):
        return {name: arrays}
    if not {"format", "shape", "data"} <= set(arrays):
        return dict(arrays)
    check_size(int(arrays["shape"].max()), "read")
    matrix = sp.load_npz(io.BytesIO(data))
    if hasattr(matrix, "indptr"):  # SciPy trusts its indices, and a bad one would crash Python
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr) < 0).any():
            raise ValueError("its rows overlap")
    return {name: matrix}


def parse_matlab(data: bytes, options: Options, listing: Listing) -> None:
    command = [sys.executable, "-P", str(Path(__file__).with_name("matlab.py"))]
    arrays: dict[str, Any] = {}
    with damaged("MATLAB file"):
        _check_unpacked_length(data)
        done = subprocess.run(command, input=data, capture_output=True)
        if done.returncode:
            raise ValueError(done.stderr.decode().strip().rpartition("\n")[2] or "it is damaged")
        with zipfile.ZipFile(io.BytesIO(done.stdout)) as archive:
            for name in archive.namelist():
                arrays |= _load_numpy(archive.read(name), name)
    _parse_arrays(arrays, options, listing, "MATLAB")


def _check_unpacked_length(data: bytes) -> None:
    order = "<II" if data[_MAT_HEADER - 2 : _MAT_HEADER] == b"IM" else ">II"
    start, total = _MAT_HEADER, 0
    while data.startswith(b"MATLAB") and start + 8 <= len(data):
        kind, size = struct.unpack_from(order, data, start)
        packed, start = data[start + 8 : start + 8 + size], start + 8 + size
        if kind == _MAT_COMPRESSED:
            total += len(zlib.decompressobj().decompress(packed, unpacking.MAX_BYTES + 1))
            check_length(total)


def _parse_arrays(arrays: dict[str, Any], options: Options, listing: Listing, maker: str) -> None:
    """Fill the listing from the one square array, or else the one table. `weight` may name it."""
    tables = {name: x for name, x in arrays.items() if getattr(x, "ndim", 0) == 2 and x.size}
    squares = [name for name, x in tables.items() if x.shape[0] == x.shape[1]]
    found = [options.weight] if options.weight in tables else squares or list(tables)
    if not found:
        raise InputError("The file holds no matrix or table: no array has two dimensions.")
    if len(found) > 1:
        raise InputError(
            f"The file holds several arrays: {names_of(found)}. "
            f"Name the one with the graph, as in {option('weight', found[0])}."
        )
    name = str(found[0])
    array, listing.array = tables[name], name
    if len(tables) > 1:
        listing.notes.append(f"The graph is the array {quote(name)}.")
    if array.dtype.kind not in "biufU":
        raise InputError(f"The array holds {array.dtype} values. Weights must be real numbers.")
    as_list = array.dtype.kind == "U" or options.format == "edgelist" or options.columns
    if sp.issparse(array) or (name in squares and not as_list):
        return _fill_matrix(array, listing, maker)
    check_rows(array.size // 4)
    table = _table_of(array.astype(str).tolist())
    header = options.header or (None if array.dtype.kind == "U" else False)
    return parse_table(table, replace(options, header=header), listing, f"from {maker}")


def _fill_matrix(array: Any, listing: Listing, maker: str) -> None:
    size, width = array.shape
    if size != width:
        raise InputError(f"An adjacency matrix must be square, and this is {size} by {width}.")
    check_size(size, "read")
    check_rows(array.nnz if sp.issparse(array) else int(np.count_nonzero(array)))
    entries = sp.coo_array(array.astype(float))
    unset = ~np.isfinite(entries.data) & (entries.row == entries.col)
    kept = (entries.data != 0) & ~unset
    listing.format, listing.is_matrix = f"{maker} matrix", True
    listing.nodes = {node: {} for node in range(size)}
    listing.tails, listing.heads = entries.row[kept].tolist(), entries.col[kept].tolist()
    listing.columns[str(listing.array)] = entries.data[kept].tolist()
