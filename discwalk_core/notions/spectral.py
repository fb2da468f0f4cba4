"""Spectral approximation keeps zᵀLz for every vector z (section 4.1)."""

from ..fast.problem import Steering
from ..graphs.edges import EdgeList
from ..graphs.limits import LIMITS
from ..graphs.whitening import laplacian
from ..paper.constructions import spectral_pieces
from ..verify import forms, lanczos
from .families import eigenvalues_of
from .notion import Notion


def spectral_steering(graph: EdgeList) -> Steering:
    """Steer by the eigenvalues of L^+½ L(x) L^+½."""
    terms = laplacian(graph)
    return Steering(eigenvalues_of(terms), terms.leverage(), terms.gap)


def spectral_verifier(graph: EdgeList) -> forms.Verifier:
    """Measure exactly where dense matrices fit, and estimate beyond."""
    exact = graph.n <= LIMITS["verify"].vertices
    return forms.spectral(graph) if exact else lanczos.spectral(graph)


NOTION = Notion(
    "spectral",
    verifier=lambda graph, _: spectral_verifier(graph),
    construction=lambda graph, _, phi: spectral_pieces(graph),
    steering=lambda graph, _: spectral_steering(graph),
    scales=True,
)
