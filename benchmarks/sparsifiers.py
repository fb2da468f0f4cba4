"""Run the fast walk, the paper's walk, BSS and sampling side by side.

    python benchmarks/sparsifiers.py [FILE[:WEIGHT] ...]

Each graph gets the budget that greedy BSS uses in 8n steps. A graph named Kn, such as K300, is
complete. Each method runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import resource
import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from scipy.spatial.distance import pdist, squareform
from threadpoolctl import threadpool_limits

import discwalk as dw
from discwalk_core.baselines import bss
from discwalk_core.graphs.inputs import read_input
from discwalk_core.runtime import THREADED_FROM, blas_threads
from discwalk_core.verify.structure import degree_drift

METHODS = ("bss", "fast", "paper", "sampling")
PAPER_EDGES = 800
SEEDS = 5


def digits_kernel(sharpness: float) -> np.ndarray:
    from sklearn.datasets import load_digits

    distances = pdist(load_digits().data[:150], "sqeuclidean")
    return squareform(np.exp(-sharpness * distances / np.median(distances)))


BUILT_IN: dict[str, Callable[[], Any]] = {
    "blocks": lambda: nx.stochastic_block_model([60, 60], [[0.8, 0.02], [0.02, 0.8]], seed=0),
    "barbell": lambda: nx.barbell_graph(50, 0),
    "digits": lambda: digits_kernel(4),
    "narrow-digits": lambda: digits_kernel(22),
}
DEFAULT_GRAPHS = ["K100", "blocks", "barbell", "digits"]


@dataclass
class Row:
    edges: int
    error: float
    drift: float
    seconds: float
    megabytes: float = 0


def load(name: str) -> np.ndarray:
    if name[0] == "K" and name[1:].isdigit():
        return 1 - np.eye(int(name[1:]))
    if name in BUILT_IN:
        graph = BUILT_IN[name]()
    else:
        path, weight = (name, None) if Path(name).exists() else name.rsplit(":", 1)
        with warnings.catch_warnings(action="ignore"):
            graph = dw.read_graph(path, weight=weight)
    return nx.to_numpy_array(graph) if isinstance(graph, nx.Graph) else graph


def run_bss(adjacency: np.ndarray, per_node: float) -> Row:
    """One run of per_node·n steps on each component, timed without its verification."""
    whole = read_input(adjacency).edges
    multipliers, start = np.ones(whole.m), time.perf_counter()
    for terms in whole.components():
        part, _ = whole.subgraph(terms)
        with blas_threads(part.n):
            multipliers[terms] = bss(part, steps=round(per_node * part.n))
    seconds, result = time.perf_counter() - start, whole.reweighted(multipliers)
    error = dw.approximation_error(adjacency, result.adjacency())
    edges = result.m + int(np.count_nonzero(whole.loops))
    return Row(edges, error, degree_drift(whole, result), seconds)


def run_sparsify(adjacency: np.ndarray, **options: Any) -> Row:
    start = time.perf_counter()
    result = dw.sparsify(adjacency, progress=False, **options)
    return Row(result.edges, result.error, result.degree_drift, time.perf_counter() - start)


def run(
    adjacency: np.ndarray, method: str, target: dict[str, Any], per_node: float, threads: int | None
) -> Row:
    with threadpool_limits(threads):
        if method == "bss":
            row = run_bss(adjacency, per_node)
        else:
            seeds = range(SEEDS if method == "sampling" else 1)
            rows = [run_sparsify(adjacency, method=method, seed=seed, **target) for seed in seeds]
            row = sorted(rows, key=lambda row: row.error)[len(rows) // 2]
    row.megabytes = peak_megabytes()
    return row


def peak_megabytes() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def in_new_process(*arguments: Any) -> Row:
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(run, *arguments).result()


def eigendecomposition_seconds(n: int, threads: int | None) -> float:
    matrix, times = np.random.default_rng(0).normal(size=(n, n)), []
    with threadpool_limits(threads if n >= THREADED_FROM else 1):
        for _ in range(5):
            start = time.perf_counter()
            np.linalg.eigh(matrix + matrix.T)
            times.append(time.perf_counter() - start)
    return min(times)


def compare(name: str, options: argparse.Namespace) -> float | None:
    """Print a row for each method, and return the fast error over BSS's."""
    adjacency = load(name)
    n, graph = len(adjacency), read_input(adjacency).edges
    unit = eigendecomposition_seconds(n, options.threads)
    print(f"\n{Path(name).name}: n = {n}, m = {graph.m}; one eigh takes {unit:.4f} s")
    print("  method      edges   error   / BSS    drift  seconds    eighs  peak MB")
    rows: dict[str, Row] = {}

    def measure(label: str, method: str, **target: Any) -> None:
        try:
            row = in_new_process(adjacency, method, target, options.per_node, options.threads)
        except ValueError as refusal:
            print(f"  {label:9} {refusal}")
            return
        rows[label] = row
        ratio = (
            f"{row.error / rows['bss'].error:7.3f}" if "bss" in rows and rows["bss"].error else ""
        )
        print(
            f"  {label:9} {row.edges:7} {row.error:7.3f} {ratio:7} {row.drift:8.1g} "
            f"{row.seconds:8.2f} {row.seconds / unit:8.0f} {row.megabytes:8.0f}",
            flush=True,
        )

    for method in (method for method in METHODS if method in options.methods):
        if (method == "paper" and graph.m > PAPER_EDGES) or (method == "bss" and graph.directed):
            continue
        by_bss = "bss" in rows and not options.exact
        measure(method, method, edges=rows["bss"].edges if by_bss else round(options.per_node * n))
    if options.eps:
        measure("fast, eps", "fast", eps=options.eps)
    if "fast, eps" in rows:
        # If this row's error is above eps, the one before wasted under 5% of its edges.
        measure("fast, -5%", "fast", edges=int(rows["fast, eps"].edges / 1.05))
    if {"fast", "bss"} <= rows.keys() and rows["bss"].error:
        return rows["fast"].error / rows["bss"].error
    return None


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="*", help="extra graphs; FILE:NAME names the weight")
    parser.add_argument(
        "--graphs", nargs="*", default=DEFAULT_GRAPHS, help=f"Kn, {', '.join(BUILT_IN)}"
    )
    parser.add_argument("--methods", nargs="*", default=METHODS, choices=METHODS)
    parser.add_argument("--per-node", type=float, default=8, help="BSS steps for each node")
    parser.add_argument(
        "--exact", action="store_true", help="that many edges for each node instead"
    )
    parser.add_argument("--eps", type=float, help="also time the fast method to this error")
    parser.add_argument("--threads", type=int, help="BLAS threads for every method")
    options = parser.parse_args()
    ratios = [ratio for name in options.graphs + options.files if (ratio := compare(name, options))]
    if ratios:
        mean = np.exp(np.mean(np.log(ratios)))
        print(f"\nfast / BSS: geometric mean {mean:.3f}, worst {max(ratios):.3f}")
    if DEFAULT_GRAPHS is options.graphs:
        print("\nThe paper's walk needs a smaller graph:", end="")
        compare("K40", options)


if __name__ == "__main__":
    main()
