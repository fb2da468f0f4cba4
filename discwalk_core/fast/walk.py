"""The fast engine: our variant of the walk, with no worst-case proof.

It keeps the paper's potential, cube and constraints. But it makes one walk all the way to the
budget, many coordinates freeze in a step, and N is never formed.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Array, Measure
from ..recording import describe
from ..trace import Step
from . import constants as c
from .cube import Cube
from .descent import Box, Point, advance
from .problem import Family, Problem
from .refine import refine

Observer = Callable[[Step], None]


def to_budget(
    problem: Problem,
    budget: int,
    measure: Measure,
    observe: Observer,
    eta: float | None,
    start: Array | None = None,
) -> Array | None:
    """Return multipliers with at most `budget` nonzeros, or None for a budget that is too small.

    Given the multipliers for a nearby budget as its `start`, it skips the walk. The `measure`
    is the verifier, which has the last word on a refinement.
    """
    if budget >= problem.size:
        return np.ones(problem.size)
    if budget < max(1, problem.forest_size):
        return np.zeros(problem.size) if budget >= problem.floor else None
    cube = Cube(problem, budget)
    point = walk(cube, observe, eta) if start is None else cube.box.point(start * cube.start)
    t = cube.cut(point)
    if t is None:
        return None
    if problem.goal is None:
        return polish(cube, t, point.pace, observe)
    # After a walk on another family, the result to beat is the one that this family would give.
    borrowed = problem.goal is not problem.family and start is None
    s = polish(cube, t, point.pace, observe) if borrowed else t / cube.start
    return finish(cube, s, problem.goal, measure, observe)


def walk(cube: Cube, observe: Observer, fixed_eta: float | None) -> Point:
    """Descend on Φ while a push shrinks the variance Σ t(τ - t), a stride at a time."""
    point, eta = cube.kicked, fixed_eta or c.WALK_SHARPNESS * cube.root / cube.spread
    variances = [aim := cube.variance(point.t)]
    stride = aim / c.WALK_STEPS
    for number in range(2 * c.WALK_STEPS):
        while not fixed_eta and _largest_share(point, eta) > c.LARGEST_SHARE:
            eta *= c.SOFTENING
        observe(_step(cube, cube.box, point, eta, "walk"))
        aim = np.clip(aim - stride, variances[-1] - c.MOST_LAG * stride, variances[-1])
        mobility, push = cube.mobility(point.t), cube.push(point.t, aim)
        point = advance(cube.box, point, eta, cube.curvature(eta), mobility, push)
        variances.append(cube.variance(point.t))
        # The constraints can keep many terms fractional, however hard the push.
        late = number >= c.WALK_STEPS and variances[-1] < c.LATE_VARIANCE * variances[0]
        stuck = late and variances[-1 - c.STUCK_STEPS] - variances[-1] < c.STUCK_STRIDES * stride
        if variances[-1] <= c.FINAL_VARIANCE * variances[0] or stuck:
            break
    return point


def polish(cube: Cube, t: Array, pace: float, observe: Observer) -> Array:
    """Return the multipliers after descending on Φ alone, on the support of t and with no cap.

    Whenever Φ has little more to give, it is made sharper.
    """
    support = np.flatnonzero(t)
    box = Box(cube.problem, support, cube.box.plane.select(support), 0.0, np.inf)
    point = best = first = box.point(t[support])._replace(pace=pace)
    rungs, errors = list(np.geomspace(*c.POLISH_SHARPNESS, c.POLISH_RUNGS)), [point.error]
    even = np.ones(len(support))
    for _ in range(c.MOST_POLISH_STEPS):
        eta = rungs[0] * cube.root / max(best.error, c.NEGLIGIBLE_ERROR * cube.spread)
        observe(_step(cube, box, point, eta, "polish"))
        point = advance(box, point, eta, cube.curvature(eta), even)
        best = point if point.error < best.error else best
        gain = 1 - best.error / max(errors[-c.GAIN_STEPS :][0], c.TINY)
        errors.append(best.error)
        if len(rungs) == 1 and gain < c.STOP_BELOW:
            break
        if len(rungs) > 1 and gain < c.SHARPEN_BELOW:
            del rungs[0]
    exact = box.plane.project(best.t, 0.0, np.inf, even, c.EXACT)
    sound = exact is not None and cube.problem.intact(box.multipliers(exact))
    result = best._replace(t=exact) if exact is not None and sound else first
    observe(_step(cube, box, result, eta, "polish"))
    return box.multipliers(result.t)


def finish(cube: Cube, s: Array, goal: Family, measure: Measure, observe: Observer) -> Array:
    """Return the multipliers s refined on the `goal`, or s itself if that measures no worse."""
    support = np.flatnonzero(s)
    box = Box(cube.problem, support, cube.box.plane.select(support), 0.0, np.inf)
    best = first = Point((s * cube.start)[support], goal(s - 1))
    for point, eta in refine(box, goal, first):
        observe(_step(cube, box, point, eta, "polish"))
        best = point if point.error < best.error else best
    refined = box.multipliers(best.t)
    s, best = (refined, best) if measure(refined) < measure(s) else (s, first)
    observe(replace(_step(cube, box, best, eta, "polish"), weights=s))
    return s


def _largest_share(point: Point, eta: float) -> float:
    """Return the largest eigenvalue of M over its mean."""
    density = point.optimum(eta).density
    return float(density.max() * density.size)


def _step(cube: Cube, box: Box, point: Point, eta: float, phase: str) -> Step:
    s, active = box.multipliers(point.t), int(np.count_nonzero(box.free(point.t)))
    x = np.minimum(s * cube.start * (2 / cube.cap) - 1, 1)
    return describe(x, point.optimum(eta), active, phase=phase, weights=s, error=point.error)
