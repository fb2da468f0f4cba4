"""Lesson 14: load a graph, sparsify it, verify the result and save it."""

from functools import cache, partial
from math import inf
from typing import Any

import networkx as nx
import numpy as np
import scipy.sparse as sp
from numpy.typing import ArrayLike
from scipy.linalg import eigh
from scipy.sparse.csgraph import connected_components

from discwalk_core import approximation_error
from discwalk_core.arrays import Array
from discwalk_core.graphs.inputs import read_input
from discwalk_core.graphs.limits import LIMITS

from ..display.comparison import comparison_figure
from ..display.exercises import exercise, expect, expect_close
from ..display.explorer import Explorer
from ..display.export import Still, show
from ..display.panel import Panel, page
from ..display.pieces import graph_drawing
from ..display.spec import Scene, Settings, Slider, Spec
from ..display.style import GRAY, INK, SERIES
from ._thinning import ETA, KEPT, MOST_EDGES, Thinning, clusters, renamed, turned
from ._your_files import (
    EXAMPLE_NAME,
    Refused,
    Upload,
    download,
    example_file,
    load,
    read_data,
    save,
)

__all__ = [
    "Upload",
    "check_conductances",
    "check_options",
    "check_verifier",
    "clusters",
    "download",
    "example_file",
    "explore",
    "load",
    "plot_clusters",
    "plot_comparison",
    "print_limits",
    "renamed",
    "save",
]

_MOST_VERTICES = 150


