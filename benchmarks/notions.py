"""Measure the fast method on each notion, and what it costs to give `eps` instead of `edges`.

    python benchmarks/notions.py [FILE[:WEIGHT] ...] [--resistances FILE[:WEIGHT] ...]

Each file is sparsified once, to eps = 0.5, by its default notion. The undirected graphs after
--resistances join the comparison of resistance sparsifiers with spectral ones.
"""

import argparse
from collections import defaultdict
from pathlib import Path

import networkx as nx
import numpy as np
from scipy.spatial.distance import pdist, squareform
from sparsifiers import BUILT_IN, load, run_sparsify

import discwalk as dw

TARGETS = {
    "spectral": (0.2, 0.6),
    "unit_circle": (0.25, 0.5),
    "singular_value": (0.25, 0.5),
    "resistance": (0.08, 0.2),
    "sketch": (0.04, 0.1),
}


def options_for(notion: str, n: int, count: int) -> dict:
    vectors = np.random.default_rng(0).normal(size=(count, n)) if notion == "sketch" else None
    return {"notion": notion, "vectors": vectors}


def single_runs(files: list[str]) -> None:
    runs = {
        f"K100, {notion}": (load("K100"), {"edges": 800, **options_for(notion, 100, 5000)})
        for notion in ("unit_circle", "sketch", "resistance")
    }
    runs["complete digraph on 60"] = nx.complete_graph(60, nx.DiGraph), {"edges": 960}
    runs |= {Path(name).name: (load(name), {"eps": 0.5}) for name in files}
    print(f"{'input':26} edges   error  seconds")
    for name, (graph, options) in runs.items():
        row = run_sparsify(graph, **options)
        print(f"{name:24} {row.edges:7} {row.error:7.3f} {row.seconds:8.1f}", flush=True)


def nearest_neighbors(n: int, count: int) -> np.ndarray:
    distances = squareform(pdist(np.random.default_rng(0).normal(size=(n, 3))))
    near = distances.argsort(axis=1).argsort(axis=1) <= count
    return (near | near.T) * (1 - np.eye(n))


def gain_on_resistances(files: list[str]) -> None:
    """Divide a resistance sparsifier's error by the resistance error of a spectral sparsifier."""
    graphs = {name: load(name) for name in ("K100", *BUILT_IN)}
    graphs["neighbors"] = nearest_neighbors(150, 30)
    graphs["hubs"] = nx.to_numpy_array(nx.barabasi_albert_graph(150, 22, seed=0))
    graphs |= {Path(name).name: load(name) for name in files}
    ratios = []
    print(f"\n{'resistance / spectral':42}   4n    8n   16n")
    for name, graph in graphs.items():
        row = []
        for edges in len(graph) * np.array([4, 8, 16]):
            if edges < np.count_nonzero(np.triu(graph)):
                spectral = dw.sparsify(graph, edges=edges, progress=False).graph
                rival = dw.approximation_error(graph, spectral, notion="resistance")
                row.append(run_sparsify(graph, edges=edges, notion="resistance").error / rival)
        print(f"{name:41}", *(f"{ratio:5.2f}" for ratio in row), flush=True)
        ratios += row
    print(f"mean {np.mean(ratios):.2f}, worst {max(ratios):.2f}, in {len(ratios)} cases")


def sketch_by_budget() -> None:
    """From 2,400 edges on, the degrees and all 2,000 energies can be kept exactly."""
    print("\nK400, 2,000 Gaussian vectors: edges    error  seconds")
    for per_node in 4, 8, 16, 32:
        row = run_sparsify(load("K400"), edges=400 * per_node, **options_for("sketch", 400, 2000))
        print(f"{per_node:27}n {row.edges:6} {row.error:8.1e} {row.seconds:8.1f}", flush=True)


def cost_of_eps() -> None:
    """Time each search against one run to the size that it found, and try 5% fewer edges."""
    graphs = [load(name) for name in ("K100", "blocks", "barbell", "digits")]
    cases = [(graph, notion) for graph in graphs for notion in TARGETS]
    digraphs = nx.complete_graph(60, nx.DiGraph), nx.gnp_random_graph(150, 0.3, 0, directed=True)
    cases += [(digraph, "singular_value") for digraph in digraphs]
    ratios, wasteful = defaultdict(list), defaultdict(int)
    for graph, notion in cases:
        options = options_for(notion, len(graph), 3000)
        for eps in TARGETS[notion]:
            found = run_sparsify(graph, eps=eps, **options)
            direct = run_sparsify(graph, edges=found.edges, **options)
            ratios[notion].append(found.seconds / direct.seconds)
            try:
                fewer = run_sparsify(graph, edges=int(found.edges / 1.05), **options)
            except ValueError:  # the result is already near the least budget that can be met
                continue
            wasteful[notion] += fewer.error <= eps
    print("\nnotion          time over edges mode   over 3 times   5% fewer would do")
    for notion, values in ratios.items():
        slow = f"{sum(value > 3 for value in values)} of {len(values)}"
        print(
            f"{notion:15} {min(values):13.1f} to {max(values):.1f} {slow:>14} {wasteful[notion]:19}"
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("files", nargs="*", help="extra graphs; FILE:NAME names the weight")
    parser.add_argument("--resistances", nargs="*", default=[], metavar="FILE")
    options = parser.parse_args()
    single_runs(options.files)
    gain_on_resistances(options.resistances)
    sketch_by_budget()
    cost_of_eps()
