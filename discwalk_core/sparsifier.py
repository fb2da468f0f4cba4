"""The public `sparsify`: read the graph, run a method on its components, and verify the result."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .approximation import whole_error
from .arguments import check_choice, check_eta, check_target
from .arrays import Array
from .errors import InputError
from .graphs.edges import EdgeList
from .graphs.inputs import read_input, read_vectors, vertex_count
from .graphs.limits import DENSE_BY_DEFAULT, LIMITS, check_size
from .iterative.constants import LIGHTEST_CUT
from .methods import METHODS, BudgetTooSmall, Component, Request
from .notions import NOTIONS, Notion, choose_notion
from .recording import Recorder
from .runtime import progress_bar
from .trace import Trace
from .verify.lanczos import Estimate, upper_bound, worst_of
from .verify.structure import degree_drift

BASELINES = ("bss", "sampling")
DEGREE_PROMISE = 1e-9


@dataclass(frozen=True, repr=False, eq=False)
class Sparsifier:
    """A sparse graph, and how good it is.

    Attributes
    ----------
    graph : networkx graph, DataFrame, numpy array or scipy.sparse array
        A reweighted subgraph, of the same kind as the input and with all its nodes.
    error : float
        The least ε for the notion, measured by the verifier (for the directed unit circle, its
        certified upper bound). If a component has over 5,000 nodes, it is an estimate from below.
    error_bound : float
        `error` with its margin, which is 2% for an estimate and otherwise zero. This meets `eps`.
    confidence : float
        The chance that the true error is at most `error_bound`: 0.9999 for an estimate, else 1.
    edges : int
        How many edges `graph` has, self-loops included.
    degree_drift : float
        The largest relative change of a weighted degree, in or out.
    notion : str
        The notion that was used.
    trace : Trace
        The steps of the walk. Empty for the baselines, and if nothing had to go.
    method : str
        The method that ran. For ``"fast"`` it names the engine, which is ``"iterative"`` if any
        component needed that, and otherwise ``"dense"``. It stays ``"fast"`` if nothing had to go.
    """

    graph: Any
    error: float
    edges: int
    degree_drift: float
    notion: str
    trace: Trace
    method: str = "fast"

    @property
    def error_bound(self) -> float:
        return upper_bound(self.error)

    @property
    def confidence(self) -> float:
        return self.error.confidence if isinstance(self.error, Estimate) else 1.0

    def __repr__(self) -> str:
        error = f"{self.notion} error {self.error:.3g}"
        if isinstance(self.error, Estimate):
            error += f" (an estimate: {self.error.margin()})"
        engine = ", by the iterative engine" if self.method == "iterative" else ""
        return f"<Sparsifier: {self.edges} edges, {error}{engine}>"


def sparsify(
    graph: Any,
    *,
    eps: float | None = None,
    edges: int | None = None,
    notion: str | None = None,
    vectors: ArrayLike | None = None,
    method: str = "fast",
    weight: str | None = "weight",
    eta: float | None = None,
    phi: float | None = None,
    seed: int = 0,
    progress: bool | None = None,
) -> Sparsifier:
    """Find a reweighted subgraph with few edges that approximates `graph` (Theorems 1.2 to 1.6).

    Parameters
    ----------
    graph : networkx graph, DataFrame, numpy array or scipy.sparse array
        A networkx graph, or an adjacency matrix as a numpy or scipy.sparse array (asymmetric means
        directed), or a pandas DataFrame that holds a matrix or a list of edges. Weights are
        conductances. It is never changed.
    eps : float, optional
        The largest error allowed, in (0, 1). At worst every edge is kept.
    edges : int, optional
        The most edges that may remain, counting self-loops, which are always kept. Give exactly one
        of `eps` and `edges`.
    notion : str, optional
        ``"spectral"`` (the default if undirected), ``"singular_value"`` (the default if directed),
        ``"unit_circle"``, ``"standard"``, ``"sketch"`` or ``"resistance"``.
    vectors : array, optional
        For a sketch, a (k, n) array with its columns in node order.
    method : str
        ``"fast"`` is our variant of the walk and ``"paper"`` the paper's construction, for small
        graphs. Both are deterministic and keep each weighted degree to 1e-9. ``"bss"`` and
        ``"sampling"`` are baselines for the spectral notion, and do not. ``"dense"`` and
        ``"iterative"`` name the two engines of the fast method. Left to itself, it uses the
        iterative one for the spectral notion on components of over 2,000 nodes.
    weight : str or None
        The edge attribute that holds the weights, or None for an unweighted graph.
    eta : float, optional
        The η of the walks. By default each engine chooses its own. The iterative one has no η.
    phi : float, optional
        For the paper's method, the φ of its :func:`expander_decomposition`.
    seed : int
        For sampling.
    progress : bool, optional
        Show a progress bar. By default only for long runs in a notebook or terminal.

    Returns
    -------
    Sparsifier

    Raises
    ------
    ValueError
        For bad input, a graph too large or too ill-conditioned to certify, or a budget that cannot
        be met; then it names one that can.

    Examples
    --------
    >>> import networkx as nx, discwalk as dw
    >>> result = dw.sparsify(nx.complete_graph(60), edges=400)
    >>> result.graph.number_of_edges() <= 400, result.error < 0.35
    (True, True)
    >>> round(result.graph.degree(0, weight="weight"), 6)
    59.0
    """
    check_target(eps, edges, "edges")
    check_choice(method, "method", METHODS)
    check_eta(eta)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"seed must be a whole number, zero or more, not {seed!r}.")
    check_size(vertex_count(graph), "components")
    source = read_input(graph, weight)
    whole = source.edges
    chosen = choose_notion(whole, notion, vectors)
    if method in BASELINES and chosen is not NOTIONS["spectral"]:
        raise InputError(
            f"method={method!r} is a baseline for the spectral notion on undirected graphs: "
            f"for notion={chosen.name!r} use method='fast' or 'paper'."
        )
    if method == "iterative" and (not chosen.scales or eta is not None):
        raise InputError(
            "method='iterative' is for the spectral notion on undirected graphs, and takes no eta. "
            "Leave out method to use the dense engine, which takes up to 5,000 nodes."
        )
    tests = None if vectors is None else read_vectors(vectors, whole.n)
    trace = Trace(whole.m, np.stack([whole.tails, whole.heads], axis=1))
    loops = int(np.count_nonzero(whole.loops))

    s, error, ran = np.ones(whole.m), 0.0, method
    if edges is None or edges < whole.m + loops:
        components = _components(whole, chosen, tests, method, eta)
        fixed = loops + whole.m - sum(component.graph.m for component in components)
        budget = None if edges is None else int(edges) - fixed
        if budget is not None and not components:
            raise _budget_error(fixed, method)
        with progress_bar("Sparsifying", progress) as report:
            request = Request(eps, budget, eta, phi, int(seed), Recorder(trace), report)
            try:
                results = _run(components, method, request) if components else []
            except BudgetTooSmall as refusal:
                ran = _method_of(components, method)
                raise _budget_error(refusal.possible + fixed, ran) from None
            ran = _method_of(components, method)
            for component, result in zip(components, results, strict=True):
                s[component.terms] = result
            if tests is None:
                error = worst_of(part.measure(s[part.terms]) for part in components)
            else:
                error = whole_error(whole, whole.reweighted(s), chosen, tests)

    result = whole.reweighted(s)
    drift = degree_drift(whole, result)
    if method not in BASELINES and not drift <= DEGREE_PROMISE:
        raise InputError(
            f"The weights span too wide a range to keep degrees in float64 (drift {drift:.1g}): "
            "drop the lightest edges, or allow more edges."
        )
    rebuilt = source.rebuild(result)
    return Sparsifier(rebuilt, error, result.m + loops, drift, chosen.name, trace, ran)


def _components(
    whole: EdgeList, notion: Notion, vectors: Array | None, method: str, eta: float | None
) -> list[Component]:
    """Return the components that have an edge to spare, which a forest has not."""
    components = []
    for terms in whole.components():
        part, vertices = whole.subgraph(terms)
        carrier = part.degree_carrier()
        if carrier.m > carrier.n - len(carrier.components()):
            engine = _fast_engine(part, notion, eta) if method == "fast" else method
            check_size(part.n, engine, part.m)
            own = None if vectors is None else vectors[:, vertices]
            components.append(Component(terms, part, notion, own, engine))
    return components


def _fast_engine(part: EdgeList, notion: Notion, eta: float | None) -> str:
    if part.n <= DENSE_BY_DEFAULT or not notion.scales or eta is not None:
        return "dense"
    if part.n <= LIMITS["dense"].vertices:
        lightest_cut = part.weights[part.heaviest_forest()].min()
        if lightest_cut < LIGHTEST_CUT * part.weights.max():
            return "dense"
    return "iterative"


def _run(components: list[Component], method: str, request: Request) -> list[Array]:
    try:
        return METHODS[method](components, request)
    except (BudgetTooSmall, InputError):
        # The dense engine can meet smaller budgets, so it gets a turn if it fits.
        fits = all(part.graph.n <= LIMITS["dense"].vertices for part in components)
        if not (method == "fast" and fits and _method_of(components, method) == "iterative"):
            raise
    for part in components:
        part.method = "dense"
    return METHODS[method](components, request)


def _method_of(components: list[Component], asked: str) -> str:
    used = {part.method for part in components}
    return "iterative" if "iterative" in used else next(iter(used), asked)


def _budget_error(possible: int, method: str) -> InputError:
    if method == "iterative":
        return InputError(
            "That budget cannot be met: the iterative engine found no way to keep each component "
            "connected and every degree. Allow more edges (three for each node are nearly always "
            "enough), or give eps instead."
        )
    kept = "connected" if method in BASELINES else "connected and every degree"
    hint = " The fast method can go lower." if method == "paper" else ""
    return InputError(
        f"That budget cannot be met: this method needs {possible} edges to be sure of keeping each "
        f"component {kept}. Allow {possible} or more, or give eps instead.{hint}"
    )
