"""Lesson 14: how to spoil each step, and other answers to the exercises."""

import networkx as nx
import numpy as np
from numpy.linalg import eigvals, eigvalsh, norm, pinv
from scipy.linalg import eigh

from discwalk.lessons import your_own_graph as lesson

CALL = "dw.sparsify(graph, eps=eps, edges=edges,"
BREAKS = {
    "the error that was asked for": (CALL, "dw.sparsify(graph, edges=250,", "promise"),
    "the new weights": (
        "sparse = result.graph",
        "sparse = graph.edge_subgraph(result.graph.edges)",
        "promise",
    ),
    "the photograph's new weights": (
        "segment(thin.graph)",
        "segment(pixels * (thin.graph > 0))",
        "keep their region",
    ),
    "a method that keeps degrees": (CALL, CALL + " method='sampling',", "each vertex"),
    "scaling by the degrees": ("normed=True", "normed=False", "over the degree"),
    "both directions": ("adjacency + adjacency.T", "adjacency", "over the degree"),
    "the distance from the span": ("svd(basis[:, k:].T", "svd(basis[:, :k].T", "distance"),
    "the lowest eigenvectors": (
        "eigh(before), eigh(after)",
        "eigh(before), eigh(-after)",
        "energy of z in the sparsifier",
    ),
}


def rebuilt(roads, weight, keep_vertices=True):
    result = nx.create_empty_copy(roads) if keep_vertices else nx.Graph()
    result.add_weighted_edges_from((a, b, weight(km)) for a, b, km in roads.edges(data="weight"))
    return result


def by_pseudo_inverse(L, L_sparse):
    return np.abs(eigvals(pinv(L, rcond=1e-10) @ (L_sparse - L))).max()


def by_lifting_the_constants(L, L_sparse):
    return np.abs(eigh(L_sparse + 1, L + 1, eigvals_only=True) - 1).max()


def by_eigenvalues(L, L_sparse):
    return np.abs(eigvalsh(L_sparse)[1:] / eigvalsh(L)[1:] - 1).max()


def only_falls(L, L_sparse):
    return 1 - eigh(L_sparse[1:, 1:], L[1:, 1:], eigvals_only=True).min()


OPTIONS = {"directed": True, "weight": "km", "decimal": ","}
RIGHT = [
    (lesson.check_options, {**OPTIONS, "header": True}),
    (lesson.check_conductances, lambda roads: rebuilt(roads, lambda km: 1 / km)),
    (lesson.check_verifier, by_pseudo_inverse),
    (lesson.check_verifier, by_lifting_the_constants),
]
MISTAKEN = [
    (lesson.check_options, {**OPTIONS, "directed": False}, "one-way"),
    (lesson.check_options, {**OPTIONS, "weight": False}, "name the column"),
    (lesson.check_options, {**OPTIONS, "decimal": "."}, "decimal mark"),
    (lesson.check_conductances, lambda roads: rebuilt(roads, lambda km: 11 - km), "divided"),
    (lesson.check_conductances, lambda roads: rebuilt(roads, np.reciprocal, False), "every vertex"),
    (lesson.check_verifier, by_eigenvalues, "may have turned"),
    (lesson.check_verifier, lambda L, other: by_pseudo_inverse(other, L), "swapped"),
    (lesson.check_verifier, only_falls, "strays from 1"),
    (lesson.check_verifier, lambda L, other: norm(other - L, 2) / norm(L, 2), "strays from 1"),
]
