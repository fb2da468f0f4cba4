"""Seeded inputs that the lessons share.

The networkx graphs have the nodes 0, 1, ..., n - 1 and an edge attribute "weight". For drawing,
each node has a position "pos", and a "group" where there are communities.
"""

from functools import cache

import networkx as nx
import numpy as np
import scipy.sparse as sp
from scipy.ndimage import uniform_filter
from scipy.sparse.csgraph import minimum_spanning_tree
from scipy.spatial import KDTree
from scipy.spatial.distance import pdist, squareform

from discwalk_core.arrays import Array
from discwalk_core.errors import InputError

DIGITS_CREDIT = (
    "Optical Recognition of Handwritten Digits, by E. Alpaydin and C. Kaynak "
    "(UCI Machine Learning Repository), as shipped with scikit-learn"
)
PHOTO_CREDIT = "a photograph by danielbuechele (Flickr, CC BY 2.0), as shipped with scikit-learn"
COLOR_SCALE = 0.15  # colors this far apart, in the unit cube, are joined with the weight 1/e
LIGHTEST_PIXEL_EDGE = 1e-3


def isotropic_vectors(m: int, n: int, *, seed: int = 0) -> Array:
    """Return m random vectors in n dimensions, as rows, whose outer products sum to I.

    >>> vectors = isotropic_vectors(12, 3)
    >>> np.allclose(vectors.T @ vectors, np.eye(3))
    True
    """
    if not 1 <= n <= m:
        raise InputError(f"{m} vectors cannot span {n} dimensions: choose m ≥ n ≥ 1.")
    gaussian = np.random.default_rng(seed).standard_normal((m, n))
    left, _, right = np.linalg.svd(gaussian, full_matrices=False)
    return left @ right  # the polar factor does not depend on the signs that LAPACK picks


def random_graph(n: int, m: int, *, seed: int = 0) -> nx.Graph:
    """Return a connected graph with exactly n vertices and m edges of weight 1.

    It is a random spanning tree plus random further edges, so a larger m only adds edges.
    """
    most = n * (n - 1) // 2
    if n < 1 or not n - 1 <= m <= most:
        raise InputError(
            f"A connected graph on {n} vertices cannot have {m} edges: "
            f"choose n ≥ 1 and m from {n - 1} to {most}."
        )
    random = np.random.default_rng(seed)
    first, second = np.triu_indices(n, 1)
    priority = np.zeros((n, n))
    priority[first, second] = 1 + random.random(most)
    order = random.permutation(n)
    for count in range(1, n):
        priority[tuple(sorted((order[count], order[random.integers(count)])))] = 0
    chosen = np.sort(np.argsort(priority[first, second], kind="stable")[:m])
    graph = nx.Graph()
    graph.add_nodes_from((node, {"pos": place}) for node, place in enumerate(_circle(n)))
    graph.add_edges_from(np.column_stack([first, second])[chosen].tolist(), weight=1.0)
    return graph


