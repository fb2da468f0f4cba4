"""Runs the fast engine to a budget or an error, and keeps its trace and progress."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..arrays import Array, Indices, Measure
from ..recording import Recorder
from ..runtime import Report
from ..trace import Step
from .constants import WALK_STEPS
from .problem import Problem, Sizing
from .search import search
from .walk import Observer, to_budget

Walk = Callable[[int, Observer, Array | None], Array | None]
"""From a budget, an observer and perhaps a result to start from, to multipliers."""


def dense_walk(problem: Problem, measure: Measure, eta: float | None) -> Walk:
    return lambda budget, observe, start: to_budget(problem, budget, measure, observe, eta, start)


def run_fast(
    problem: Sizing,
    walk: Walk,
    measure: Measure,
    recorder: Recorder,
    terms: Indices,
    report: Report,
    eps: float | None,
    budget: int | None,
) -> Array:
    """Return multipliers that meet `eps` or else `budget`, or all ones if there are none.

    The problem's terms are these `terms` of the whole that the `recorder` follows.
    """
    endings: list[Step] = []  # the last step of each attempt
    seen, expected = 0, WALK_STEPS * (4 if eps else 1.5) * problem.effort

    def attempt(budget: int, start: Array | None) -> Array | None:
        number = len(endings)

        def observe(step: Step) -> None:
            nonlocal seen
            if len(endings) == number and start is None:
                recorder.next_round()
            endings[number:], seen = [step], seen + 1
            recorder.record(step, terms)
            report(min(seen / expected, 0.99))

        return walk(budget, observe, start)

    s = search(problem, attempt, eps, measure) if eps else attempt(budget or 0, None)
    if s is None:
        return np.ones(problem.size)
    if endings and not np.array_equal(np.asarray(endings[-1].weights), s):
        # The last attempt lost, and the trace should end on the result.
        untouched = replace(endings[-1], x=np.zeros(len(s)), weights=s, error=0.0)
        winners = (step for step in endings if np.array_equal(np.asarray(step.weights), s))
        recorder.next_round()
        recorder.record(next(winners, untouched), terms)
    return s
