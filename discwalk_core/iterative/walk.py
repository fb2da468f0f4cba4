"""The walk, the cut and the polish of the fast engine, on a graph too large for dense matrices.

The coordinates are heights: 0 drops an edge, and at 1 its leverage × multiplier is the cube's cap.
"""

from dataclasses import replace
from math import nan

import numpy as np

from ..arrays import Array, Indices
from ..fast import constants as dense
from ..fast.problem import Sizing
from ..fast.walk import Observer
from ..graphs.edges import EdgeList
from ..trace import Step
from . import constants as c
from .circuit import Circuit, random_signs
from .degrees import DegreePlane
from .probes import probe


class LargeProblem(Sizing):
    """A connected undirected graph, with its estimated leverages."""

    reserve, resize_within = c.RESERVE_PER_NODE, 0.0

    def __init__(self, graph: EdgeList) -> None:
        self.graph = graph.without_loops()
        self.circuit = Circuit(self.graph)
        super().__init__(self.circuit.leverage(), c.RATE, graph.n, self.graph)
        self.floor = min(self.size, c.ENOUGH_PER_NODE * graph.n)

    def heights(self, budget: int) -> Array:
        """Return where the walk starts in the cube for this budget."""
        count = self.whole_terms(budget)
        start = self.leverage / self.forecast.cap(count)
        # Where most edges are kept for certain, few can stay fractional, and less is held back.
        count = max(count, budget - c.RESERVE_SHARE * start[start < 1].sum())
        return self.leverage / self.forecast.cap(count)


class Guide:
    """Probes each point of one run, reports it, and says how the edges should move from there."""

    def __init__(self, problem: LargeProblem, start: Array, observe: Observer) -> None:
        self.problem, self.start, self.observe = problem, start, observe
        self.generator = np.random.default_rng(1)
        self.steps, self.error = 0, 0.0
        self.exposure = np.ones(problem.size)

    def look(self, edges: Indices, heights: Array, depth: int, phase: str) -> tuple[Array, Array]:
        """Return the slope of the potential along each of these edges, and its stiffness."""
        circuit, s = self.problem.circuit, self.multipliers(edges, heights)
        if self.steps and self.steps % c.STEPS_PER_FACTOR == 0:
            circuit.refactor(seed=self.steps)
        width = c.FILTER_WIDTH * self.error
        slopes = probe(circuit, self.problem.leverage, s, depth, width, self.generator)
        self.steps, self.error = self.steps + 1, slopes.error
        self.report(s, phase)
        # The probes are few, so an edge stays slow for a while after it was seen at an outlier.
        self.exposure += (1 - c.EXPOSURE_MEMORY) * (slopes.exposure - self.exposure)
        stiffness = np.maximum(self.exposure, slopes.exposure)[edges]
        # Where the edges that are always kept carry most of the energy, the rest may move faster.
        movable = np.minimum(heights, 1) * ((self.start[edges] < 1) | (phase == "polish"))
        exposure = slopes.exposure[edges] + dense.TINY
        share = max(movable @ exposure / (heights @ exposure), dense.EXACT)
        return slopes.gradient[edges] / share, np.maximum(stiffness, c.LEAST_STIFFNESS)

    def multipliers(self, edges: Indices, heights: Array) -> Array:
        s = np.zeros(self.problem.size)
        s[edges] = heights / self.start[edges]
        return s

    def report(self, s: Array, phase: str) -> None:
        x, error = np.minimum(2 * s * self.start - 1, 1), self.error
        active, ends = int(np.count_nonzero(abs(x) < 1)), np.array([-error, error])
        step = Step(x, nan, nan, error, ends, np.full(2, 0.5), nan, active)
        self.observe(replace(step, phase=phase, weights=s, error=error))


def to_budget(problem: LargeProblem, budget: int, observe: Observer) -> Array | None:
    """Return multipliers with at most `budget` nonzeros, or None if the budget is too small."""
    graph = problem.graph
    if budget >= problem.size:
        return np.ones(problem.size)
    if budget < graph.n:
        return None
    start = problem.heights(budget)
    plane = DegreePlane.of(graph.reweighted(1 / start), graph.degrees()[0])
    guide = Guide(problem, start, observe)
    heights = np.maximum(walk(plane, start, guide), dense.NEW_TERM * np.minimum(start, 1))
    forest = replace(graph, weights=heights).heaviest_forest()
    low = np.zeros(problem.size)
    low[forest] = c.FOREST_FLOOR * start[forest]
    # A stiff edge moves slowly, so it may still be low, but the error would feel its loss most.
    worth = heights * np.maximum(guide.exposure, c.LEAST_STIFFNESS) ** c.WORTH_POWER
    kept = cut(plane, heights, np.where(low > 0, np.inf, worth), low, budget)
    return None if kept is None else polish(plane, kept, low, guide)


