"""Each notion's family has the notion's error as its norm, and its gradient is its derivative."""

import numpy as np
import pytest
from definitions import eulerian, literal_error, same_degrees, symmetric, two_cliques
from walking import pieces_of, walked_norm

from discwalk_core import approximation_error
from discwalk_core.graphs.edge_maps import TreeMap
from discwalk_core.graphs.inputs import read_input
from discwalk_core.graphs.whitening import laplacian
from discwalk_core.notions import NOTIONS

RNG = np.random.default_rng(5)
UNDIRECTED = symmetric(RNG.uniform(0.2, 3, (9, 9))) * (1 - np.eye(9))
DIRECTED = RNG.uniform(0.2, 3, (8, 8)) * (1 - np.eye(8))
VECTORS = RNG.normal(size=(30, 9))
CASES = {
    "spectral": (UNDIRECTED, "spectral"),
    "unit circle": (UNDIRECTED, "unit_circle"),
    "singular value": (UNDIRECTED, "singular_value"),
    "sketch": (UNDIRECTED, "sketch"),
    "resistance": (UNDIRECTED, "resistance"),
    "digraph": (DIRECTED, "singular_value"),
    "eulerian": (eulerian(8, RNG, cycles=9), "singular_value"),
}


def error_family(edges, notion):
    steering = NOTIONS[notion].steering(edges, VECTORS if notion == "sketch" else None)
    return steering.goal or steering.family


def reweighting(adjacency):
    edges, other = read_input(adjacency).edges, same_degrees(adjacency, np.random.default_rng(1))
    return edges, other, other[edges.tails, edges.heads] / edges.weights


@pytest.mark.parametrize("name", CASES)
def test_norm_of_the_family_is_the_error(name):
    adjacency, notion = CASES[name]
    vectors = VECTORS if notion == "sketch" else None
    edges, other, s = reweighting(adjacency)
    error = approximation_error(adjacency, other, notion=notion, vectors=vectors)
    assert error > 0.01
    family = error_family(edges, notion)
    assert np.abs(family(s - 1).values).max() == pytest.approx(error, rel=1e-4)


@pytest.mark.parametrize("name", CASES)
def test_gradient_is_the_derivative_of_the_eigenvalues(name):
    adjacency, notion = CASES[name]
    edges, _, s = reweighting(adjacency)
    family = error_family(edges, notion)
    nudge = 2e-3 * np.random.default_rng(2).normal(size=edges.m)
    up, down = (np.sum(family(s - 1 + h).values ** 4) for h in (nudge, -nudge))
    eigen = family(s - 1)
    assert eigen.gradient(4 * eigen.values**3) @ nudge == pytest.approx((up - down) / 2, rel=0.02)


@pytest.mark.parametrize("name", ["spectral", "unit circle", "singular value", "digraph"])
def test_the_papers_matrices_sum_to_norm_one_and_measure_the_error(name):
    adjacency, notion = CASES[name]
    edges, other, s = reweighting(adjacency)
    (piece,) = pieces_of(adjacency, notion)
    assert walked_norm(piece, np.ones(edges.m)) == pytest.approx(1)
    np.testing.assert_allclose(piece.constraints @ (s - 1), 0, atol=1e-12)
    gap = 1
    if notion == "singular_value":
        walk = adjacency / np.sqrt(np.outer(adjacency.sum(axis=1), adjacency.sum(axis=0)))
        gap = 1 - np.linalg.svd(walk, compute_uv=False)[1]  # λ₂ of the lift
    assert walked_norm(piece, s - 1) / gap == pytest.approx(literal_error(adjacency, other, notion))


def test_tree_coordinates_agree_with_their_vectors():
    tree = TreeMap(read_input(UNDIRECTED).edges)
    vectors, x = tree.vectors(np.eye(8)), RNG.normal(size=tree.graph.m)
    matrix = symmetric(RNG.normal(size=(8, 8)))
    np.testing.assert_allclose(tree.apply(x), (vectors.T * x) @ vectors, atol=1e-12)
    np.testing.assert_allclose(
        tree.adjoint(matrix), np.sum(vectors @ matrix * vectors, 1), atol=1e-12
    )


@pytest.mark.parametrize("bridge", [1, 1e-7, 1e-18, 1e-100])
def test_leverages_survive_any_bridge(bridge):
    edges = read_input(two_cliques(8, bridge)).edges
    expected = np.where((edges.tails == 7) & (edges.heads == 8), 1, 2 / 8)
    np.testing.assert_allclose(laplacian(edges).leverage(), expected, rtol=1e-6)
