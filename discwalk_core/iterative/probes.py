"""The slope of a smooth potential, estimated from a few random vectors.

Write A for the error L⁺(L̃ - L) of a reweighted graph L̃. The potential is tr f(A), where
f'(λ) = λ p(λ)² for a polynomial p that is small inside the spectrum and steep at its two ends. So
p(A)² weights the extreme eigenvalues, as the paper's M does. For a random vector z, let y = p(A)z.
The slope along an edge is then the expected product of the edge's drops in y and in Ay.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Array
from . import constants as c
from .circuit import Circuit


class Slopes(NamedTuple):
    """What the probes saw at one point. The arrays have an entry for each edge."""

    gradient: Array
    """The slope in t = leverage × multiplier, scaled to be about ±`error` at an outlier."""
    exposure: Array
    """How much the edge feeds the extreme eigenvalues. Its mean over the current graph is 1."""
    error: float
    """The typical size of the eigenvalues that p lets through, which is below the true error."""


def probe(
    circuit: Circuit,
    leverage: Array,
    s: Array,
    depth: int,
    width: float,
    generator: np.random.Generator,
) -> Slopes:
    """Estimate the slopes at the multipliers s, with (depth + 2) rough solves for each probe.

    The filter p is the Chebyshev polynomial (of the second kind) of this degree on ±`width`.
    """
    weights, solve = circuit.graph.weights, circuit.rough_voltages
    change = circuit.graph.reweighted(s - 1).laplacian()
    products, squares, energy = np.zeros(len(s)), np.zeros(len(s)), 0.0
    for _ in range(c.PROBES):
        earlier, y = np.zeros(circuit.graph.n), solve(circuit.random_currents(generator))
        Ay = solve(change @ y)
        for _ in range(depth):
            earlier, y = y, Ay - width**2 / 4 * earlier
            Ay = solve(change @ y)
        y, Ay = circuit.differences @ y, circuit.differences @ Ay
        products += y * Ay
        squares += Ay * Ay
        energy += weights @ (y * y)
    if not squares.any():
        return Slopes(products, squares, 0.0)
    error = float(np.sqrt(weights @ squares / energy))
    scale = weights / leverage / ((weights * s) @ squares / (leverage @ s))
    return Slopes(products * scale * error**2, squares * scale, error)
