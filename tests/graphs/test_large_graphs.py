"""The iterative engine and the Lanczos verifier, against dense linear algebra and closed forms."""

import pickle
import re

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from promises import checked
from scipy.linalg import block_diag, eigh, pinvh

import discwalk as dw
from discwalk.cli import main
from discwalk.course import digits_graph, photo_graph
from discwalk_core import sparsifier
from discwalk_core.graphs.inputs import read_input
from discwalk_core.graphs.limits import LIMITS
from discwalk_core.iterative import constants, walk
from discwalk_core.iterative.circuit import Circuit
from discwalk_core.iterative.probes import probe
from discwalk_core.verify import forms, lanczos


def edges_of(graph):
    return read_input(graph).edges


def two_cliques(n, across):
    return np.kron([[1, 0], [0, 1]], 1 - np.eye(n)) + np.kron([[0, 1], [1, 0]], across)


def spread_weights(n, orders, seed=0):
    upper = np.triu(10 ** np.random.default_rng(seed).uniform(0, orders, (n, n)), 1)
    return upper + upper.T


@pytest.fixture
def small_limits(monkeypatch):
    """Make 30 nodes large for the default, and 50 too large for dense matrices."""
    monkeypatch.setattr(sparsifier, "DENSE_BY_DEFAULT", 30)
    for task in "dense", "verify":
        monkeypatch.setitem(LIMITS, task, LIMITS[task]._replace(vertices=50))


GRAPHS = {
    "complete": lambda: 1 - np.eye(100),
    "bipartite": lambda: nx.complete_bipartite_graph(30, 90),
    "hubs": lambda: nx.barabasi_albert_graph(150, 15, seed=0),
    "digits": lambda: nx.to_numpy_array(digits_graph(100)),
    "light cut": lambda: two_cliques(50, np.full((50, 50), 1e-12)),
    "tiny weights and loops": lambda: sp.csr_array(np.full((80, 80), 1e-200)),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_the_promises_hold_and_the_error_is_far_below_samplings(name):
    graph = GRAPHS[name]()
    budget = 8 * edges_of(graph).n + np.count_nonzero(edges_of(graph).loops)
    result = checked(graph, edges=budget, method="iterative")
    assert (result.method, result.confidence, result.error_bound) == ("iterative", 1, result.error)
    assert result.error < 0.6 * dw.sparsify(graph, edges=budget, method="sampling").error


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.integers(4, 30), st.sampled_from([0, 3, 12]), st.floats(0.3, 1), st.integers(0, 99))
def test_any_small_graph_keeps_the_promises(n, orders, density, seed):
    present = nx.to_numpy_array(nx.gnp_random_graph(n, density, seed))
    checked(spread_weights(n, orders, seed) * present, edges=4 * n, method="iterative")


def test_steering_lowers_the_error_to_near_the_dense_engines(monkeypatch):
    graph = photo_graph(32, radius=4)[1]
    budget = 6 * graph.shape[0]
    steered = dw.sparsify(graph, edges=budget, method="iterative").error
    assert steered < 1.35 * dw.sparsify(graph, edges=budget, method="dense").error

    def blind(*arguments):
        slopes = probe(*arguments)
        return slopes._replace(gradient=np.random.default_rng(0).permutation(slopes.gradient))

    monkeypatch.setattr(walk, "probe", blind)
    assert steered < 0.8 * dw.sparsify(graph, edges=budget, method="iterative").error


def test_estimated_leverages_match_the_pseudoinverse(monkeypatch):
    monkeypatch.setattr(constants, "LEVERAGE_PROBES", 2000)
    graph = edges_of(spread_weights(30, 4))
    B = graph.differences().toarray()
    exact = graph.weights * np.diag(B @ pinvh(nx_laplacian(graph)) @ B.T)
    np.testing.assert_allclose(Circuit(graph).leverage(), exact, rtol=0.15)


def nx_laplacian(graph):
    return nx.laplacian_matrix(nx.from_numpy_array(graph.adjacency())).toarray()


