"""A resistance sparsifier keeps the effective resistance of every pair (section 5.2)."""

import numpy as np

from ..arrays import Array
from ..fast.constants import RESISTANCE_RATE, RESISTANCE_RIDGE
from ..fast.problem import Spectrum, Steering
from ..graphs.edges import EdgeList
from ..graphs.whitening import laplacian, squared_distances
from ..paper.constructions import resistance_pieces
from ..verify import forms
from .notion import Notion
from .spectral import spectral_steering


def resistance_steering(graph: EdgeList) -> Steering:
    """Make the spectral sparsifier, and refine it on the relative change of every resistance.

    That takes O(n³) for all pairs together, and is not linear in x. An edge lowers a pair's
    resistance at the rate of its share of the energy, when a unit current flows between the two.
    """
    spectral, terms = spectral_steering(graph), laplacian(graph)
    if terms.fragile:  # a spectral sparsifier keeps resistances too, and it bears any weights
        return spectral
    points, pairs = terms.points(), np.triu_indices(graph.n, 1)
    before = squared_distances(points @ points.T)[pairs]
    roots = np.sqrt(graph.without_loops().degrees()[0])

    def spectrum(x: Array) -> Spectrum:
        relative = terms.basis.T @ terms.edges.apply(x) @ terms.basis
        relative[np.diag_indices_from(relative)] += 1 + RESISTANCE_RIDGE
        inverse = (1 + RESISTANCE_RIDGE) * points @ np.linalg.solve(relative, points.T)

        def energy_shares(weights: Array) -> Array:
            demands = np.zeros((graph.n, graph.n))
            demands[pairs] = demands[pairs[::-1]] = -weights / before
            np.fill_diagonal(demands, -demands.sum(axis=1))
            voltages = inverse * roots
            return terms.edges.adjoint(voltages.T @ demands @ voltages)

        changes = squared_distances(inverse)[pairs] / before - 1
        return Spectrum(changes, lambda slopes: -energy_shares(slopes), energy_shares)

    return spectral._replace(rate=RESISTANCE_RATE, goal=spectrum)


NOTION = Notion(
    "resistance",
    verifier=lambda graph, _: forms.resistance(graph),
    construction=lambda graph, _, phi: resistance_pieces(graph, phi),
    steering=lambda graph, _: resistance_steering(graph),
)
