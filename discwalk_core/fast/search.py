"""Finds the smallest budget at which the fast engine reaches a given error."""

from collections.abc import Callable
from math import inf

import numpy as np

from ..arrays import Array, Measure
from . import constants as c
from .problem import Sizing

Attempt = Callable[[int, Array | None], Array | None]
"""From a budget, and perhaps a result to start from, to multipliers."""


def search(problem: Sizing, attempt: Attempt, eps: float, measure: Measure) -> Array:
    """Return the sparsest multipliers found whose measured error is at most `eps`.

    The forecast tells where to aim the first run, and each run's error corrects the aim of the
    next. If the aim leaves the range that is still open, that range is bisected.
    """
    factor, power = problem.rate
    aim = problem.budget_for((eps / factor) ** (1 / power))
    best, too_few, s = np.ones(problem.size), problem.forest_size - 1, None
    walked = 0
    walks: list[tuple[float, float]] = []
    for _ in range(c.MOST_ATTEMPTS):
        enough = int(np.count_nonzero(best))
        if enough - too_few <= max(1, c.CLOSE_ENOUGH * enough):
            break
        budget = int(aim * (1 + c.CLOSE_ENOUGH / 2)) + 1
        if not too_few < budget < enough:
            budget = max(too_few + 1, int(np.sqrt(max(too_few, 1) * enough)))
        # Dropping terms from a result goes better than adding them, so it may go further.
        growth = budget / max(walked, 1) - 1
        within = problem.resize_within
        nearby = s is not None and -within * len(walks) <= growth <= within
        s = attempt(budget, s if nearby else None)
        error, aim = inf if s is None else measure(s), 0.0
        spread = problem.forecast.spread(problem.whole_terms(budget))
        if not nearby:
            walked = budget
            walks.append((spread, error))
            power = _fitted_power(walks[-2:]) or power
        if 0 < error < inf:
            aim = problem.budget_for(spread * (eps / error) ** (1 / power))
        if s is None or error > eps:
            too_few = budget
            continue
        best = s
        if aim >= (1 - c.CLOSE_ENOUGH) * budget:
            break
    return best


def _fitted_power(walks: list[tuple[float, float]]) -> float | None:
    """Return the p in error ∝ spreadᵖ through two walks, if they lie far enough apart to tell."""
    if len(walks) < 2 or not all(0 < value < inf for walk in walks for value in walk):
        return None
    run, rise = np.log(np.divide(walks[1], walks[0]))
    return float(np.clip(rise / run, *c.POWER_RANGE)) if abs(run) > c.LEAST_RUN else None