def test_the_probes_find_the_slope_that_finite_differences_give(monkeypatch):
    """On so few nodes the factor is exact. With p(λ) = λ² - r²/4, f' = λ p² integrates to p³/6."""
    monkeypatch.setattr(constants, "PROBES", 4000)
    graph, width = edges_of(spread_weights(7, 1)), 0.3
    s = np.random.default_rng(1).uniform(0.2, 1.8, graph.m)

    def potential(s):
        pencil = nx_laplacian(graph.reweighted(s))[1:, 1:], nx_laplacian(graph)[1:, 1:]
        return np.sum(((eigh(*pencil, eigvals_only=True) - 1) ** 2 - width**2 / 4) ** 3) / 6

    exact = np.array([potential(s + step) - potential(s - step) for step in 1e-5 * np.eye(graph.m)])
    found = probe(Circuit(graph), np.ones(graph.m), s, 2, width, np.random.default_rng(0)).gradient
    assert found @ exact > 0.995 * np.linalg.norm(found) * np.linalg.norm(exact)


def test_every_run_is_the_same_and_its_trace_ends_on_the_result():
    first, second = (dw.sparsify(1 - np.eye(60), edges=400, method="iterative") for _ in range(2))
    np.testing.assert_array_equal(first.graph, second.graph)
    last = first.trace[-1]
    np.testing.assert_allclose(first.graph[*first.trace.pairs.T], last.weights)
    assert {step.phase for step in first.trace} == {"walk", "polish"}
    assert last.support == first.edges and 0.7 * first.error < last.error < 1.2 * first.error


def test_an_interrupt_stops_the_walk_and_wipes_the_bar(monkeypatch, capsys):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(walk, "polish", interrupted)
    graph = nx.complete_graph(30)
    with pytest.raises(KeyboardInterrupt):
        dw.sparsify(graph, edges=150, method="iterative", progress=True)
    assert nx.utils.graphs_equal(graph, nx.complete_graph(30))
    shown = capsys.readouterr().err
    assert "Sparsifying" in shown and shown.endswith("\r")


@pytest.mark.parametrize(
    ("graph", "options", "ran"),
    [
        (1 - np.eye(30), {}, "dense"),
        (1 - np.eye(31), {}, "iterative"),
        (block_diag(1 - np.eye(20), 1 - np.eye(31)), {}, "iterative"),
        (1 - np.eye(31), {"method": "dense"}, "dense"),
        (1 - np.eye(31), {"eta": 50}, "dense"),
        (1 - np.eye(31), {"notion": "unit_circle"}, "dense"),
        (two_cliques(20, 1e-16 * np.eye(20)), {}, "dense"),
        (1 - np.eye(31), {"method": "sampling"}, "sampling"),
        (1 - np.eye(9), {}, "fast"),
    ],
)
def test_the_result_says_which_engine_ran(graph, options, ran, small_limits):
    assert checked(graph, edges=250, **options).method == ran


def test_the_dense_engine_gets_a_budget_that_the_iterative_one_cannot_meet(
    small_limits, monkeypatch
):
    monkeypatch.setattr(walk, "cut", lambda *arguments: None)
    assert checked(1 - np.eye(40), edges=100).method == "dense"
    for n, method in (40, "iterative"), (60, "fast"):
        with pytest.raises(ValueError, match="cannot be met.*Allow more"):
            dw.sparsify(1 - np.eye(n), edges=100, method=method)


@pytest.mark.parametrize("method", ["fast", "sampling"])
def test_eps_is_met_with_the_margin(method, small_limits):
    graph = block_diag(1 - np.eye(70), 1 - np.eye(12))
    result = checked(graph, eps=0.5, method=method)
    exact = forms.spectral(edges_of(graph))(edges_of(result.graph))
    assert 0.4 < exact == pytest.approx(result.error, rel=1e-3)
    assert result.error <= result.error_bound <= 0.5
    assert result.confidence == 0.9999 and "estimate" in repr(result)


def test_the_search_counts_the_margin(small_limits, monkeypatch):
    monkeypatch.setattr(lanczos, "MARGIN", 0.5)
    result = dw.sparsify(1 - np.eye(70), eps=0.6)
    assert result.error <= 0.4 and result.error_bound == pytest.approx(1.5 * result.error)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (nx.complete_graph(60, nx.DiGraph), {}, "limit of 50 nodes.*undirected"),
        (nx.complete_graph(60), {"notion": "resistance"}, "limit of 50 nodes.*leave out notion"),
        (nx.complete_graph(9), {"method": "iterative", "notion": "resistance"}, "spectral notion"),
        (nx.complete_graph(9), {"method": "iterative", "eta": 2}, "takes no eta"),
    ],
)
def test_what_needs_the_dense_engine_is_told_so(graph, options, cause, small_limits):
    with pytest.raises(ValueError, match=cause):
        dw.sparsify(graph, eps=0.5, **options)


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.integers(2, 150), st.sampled_from([0, 3, 12]), st.integers(0, 99))
def test_the_estimate_is_just_below_the_exact_error(n, orders, seed):
    graph = edges_of(spread_weights(n, orders, seed))
    other = graph.reweighted(np.random.default_rng(seed).choice([0, 0.5, 1, 3], graph.m))
    estimate, exact = lanczos.spectral(graph, seed)(other), forms.spectral(graph)(other)
    assert 0.99 * exact <= estimate <= 1.0005 * exact and exact <= estimate.bound


