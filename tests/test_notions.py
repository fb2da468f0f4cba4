"""A notion is one object that no other file knows by name, and aiming at it must pay."""

import ast
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from promises import checked, vectors_for
from scipy.linalg import block_diag

import discwalk as dw
import discwalk_core
from discwalk.cli import main
from discwalk.course import digits_graph
from discwalk_core.notions import NOTIONS


@pytest.mark.parametrize("method", ["fast", "paper"])
def test_a_new_notion_works_in_both_engines_and_on_the_command_line(
    method, monkeypatch, tmp_path, capsys
):
    def doubled(graph, vectors):
        spectral = NOTIONS["spectral"].verifier(graph, vectors)
        return lambda other: 2 * spectral(other)

    notion = replace(NOTIONS["spectral"], name="doubled", verifier=doubled)
    monkeypatch.setitem(NOTIONS, "doubled", notion)
    graph, path = nx.complete_graph(16), str(tmp_path / "graph.csv")
    result = dw.sparsify(graph, eps=0.6, notion="doubled", method=method)
    assert result.edges < 120
    assert result.error == pytest.approx(2 * dw.approximation_error(graph, result.graph))
    assert result.error <= 0.6
    dw.write_graph(graph, path)
    assert main(["verify", path, path, "--notion", "doubled"]) == 0
    assert "doubled" in capsys.readouterr().out


def test_no_code_branches_on_the_name_of_a_notion():
    for path in Path(discwalk_core.__file__).parent.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Compare):
                compared = {n.value for n in ast.walk(node) if isinstance(n, ast.Constant)}
                # The baselines are for the spectral notion alone.
                assert not compared & (NOTIONS.keys() - {"spectral"}), path.name


def kernel(n):
    return nx.to_numpy_array(digits_graph(n))


def over_spectral(graph, edges):
    """A resistance sparsifier's error, over that of a spectral one with the same budget."""
    spectral = dw.sparsify(graph, edges=edges).graph
    rival = dw.approximation_error(graph, spectral, notion="resistance")
    return checked(graph, edges=edges, notion="resistance").error / rival


def test_aiming_at_resistances_never_loses_and_gains_on_average():
    graphs = [
        nx.complete_graph(50),
        nx.barbell_graph(25, 0),
        nx.complete_bipartite_graph(20, 30),
        nx.barabasi_albert_graph(60, 15, seed=0),
        block_diag(1 - np.eye(20), kernel(30)),
        kernel(60),
        kernel(60) ** 4,
    ]
    ratios = [over_spectral(graph, k * len(graph)) for graph in graphs for k in (4, 8)]
    assert max(ratios) < 1
    assert np.mean(ratios) < 0.85


def test_a_refinement_that_measures_worse_gives_way_to_the_spectral_sparsifier(monkeypatch):
    notion, graph = NOTIONS["resistance"], 1 - np.eye(20)

    def misled(edges, vectors):
        steering = notion.steering(edges, vectors)
        bias = np.random.default_rng(0).uniform(0, 1, edges.m)
        return steering._replace(goal=lambda x: steering.goal(x + bias))

    monkeypatch.setitem(NOTIONS, "resistance", replace(notion, steering=misled))
    result = dw.sparsify(graph, edges=80, notion="resistance")
    np.testing.assert_array_equal(result.graph, dw.sparsify(graph, edges=80).graph)
    np.testing.assert_array_equal(result.trace[-1].weights, result.graph[np.triu_indices(20, 1)])


@pytest.mark.parametrize("graph", [1 - np.eye(80), kernel(80)], ids=["K80", "kernel"])
def test_a_sketch_gains_with_every_budget_until_it_is_exact(graph):
    """From 480 edges on, the 80 degrees and all 400 energies can be kept exactly."""
    options = {"notion": "sketch", "vectors": vectors_for("sketch", 80, 400)}
    errors = [checked(graph, edges=count, **options).error for count in (200, 320, 1280, 2560)]
    assert errors[0] > errors[1] > 1e-4
    assert max(errors[2:]) < 1e-12
