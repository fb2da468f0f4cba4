"""The two classical spectral sparsifiers, for one connected undirected graph at a time.

Both return a multiplier for each edge, and neither keeps degrees. A budget must be n - 1 or more.

Batson, Spielman and Srivastava, "Twice-Ramanujan sparsifiers", arXiv:0808.0163.
Spielman and Srivastava, "Graph sparsification by effective resistances", arXiv:0803.0929.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np
import scipy.linalg as la

from .arrays import Array, Measure
from .errors import InputError
from .graphs.edge_maps import VertexMap
from .graphs.edges import EdgeList
from .graphs.limits import LIMITS
from .graphs.whitening import whiten
from .iterative.circuit import Circuit
from .runtime import Report
from .verify.tree_basis import TreeBasis

SMALLEST_GAP = 1e-11
MOST_RUNS = 4
MOST_STEPS_PER_EDGE = 8


@dataclass(frozen=True)
class BarrierState:
    """BSS after `step` steps, the last of which added weight to `edge` (None at the start).

    `eigenvalues` are those of the graph with these `multipliers`, relative to the whole graph.
    They ascend, and lie strictly between the barriers `lower` and `upper`.
    """

    step: int
    lower: float
    upper: float
    eigenvalues: Array
    edge: int | None
    multipliers: Array

    @property
    def size(self) -> int:
        return int(np.count_nonzero(self.multipliers))

    @property
    def error(self) -> float:
        """The spectral error of `rescaled()`."""
        least, greatest = self.eigenvalues[[0, -1]]
        return float((greatest - least) / (greatest + least)) if least > 0 else 1.0

    def rescaled(self) -> Array:
        """Return the multipliers, scaled to center the spectrum on 1, which is the best scale."""
        return self.multipliers * (2 / self.eigenvalues[[0, -1]].sum() if self.step else 0)


def bss_states(graph: EdgeList, d: float) -> Iterator[BarrierState]:
    """Yield the start and every step of BSS, without end: the barriers can always move on.

    After d(n - 1) steps, for d > 1, the error is at most 2√d/(d + 1).
    """
    if not d > 1:
        raise InputError(f"BSS needs d > 1, that is, at least {graph.n} steps on this graph.")
    tails, heads, rank, root = graph.tails, graph.heads, graph.n - 1, np.sqrt(d)
    points = _whitened_vertices(graph)
    pairs = tails * graph.n + heads

    def across_edges(gram: Array) -> Array:
        diagonal = gram.diagonal().copy()
        return diagonal[tails] + diagonal[heads] - 2 * gram.take(pairs)

    resistances = across_edges(points @ points.T)
    lower, upper = -rank * root, rank * (d + root) / (root - 1)
    upper_shift = (root + 1) / (root - 1)
    total, multipliers = np.zeros((rank, rank)), np.zeros(graph.m)
    step, edge = 0, None
    while True:
        values, vectors = la.eigh(total, driver="evd", check_finite=False)
        yield BarrierState(step, lower, upper, values, edge, multipliers.copy())
        step, lower, upper = step + 1, lower + 1, upper + upper_shift

        # Adding t vvᵀ keeps both potentials from rising if Up(v) <= 1/t <= Lo(v). Both are
        # quadratic forms, diagonal in the eigenbasis, so one product scores every edge.
        above, below = 1 / (upper - values), 1 / (values - lower)
        up = above**2 / np.sum(upper_shift * above / (upper - upper_shift - values)) + above
        lo = below**2 / np.sum(below / (values - lower + 1)) - below
        rotated = points @ vectors
        edge = int(np.argmax(across_edges((rotated * (lo - up)) @ rotated.T) / resistances))

        u, v = tails[edge], heads[edge]
        weight = 2 / ((up + lo) @ (rotated[u] - rotated[v]) ** 2)
        total += weight * np.outer(points[u] - points[v], points[u] - points[v])
        multipliers[edge] += weight / graph.weights[edge]


def bss(graph: EdgeList, *, steps: int, report: Report | None = None) -> Array:
    """Run greedy BSS for this many steps, which keeps at most as many edges."""
    return _run(graph, steps, steps, lambda state: False, report).rescaled()


def bss_to_budget(graph: EdgeList, edges: int, report: Report | None = None) -> Array:
    """Run BSS to at most this many edges.

    Steps repeat edges, so a run goes on until the budget is spent. If that takes many more steps
    than its barriers were set for, it runs again with barriers set for that many.
    A run ends after 8 steps for each edge allowed, so where a few edges carry nearly all the
    leverage, part of the budget can stay unspent.
    """
    if edges >= graph.m:
        return np.ones(graph.m)
    best = None
    steps, most = max(edges, graph.n), MOST_STEPS_PER_EDGE * edges
    for _ in range(MOST_RUNS):
        for state in islice(bss_states(graph, steps / (graph.n - 1)), 1, most + 1):
            if state.size > edges:
                break
            if best is None or state.error <= best.error:
                best = state
            if report:
                report(state.size / edges)
        if state.step <= 1.05 * steps:
            break
        steps = state.step
    assert best is not None  # the first step always fits
    return best.rescaled()


def bss_to_error(
    graph: EdgeList, eps: float, measure: Measure, report: Report | None = None
) -> Array:
    """Return the sparsest BSS result with `measure(multipliers) <= eps`; at worst every edge."""
    best = np.ones(graph.m)
    if graph.m < graph.n:
        return best
    most = MOST_STEPS_PER_EDGE * graph.m

    def finished(state: BarrierState) -> bool:
        return state.size == graph.m or (state.error <= eps and measure(state.rescaled()) <= eps)

    steps = int(min((graph.n - 1) / eps / eps, most))  # in practice the error is near 1/√d
    for _ in range(MOST_RUNS):
        steps = max(steps, graph.n)
        state = _run(graph, steps, min(4 * steps, most), finished, report)
        if state.size < np.count_nonzero(best) and finished(state):
            best = state.rescaled()
        if abs(state.step - steps) <= 0.05 * steps:
            break
        steps = state.step
    return best


def sample_to_budget(graph: EdgeList, edges: int, seed: int | None) -> Array:
    """Keep exactly this many edges (or all), each with probability min(1, c × its leverage)."""
    return _sampler(graph, seed)(edges)


def sample_to_error(graph: EdgeList, eps: float, measure: Measure, seed: int | None) -> Array:
    """Return the smallest sample found by bisection with `measure(multipliers) <= eps`."""
    sample, best = _sampler(graph, seed), np.ones(graph.m)
    too_few, enough = graph.n - 2, graph.m
    while enough - too_few > max(1, enough // 200):
        # The geometric mean, since the answer is usually far below m.
        edges = max(too_few + 1, int(np.sqrt(too_few * enough)))
        multipliers = sample(edges)
        if measure(multipliers) <= eps:
            enough, best = edges, multipliers
        else:
            too_few = edges
    return best


def leverages_of(graph: EdgeList) -> Array:
    """Return each weight times its edge's resistance: exact where dense matrices fit."""
    if graph.n > LIMITS["verify"].vertices:
        return Circuit(graph.normalized()).leverage()
    basis = TreeBasis(graph.adjacency())
    with np.errstate(over="ignore", invalid="ignore"):
        leverages = graph.weights * basis.resistances()[graph.tails, graph.heads]
    if not np.isfinite(leverages).all():
        raise InputError("Some resistances are too large for float64: scale the weights up.")
    return leverages


