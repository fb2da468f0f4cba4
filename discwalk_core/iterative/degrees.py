"""The degree constraints of a large graph: kept roughly by sweeps, or exactly by Newton."""

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..fast.plane import Bound, Plane, Solver
from ..graphs.edges import EdgeList
from . import constants as c
from .circuit import Circuit


@dataclass(frozen=True)
class DegreePlane(Plane):
    """The heights at which the edges of `graph`, each times its height, have these `degrees`."""

    graph: EdgeList
    degrees: Array

    @classmethod
    def of(cls, graph: EdgeList, degrees: Array) -> "DegreePlane":
        matrix = graph.incidence()
        matrix.data /= degrees[matrix.indices]
        return cls(matrix, np.ones(graph.n), graph, degrees)

    def solver(self, mobility: Array, ridge: Array) -> Solver:
        """Solve Newton's system as a circuit.

        Its matrix is D + A for the weights w²·mobility. That acts on z as a Laplacian acts on
        (z, -z) in the bipartite lift. One more node, at voltage zero, carries the ridge.
        """
        n = self.graph.n
        moving = self.graph.reweighted(self.graph.weights * mobility).lift()
        tails, heads = np.r_[moving.tails, np.arange(2 * n)], np.r_[moving.heads, [2 * n] * 2 * n]
        weights = np.r_[moving.weights, np.tile(ridge * self.degrees**2, 2)]
        circuit = Circuit(EdgeList(tails, heads, weights, np.zeros(2 * n + 1), directed=False))

        def solve(residual: Array) -> Array:
            currents = residual * self.degrees
            z = circuit.voltages(
                np.r_[currents, -currents, 0], c.NEWTON_ACCURACY, c.NEWTON_ITERATIONS
            )
            return (z[:n] - z[n:-1]) / 2 * self.degrees

        return solve

    def on(self, edges: Array) -> "DegreePlane":
        """Return the same plane, with every other edge at height zero."""
        graph = self.graph
        tails, heads, weights = graph.tails[edges], graph.heads[edges], graph.weights[edges]
        return self.of(replace(graph, tails=tails, heads=heads, weights=weights), self.degrees)

    def tangent(self, move: Array, mobility: Array, free: Array) -> Array:
        """Return the move, less most of what the free edges would do to the degrees."""
        shares = c.SWEEP_SHARE / self.diagonal(mobility * np.maximum(free, c.STUCK_SHARE))
        for _ in range(c.SWEEPS):
            move = move - mobility * self.pull(shares * (self.matrix @ (move * free)))
        return move

    def approach(self, point: Array, low: Array, high: Bound, mobility: Array) -> Array:
        """Return a point in [low, high] near this one, whose degrees are nearly right.

        In each sweep, every node corrects its own degree as if the others stood still.
        """
        clipped, residual = self.settle(point, low, high)
        for _ in range(c.SWEEPS):
            diagonal = self.diagonal(mobility * np.maximum(point == clipped, c.STUCK_SHARE))
            forces = c.SWEEP_SHARE * residual / diagonal
            slope = float(residual @ forces)
            point, clipped, residual = self.yield_to(forces, slope, point, low, high, mobility)
        return clipped