def two_communities(
    n: int, m: int | None = None, *, bridges: int = 1, bridge_weight: float = 1.0, seed: int = 0
) -> nx.Graph:
    """Return two random communities joined by `bridges` edges, with n vertices and m edges in all.

    Without m, both communities are complete. That is the most edges there can be:
    `(n - 1)**2 // 4 + bridges`. The fewest is `n - 2 + bridges`.
    """
    left, right = n // 2, n - n // 2
    if not 1 <= bridges <= left or not bridge_weight > 0:
        raise InputError(f"Choose from 1 to n // 2 = {left} bridges, of positive weight.")
    fewest, most = n - 2 + bridges, (n - 1) ** 2 // 4 + bridges
    m = most if m is None else m
    if not fewest <= m <= most:
        raise InputError(f"These communities cannot have {m} edges: choose {fewest} to {most}.")
    spare = (left - 1) * (left - 2) // 2 * (m - fewest) // max(most - fewest, 1)
    halves = [(left, left - 1 + spare), (right, m - bridges - (left - 1 + spare))]
    graph = nx.disjoint_union_all(
        random_graph(*half, seed=2 * seed + side) for side, half in enumerate(halves)
    )
    for node, data in graph.nodes(data=True):
        side = int(node >= left)
        x, y = data["pos"]
        # Mirror images on a diagonal, so that vertex 0 of one faces vertex 0 of the other.
        along, across = (x - 1.3) * (1 - 2 * side), y
        data.update(pos=(0.6 * along + 0.8 * across, 0.6 * across - 0.8 * along), group=side)
    facing = [(count + 1) // 2 * (-1) ** count for count in range(bridges)]
    graph.add_edges_from(((k % left, left + k % right) for k in facing), weight=bridge_weight)
    return graph


def digits_graph(n: int, m: int | None = None, *, digits: tuple[int, ...] = (0, 1, 4)) -> nx.Graph:
    """Return the similarity graph of n handwritten digits, taken in turn from each of `digits`.

    Images at distance d are joined with weight exp(-4 d² / median d²). With m, only a heaviest
    spanning tree and the heaviest other edges are kept, m in all. A node's "group" is its digit,
    its "image" is 8 by 8, and its "pos" holds its first two principal components.

    The data is Optical Recognition of Handwritten Digits, by E. Alpaydin and C. Kaynak (UCI Machine
    Learning Repository), as shipped with scikit-learn. `graph.graph["credit"]` says so.
    """
    images, labels = _digits()
    if not digits or len(set(digits) & set(range(10))) != len(digits):
        raise InputError(f"digits cannot be {digits!r}: give different numbers from 0 to 9.")
    pools = [np.flatnonzero(labels == digit) for digit in digits]
    available = len(digits) * min(map(len, pools))
    if not 2 <= n <= available:
        raise InputError(f"There cannot be {n} images of these digits: choose 2 to {available}.")
    most = n * (n - 1) // 2
    m = most if m is None else m
    if not n - 1 <= m <= most:
        raise InputError(f"{n} images cannot have {m} edges: choose m from {n - 1} to {most}.")
    chosen = np.concatenate([pool[: len(range(k, n, len(pools)))] for k, pool in enumerate(pools)])
    pixels = images[chosen].reshape(n, -1)
    distances = pdist(pixels, "sqeuclidean")
    tree = minimum_spanning_tree(squareform(distances + 1)).toarray()
    first, second = np.triu_indices(n, 1)
    off_tree = (tree + tree.T)[first, second] == 0
    kept = np.sort(np.lexsort((distances, off_tree))[:m])
    weights = np.exp(-4 * distances / np.median(distances))
    components = np.linalg.svd(pixels - pixels.mean(axis=0), full_matrices=False)[0][:, :2]
    components *= np.sign(components[np.abs(components).argmax(axis=0), [0, 1]])
    graph = nx.Graph(credit=DIGITS_CREDIT)
    for node, (index, place) in enumerate(zip(chosen, components.tolist(), strict=True)):
        graph.add_node(node, pos=tuple(place), group=int(labels[index]), image=images[index].copy())
    columns = (values[kept].tolist() for values in (first, second, weights))
    graph.add_weighted_edges_from(zip(*columns, strict=True))
    return graph


@cache
def _digits() -> tuple[Array, Array]:
    from sklearn.datasets import load_digits  # importing scikit-learn takes a second

    data = load_digits()
    return data.images, data.target


def _circle(n: int) -> list[tuple[float, float]]:
    angles = 2 * np.pi * np.arange(n) / n
    return list(zip(np.cos(angles).tolist(), np.sin(angles).tolist(), strict=True))


def photo_graph(step: int, *, radius: float = 5) -> tuple[Array, sp.csr_array]:
    """Return every `step`-th pixel of a photograph as RGB values, and a graph on those pixels.

    The graph is an adjacency matrix, with the pixels numbered row by row. It joins those within
    `radius` of each other, by a weight that falls from 1 to 1/1000 as their colors differ more.
    The photograph is by danielbuechele (Flickr, CC BY 2.0), as shipped with scikit-learn.

    >>> picture, graph = photo_graph(40, radius=1)
    >>> picture.shape, graph.shape, graph.nnz // 2 == 11 * 15 + 10 * 16
    ((11, 16, 3), (176, 176), True)
    """
    from sklearn.datasets import load_sample_image

    if step < 1 or radius < 1:
        raise InputError(f"step and radius must be at least 1, not {step} and {radius}.")
    picture = uniform_filter(load_sample_image("china.jpg") / 255, (step, step, 1))[::step, ::step]
    places, colors = np.indices(picture.shape[:2]).reshape(2, -1).T, picture.reshape(-1, 3)
    tails, heads = KDTree(places).query_pairs(radius, output_type="ndarray").astype(np.int32).T
    contrast = np.linalg.norm(colors[tails] - colors[heads], axis=1) / COLOR_SCALE
    weights = np.maximum(np.exp(-(contrast**2)), LIGHTEST_PIXEL_EDGE)
    upper = sp.csr_array((weights, (tails, heads)), (len(places),) * 2)
    return picture.clip(0, 1), upper + upper.T