def _sampler(graph: EdgeList, seed: int | None) -> Callable[[int], Array]:
    """Systematic sampling in a random order: the right probabilities, and an exact count."""
    leverages = np.maximum(leverages_of(graph), 1e-200)  # keeps c finite
    descending = np.sort(leverages)[::-1]
    remaining = np.cumsum(descending[::-1])[::-1]
    generator = np.random.default_rng(seed)
    order, offset = generator.permutation(graph.m), generator.random()

    def sample(edges: int) -> Array:
        if edges >= graph.m:
            return np.ones(graph.m)
        # c, were the first k edges certain; the right k is the first that needs no more.
        scales = (edges - np.arange(edges)) / remaining[:edges]
        chances = np.minimum(1, scales[np.argmax(scales * descending[:edges] <= 1)] * leverages)
        multipliers = (chances == 1).astype(float)
        uncertain, draws = order[chances[order] < 1], edges - int(multipliers.sum())
        if draws > 0:
            marks = np.cumsum(chances[uncertain])
            drawn = uncertain[
                np.searchsorted(marks, (offset + np.arange(draws)) / draws * marks[-1])
            ]
            multipliers[drawn] = 1 / chances[drawn]
        return multipliers

    return sample


def _run(
    graph: EdgeList,
    planned: int,
    most: int,
    finished: Callable[[BarrierState], bool],
    report: Report | None,
) -> BarrierState:
    """Return the first finished state, or that after `most` steps, with barriers for `planned`."""
    for state in bss_states(graph, planned / (graph.n - 1)):
        if report:
            report(min(1.0, state.step / planned))
        if state.step == most or finished(state):
            break
    return state


def _whitened_vertices(graph: EdgeList) -> Array:
    """Return a point for each vertex such that the vectors √w (p_u - p_v) have Σ vvᵀ = I."""
    edges = VertexMap(graph.without_loops())
    basis, gap = whiten(edges.apply(np.ones(graph.m)), nullity=1)
    if gap < SMALLEST_GAP:
        raise InputError(
            "This graph is too ill-conditioned for BSS in float64: its normalized Laplacian has "
            f"λ₂ below {SMALLEST_GAP:g}. Use method='sampling', or treat its clusters separately."
        )
    return basis / edges.roots[:, None]
