"""Generated graphs of any size, as sparse adjacency matrices, for the benchmark of large graphs."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from sklearn.datasets import load_digits, load_sample_image
from sklearn.neighbors import kneighbors_graph

NEIGHBORS = 50
EDGES_PER_NODE = 32


def _symmetric(tails: np.ndarray, heads: np.ndarray, n: int) -> sp.csr_array:
    links = sp.csr_array((1.0 * (tails != heads), (tails, heads)), (n, n))
    return sp.csr_array(links + links.T > 0, dtype=float)


def _nearest(points: np.ndarray, count: int = NEIGHBORS) -> sp.csr_array:
    return _symmetric(*kneighbors_graph(points, count).nonzero(), len(points))


def neighbors(n: int, count: int = NEIGHBORS) -> sp.csr_array:
    """Gaussian points in five dimensions, each joined to its `count` nearest."""
    return _nearest(np.random.default_rng(0).normal(size=(n, 5)), count)


def digits(n: int) -> sp.csr_array:
    """Up to 1,797 images of digits, each joined to its 60 nearest."""
    return _nearest(load_digits().data[:n], 60)


def pixels(n: int) -> sp.csr_array:
    """About n pixels of a photograph, joined by place and color, with Gaussian weights."""
    image = load_sample_image("china.jpg") / 255
    scale = np.sqrt(n / image[..., 0].size)
    rows, columns = (np.linspace(0, k - 1, round(k * scale)).astype(int) for k in image.shape[:2])
    colors = image[np.ix_(rows, columns)]
    places = np.indices(colors.shape[:2]).reshape(2, -1).T
    points = np.c_[places, 20 * colors.reshape(-1, 3)]
    graph = sp.csr_array(kneighbors_graph(points, NEIGHBORS, mode="distance"))
    graph.data = np.exp(-((graph.data / np.median(graph.data)) ** 2) / 2)
    return graph.maximum(graph.T)


def blocks(n: int) -> sp.csr_array:
    """Ten random blocks. One edge in twenty goes anywhere."""
    rng, m, size = np.random.default_rng(0), EDGES_PER_NODE * n, n // 10
    tails, anywhere = rng.integers(10 * size, size=(2, m))
    inside = tails // size * size + rng.integers(size, size=m)
    return _symmetric(tails, np.where(rng.random(m) < 0.05, anywhere, inside), 10 * size)


def hubs(n: int) -> sp.csr_array:
    """A random graph whose degrees follow a power law with exponent 2.5."""
    pull = np.arange(1, n + 1) ** (-2 / 3)
    ends = np.random.default_rng(0).choice(n, (2, EDGES_PER_NODE * n), p=pull / pull.sum())
    return _symmetric(*ends, n)


def wide(n: int) -> sp.csr_array:
    """The graph `neighbors`, with weights spread evenly over twelve orders of magnitude."""
    upper = sp.triu(neighbors(n), format="csr")
    upper.data = 10 ** np.random.default_rng(0).uniform(-6, 6, upper.nnz)
    return sp.csr_array(upper + upper.T)


def terraced(n: int) -> sp.csr_array:
    """The same range of weights, but changing smoothly from one side of the cloud to the other."""
    points = np.random.default_rng(0).normal(size=(n, 5))
    scale = sp.diags_array(10 ** np.linspace(-3, 3, n)[np.argsort(np.argsort(points[:, 0]))])
    return sp.csr_array(scale @ _nearest(points) @ scale)


GENERATED: dict[str, Callable[[int], sp.csr_array]] = {
    make.__name__: make for make in (neighbors, digits, pixels, blocks, hubs, wide, terraced)
}
