"""The fast engine's parts: projection, pivoting, the forecast, the trace and the runtime."""

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import minimize
from threadpoolctl import threadpool_info, threadpool_limits

import discwalk as dw
from discwalk.course import digits_graph
from discwalk.figures.sweeps import small_sets
from discwalk_core import runtime, trace
from discwalk_core.fast import walk as fast
from discwalk_core.fast.constants import LARGEST_SHARE
from discwalk_core.fast.forecast import Forecast, share
from discwalk_core.fast.pivoting import pivot_down
from discwalk_core.fast.plane import Plane
from discwalk_core.fast.refine import _newton_move
from discwalk_core.graphs.inputs import read_input


def degree_plane(graph, dense):
    matrix = read_input(graph).edges.incidence()
    return Plane.through_ones(matrix.toarray() if dense else matrix)


@pytest.mark.parametrize("dense", [False, True])
@pytest.mark.parametrize("graph", [nx.complete_graph(7), nx.complete_bipartite_graph(4, 5)])
def test_projection_agrees_with_a_general_solver(graph, dense):
    plane, rng = degree_plane(graph, dense), np.random.default_rng(0)
    m = graph.number_of_edges()
    point, mobility = rng.normal(1, 2, m), rng.uniform(0.1, 1, m)
    rows = degree_plane(graph, True).matrix[nx.is_bipartite(graph) :]
    reference = minimize(
        lambda t: np.sum((t - point) ** 2 / mobility),
        np.ones(m),
        bounds=[(0, 2)] * m,
        constraints={"type": "eq", "fun": lambda t: rows @ t - 1},
        tol=1e-13,
    )
    np.testing.assert_allclose(plane.project(point, 0, 2, mobility, 1e-12), reference.x, atol=1e-5)


def test_an_empty_intersection_is_not_projected_onto():
    plane = degree_plane(nx.complete_graph(5), dense=False)
    assert plane.project(np.ones(10), 0, 0.9, np.ones(10), 1e-3) is None


@pytest.mark.parametrize("dense", [False, True])
def test_pivoting_reaches_the_floor(dense):
    plane, protected = degree_plane(nx.complete_graph(30), dense), np.arange(29)
    t = pivot_down(plane, np.ones(435), 59, protected)
    assert np.count_nonzero(t) <= 59
    assert t.min() == 0
    np.testing.assert_array_equal(t[protected], 1)
    np.testing.assert_allclose(plane.matrix @ t, 1, atol=1e-12)


def test_a_full_history_gives_newtons_move():
    rng = np.random.default_rng(0)
    root, slope = rng.normal(size=(5, 5)), rng.normal(size=5)
    hessian = root.T @ root
    history = [(move, hessian @ move) for move in np.linalg.inv(root).T]  # conjugate moves
    np.testing.assert_allclose(_newton_move(slope, history, 1), -np.linalg.solve(hessian, slope))


def test_forecast_matches_its_definition():
    leverage = 10 ** np.random.default_rng(0).uniform(-20, 0, 2000)
    forecast = Forecast(leverage)
    for count in 30, 300, 1500:
        cap = forecast.cap(count)
        assert np.minimum(leverage / cap, 1).sum() == pytest.approx(count, rel=0.01)
        variance = leverage @ np.maximum(cap - leverage, 0)
        assert forecast.spread(count) == pytest.approx(np.sqrt(variance / leverage.sum()), rel=0.02)


def test_equal_problems_share_a_budget_equally_and_wholly():
    shares = share(100, [Forecast(np.full(90, 0.1))] * 3, [10] * 3, [90] * 3)
    assert sorted(shares) == [33, 33, 34]


def test_trace_stays_bounded_and_keeps_its_ends(monkeypatch):
    graph = nx.complete_graph(30)
    whole = dw.sparsify(graph, edges=150).trace
    monkeypatch.setattr(trace, "MAX_COORDINATES", 100)
    monkeypatch.setattr(trace, "MAX_BYTES", 50_000)
    thin = dw.sparsify(graph, edges=150).trace
    assert len(thin) <= 13 < len(whole)
    assert len(thin.tracked) == len(thin.pairs) == 100
    for kept, step in zip(thin, [*whole[: -1 : thin.stride], whole[-1]], strict=True):
        np.testing.assert_array_equal(kept.weights, step.weights[thin.tracked])
        assert kept.support == np.count_nonzero(step.weights)


def thread_counts():
    return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}


def test_small_problems_take_one_thread_and_large_ones_all():
    with threadpool_limits(2):
        with runtime.blas_threads(100):
            assert thread_counts() == {1}
        with runtime.blas_threads(1000):
            assert max(thread_counts()) == 2


@pytest.mark.parametrize("method", ["fast", "paper", "bss", "sampling"])
def test_an_interrupt_leaves_everything_as_it_was(method, monkeypatch, capsys):
    def interrupted(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(fast, "advance", interrupted)
    monkeypatch.setattr("discwalk_core.rounds.traced_walk", interrupted)
    monkeypatch.setattr("discwalk_core.baselines.bss_states", interrupted)
    monkeypatch.setattr("discwalk_core.baselines._sampler", interrupted)
    graph = nx.complete_graph(20)
    with threadpool_limits(2):
        # A notebook keeps the traceback, and with it every frame that was running.
        with pytest.raises(KeyboardInterrupt) as kept:
            dw.sparsify(graph, edges=80, method=method, progress=True)
        assert kept.traceback and thread_counts() == {2}
    assert nx.utils.graphs_equal(graph, nx.complete_graph(20))
    assert capsys.readouterr().err.endswith("\r"), "the bar was wiped"


@pytest.mark.parametrize("method", ["fast", "paper", "bss"])
def test_progress_shows_when_asked_and_not_in_a_pipe(method, capsys):
    dw.sparsify(nx.complete_graph(12), edges=50, method=method)
    assert capsys.readouterr() == ("", "")
    dw.sparsify(nx.complete_graph(12), edges=50, method=method, progress=True)
    assert "Sparsifying" in capsys.readouterr().err


@pytest.mark.parametrize("eta", [None, 3000.0])
def test_no_outlier_takes_over_the_potential_unless_eta_is_given(eta):
    options = {"notion": "sketch", "vectors": small_sets(60, 4), "eta": eta}
    run = dw.sparsify(nx.barbell_graph(30, 0), edges=400, **options)
    walk = [step for step in run.trace if step.phase == "walk"]
    share = max(step.density.max() / step.density.mean() for step in walk)
    assert (share <= LARGEST_SHARE) == (eta is None)
    assert eta is None or {step.eta for step in walk} == {eta}


@pytest.mark.parametrize(("n", "edges"), [(60, 540), (60, 720), (80, 720)])
def test_a_crowd_of_light_edges_does_not_cost_the_lead_over_bss(n, edges):
    graph = digits_graph(n)
    fast_error, bss_error = (
        dw.sparsify(graph, edges=edges, method=method).error for method in ("fast", "bss")
    )
    assert fast_error < 0.85 * bss_error
