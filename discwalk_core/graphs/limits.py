"""The largest component that each task accepts. docs/performance.md has the costs behind them."""

from math import inf
from typing import NamedTuple

from ..errors import InputError


class Limit(NamedTuple):
    name: str
    vertices: int
    edges: float
    remedy: str


_SPLIT = "Split it into parts and sparsify each: the union of sparsifiers is a sparsifier."
_FAST = "Use the fast method instead."
_ITERATIVE = (
    "The iterative engine takes larger graphs if they are undirected and the notion is spectral, "
    "which keeps resistances and sketches too: leave out notion, method and eta. Otherwise split "
    "the graph into parts and sparsify each."
)
_ESTIMATE = (
    "On larger graphs only the spectral error of an undirected graph can be estimated. Ask for "
    "that, or verify smaller parts: the worst bounds the whole."
)

DENSE_BY_DEFAULT = 2000
"""Past so many nodes in a component, the fast method turns to the iterative engine if it can."""

LIMITS = {
    "read": Limit("Reading a file", 1_000_000, 5_000_000, "Take a smaller part of the graph."),
    "components": Limit("Work on all components together", 1_000_000, inf, _SPLIT),
    "dense": Limit("The dense engine", 5000, inf, _ITERATIVE),
    "iterative": Limit("The iterative engine", 1_000_000, 20_000_000, _SPLIT),
    "paper": Limit("The paper's method", 500, 3000, _FAST),
    "bss": Limit("BSS", 1000, inf, _FAST),
    "sampling": Limit("Sampling", 1_000_000, 20_000_000, _SPLIT),
    "verify": Limit("Exact verification", 5000, inf, _ESTIMATE),
    "decompose": Limit("Expander decomposition", 5000, inf, "Decompose smaller parts."),
}


def check_size(vertices: int, task: str, edges: int = 0) -> None:
    """Refuse a graph that would not fit in memory or finish, before any work on it."""
    limit = LIMITS[task]
    for count, most, unit in (vertices, limit.vertices, "nodes"), (edges, limit.edges, "edges"):
        if count > most:
            raise InputError(
                f"The graph is too large. {limit.name} has a limit of {most:,} {unit}, "
                f"and this graph has {count:,}. {limit.remedy}"
            )
