"""pandas DataFrames, as an adjacency matrix or as a list of edges. pandas is never imported."""

import sys
from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ..arrays import Array, Indices
from ..errors import InputError
from . import names
from .edges import EdgeList
from .matrices import read_matrix, to_edge_list, to_sparse, warn

_NAME_THE_ENDS = "For a list of edges, call the columns of their ends 'source' and 'target'."


class MatrixLayout(NamedTuple):
    nodes: list[Hashable]
    heads: list[int]
    """The node of each column of numbers. A column of labels may stand before those."""


class ListLayout(NamedTuple):
    nodes: list[Hashable]
    tails: Indices
    heads: Indices
    others: list[Hashable]
    """The names of the columns that hold neither end."""


def is_frame(graph: Any) -> bool:
    return isinstance(graph, getattr(sys.modules.get("pandas"), "DataFrame", ()))


def find_layout(frame: Any) -> MatrixLayout | ListLayout:
    """Return where the nodes and edges are, or refuse a table that is neither form of graph."""
    header = [str(name) for name in frame.columns]
    if len(set(header)) < len(header):
        raise InputError("Two columns of the DataFrame have the same name. Rename one of them.")
    listed = frame.attrs.get("layout") == "edges" or names.name_edges(header)
    return (None if listed else _matrix_layout(frame)) or _list_layout(frame, header)


def _is_numeric(column: Any) -> bool:
    return column.infer_objects().dtype.kind in "biuf"


def _matrix_layout(frame: Any) -> MatrixLayout | None:
    columns = frame.columns.tolist()
    if len(columns) < 2 or not _is_numeric(frame.iloc[:, 1]):
        return None
    rows = frame.index.tolist()
    by_position = names.are_row_numbers(rows)
    # read_csv leaves the labels in the first column unless it is given index_col.
    if by_position and (len(columns) == len(rows) + 1 or not _is_numeric(frame.iloc[:, 0])):
        rows, columns, by_position = frame.iloc[:, 0].tolist(), columns[1:], False
    heads = names.match_columns(rows, columns)
    if heads is None and by_position and len(rows) == len(columns):
        rows, heads = columns, list(range(len(rows)))
    if heads is None:
        # The row numbers of a short list are bound to match the default names of its columns.
        numbered = len(columns) <= 3 and all(isinstance(name, int) for name in columns)
        if not numbered and (reason := names.name_mismatch(rows, columns)):
            raise InputError(reason)
        return None
    if by_position and len(rows) <= 3 and _could_be_edges(frame):
        raise InputError(
            f"These {len(rows)} rows could be a matrix or a list of edges. For a matrix, pass "
            f"frame.to_numpy(). {_NAME_THE_ENDS}"
        )
    return MatrixLayout(rows, heads)


def _could_be_edges(frame: Any) -> bool:
    values = frame.to_numpy()
    whole = all(kind.kind in "iu" for kind in frame.dtypes.iloc[:2])
    return bool(whole and values.diagonal().any() and (values != values.T).any())


def _list_layout(frame: Any, header: list[str]) -> ListLayout:
    ends = (names.find_ends(header) or _first_two_ends(frame, header))[:2]
    tails, heads = (frame.iloc[:, at] for at in ends)
    if (missing := tails.isna() | heads.isna()).any():
        raise InputError(
            f"Row {missing.idxmax()!r} lacks one end of its edge. Complete or drop it."
        )
    both = sys.modules["pandas"].concat([tails.astype(object), heads.astype(object)])
    # Sorted, so that a sparsifier has its nodes in the same order.
    codes, labels = both.factorize(sort=True)
    others = [name for at, name in enumerate(frame.columns) if at not in ends]
    return ListLayout(labels.tolist(), codes[: len(frame)], codes[len(frame) :], others)


def _first_two_ends(frame: Any, header: list[str]) -> list[int]:
    """Return the first two columns that could hold ends, in a table whose names do not say."""
    possible = [
        at
        for at, name in enumerate(header)
        if not (names.is_weight(name) or names.is_time(name))
        and not (names.is_serial(name) and len(header) > 2 and frame.iloc[:, at].is_unique)
    ]
    numbers = sum(_is_numeric(frame.iloc[:, at]) for at in possible)
    ends = [frame.iloc[:, at] for at in possible[:2]]
    if (
        len(ends) < 2
        or numbers > 3
        or _is_numeric(ends[0]) != _is_numeric(ends[1])
        or any(end.dtype.kind == "f" and (end.dropna() % 1).any() for end in ends)
        or (numbers == len(header) and frame.index.inferred_type == "string")
    ):
        raise InputError(
            f"This DataFrame of shape {frame.shape} is not a square matrix with the same labels on "
            f"its rows and columns. {_NAME_THE_ENDS}"
        )
    return possible[:2]