def thinned(start: Array) -> Array:
    """Return the heights with every low one rounded to 0 or `LEAST_HEIGHT`, keeping running sums.

    The push would drop a whole crowd of low edges, even if together they carry a cut.
    """
    heights, low = start.copy(), start < c.LEAST_HEIGHT
    totals = np.round(np.cumsum(start[low]) / c.LEAST_HEIGHT)
    heights[low] = c.LEAST_HEIGHT * np.diff(totals, prepend=0)
    return heights


def walk(plane: DegreePlane, start: Array, guide: Guide) -> Array:
    """Descend on the potential while a push shrinks the variance Σ h(1 - h), a stride at a time."""
    heights = thinned(start)
    edges = np.flatnonzero(heights)
    plane, first = plane.on(edges), heights[edges]
    low, high = np.where(first < 1, 0, first), np.maximum(first, 1)
    kick = dense.KICK * np.sqrt(first * (high - first)) * random_signs(len(edges), guide.generator)
    h = plane.approach(first + kick, low, high, np.minimum(first, 1))
    aim = whole = variance = h @ (high - h)
    stride, velocity, strength = whole / dense.WALK_STEPS, np.zeros(len(h)), c.FIRST_PUSH
    for number in range(2 * dense.WALK_STEPS):
        if variance <= dense.FINAL_VARIANCE * whole:
            break
        # As with a fixed η, the potential is soft while the error is still small.
        depth = min(1 + c.DEPTH * number // dense.WALK_STEPS, c.DEPTH)
        gradient, stiffness = guide.look(edges, h, depth, "walk")
        mobility, free = np.minimum(h + first / 2, 1) / stiffness, (h > low) & (h < high)
        descent = dense.MOMENTUM * velocity - c.PACE * mobility * gradient
        move = plane.tangent(descent, mobility, free)
        push = plane.tangent(c.PACE * mobility * (h - 0.5), mobility, free)

        aim = np.clip(aim - stride, variance - dense.MOST_LAG * stride, variance)
        outward = push / mobility / c.PACE * free  # h - ½, less what the degrees would undo
        needed = ((variance - aim) / 4 - outward @ move) / max(outward @ push, dense.TINY)
        strength = float(np.clip(needed, *np.multiply(strength, c.PUSH_CHANGE)))

        landing = plane.approach(h + move + strength * push, low, high, mobility)
        h, velocity, variance = landing, landing - h, landing @ (high - landing)
    heights[edges] = h
    return heights


def cut(plane: DegreePlane, heights: Array, worth: Array, low: Array, budget: int) -> Array | None:
    """Keep the edges of most worth, with heights of at least `low` that give the exact degrees.

    A dropped edge returns if the degrees cannot do without it. The cut is then made again, with
    room for twice as many of those.
    """
    order, room = np.argsort(-worth, kind="stable"), 0
    for _ in range(c.CUT_ATTEMPTS):
        wish = np.maximum(heights, low)
        wish[order[max(budget - room, 0) :]] = -1
        kept = plane.project(wish, low, np.inf, np.ones(len(wish)), dense.EXACT)
        if kept is None or np.count_nonzero(kept) <= budget:
            return kept
        room = 2 * (room + int(np.count_nonzero(kept)) - budget)
    return None


def polish(plane: DegreePlane, heights: Array, low: Array, guide: Guide) -> Array:
    """Return the multipliers after descending on the potential alone, with no cap."""
    edges = np.flatnonzero(heights)
    plane, h, low, velocity = plane.on(edges), heights[edges], low[edges], np.zeros(len(edges))
    for left in range(c.POLISH_STEPS, 0, -1):
        gradient, stiffness = guide.look(edges, h, c.DEPTH, "polish")
        pace = c.POLISH_PACE * min(1.5 * left / c.POLISH_STEPS, 1)
        move = dense.MOMENTUM * velocity - pace * gradient / stiffness
        landing = plane.approach(h + move, low, np.inf, 1 / stiffness)
        h, velocity = landing, landing - h
    exact = plane.project(h, low, np.inf, np.ones(len(h)), dense.EXACT)
    s = guide.multipliers(edges, heights[edges] if exact is None else exact)
    guide.report(s, "polish")
    return s
