"""The linear constraints of the fast engine, and projection onto their part of a box."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse as sp
from scipy.linalg import LinAlgError, cho_factor, cho_solve

from ..arrays import Array, Indices
from . import constants as c

Solver = Callable[[Array], Array]
Bound = Array | float


@dataclass(frozen=True)
class Plane:
    """The points t with `matrix @ t = target`. Rows are scaled so that residuals are relative."""

    matrix: Any
    """A dense array, or a graph's incidence matrix in CSC format: two entries in each column."""
    target: Array

    @classmethod
    def through_ones(cls, matrix: Any) -> "Plane":
        """Return the multipliers s with `matrix @ (s - 1) = 0`. No row may be zero."""
        ones = np.ones(matrix.shape[1])
        sizes = abs(matrix) @ ones
        if sp.issparse(matrix):
            matrix = _with_entries(matrix, matrix.data / sizes[matrix.indices])
        else:
            matrix = matrix / sizes[:, None]
        return cls(matrix, matrix @ ones)

    @property
    def rows(self) -> int:
        return len(self.target)

    def select(self, columns: Indices) -> "Plane":
        """Return the same plane, with every other coordinate at zero."""
        return Plane(self.matrix[:, columns], self.target)

    def scaled(self, factors: Array) -> "Plane":
        """Return the same plane in the coordinates t / factors."""
        matrix = self.matrix
        if sp.issparse(matrix):
            return Plane(_with_entries(matrix, matrix.data * np.repeat(factors, 2)), self.target)
        return Plane(matrix * factors, self.target)

    def pull(self, forces: Array) -> Array:
        """Return Cᵀ·forces, for a force on each row."""
        return self._transpose @ forces

    def solver(self, mobility: Array, ridge: Array) -> Solver:
        """Return a solver of (C·diag(mobility)·Cᵀ + diag(ridge)) λ = r."""
        if not self.rows:
            return lambda residual: residual
        if sp.issparse(self.matrix):
            cells, products = self._crossings
            gram = np.zeros((self.rows, self.rows))
            gram.ravel()[cells] = products * mobility
        else:
            gram = (self.matrix * mobility) @ self.matrix.T
        np.fill_diagonal(gram, self._squares @ mobility + ridge)
        factor = cho_factor(gram.T, lower=True, overwrite_a=True, check_finite=False)
        return lambda residual: cho_solve(factor, residual, check_finite=False)

    def diagonal(self, mobility: Array) -> Array:
        """Return the diagonal of that system: the scale against which a ridge is small."""
        entries = self._squares @ mobility
        return np.where(entries > 0, entries, 1.0)

    @cached_property
    def _crossings(self) -> tuple[Indices, Array]:
        """Where each column of an incidence matrix lands above the diagonal of C·Cᵀ, and what."""
        ends = np.sort(self.matrix.indices.reshape(-1, 2).astype(np.intp))
        return ends[:, 0] * self.rows + ends[:, 1], self.matrix.data[::2] * self.matrix.data[1::2]

    @cached_property
    def _transpose(self) -> Any:
        return self.matrix.T

    @cached_property
    def _squares(self) -> Any:
        return self.matrix.power(2) if sp.issparse(self.matrix) else self.matrix**2

    def project(
        self,
        point: Array,
        low: Bound,
        high: Bound,
        mobility: Array,
        slack: float,
        solve: Solver | None = None,
    ) -> Array | None:
        """Return the point of the plane in [low, high] nearest in Σ d²/mobility, to within `slack`.

        This is semismooth Newton on the dual. It keeps a factorization (at first `solve`) for as
        long as it works well. None if that does not converge: a projection that is nearly right
        would still break the constraints.
        """
        (clipped, residual), before, damping = self.settle(point, low, high), np.inf, c.DAMPING
        for _ in range(c.NEWTON_STEPS):
            worst = np.abs(residual).max(initial=0)
            if worst <= slack:
                return clipped
            if solve is None or worst > before / 2:
                ridge = self.diagonal(mobility) * (c.LEAST_RIDGE + damping * min(worst, 1))
                try:
                    solve = self.solver(mobility * (point == clipped), ridge)
                except LinAlgError:
                    return None
            forces, before = solve(residual), worst
            slope = float(residual @ forces)
            point, clipped, residual = self.yield_to(forces, slope, point, low, high, mobility)
            if residual @ forces > c.OVERSHOOT * slope:  # the step fell far short
                damping *= c.UNDAMPING
        return None

    def settle(self, point: Array, low: Bound, high: Bound) -> tuple[Array, Array]:
        """Return the point clipped to the box, and how far that is off each row's target."""
        clipped = np.minimum(np.maximum(point, low), high)
        return clipped, self.matrix @ clipped - self.target

    def yield_to(
        self, forces: Array, slope: float, point: Array, low: Bound, high: Bound, mobility: Array
    ) -> tuple[Array, Array, Array]:
        """Move the point as the forces pull it, but not far past the plane, and `settle` it.

        The `slope` is residual·forces before the move. It changes sign at the best length.
        """
        shift, length = mobility * self.pull(forces), 1.0
        for _ in range(c.SHORTENINGS):
            moved = point - length * shift
            clipped, residual = self.settle(moved, low, high)
            left = residual @ forces
            if not left < -c.OVERSHOOT * slope:
                break
            length *= max(c.MOST_SHORTENING, slope / (slope - left))
        return moved, clipped, residual


def _with_entries(matrix: sp.csc_array, entries: Array) -> sp.csc_array:
    return sp.csc_array((entries, matrix.indices, matrix.indptr), matrix.shape)
