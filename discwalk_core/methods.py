"""The methods. Each takes the components of a graph to the multipliers of their edges."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple, TypeVar

import numpy as np

from . import baselines
from .arrays import Array, Indices
from .fast.forecast import Forecast, share
from .fast.problem import Sizing, graph_problem
from .fast.run import Walk, dense_walk, run_fast
from .graphs.edges import EdgeList
from .graphs.limits import LIMITS
from .iterative.walk import LargeProblem, to_budget
from .notions import Notion
from .recording import Recorder
from .rounds import run_rounds
from .runtime import Report, blas_threads
from .verify import lanczos
from .verify.forms import Verifier

Result = TypeVar("Result")

WORK_PER_EDGE = 4000
"""Without dense matrices, an edge takes about as long as so many units of n³ take with them."""


class BudgetTooSmall(Exception):
    """The method found no answer. It would with `possible` edges."""

    def __init__(self, possible: int) -> None:
        self.possible = possible


@dataclass
class Component:
    """A connected part of the graph, solved on its own. `terms` are its edges in the whole."""

    terms: Indices
    graph: EdgeList
    notion: Notion
    vectors: Array | None
    method: str
    _errors: dict[bytes, float] = field(default_factory=dict)

    @cached_property
    def verifier(self) -> Verifier:
        return self.notion.verifier(self.graph, self.vectors)

    def measure(self, s: Array) -> float:
        """Return the error of these multipliers of the component's own edges."""
        key = sha256(s.tobytes()).digest()  # the winner of a search is not verified twice
        if key not in self._errors:
            with blas_threads(self.graph.n):
                self._errors[key] = (
                    self.verifier(self.graph.reweighted(s)) if np.any(s != 1) else 0.0
                )
        return self._errors[key]

    def bound(self, s: Array) -> float:
        """Return that error with its margin, if it is an estimate. This is what must meet eps."""
        return lanczos.upper_bound(self.measure(s))

    @property
    def work(self) -> float:
        return WORK_PER_EDGE * self.graph.m if self.method == "iterative" else self.graph.n**3


class Request(NamedTuple):
    """What was asked of `sparsify`. The `budget` is for the components' edges together."""

    eps: float | None
    budget: int | None
    eta: float | None
    phi: float | None
    seed: int
    recorder: Recorder
    report: Report


def by_fast_walk(components: list[Component], request: Request) -> list[Array]:
    def prepare(number: int, part: Component, report: Report) -> tuple[Sizing, Walk]:
        _ = part.verifier  # an ill-conditioned graph is refused now, not after the walk
        graph = part.graph.normalized()
        if part.method == "iterative":
            if graph.n <= LIMITS["verify"].vertices:
                lanczos.spectral(graph)  # the exact verifier takes cuts too light for the solves
            large = LargeProblem(graph)
            return large, lambda budget, observe, _: to_budget(large, budget, observe)
        problem = graph_problem(graph, part.notion.steering(graph, part.vectors))
        return problem, dense_walk(problem, part.bound, request.eta)

    def solve(number: int, part: Component, report: Report) -> Array:
        target = request.eps, budgets[number]
        s = run_fast(*prepared[number], part.bound, request.recorder, part.terms, report, *target)
        if request.eps is None and np.count_nonzero(s) > budgets[number]:
            raise BudgetTooSmall(sum(floors))
        return s

    prepared = _one_by_one(components, prepare, request.report)
    problems = [problem for problem, _ in prepared]
    floors, budgets = [problem.floor for problem in problems], [0] * len(problems)
    if request.budget is not None:
        least, most = floors, [part.graph.m for part in components]
        if request.budget < sum(floors):  # such a budget can often be met too
            least, most = [problem.forest_size for problem in problems], floors
        if request.budget < sum(least):
            raise BudgetTooSmall(sum(floors))
        budgets = share(request.budget, [problem.forecast for problem in problems], least, most)
    return _one_by_one(components, solve, request.report)


def by_paper_walk(components: list[Component], request: Request) -> list[Array]:
    sizes = [part.graph.m for part in components]
    elsewhere = request.recorder.trace.size - sum(sizes)
    budget = None if request.budget is None else max(request.budget + elsewhere, 0)
    pieces = []
    with blas_threads(max(sizes)):
        for part in components:
            _ = part.verifier

            def measure(s: Array, part: Component = part) -> float:
                return part.measure(s[part.terms])

            found = part.notion.construction(part.graph.normalized(), part.vectors, request.phi)
            pieces += [
                (piece._replace(positions=part.terms[piece.positions]), measure) for piece in found
            ]
        recorder, report = request.recorder, request.report
        s = run_rounds(pieces, recorder, report, eps=request.eps, budget=budget, eta=request.eta)
    if request.budget is not None and np.count_nonzero(s) - elsewhere > request.budget:
        raise BudgetTooSmall(int(np.count_nonzero(s)) - elsewhere)
    return [s[part.terms] for part in components]


def by_bss(components: list[Component], request: Request) -> list[Array]:
    def solve(number: int, part: Component, report: Report) -> Array:
        if request.eps:
            return baselines.bss_to_error(part.graph, request.eps, part.measure, report)
        return baselines.bss_to_budget(part.graph, budgets[number], report)

    budgets = _baseline_budgets(components, request.budget)
    return _one_by_one(components, solve, request.report)


def by_sampling(components: list[Component], request: Request) -> list[Array]:
    def solve(number: int, part: Component, report: Report) -> Array:
        seed, _ = request.seed + number, part.verifier
        if request.eps:
            return baselines.sample_to_error(part.graph, request.eps, part.bound, seed)
        return baselines.sample_to_budget(part.graph, budgets[number], seed)

    budgets = _baseline_budgets(components, request.budget)
    return _one_by_one(components, solve, request.report)


def _baseline_budgets(components: list[Component], budget: int | None) -> list[int]:
    def forecast(number: int, part: Component, report: Report) -> Forecast:
        return Forecast(baselines.leverages_of(part.graph.normalized()))

    if budget is None:
        return []
    trees = [part.graph.n - 1 for part in components]
    if budget < sum(trees):
        raise BudgetTooSmall(sum(trees))
    if len(components) == 1:
        return [budget]
    forecasts = _one_by_one(components, forecast, lambda fraction: None)
    return share(budget, forecasts, trees, [part.graph.m for part in components])


def _one_by_one(
    components: list[Component], solve: Callable[[int, Component, Report], Result], report: Report
) -> list[Result]:
    """Call `solve` on each component, with its number and its own stretch of the progress bar."""
    work, results = np.cumsum([0.0, *(part.work for part in components)]), []
    for number, part in enumerate(components):

        def report_part(fraction: float, span: Array = work[number : number + 2]) -> None:
            report(float(np.interp(fraction, (0, 1), span / work[-1])))

        with blas_threads(part.graph.n):
            results.append(solve(number, part, report_part))
    return results


METHODS = {
    "fast": by_fast_walk,
    "dense": by_fast_walk,
    "iterative": by_fast_walk,
    "paper": by_paper_walk,
    "bss": by_bss,
    "sampling": by_sampling,
}