def read_frame(frame: Any, weight: str | None) -> tuple[list[Hashable], EdgeList, Any]:
    """Return the nodes, the edges, and the column in which a result holds its weights."""
    layout, directed = find_layout(frame), frame.attrs.get("directed")
    if isinstance(layout, MatrixLayout):
        if weight not in ("weight", None):
            raise InputError(f"A matrix has no attribute {weight!r}: leave `weight` out.")
        matrix = _entries(frame, layout)
        return layout.nodes, read_matrix(matrix, weight is not None, directed), "weight"
    column = _weight_column(frame, layout.others, weight)
    weights = np.ones(len(frame)) if column is None else _weights(frame, column)
    arcs = sp.csr_array((weights, (layout.tails, layout.heads)), (len(layout.nodes),) * 2)
    return layout.nodes, _edges(arcs, directed), "weight" if column is None else column


def _entries(frame: Any, layout: MatrixLayout) -> Array:
    numbers = frame.iloc[:, -len(layout.heads) :]
    for name, column in numbers.items():
        if not _is_numeric(column):
            raise InputError(
                f"The column {name!r} of the matrix holds text. Convert it to numbers."
            )
    precision = np.float32 if all(kind == np.float32 for kind in numbers.dtypes) else np.float64
    matrix = numbers.to_numpy(precision, na_value=np.nan)[:, np.argsort(layout.heads)]
    if names.is_total(layout.nodes[-1]) and np.allclose(np.nansum(matrix[:-1], 0), matrix[-1]):
        raise InputError(f"The row and column {layout.nodes[-1]!r} hold totals. Drop both.")
    if missing := np.isnan(matrix).sum() - np.isnan(matrix.diagonal()).sum():
        warn(f"{missing:,} entries of the matrix are missing, and were read as no edge.")
    return np.where(np.isnan(matrix), 0, matrix)


def _weight_column(frame: Any, others: list[Any], weight: str | None) -> Any:
    if weight is None or weight in others:
        return weight
    numeric = [x for x in others if _is_numeric(frame[x]) and not names.is_serial(str(x))]
    if weight != "weight":
        raise InputError(f"There is no column {weight!r} of weights. Numeric columns: {numeric}.")
    named = [name for name in others if names.is_weight(str(name))]
    if named or (len(numeric) == 1 and str(numeric[0]).isdecimal()):  # or it has no name
        return (named or numeric)[0]
    if numeric:
        warn(
            "No column is called 'weight', so each row counts 1. To take the weights from one of "
            f"{numeric}, name it, as in weight={numeric[0]!r}."
        )
    return None


def _weights(frame: Any, name: Any) -> Array:
    if not _is_numeric(frame[name]):
        raise InputError(f"The column {name!r} holds text weights: convert it with astype(float).")
    weights = frame[name].to_numpy(np.float64, na_value=np.nan)
    for row in np.flatnonzero(~np.isfinite(weights) | (weights < 0))[:1]:
        raise InputError(
            f"Row {frame.index.tolist()[row]!r} has the weight {weights[row]}. Weights are "
            "conductances: make them finite numbers >= 0, or pass weight=None to ignore them."
        )
    return weights


def _edges(arcs: sp.csr_array, directed: bool | None) -> EdgeList:
    """A list is undirected if no pair is listed both ways, or every pair with equal weights."""
    if directed:
        return to_edge_list(arcs, directed=True)
    above, below = sp.triu(arcs, 1, "csr"), sp.tril(arcs, -1, "csc").T
    returned = (above > 0).multiply(below > 0).sum()
    if returned and not (edges := read_matrix(arcs)).directed:
        return edges
    if returned and directed is None:
        warn(
            f"{returned:,} pairs are listed in both directions, so the graph was read as directed. "
            "To add the two directions instead, set frame.attrs['directed'] = False."
        )
        return edges
    return to_edge_list(sp.triu(arcs, 0, "csr") + below, directed=False)


def rebuild_frame(frame: Any, column: Any, edges: EdgeList) -> Any:
    """Return `edges` in the form of `frame`: the same matrix, or the rows that remain."""
    layout = find_layout(frame)
    if isinstance(layout, MatrixLayout):
        first = frame.shape[1] - edges.n
        values = edges.adjacency()[:, layout.heads]
        result = sys.modules["pandas"].DataFrame(values, frame.index, frame.columns[first:])
        if first:
            result.insert(0, frame.columns[0], frame.iloc[:, 0])
    else:
        rows = _first_rows(layout, edges.directed)
        weights = to_sparse(edges)[layout.tails[rows], layout.heads[rows]] if len(rows) else rows
        result = frame.iloc[rows[weights > 0]].copy()
        result[column] = weights[weights > 0]
    # With fewer edges, the table alone might suggest another layout or direction.
    result.attrs = frame.attrs | {"directed": edges.directed}
    result.attrs["layout"] = "matrix" if isinstance(layout, MatrixLayout) else "edges"
    return result


def _first_rows(layout: ListLayout, directed: bool) -> Indices:
    """Return the first row of each edge, and of its reverse if the list gives all of those."""
    n = len(layout.nodes)
    keys, reverses = layout.tails * n + layout.heads, layout.heads * n + layout.tails
    if not directed and not np.isin(keys, reverses).all():
        keys = np.minimum(keys, reverses)
    return np.sort(np.unique(keys, return_index=True)[1])
