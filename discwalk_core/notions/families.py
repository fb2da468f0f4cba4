"""The families of eigenvalues that several notions give the fast engine to steer by."""

import numpy as np
from scipy.linalg import eigh, get_blas_funcs

from ..arrays import Array
from ..fast.constants import SINGLE_PRECISION_GAP
from ..fast.problem import Family, Spectrum
from ..graphs.whitening import Whitened
from ..runtime import product


def in_precision(basis: Array, gap: float) -> Array:
    """Return a whitening basis in float32, unless its small gap would magnify the rounding."""
    return basis.astype(np.float32 if gap > SINGLE_PRECISION_GAP else np.float64)


def eigenvalues_of(terms: Whitened) -> Family:
    """Return the family of the eigenvalues of A(x), computed from n×n matrices alone."""
    basis = in_precision(terms.basis, terms.gap)

    def spectrum(x: Array) -> Spectrum:
        matrix = product(basis.T, product(terms.edges.apply(x, basis.dtype.type), basis))
        matrix = matrix.astype(np.float32, copy=False)
        values, vectors = eigh(matrix, driver="evd", check_finite=False, overwrite_a=True)
        axes = product(basis, vectors)

        def traces(weights: Array) -> Array:
            return terms.edges.adjoint(_weighted_gram(axes, weights))

        return Spectrum(values.astype(np.float64), traces, traces)

    return spectrum


def _weighted_gram(columns: Array, weights: Array) -> Array:
    """Return the upper triangle of Σ weight·c cᵀ, for weights whose negative ones come first."""
    # A matrix times its own transpose costs half of a general product.
    scaled = columns * np.sqrt(np.abs(weights)).astype(columns.dtype)
    halves = np.split(scaled, [int(np.sum(weights < 0))], axis=1)
    syrk = get_blas_funcs("syrk", (scaled,))
    lower = np.zeros((len(scaled),) * 2, scaled.dtype, order="F")
    for sign, half in zip((-1, 1), halves, strict=True):
        if half.size:
            lower = syrk(sign, half, beta=1, c=lower, lower=True, overwrite_c=True)
    return lower.T


def together(first: Family, second: Family) -> Family:
    """Return the family that has the eigenvalues of both."""

    def spectrum(x: Array) -> Spectrum:
        one, other = first(x), second(x)
        split = len(one.values)
        return Spectrum(
            np.r_[one.values, other.values],
            lambda slopes: one.gradient(slopes[:split]) + other.gradient(slopes[split:]),
            lambda weights: one.exposure(weights[:split]) + other.exposure(weights[split:]),
        )

    return spectrum
