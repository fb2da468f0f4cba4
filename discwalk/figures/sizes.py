"""Time and error against the size of the graph, for both forms of the fast engine and sampling."""

import time
from collections.abc import Iterator, Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator
from threadpoolctl import threadpool_limits

from discwalk_core import sparsify

from ..display.datasets import PHOTO_CREDIT, photo_graph
from . import marks
from .plate import Plate
from .table import Row, Table, grid, slope, span

PER_VERTEX = 8
DENSE_STEPS, LARGE_STEPS = [32, 23, 16, 12], [8, 6, 4, 3]  # through the photograph, in pixels


def _cases(quick: bool) -> list[Row]:
    small, large = ([80, 72], [64]) if quick else (DENSE_STEPS, LARGE_STEPS)
    cases = grid(method=["dense"], step=small)
    return cases + grid(method=["iterative", "sampling"], step=small + large)


def _measure(case: Row) -> Iterator[Row]:
    graph = photo_graph(case["step"])[1]
    n, start = graph.shape[0], time.process_time()
    with threadpool_limits(1):
        result = sparsify(graph, edges=PER_VERTEX * n, method=case["method"], progress=False)
    seconds = time.process_time() - start
    yield {"n": n, "m": graph.nnz // 2, "seconds": seconds, "error": float(result.error)}


def _draw(axes: Sequence[Axes], table: Table) -> None:
    for ax, column in zip(axes, ("seconds", "error"), strict=True):
        for method, rows in table.groups("method"):
            marks.spread(ax, rows, "n", column, method)
    marks.log_axes(axes[0], "Vertices, $n$", "Seconds, with verification")
    marks.log_axes(axes[1], "Vertices, $n$", "Spectral error", "x")
    for ax in axes:
        ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes[1].set_ylim(0, 1.1 * table["error"].max())


def _words(table: Table) -> tuple[str, str]:
    dense, ours, sampled = (table.where(method=m) for m in ("dense", "iterative", "sampling"))
    both = len(dense.rows)
    return "The iterative engine has under half of sampling's error, in nearly linear time", (
        f"Each graph joins nearby pixels of one photograph, and is thinned to {PER_VERTEX}n edges, "
        f"once by each method and on one core. The largest has {ours['n'].max():,.0f} vertices and "
        f"{ours['m'].max():,.0f} edges. The iterative engine's time has the exponent "
        f"{slope(ours['n'], ours['seconds']):.1f} in n, and the dense engine's "
        f"{slope(dense['n'], dense['seconds']):.1f}, on its way to 3. For that speed it pays with "
        f"{span(ours['error'][:both] / dense['error'])} times the dense engine's error. It has "
        f"{span(ours['error'] / sampled['error'])} of sampling's error. Up to 5,000 vertices the "
        "errors, and sampling's resistances, are computed exactly with dense matrices. Beyond that "
        "they are estimated, which is quicker, and so the times have a dip there. "
        f"Data: {PHOTO_CREDIT}."
    )


SIZES = Plate(
    "sizes",
    "Time and error against the size of the graph",
    "13_proof_to_program",
    _cases,
    _measure,
    _draw,
    _words,
    panels=2,
    same_quantity=False,
)
