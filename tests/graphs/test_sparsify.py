"""The quality that `sparsify` reaches, by each method and for each notion."""

import re

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp
from definitions import eulerian, literal_error
from promises import checked, dense, vectors_for
from scipy.spatial.distance import pdist, squareform

import discwalk as dw
from discwalk_core import methods


def test_papers_method_on_k24():
    result = checked(nx.complete_graph(24), edges=140, method="paper")
    assert result.error < 0.5
    assert result.error == pytest.approx(
        literal_error(1 - np.eye(24), dense(result.graph), "spectral")
    )


@pytest.mark.parametrize(
    ("notion", "bar"),
    [("spectral", 0.35), ("unit_circle", 0.37), ("sketch", 0.065), ("resistance", 0.085)],
)
def test_fast_method_on_k100(notion, bar):
    vectors = vectors_for(notion, 100, 5000)
    assert checked(nx.complete_graph(100), edges=800, notion=notion, vectors=vectors).error < bar


def test_fast_method_on_the_complete_digraph():
    assert checked(nx.complete_graph(60, nx.DiGraph), edges=960).error <= 0.32


@pytest.mark.slow
@pytest.mark.parametrize("notion", ["unit_circle", "singular_value", "sketch", "resistance"])
def test_papers_method_thins_a_barbell(notion):
    options = {"notion": notion, "vectors": vectors_for(notion, 40), "method": "paper"}
    assert checked(nx.barbell_graph(20, 0), eps=0.6, **options).edges < 0.7 * 381


def test_papers_method_thins_the_complete_digraph():
    assert checked(nx.complete_graph(18, nx.DiGraph), eps=0.6, method="paper").edges < 0.7 * 306


