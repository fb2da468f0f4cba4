"""Measure the iterative engine, at 8n edges and on one thread.

    python benchmarks/large.py sampling [FILE ...]  its error and time against sampling's
    python benchmarks/large.py dense [FILE ...]     its error against the dense engine's
    python benchmarks/large.py sizes                its time and memory as the graph grows
    python benchmarks/large.py eps                  the cost of giving eps instead of edges
    python benchmarks/large.py verifier [FILE ...]  the estimated error against the exact one
    python benchmarks/large.py solvers [FILE ...]   approx-chol against pyamg, if that is installed

Files are read as undirected and unweighted. Each run has a process of its own.
"""

import argparse
import multiprocessing
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import approx_chol
import networkx as nx
import numpy as np
import scipy.sparse as sp
from large_graphs import GENERATED, neighbors
from scipy.sparse.linalg import cg
from sparsifiers import Row, peak_megabytes, run_sparsify
from threadpoolctl import threadpool_limits

import discwalk as dw
from discwalk_core.graphs.edges import EdgeList
from discwalk_core.graphs.inputs import read_input
from discwalk_core.verify import forms, lanczos

PER_NODE = 8
SEEDS = 3


def graphs(n: int, files: list[str]) -> Iterator[tuple[str, sp.csr_array]]:
    for name in files:
        with warnings.catch_warnings(action="ignore"):
            network = nx.Graph(dw.read_graph(name))
        yield Path(name).name, nx.to_scipy_sparse_array(network, weight=None, dtype=float)
    for name, make in GENERATED.items():
        yield name, make(n)


def largest_component(adjacency: sp.csr_array) -> EdgeList:
    whole = read_input(adjacency).edges
    return whole.subgraph(max(whole.components(), key=len))[0]


def _run_here(adjacency: sp.csr_array, options: dict[str, Any]) -> Row:
    with threadpool_limits(1):
        row = run_sparsify(adjacency, **options)
    row.megabytes = peak_megabytes()
    return row


def run(adjacency: sp.csr_array, method: str, **options: Any) -> Row:
    target = {} if options.keys() & {"eps", "edges"} else {"edges": PER_NODE * adjacency.shape[0]}
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_run_here, adjacency, {"method": method} | target | options).result()


def against(rival: str, n: int, files: list[str]) -> None:
    print(f"graph | n | m | error | {rival} | ratio | seconds | {rival} | ratio | drift")
    ratios = []
    for name, adjacency in graphs(n, files):
        ours, seeds = run(adjacency, "iterative"), range(SEEDS if rival == "sampling" else 1)
        rows = sorted((run(adjacency, rival, seed=seed) for seed in seeds), key=lambda r: r.error)
        theirs = rows[len(rows) // 2]
        ratios.append(ours.error / theirs.error)
        print(
            f"{name} | {adjacency.shape[0]:,} | {sp.triu(adjacency).nnz:,} | {ours.error:#.3g} | "
            f"{theirs.error:#.3g} | {ratios[-1]:.2f} | {ours.seconds:.1f} | {theirs.seconds:.1f} | "
            f"{ours.seconds / theirs.seconds:.2g} | {ours.drift:.0e}",
            flush=True,
        )
    print(f"errors: geometric mean {np.exp(np.mean(np.log(ratios))):.3f}, worst {max(ratios):.3f}")


def sizes(files: list[str]) -> None:
    print("n | m | error | seconds | peak MB")
    # Each pair is a factor of ten apart, and all are past the size of exact verification.
    for n, count in (5_010, 50), (20_000, 40), (50_000, 50), (200_000, 40):
        adjacency = neighbors(n, count)
        row = run(adjacency, "iterative")
        figures = f"{row.error:.3f} | {row.seconds:.1f} | {row.megabytes:.0f}"
        print(f"{n:,} | {adjacency.nnz // 2:,} | {figures}", flush=True)


def eps(files: list[str]) -> None:
    print("graph | eps | edges for each node | error | seconds | times as long as with edges")
    for name, adjacency in graphs(6000, files):
        for target in 0.25, 0.5:
            found = run(adjacency, "iterative", eps=target)
            direct = run(adjacency, "iterative", edges=found.edges)
            print(
                f"{name} | {target} | {found.edges / adjacency.shape[0]:.1f} | {found.error:.3f} | "
                f"{found.seconds:.1f} | {found.seconds / direct.seconds:.1f}",
                flush=True,
            )


def verifier(files: list[str]) -> None:
    shortfalls = []
    for name, adjacency in graphs(3000, files):
        graph = largest_component(adjacency)
        exact, matrix = forms.spectral(graph), graph.as_directed().sparse()
        for method in "iterative", "sampling":
            result = dw.sparsify(matrix, edges=PER_NODE * graph.n, method=method, progress=False)
            other = read_input(result.graph).edges
            truth = exact(other)
            found = [1 - lanczos.spectral(graph, seed)(other) / truth for seed in range(SEEDS)]
            print(f"{name}, {method}: short by {min(found):.1e} to {max(found):.1e}", flush=True)
            shortfalls += found
    print(f"{len(shortfalls)} estimates: short by {min(shortfalls):.1e} to {max(shortfalls):.1e}")


def solvers(files: list[str]) -> None:
    import pyamg

    makers = {
        "approx-chol": approx_chol.factorize,
        "pyamg": lambda L: pyamg.smoothed_aggregation_solver(sp.csr_matrix(L)).aspreconditioner(),
    }
    print("graph | solver | set-up, s | one use, ms | a solve to 1e-6, ms")
    for name, adjacency in graphs(20_000, files):
        graph = largest_component(adjacency)
        L, flows = graph.laplacian(), np.random.default_rng(0).normal(size=graph.m)
        currents = graph.differences().T @ (np.sqrt(graph.weights) * flows)
        for label, make in makers.items():
            times = [time.perf_counter()]
            rough = make(L)
            times.append(time.perf_counter())
            rough.matvec(currents)
            times.append(time.perf_counter())
            failed = cg(L, currents, M=rough, rtol=1e-6, maxiter=100)[1]
            setup, use, solve = np.diff([*times, time.perf_counter()])
            ending = "no convergence" if failed else f"{1000 * solve:.0f}"
            print(f"{name} | {label} | {setup:.2f} | {1000 * use:.1f} | {ending}", flush=True)


PARTS = {
    "sampling": lambda files: against("sampling", 20_000, files),
    "dense": lambda files: against("dense", 1800, files),
} | {part.__name__: part for part in (sizes, eps, verifier, solvers)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("part", choices=PARTS)
    parser.add_argument("files", nargs="*", help="extra graphs")
    options = parser.parse_args()
    with threadpool_limits(1):
        PARTS[options.part](options.files)
