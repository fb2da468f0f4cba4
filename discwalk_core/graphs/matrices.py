"""From an adjacency matrix, dense or sparse, to an EdgeList."""

import inspect
import warnings
from typing import Any

import numpy as np
import scipy.sparse as sp

from ..arguments import real_array
from ..arrays import Array
from ..errors import InputError
from .edges import EdgeList
from .symmetry import FLOAT32_NOISE, FLOAT64_NOISE, NEARLY, differ_by_rounding

_NAME = "The adjacency matrix"
CORRELATIONS = (
    "If these are correlations, take their absolute values, or set the negative ones to zero."
)


def warn(message: str) -> None:
    """Warn at the caller's own line, however deep in the package we are."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("discwalk"):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def read_matrix(graph: Any, weighted: bool = True, directed: bool | None = None) -> EdgeList:
    """Return the edges of a matrix. Unless told, it is directed if it is not symmetric."""
    precision: Any = getattr(graph, "dtype", np.dtype(float))
    if precision.kind in "US":
        raise InputError(f"{_NAME} holds text weights: convert it to numbers with astype(float).")
    matrix: Any = _checked_sparse(graph) if sp.issparse(graph) else _checked_dense(graph)
    if ((matrix.data if sp.issparse(matrix) else matrix) < 0).any():
        raise _negative_entries(matrix)
    if not weighted:
        matrix = (matrix > 0).astype(np.float64)
    if directed or not (matrix != matrix.T).sum():
        return to_edge_list(matrix, bool(directed))
    if _is_directed(*_both_ways(matrix), precision):
        return to_edge_list(matrix, directed=True)
    return to_edge_list(0.5 * matrix + 0.5 * matrix.T, directed=False)


def _checked_sparse(graph: Any) -> sp.csr_array:
    if graph.format == "csr" and graph.has_canonical_format:  # shares the caller's memory
        parts = real_array(graph.data, _NAME), graph.indices, graph.indptr
        return sp.csr_array(parts, graph.shape)
    # To float64 first: duplicates summed as int8 or bool would overflow.
    entries = graph.tocoo(copy=False)
    return sp.csr_array((real_array(entries.data, _NAME), entries.coords), graph.shape)


def _checked_dense(graph: Any) -> Array:
    if isinstance(graph, np.ndarray) and graph.dtype.kind == "f":
        # In a matrix of similarities, NaN or infinity on the diagonal means no self-loop.
        unset = np.flatnonzero(~np.isfinite(graph.diagonal()))
        if len(unset):
            graph = np.array(graph)
            graph[unset, unset] = 0
    return real_array(graph, _NAME)


def _both_ways(matrix: Any) -> tuple[Array, Array]:
    """Return A(u, v) and A(v, u) for each pair u < v that has either."""
    if sp.issparse(matrix):
        pairs = (sp.triu(matrix, 1, "csr") + 1j * sp.tril(matrix, -1, "csc").T).data
        return pairs.real, pairs.imag
    linked = np.triu((matrix > 0) | (matrix.T > 0), 1)
    return matrix[linked], matrix.T[linked]


def _is_directed(there: Array, back: Array, precision: Any) -> bool:
    """Judge a matrix that is not exactly symmetric, and warn where its author may disagree."""
    gaps, means = abs(there - back), 0.5 * there + 0.5 * back
    # Where a kernel underflows, the last bit is all that is left of an entry.
    gaps -= np.finfo(precision).smallest_subnormal if precision.kind == "f" else 0
    if precision.kind == "f" and (gaps <= FLOAT64_NOISE * means).all():
        return False
    noise = precision == np.float32 and (gaps <= FLOAT32_NOISE * means).all()
    if noise or differ_by_rounding(there, back):
        warn(
            "The matrix is symmetric but for rounding, so its two triangles were averaged. "
            "If it is directed, pass networkx.DiGraph(A)."
        )
        return False
    read_as = "so it was read as a directed graph. If it is undirected, pass"
    if not (there.any() and back.any()):
        warn(f"The matrix is triangular, {read_as} A + A.T, with the diagonal halved.")
    elif (gaps <= NEARLY * means).all():
        warn(f"The matrix is not quite symmetric, {read_as} (A + A.T) / 2.")
    return True


def _negative_entries(matrix: Any) -> InputError:
    rows, columns, _ = sp.find(matrix < 0)
    positive_rows, positive_columns, _ = sp.find(matrix > 0)
    if (rows != columns).all() and 0 < len(positive_rows) == sum(positive_rows == positive_columns):
        return InputError(
            "This looks like a Laplacian, with negative entries off the diagonal. "
            "Pass the adjacency matrix: A = diag(L) - L."
        )
    return InputError(
        f"{_NAME} has a negative weight at ({rows[0]}, {columns[0]}). Weights are "
        f"conductances, and must be >= 0. {CORRELATIONS}"
    )


def to_edge_list(matrix: Any, directed: bool) -> EdgeList:
    """Return the edges of a dense or CSR matrix; if undirected, of its upper triangle."""
    if sp.issparse(matrix):
        entries = matrix.tocoo(copy=False)
        rows, columns = entries.coords
        kept = (rows != columns if directed else rows < columns) & (entries.data > 0)
        tails, heads = rows[kept].astype(np.intp), columns[kept].astype(np.intp)
        weights = entries.data[kept]
    else:
        present = matrix > 0 if directed else np.triu(matrix > 0)
        np.fill_diagonal(present, False)
        tails, heads = np.divmod(np.flatnonzero(present), len(matrix))
        weights = matrix[present]
    loops = np.array(matrix.diagonal(), np.float64)
    with np.errstate(over="ignore"):
        if not np.isfinite(4 * (weights.sum() + loops.sum())):
            raise InputError("The total weight is too large for float64: scale the weights down.")
    return EdgeList(tails, heads, weights, loops, directed)


def to_sparse(edges: EdgeList) -> sp.csr_array:
    """Return the adjacency matrix, with the 32-bit indices that scikit-learn needs."""
    matrix = edges.sparse()
    if edges.loops.any():
        matrix = matrix + sp.diags_array(edges.loops, format="csr")
    return matrix if edges.directed else matrix + edges.sparse().T
