"""What the fast engine needs to know of a sum of matrices, or of a graph."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..arrays import Array
from ..graphs.edges import EdgeList
from ..paper.terms import absolute, combine, from_spectrum, traces
from . import constants as c
from .forecast import Forecast
from .plane import Plane


class Spectrum(NamedTuple):
    """The eigenvalues of A(x) at one x, whose largest absolute value is the error.

    Both functions take a weight for each eigenvalue, which makes a matrix P with A's eigenvectors.
    """

    values: Array
    gradient: Callable[[Array], Array]
    """Returns tr(P A_i) for each term."""
    exposure: Callable[[Array], Array]
    """Returns tr(P |A_i|) for each term. The weights must be positive."""

    def traces(self) -> Array:
        """Return tr|A_i| for each term."""
        return self.exposure(np.ones(len(self.values)))


Family = Callable[[Array], Spectrum]
"""From x = s - 1 to the spectrum of the error."""


class Steering(NamedTuple):
    """What a notion tells the fast engine about one graph."""

    family: Family
    leverage: Array
    """Each term's share of the whole."""
    gap: float
    """The least eigenvalue that whitening divided by. A small one magnifies a change of degree."""
    rate: tuple[float, float] = c.USUAL_RATE
    """Aims the first run of a search for a budget."""
    goal: Family | None = None
    """If given, the kept weights are refined on this error. It need not be the walk's `family`."""


class Sizing:
    """What is known of a problem before any walk: enough to share a budget, or search for one.

    For a graph, the `carrier` has the same edges, and its components must not come apart.
    """

    reserve, resize_within = c.RESERVE_PER_CONSTRAINT, c.RESIZE_WITHIN
    effort = 1
    """How many times the usual number of steps the progress bar should expect."""

    def __init__(
        self, leverage: Array, rate: tuple[float, float], constraints: int, carrier: EdgeList | None
    ) -> None:
        self.leverage = np.maximum(leverage, c.LEAST_LEVERAGE)
        self.size, self.forecast = len(self.leverage), Forecast(self.leverage)
        self.rate, self.constraints, self.carrier = rate, constraints, carrier
        self.forest_size = carrier.n - carrier.component_count() if carrier else 0
        self.floor = min(self.size, constraints + self.forest_size)
        """A budget for which there is always an answer."""

    def whole_terms(self, budget: float) -> float:
        """Return the budget less a reserve for the terms that stay fractional to the end."""
        return budget - min(self.reserve * self.constraints, c.MOST_RESERVE * budget)

    def budget_for(self, spread: float) -> float:
        """Return the budget at which the forecast has this spread."""
        count = self.forecast.count(spread)
        return min(count + self.reserve * self.constraints, count / (1 - c.MOST_RESERVE))


class Problem(Sizing):
    """Find sparse multipliers s ≥ 0 on the `plane` for which the error A(s - 1) is small."""

    def __init__(self, steering: Steering, plane: Plane, carrier: EdgeList | None = None) -> None:
        super().__init__(steering.leverage, steering.rate, plane.rows, carrier)
        self.family, self.goal, self.plane = steering.family, steering.goal, plane
        self.effort = 2 if self.goal else 1
        self.slack = float(np.clip(c.SLACK_PER_GAP * steering.gap, *c.SLACK_RANGE))

    @cached_property
    def traces(self) -> Array:
        return np.maximum(self.family(np.zeros(self.size)).traces(), c.TINY)

    def intact(self, s: Array) -> bool:
        """Return whether these multipliers keep every component in one piece."""
        graph = self.carrier
        return not graph or graph.reweighted(s).component_count() == graph.n - self.forest_size


def graph_problem(graph: EdgeList, steering: Steering) -> Problem:
    """Return the problem of sparsifying a connected graph while keeping its degrees."""
    carrier = graph.degree_carrier()
    plane = Plane.through_ones(carrier.incidence())
    degree_shares = np.maximum(plane.matrix.data[::2], plane.matrix.data[1::2])
    leverage = np.maximum(steering.leverage, c.DEGREE_LEVERAGE * degree_shares)
    return Problem(steering._replace(leverage=leverage), plane, carrier)


def matrix_problem(terms: Array, constraints: Array) -> Problem:
    """Return the problem of sparsifying a sum of matrices, under orthonormal constraints."""
    sizes, n = absolute(terms), terms.shape[1]

    def spectrum(x: Array) -> Spectrum:
        values, vectors = np.linalg.eigh(combine(terms, x))
        return Spectrum(
            values,
            lambda weights: traces(terms, from_spectrum(weights, vectors)),
            lambda weights: traces(sizes, from_spectrum(weights, vectors)),
        )

    leverage = traces(sizes, np.eye(n))
    constraint_shares = np.sum(constraints**2, axis=0) / max(len(constraints), 1)
    leverage = np.maximum(
        leverage / (leverage.sum() or 1), c.CONSTRAINT_LEVERAGE * constraint_shares
    )
    return Problem(Steering(spectrum, n * leverage, gap=1), Plane.through_ones(constraints))
