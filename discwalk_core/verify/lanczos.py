"""The spectral error of a large connected graph, estimated by the Lanczos method.

The error is the norm ρ of A = L⁺(L̃ - L), which is symmetric in the inner product xᵀLy. After k
steps from a random start, the method's estimate θ is at most ρ. Kuczyński and Woźniakowski (1992)
bound the chance that it falls short. For a positive semidefinite matrix, it misses the largest
eigenvalue by more than a share δ with probability at most 1.648 √n exp(-(2k - 1)√δ). One of
ρI ± A has the largest eigenvalue 2ρ, and so, but for that chance, ρ ≤ θ/(1 - 2δ).
"""

from collections.abc import Callable, Iterable
from math import ceil, log, sqrt

import approx_chol
import numpy as np
from scipy.linalg import eigvalsh_tridiagonal
from scipy.sparse.linalg import splu

from ..arrays import Array
from ..errors import InputError
from ..graphs.edges import EdgeList
from .forms import Verifier

MARGIN = 0.02
CONFIDENCE = 0.9999
SHORTFALL = 0.0095
"""δ. It uses up 1.94% of the margin, and leaves the rest for the inaccuracy of the solves."""
SOLVE_ACCURACY = 1e-4
MOST_ITERATIONS = 300
STREAM = 1992
"""Part of the seed, so that the start shares no random numbers with an engine."""


class Estimate(float):
    """An error that was estimated from below. It is at most `bound`, with this `confidence`."""

    bound: float
    confidence = CONFIDENCE

    def __repr__(self) -> str:
        return f"{float(self)!r} (an estimate: {self.margin()})"

    def __str__(self) -> str:
        return repr(float(self))

    def margin(self) -> str:
        return f"at most {self.bound:.6g} with {self.confidence:.2%} confidence"


def _estimate(value: float, bound: float) -> Estimate:
    estimate = Estimate(value)
    estimate.bound = bound
    return estimate


def upper_bound(error: float) -> float:
    """Return the error with its margin, if it has one."""
    return error.bound if isinstance(error, Estimate) else error


def worst_of(errors: Iterable[float]) -> float:
    """Return the largest of the components' errors. It is an estimate if any of them is."""
    errors = [0.0, *errors]
    if any(isinstance(error, Estimate) for error in errors) and max(errors) < np.inf:
        return _estimate(max(errors), max(map(upper_bound, errors)))
    return max(errors)


def steps_needed(n: int) -> int:
    return ceil((log(1.648 * sqrt(n) / (1 - CONFIDENCE)) / sqrt(SHORTFALL) + 1) / 2)


def spectral(graph: EdgeList, seed: int = 0) -> Verifier:
    """The largest relative change of zᵀLz over all vectors z, as an `Estimate`."""
    scaled = graph.normalized()
    B, weights, solve = scaled.differences(), scaled.weights, certified_solver(scaled)
    # Gaussian flows drive voltages that are uniform in direction, in L's inner product.
    flows = np.sqrt(weights) * np.random.default_rng([seed, STREAM]).normal(size=graph.m)
    start = solve(B.T @ flows)
    start /= sqrt(weights @ (B @ start) ** 2)

    def measure(other: EdgeList) -> float:
        change = (other.sparse() - graph.sparse()).tocoo()
        extra = change.data * (weights.max() / graph.weights.max())
        C = EdgeList(change.row, change.col, extra, graph.loops, directed=False).differences()
        previous, z, alphas, betas = np.zeros(graph.n), start, [], [0.0]
        for _ in range(steps_needed(graph.n)):
            drops = C @ z
            alphas.append(extra @ drops**2)
            known = B.T @ (weights * (B @ (alphas[-1] * z + betas[-1] * previous)))
            following = solve(C.T @ (extra * drops) - known)
            betas.append(sqrt(weights @ (B @ following) ** 2))
            if betas[-1] <= 1e-13 * abs(alphas[-1]):  # all that is left is rounding
                break
            previous, z = z, following / betas[-1]
        value = float(abs(eigvalsh_tridiagonal(alphas, betas[1:-1])).max())
        return _estimate(value, (1 + MARGIN) * value)

    return measure


def certified_solver(graph: EdgeList) -> Callable[[Array], Array]:
    """Return a function from currents b to voltages L⁺b, which raises rather than be wrong.

    It runs conjugate gradients, and trusts the preconditioner for speed alone. The squared error
    of z is rᵀL⁺r, for the residual r = b - Lz. That is the least energy of a flow with the
    currents r, so it is at most the energy of the one such flow on a spanning tree.
    """
    B, weights, tree = graph.differences(), graph.weights, graph.heaviest_forest()
    rough = approx_chol.factorize(graph.laplacian()).solve
    root = int(graph.without_loops().degrees()[0].argmax())
    others = np.arange(graph.n) != root
    tree_flow = splu(B[tree][:, others].T.tocsc()).solve
    tree_resistances = 1 / weights[tree]

    def is_small(residual: Array, energy: float) -> bool:
        return tree_resistances @ tree_flow(residual[others]) ** 2 <= SOLVE_ACCURACY**2 * energy

    def solve(currents: Array) -> Array:
        z, direction, residual = np.zeros(graph.n), np.zeros(graph.n), currents.copy()
        residual[root] -= residual.sum()
        energy, size = 0.0, np.inf
        for _ in range(MOST_ITERATIONS):
            # The running residual drifts from the true one, so the last word is the true one's.
            if is_small(residual, energy) and is_small(
                currents - B.T @ (weights * (B @ z)), energy
            ):
                return z
            guess = rough(residual)
            before, size = size, float(residual @ guess)
            direction = guess + size / before * direction
            flows = weights * (drops := B @ direction)
            if not (size and np.isfinite(size) and (stiffness := flows @ drops) > 0):
                break
            z += size / stiffness * direction
            residual -= size / stiffness * (B.T @ flows)
            energy += size**2 / stiffness
        raise InputError(
            "A linear solve did not converge, so the error cannot be estimated. This happens when "
            "a part of the graph is held to the rest by edges about 10¹³ times lighter than those "
            "inside it. Remove those light edges, or raise their weights."
        )

    return solve
