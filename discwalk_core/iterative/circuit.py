"""A connected graph as an electrical circuit: from currents at its nodes to drops on its edges."""

from collections.abc import Callable

import approx_chol
import numpy as np
from scipy.sparse.linalg import LinearOperator, cg

from ..arrays import Array
from ..graphs.edges import EdgeList
from . import constants as c


class Circuit:
    """The Laplacian L = BᵀWB, with an approximate Cholesky factor that stands in for L⁺."""

    def __init__(self, graph: EdgeList) -> None:
        self.graph, self.differences, self.roots = graph, graph.differences(), graph.weights**0.5
        self.refactor(seed=0)

    def refactor(self, seed: int) -> None:
        """Draw the factor anew. It is random, and is wrong by about a tenth on most vectors."""
        self.factor = None  # frees the old one first
        self.factor = approx_chol.factorize(self.graph.laplacian(), approx_chol.Config(seed=seed))

    def rough_voltages(self, currents: Array) -> Array:
        """Return about L⁺·currents, by one use of the factor."""
        assert self.factor is not None
        return self.factor.solve(currents)

    def voltages(self, currents: Array, accuracy: float, iterations: int) -> Array:
        """Return L⁺·currents by conjugate gradients, as well as so many iterations can."""

        def operator(function: Callable[[Array], Array]) -> LinearOperator:
            return LinearOperator((self.graph.n,) * 2, function, dtype=float)

        # Going edge by edge avoids the cancellation in L's diagonal, for weights of a wide range.
        B, weights = self.differences, self.graph.weights
        L, rough = operator(lambda z: B.T @ (weights * (B @ z))), operator(self.rough_voltages)
        return cg(L, currents, M=rough, rtol=accuracy, maxiter=iterations)[0]

    def random_currents(self, generator: np.random.Generator) -> Array:
        """Return the currents of a flow of ±√w on each edge. Its voltages favor no direction."""
        return self.differences.T @ (self.roots * random_signs(self.graph.m, generator))

    def leverage(self) -> Array:
        """Estimate each edge's weight times its resistance, which is its mean squared drop.

        This is the method of Spielman and Srivastava, arXiv:0803.0929, section 4.
        """
        graph, B, generator = self.graph, self.differences, np.random.default_rng(0)
        squares = np.zeros(graph.m)
        for _ in range(c.LEVERAGE_PROBES):
            currents = self.random_currents(generator)
            squares += (B @ self.voltages(currents, 1e-14, c.LEVERAGE_ITERATIONS)) ** 2
        degrees = graph.without_loops().degrees()[0]
        least = graph.weights / np.minimum(degrees[graph.tails], degrees[graph.heads])
        return np.clip(graph.weights * squares / c.LEVERAGE_PROBES, least, 1)


def random_signs(count: int, generator: np.random.Generator) -> Array:
    bits = np.unpackbits(np.frombuffer(generator.bytes(count // 8 + 1), np.uint8), count=count)
    return 2.0 * bits - 1