def explore(graph: Any = None, **settings: Any) -> Explorer:
    """Watch the fast engine on a connected part of `graph`, by default the built-in example.

    The part has n well-connected vertices, and m of the edges among them. The other settings are
    `eta` (as a multiple of the engine's own), `kept` (in percent) and `k` (clusters).
    """
    core = _core(_example() if graph is None else graph)
    size = len(core)

    @cache
    def edges(n: int) -> int:
        return min(core.subgraph(range(n)).number_of_edges(), MOST_EDGES)

    spec = Spec(
        title="your graph",
        alt=(
            "A graph, colored by spectral clustering, loses most of its edges. Its spectral "
            "coordinates after each step, plotted against those before, stay near the diagonal."
        ),
        run=partial(_run, core),
        eta=ETA,
        m=Slider("m (edges)", lambda n: max(n - 1, edges(n) // 4), edges, default=edges(size)),
        n=Slider("n (vertices)", min(20, size // 2 + 1), size, default=size),
        extras={"kept": KEPT, "k": Slider("k (clusters)", 2, 8, default=4)},
        presets={"Keep a quarter": {}, "Keep half": {"kept": 50}, "Too many clusters": {"k": 8}},
    )
    return Explorer(spec, **settings)


def plot_comparison(graph: Any, sparse: Any) -> Still:
    """Draw a graph beside its sparsifier. Large ones are shown as adjacency matrices."""
    figure = comparison_figure(graph, sparse)
    figure.set_size_inches(9.6, 4.4)
    return show(figure, "A graph and its sparsifier side by side, with the same layout.")


def plot_clusters(before: ArrayLike, after: ArrayLike) -> Still:
    """Cluster the rows of two (n, k) arrays of eigenvectors, and ring those that disagree."""
    first = np.asarray(before, dtype=float)
    second = turned(np.asarray(after, dtype=float), first)
    labels = clusters(first)
    changed = renamed(clusters(second), labels)
    moved, k = changed != labels, first.shape[1]
    across, up = (1, 2) if k > 2 else (0, k - 1)
    whole = page(860, 340)
    titles = f"Before: {k} clusters", f"After: {moved.sum():,} of {len(moved):,} changed cluster"
    axes = []
    for panel, title, points, colors in zip(
        whole.columns(1, 1), titles, (first, second), (labels, changed), strict=True
    ):
        ax = panel.axes(title, f"eigenvector {across + 1}", f"eigenvector {up + 1}")
        ax.scatter(points[:, across], points[:, up], s=26, c=_colors(colors), alpha=0.8, lw=0)
        ax.update_datalim(np.vstack([first, second])[:, [across, up]])
        axes.append(ax)
    if moved.any():
        axes[1].plot(
            *second[moved][:, [across, up]].T, "o", mfc="none", mec=INK, ms=9, label="moved"
        )
    return show(
        whole, "Vertices placed by two eigenvectors and colored by cluster, before and after."
    )


def print_limits() -> None:
    """Print the largest graph that each task accepts."""
    for task in ("read", "dense", "iterative", "paper", "bss", "sampling", "verify"):
        limit = LIMITS[task]
        edges = "" if limit.edges == inf else f" and {limit.edges:,} edges"
        print(f"{limit.name:<22}{limit.vertices:>10,} vertices{edges}")


def _colors(labels: Array) -> list[str]:
    return [SERIES[label % len(SERIES)] for label in labels]


@cache
def _example() -> nx.Graph:
    return read_data(EXAMPLE_NAME, example_file().encode()).graph


def _core(graph: Any) -> nx.Graph:
    """Vertices 0, 1, ... of the largest component, each the most tightly tied to those before."""
    edges = read_input(graph).edges
    if not edges.m:
        raise Refused("This graph has no edge between two vertices, so there is nothing to watch.")
    arcs = sp.csr_array((edges.weights, (edges.tails, edges.heads)), shape=(edges.n, edges.n))
    both = sp.csr_array(arcs + arcs.T)
    component = connected_components(both)[1]
    inside = component == np.bincount(component).argmax()
    order, ties = [int((both.sum(axis=1) * inside).argmax())], np.zeros(edges.n)
    while len(order) < min(inside.sum(), _MOST_VERTICES):
        ties += both[[order[-1]]].toarray()[0]
        ties[order[-1]] = -inf
        order.append(int(ties.argmax()))
    part = (arcs if edges.directed else both)[order][:, order]
    return nx.from_scipy_sparse_array(part, create_using=nx.DiGraph if edges.directed else nx.Graph)


def _part(core: nx.Graph, n: int, m: int) -> nx.Graph:
    """The first n vertices, with a heaviest spanning tree and the heaviest other edges."""
    part = core.subgraph(range(n))
    tree = nx.maximum_spanning_tree(nx.Graph(part))
    rows = sorted(part.edges(data="weight"), key=lambda row: (not tree.has_edge(*row[:2]), -row[2]))
    chosen = nx.empty_graph(n, create_using=type(core))
    chosen.add_weighted_edges_from(rows[:m])
    return chosen


def _run(core: nx.Graph, settings: Settings) -> Scene:
    graph = _part(core, settings.n, settings.m)
    history = Thinning.run(graph, settings, k=min(settings.k, settings.n))
    springs = np.sqrt(nx.to_numpy_array(nx.Graph(graph)))
    layout = nx.spring_layout(nx.Graph(springs / springs.max()), k=2 / settings.n**0.5, seed=0)
    places = np.array([layout[node] for node in graph])
    places = places @ np.linalg.svd(places, full_matrices=False)[2].T
    places *= (1.6, 1) / np.maximum(np.ptp(places, axis=0), 1e-9)

    def draw(panel: Panel) -> None:
        above, below = panel.rows(3, 2)
        ax = graph_drawing(
            above,
            places,
            history.pairs,
            history.weights.__getitem__,
            title="The graph and its clusters",
            heavy=history.heavy,
            groups=history.labels[0],
        )
        history.narrate(above, ax, places)
        ax = below.axes("Entries of the lowest k eigenvectors", "before", "now")
        entries = history.coordinates.reshape(len(history.coordinates), -1)
        ends = np.array([-1.1, 1.1]) * np.abs(entries[[0, -1]]).max()
        ax.plot(ends, ends, c=GRAY, lw=1, label="no change")
        ax.set(xlim=ends, ylim=ends)
        (dots,) = ax.plot(entries[0], entries[0], "o", c=INK, ms=2.5, mew=0, alpha=0.6)
        below.on_frame(dots)(lambda frame: dots.set_ydata(entries[frame]))

    return Scene(history.result.trace, draw, history.caption, shown=history.shown)


@exercise
def check_options(options: Any) -> str:
    """Exercise 1."""
    table = "town;neighbor;km\nAst;Bry;1.250\nBry;Cle;2.500\nCle;Ast;1.750\n"
    try:
        graph = read_data("roads.csv", table.encode(), **options).graph
    except Refused as refusal:
        expect(False, f"With these options the reader says: {refusal}")
    expect(graph.is_directed(), "The roads are one-way, but the graph was read as undirected.")
    lengths = sorted(weight for *_, weight in graph.edges(data="weight"))
    expect(lengths != [1, 1, 1], "Every weight is 1: name the column that holds the numbers.")
    expect(lengths == [1250, 1750, 2500], "The first road is 1250 km long: set the decimal mark.")
    return "None of the three can be told from the file alone."


@exercise
def check_conductances(to_conductances: Any) -> str:
    """Exercise 2."""
    roads = nx.Graph()
    roads.add_weighted_edges_from([("a", "b", 2.0), ("b", "c", 4.0), ("a", "c", 10.0)])
    roads.add_node("island")
    given = roads.copy()
    result = to_conductances(given)
    expect(nx.utils.graphs_equal(given, roads), "You changed the input: work on graph.copy().")
    expect(set(result) == set(roads), "Keep every vertex, even one that has no edge.")
    weights = [result.edges[edge]["weight"] for edge in roads.edges]
    lengths = np.array([length for *_, length in roads.edges(data="weight")])
    expect_close(weights, 1 / lengths, "Each new weight should be 1 divided by the length.")
    return "Now a short road is a strong tie, and roads in series add up as resistances do."


@exercise
def check_verifier(spectral_error: Any) -> str:
    """Exercise 3."""
    graph = nx.to_numpy_array(nx.wheel_graph(7))
    for low, high in ((0.3, 1.1), (0.9, 1.8)):
        factors = np.triu(np.random.default_rng(0).uniform(low, high, graph.shape))
        other = graph * (factors + factors.T)
        first, second = (np.diag(a.sum(axis=1)) - a for a in (graph, other))
        ratios = eigh(second[1:, 1:], first[1:, 1:], eigvals_only=True)
        mistakes = {
            "That is only the largest rise. An energy that falls is an error too.": ratios[-1] - 1,
            "The order is swapped: divide the sparsifier's energy by the graph's.": np.abs(
                1 / ratios - 1
            ).max(),
            "Matching eigenvalues is not enough: the eigenvectors may have turned.": np.abs(
                np.linalg.eigvalsh(second)[1:] / np.linalg.eigvalsh(first)[1:] - 1
            ).max(),
        }
        hint = "Delete a row and column of each, and see how far eigh(L_sparse, L) strays from 1."
        right = approximation_error(graph, other)
        expect_close(spectral_error(first, second), right, hint, mistakes=mistakes)
    return "It agrees with dw.approximation_error, so you need not take our word for an error."