def sides_moved(notion):
    """Which of a barbell's two cliques each step of the paper's method moves."""
    options = {"notion": notion, "vectors": vectors_for(notion, 24), "method": "paper"}
    result = checked(nx.barbell_graph(12, 0), edges=110, phi=0.5, **options)
    return {
        tuple(np.unique(result.trace.pairs[s.move.direction != 0] // 12))
        for s in result.trace
        if s.move
    }


@pytest.mark.parametrize("notion", ["singular_value", "resistance"])
def test_papers_method_walks_each_expander_alone(notion):
    assert sides_moved(notion) == {(0,), (1,)}


def test_papers_method_sketches_all_expanders_at_once():
    assert sides_moved("sketch") == {(0, 1)}


@pytest.mark.parametrize("method", ["fast", "paper"])
@pytest.mark.parametrize("notion", ["standard", "unit_circle"])
def test_eulerian_digraphs(method, notion):
    graph = eulerian(11, np.random.default_rng(0), cycles=40)
    assert checked(graph, eps=0.5, notion=notion, method=method).edges < 0.9 * np.count_nonzero(
        graph
    )


def kernel_graph(orders):
    distances = pdist(np.random.default_rng(0).normal(size=(60, 2)), "sqeuclidean")
    return squareform(10 ** (-orders * distances / distances.max()))


@pytest.mark.parametrize(
    "graph",
    [1 - np.eye(60), kernel_graph(3), kernel_graph(20), dense(nx.barabasi_albert_graph(60, 15, 0))],
    ids=["complete", "wide kernel", "narrow kernel", "hubs"],
)
def test_fast_method_beats_bss_which_beats_sampling(graph):
    errors = [
        checked(graph, edges=420, method=method).error for method in ("fast", "bss", "sampling")
    ]
    assert errors[0] < 0.93 * errors[1]
    assert errors[1] < errors[2]


@pytest.mark.parametrize("graph", [1 - np.eye(60), kernel_graph(20)], ids=["complete", "kernel"])
@pytest.mark.parametrize("eps", [0.25, 0.5])
def test_eps_mode_wastes_few_edges(graph, eps):
    result = checked(graph, eps=eps)
    assert dw.sparsify(graph, edges=int(result.edges / 1.06)).error > eps
    assert result.trace[-1].support == result.edges


def test_sketches_and_resistances_need_fewer_edges_as_eps_falls():
    """The slope of edges against 1/ε on log axes, from 3n to 16n edges."""

    def slope(notion):
        options = {"notion": notion, "vectors": vectors_for(notion, 80, 3000)}
        budgets = [240, 420, 730, 1280]
        errors = [dw.sparsify(1 - np.eye(80), edges=count, **options).error for count in budgets]
        return np.polyfit(-np.log(errors), np.log(budgets), 1)[0]

    assert max(slope("sketch"), slope("resistance")) < 0.8 * slope("spectral")


@pytest.mark.parametrize("method", ["fast", "paper", "bss", "sampling"])
def test_same_input_gives_the_same_bits(method):
    first, second = (dw.sparsify(1 - np.eye(14), edges=60, method=method) for _ in range(2))
    assert first.graph.tobytes() == second.graph.tobytes()


@pytest.mark.parametrize("method", ["fast", "paper", "bss", "sampling"])
@pytest.mark.parametrize("budget", [0, 9])
def test_an_impossible_budget_names_one_that_works(method, budget):
    graph = nx.disjoint_union_all([nx.complete_graph(12), nx.complete_graph(5), nx.path_graph(4)])
    graph.add_edge(0, 0)
    with pytest.raises(ValueError, match="cannot be met") as refusal:
        dw.sparsify(graph, edges=budget, method=method)
    possible = int(re.search(r"Allow (\d+)", str(refusal.value))[1])
    assert checked(graph, edges=possible, method=method).edges < graph.number_of_edges()


def test_a_graph_within_its_budget_is_not_factored(monkeypatch):
    monkeypatch.setattr(methods.Component, "verifier", None)
    result = dw.sparsify(nx.complete_graph(9), edges=36)
    assert (result.edges, result.error, len(result.trace)) == (36, 0, 0)


def test_components_are_solved_separately():
    """Together they are past the size limit, and each is far within it."""
    graph = nx.disjoint_union_all(
        [nx.complete_graph(30), nx.path_graph(6000), nx.complete_graph(20)]
    )
    result = dw.sparsify(graph, edges=5999 + 250)
    errors = [
        dw.approximation_error(graph.subgraph(nodes), result.graph.subgraph(nodes))
        for nodes in (range(30), range(6030, 6050))
    ]
    assert result.error == pytest.approx(max(errors))
    assert max(errors) < 1.25 * min(errors)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        (sp.coo_array((10**9, 10**9)), {}, "too large"),
        (nx.cycle_graph(5001), {"method": "dense"}, "5,000 nodes.*iterative.*split"),
        (nx.complete_graph(80), {"method": "paper"}, "3,000 edges.*fast method"),
        (nx.cycle_graph(1001), {"method": "bss"}, "1,000 nodes.*fast method"),
        (nx.complete_graph(5), {"method": "bss", "notion": "resistance"}, "spectral notion"),
        (nx.complete_graph(5, nx.DiGraph), {"method": "sampling"}, "'fast' or 'paper'"),
        (nx.complete_graph(5, nx.DiGraph), {"notion": "spectral"}, "singular_value"),
        (nx.complete_graph(5), {"notion": "sketch"}, "needs `vectors`"),
        (nx.complete_graph(5), {"notion": "sketch", "vectors": np.ones((5, 3))}, "transpose"),
        (nx.complete_graph(5), {"method": "best"}, "Unknown method"),
        (nx.complete_graph(5), {"edges": 5}, "exactly one"),
        (nx.complete_graph(5), {"seed": -1}, "seed"),
        (5 * np.eye(5) - 1, {}, "Laplacian"),
    ],
)
def test_refusals_say_what_to_do(graph, options, cause):
    with pytest.raises(ValueError, match=cause):
        dw.sparsify(graph, eps=0.5, **options)