@pytest.mark.parametrize("factor", [0.25, 1.5])
def test_one_changed_edge_is_found_among_many_thousands(factor):
    """On a cycle of n unit edges, each has the leverage 1 - 1/n."""
    n = 6000
    cycle = nx.cycle_graph(n)
    other = cycle.copy()
    other.add_edge(7, 8, weight=factor)
    error = dw.approximation_error(cycle, other)
    assert error == pytest.approx(abs(factor - 1) * (1 - 1 / n), rel=1e-6)
    assert "estimate" in repr(error) and str(error) == str(float(error))
    assert pickle.loads(pickle.dumps(error)).bound == error.bound == pytest.approx(1.02 * error)


def test_a_crowded_spectrum_is_estimated_within_the_margin():
    """The edges of a path are independent, so the changes of their weights are the eigenvalues."""
    n = 20_000
    path = sp.diags_array(np.ones(n - 1), offsets=1)
    other = sp.diags_array(np.linspace(0.6, 1.39, n - 1), offsets=1)
    error = dw.approximation_error(path + path.T, other + other.T)
    assert 0.99 * 0.4 < error <= 0.4 <= error.bound


def test_new_edges_and_changed_loops_are_measured():
    graph = edges_of(nx.cycle_graph(40))
    chord = edges_of(nx.compose(nx.cycle_graph(40), nx.Graph([(0, 20)])))
    assert lanczos.spectral(graph)(chord) == pytest.approx(10)  # the resistance across the cycle
    assert lanczos.spectral(graph)(graph) == 0


def test_a_preconditioner_that_hides_a_cut_gives_an_error_and_no_number(monkeypatch):
    class Grounded:
        """Ties the two cliques together, so its own measure of the residual looks small."""

        def solve(self, currents):
            return currents * (np.arange(40) % 20 > 0)

    monkeypatch.setattr(lanczos.approx_chol, "factorize", lambda matrix: Grounded())
    with pytest.raises(ValueError, match="did not converge"):
        lanczos.spectral(edges_of(two_cliques(20, 1e-9 * np.eye(20))))


def test_a_cut_too_light_for_float64_is_refused(small_limits):
    with pytest.raises(ValueError, match="did not converge.*light edges"):
        dw.sparsify(two_cliques(30, 1e-40 * np.eye(30)), edges=400)


@pytest.mark.slow
def test_a_photograph_past_the_dense_limit_just_works():
    graph = photo_graph(7, radius=4)[1]
    budget = 8 * graph.shape[0]
    ours, sampled = (dw.sparsify(graph, edges=budget, method=m) for m in ("fast", "sampling"))
    assert ours.method == "iterative" and max(ours.edges, sampled.edges) <= budget
    np.testing.assert_allclose(ours.graph.sum(axis=1), graph.sum(axis=1), rtol=1e-9)
    assert ours.error_bound < 0.5 * sampled.error


def test_the_command_line_says_what_ran_and_that_the_error_is_an_estimate(
    small_limits, tmp_path, capsys
):
    first, second = str(tmp_path / "graph.csv"), str(tmp_path / "sparse.csv")
    dw.write_graph(nx.complete_graph(60), first)
    assert main(["sparsify", first, "--edges", "400", "-o", second]) == 0
    said = capsys.readouterr().out
    assert "Method: iterative" in said
    found = re.search(r"Estimated error.*: (.*), at most (.*) with 99.99% confidence", said)
    error, bound = map(float, found.groups())
    assert main(["verify", first, second, "--eps", str(1.001 * bound)]) == 0
    assert main(["verify", first, second, "--eps", str((error + bound) / 2)]) == 3
    assert "may be above" in capsys.readouterr().out
