"""Refines the weights of a finished support, by a quasi-Newton descent on Φ (L-BFGS).

A sketch or a set of resistances has far more values than a Laplacian has eigenvalues. A sharp Φ
sees only a few of them at a time, and gradient steps on it crawl. So this descent starts with a
blunt Φ, which is nearly the sum of their squares, and learns its curvature on the way.
"""

from collections.abc import Iterator
from itertools import islice
from math import sqrt

import numpy as np

from ..arrays import Array
from . import constants as c
from .descent import Box, Point
from .plane import Plane, Solver
from .problem import Family

History = list[tuple[Array, Array]]
"""The latest moves, each with the change of Φ's slope that it caused."""


def refine(box: Box, goal: Family, point: Point) -> Iterator[tuple[Point, float]]:
    """Yield this point and those of the descent from it, each with its η.

    η is held for a stage at a time. It goes up a rung unless the error is still falling fast,
    which it does to the end if the support allows an error of zero.
    """
    rungs, least = list(c.REFINE_SHARPNESS), point.error
    root = sqrt(2 * len(point.spectrum.values))
    for _ in range(c.MOST_STAGES):
        before, eta = least, rungs[0] * root / max(least, c.ROUNDING)
        stage = islice(_descend(box, goal, point, eta), 1 + c.STAGE_STEPS)
        for point in stage:
            yield point, eta
            if (least := min(least, point.error)) <= c.ROUNDING:
                return
        if least > c.REPEAT_BELOW * before:
            del rungs[0]
        if not rungs:
            return


def _descend(box: Box, goal: Family, point: Point, eta: float) -> Iterator[Point]:
    """Yield this point and others of ever lower Φ, until a step gains next to nothing."""
    plane, even = box.plane, np.ones(len(point.t))
    ridge, optimum = c.REFINE_RIDGE * plane.diagonal(even), point.optimum(eta)
    history: History = []
    last, first_error = None, point.error
    yield point
    while True:
        free = box.free(point.t)
        solve = plane.solver(even * free, ridge)
        slope = _tangent(plane, solve, free, box.gradient(point, optimum))
        if last:
            history = [*history, (point.t - last[0], slope - last[1])][-c.MEMORY :]
        last = point.t, slope
        pace = c.FIRST_FALL * point.error / max(float(slope @ slope), c.TINY)
        move = _tangent(plane, solve, free, _newton_move(slope, history, pace))
        for _ in range(c.STEP_ATTEMPTS):
            t = plane.project(point.t + move, box.low, box.high, even, c.EXACT, solve)
            if t is not None and box.problem.intact(s := box.multipliers(t)):
                reached = Point(t, goal(s - 1))
                if (lower := reached.optimum(eta)).potential < optimum.potential:
                    break
            move = c.BACKTRACK * move
        else:
            return
        yield reached
        # Where the error goes to zero, Φ falls with its square.
        if optimum.potential - lower.potential < c.LEAST_FALL * reached.error**2 / first_error:
            return
        point, optimum = reached, lower


def _tangent(plane: Plane, solve: Solver, free: Array, move: Array) -> Array:
    """Return the nearest move that stays on the plane, and changes only the free coordinates."""
    return free * (move - plane.pull(solve(plane.matrix @ (move * free))))


def _newton_move(slope: Array, history: History, pace: float) -> Array:
    """Return the move to the bottom of a bowl that is curved as the `history` shows.

    With no history, it is a gradient step at this `pace`.
    """
    history = [(move, change) for move, change in history if move @ change > 0]
    result, shares = -slope, []
    for move, change in reversed(history):
        shares.append(move @ result / (move @ change))
        result = result - shares[-1] * change
    if history:
        move, change = history[-1]
        pace = move @ change / (change @ change)
    result = pace * result
    for move, change in history:
        result = result + (shares.pop() - change @ result / (move @ change)) * move
    return result
