"""A sketch keeps zᵀLz for the given vectors z alone (Definition 5.1)."""

import numpy as np

from ..arrays import Array
from ..fast.constants import SKETCH_RATE
from ..fast.problem import Spectrum, Steering
from ..graphs.edges import EdgeList
from ..graphs.whitening import centered, laplacian
from ..paper.constructions import sketch_pieces
from ..verify import forms
from .notion import Notion
from .spectral import spectral_steering


def sketch_steering(graph: EdgeList, vectors: Array) -> Steering:
    """Steer by the relative change of each form, in O(kn²) for k vectors."""
    terms = laplacian(graph)
    points = centered(graph, vectors) * np.sqrt(graph.without_loops().degrees()[0])
    # A spectral sparsifier is a sketch of all vectors, and it bears any weights.
    if terms.fragile:
        return spectral_steering(graph)

    def energies(rows: Array, x: Array) -> Array:
        return np.einsum("ij,ij->i", rows @ terms.edges.apply(x), rows)

    before = energies(points, np.ones(graph.m))
    if not np.any(before > 0):
        return spectral_steering(graph)
    points = points[before > 0] / np.sqrt(before[before > 0, None])

    def traces(weights: Array) -> Array:
        return terms.edges.adjoint((points.T * weights) @ points)

    def spectrum(x: Array) -> Spectrum:
        return Spectrum(energies(points, x), traces, traces)

    # The forms may not notice the graph coming apart. So an edge's leverage is half what they need
    # of it, and half what the Laplacian needs.
    spectral, own = terms.leverage(), np.maximum(traces(np.ones(len(points))), 0)
    leverage = (spectral + own * (spectral.sum() / own.sum())) / 2
    factor, power = SKETCH_RATE
    return Steering(spectrum, leverage, terms.gap, (factor / np.sqrt(graph.n), power), spectrum)


NOTION = Notion("sketch", forms.sketch, sketch_pieces, sketch_steering, needs_vectors=True)
