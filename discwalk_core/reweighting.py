"""Sparsification of a sum of matrices (Theorem 1.2, Remark 4.1)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .arguments import check_choice, check_eta, check_target, read_constraints, read_matrices
from .arrays import Array
from .coloring import check_walk_size
from .errors import InputError
from .fast.problem import matrix_problem
from .fast.run import dense_walk, run_fast
from .paper.constructions import matrix_piece
from .paper.terms import discrepancy
from .recording import Recorder
from .rounds import run_rounds
from .runtime import blas_threads, progress_bar
from .trace import Trace


@dataclass(frozen=True, repr=False, eq=False)
class Reweighting:
    """Sparse multipliers for a sum of matrices.

    Attributes
    ----------
    weights : (m,) array
        The multiplier s(i) ≥ 0 of each matrix.
    error : float
        ‖Σ s(i) A_i - Σ A_i‖, measured.
    trace : Trace
        The steps that led there.
    """

    weights: Array
    error: float
    trace: Trace

    def __repr__(self) -> str:
        kept = np.count_nonzero(self.weights)
        return f"<Reweighting: {kept} of {len(self.weights)} terms, error {self.error:.3g}>"


def sparsify_matrices(
    matrices: ArrayLike,
    *,
    eps: float | None = None,
    terms: int | None = None,
    constraints: ArrayLike | None = None,
    method: str = "fast",
    eta: float | None = None,
    progress: bool | None = None,
) -> Reweighting:
    """Reweight a few of the matrices so that their sum stays close (Theorem 1.2, Remark 4.1).

    Parameters
    ----------
    matrices : array
        As for :func:`partial_coloring`. They need not be positive semidefinite.
    eps : float, optional
        The largest error allowed, in (0, 1). At worst every term is kept.
    terms : int, optional
        The most terms that may remain. Give exactly one of `eps` and `terms`.
    constraints : array, optional
        A (k, m) array C, meaning C(s - 1) = 0. Rows may be dependent.
    method : str
        ``"fast"`` or ``"paper"``. Both are deterministic.
    eta : float, optional
        The η of the walks. By default each engine chooses its own.
    progress : bool, optional
        As for :func:`partial_coloring`.

    Returns
    -------
    Reweighting

    Raises
    ------
    ValueError
        For bad input, or a budget that cannot be met; it names one that can.

    Examples
    --------
    >>> import numpy as np, discwalk as dw
    >>> vectors = np.linalg.qr(np.random.default_rng(0).normal(size=(400, 20)))[0]
    >>> result = dw.sparsify_matrices(vectors, terms=100)
    >>> int(np.count_nonzero(result.weights)) <= 100, result.error < 0.5
    (True, True)
    """
    check_target(eps, terms, "terms")
    check_choice(method, "method", ("fast", "paper"))
    check_eta(eta)
    with blas_threads(0):
        A = read_matrices(matrices)
        m, n = A.shape[:2]
        rows = read_constraints(constraints, m)
    recorder = Recorder(Trace(m))
    if terms is not None and terms >= m:
        return Reweighting(np.ones(m), 0.0, recorder.trace)

    def measure(s: Array) -> float:
        return discrepancy(A, s - 1)

    size = m if method == "paper" else n
    with blas_threads(size), progress_bar("Sparsifying", progress) as report:
        if method == "paper":
            check_walk_size(m)
            pieces = [(matrix_piece(A, rows), measure)]
            s = run_rounds(pieces, recorder, report, eps=eps, budget=terms, eta=eta)
            possible = int(np.count_nonzero(s))
        else:
            problem = matrix_problem(A, rows)
            walk = dense_walk(problem, measure, eta)
            s = run_fast(problem, walk, measure, recorder, np.arange(m), report, eps, terms)
            possible = problem.floor
        if terms is not None and np.count_nonzero(s) > terms:
            raise InputError(
                f"The {method} method can keep the constraints with {possible} terms but found no "
                f"way with terms={terms}: allow {possible}, or give eps instead."
            )
        return Reweighting(s, measure(s), recorder.trace)
