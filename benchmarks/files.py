"""Time the reading and writing of a large edge list, as the command line does them.

    python benchmarks/files.py [--edges M] [--nodes N] [EXTENSION ...]

Each measurement runs in a process of its own, so that its peak memory is its own. Writing includes
the check that the file reads back to the same graph.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from sparsifiers import peak_megabytes

from discwalk.files import read_graph, read_graph_file, write_graph
from discwalk_core.graphs.labeled import LabeledEdges


def random_edges(nodes: int, edges: int, named: bool) -> LabeledEdges:
    """Distinct pairs of nodes, with weights that need all 17 digits."""
    rng = np.random.default_rng(0)
    tails, heads = np.sort(rng.integers(nodes, size=(2, edges * 11 // 10)), axis=0)
    keys = rng.permutation(np.unique((tails * nodes + heads)[tails < heads]))[:edges]
    labels = [f"node{node}" for node in range(nodes)] if named else range(nodes)
    return LabeledEdges(labels, *np.divmod(keys, nodes), rng.random(len(keys)), False)


def timed(task: Callable[..., object], *arguments: object) -> str:
    start = time.perf_counter()
    task(*arguments)
    return f"{time.perf_counter() - start:.1f} s, {peak_megabytes() / 1000:.2f} GB"


def timed_write(path: Path, nodes: int, edges: int, named: bool) -> str:
    return timed(write_graph, random_edges(nodes, edges, named), path)


def alone(task: Callable[..., str], *arguments: object) -> str:
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(task, *arguments).result()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("extensions", nargs="*", default=["csv", "txt"])
    parser.add_argument("--edges", type=int, default=1_000_000)
    parser.add_argument("--nodes", type=int, default=100_000)
    options = parser.parse_args()
    print("| Format | Labels | Write | Read | Read into networkx |\n|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        for extension in options.extensions:
            for labels in "integers", "text":
                path = Path(folder, f"graph.{extension}")
                write = alone(timed_write, path, options.nodes, options.edges, labels == "text")
                reads = [alone(timed, read, path) for read in (read_graph_file, read_graph)]
                print(f"| `.{extension}` | {labels} | {write} | {' | '.join(reads)} |", flush=True)


if __name__ == "__main__":
    main()
