"""What every result of `sparsify` promises, checked on adjacency matrices."""

import copy

import networkx as nx
import numpy as np
import pytest
import scipy.sparse as sp

import discwalk as dw


def dense(graph):
    if isinstance(graph, nx.Graph):
        return nx.to_numpy_array(graph)
    return graph.astype(float).toarray() if sp.issparse(graph) else graph.astype(float)


def checked(graph, **options):
    """Sparsify, and assert every promise."""
    untouched = copy.deepcopy(graph)
    result = dw.sparsify(graph, **options)
    before, after = dense(graph), dense(result.graph)
    np.testing.assert_array_equal(before, dense(untouched))
    assert type(result.graph) is type(graph)
    assert after.min(initial=0) >= 0
    assert not after[before == 0].any()
    np.testing.assert_array_equal(after.diagonal(), before.diagonal())
    if isinstance(graph, nx.Graph):
        assert list(result.graph.nodes(data=True)) == list(graph.nodes(data=True))
        assert result.edges == result.graph.number_of_edges()
    else:
        directed = not np.array_equal(before, before.T)
        assert result.edges == np.count_nonzero(after if directed else np.triu(after))
    if options.get("method", "fast") in ("fast", "dense", "iterative", "paper"):
        for axis in 0, 1:
            np.testing.assert_allclose(after.sum(axis), before.sum(axis), rtol=1e-9)
    measured = dw.approximation_error(
        graph, result.graph, notion=options.get("notion"), vectors=options.get("vectors")
    )
    assert result.error == pytest.approx(measured, rel=2e-3, abs=1e-9)
    assert result.error <= options.get("eps", np.finfo(float).max)
    assert result.edges <= options.get("edges", np.inf)
    return result


def vectors_for(notion, n, count=300):
    return np.random.default_rng(0).normal(size=(count, n)) if notion == "sketch" else None
