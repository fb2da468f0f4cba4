"""What each kind of mark means, the same in every figure."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from discwalk_core.arrays import Array

from ..display.style import BLUE, GRAY, GREEN, INK, ORANGE, PURPLE, RED
from .table import Table

# Shapes differ as well as colors, for print in gray.
METHODS: dict[str, dict[str, Any]] = {
    "paper": {"label": "Paper's engine", "color": RED, "marker": "s"},
    "fast": {"label": "Fast engine", "color": BLUE, "marker": "o"},
    "dense": {"label": "Dense engine", "color": BLUE, "marker": "o"},
    "iterative": {"label": "Iterative engine", "color": ORANGE, "marker": "s", "mfc": "none"},
    "spectral": {"label": "Spectral sparsifier", "color": GREEN, "marker": "^", "mfc": "none"},
    "bss": {"label": "BSS", "color": GREEN, "marker": "v"},
    "rescaled": {"label": "Sampling, degrees restored", "color": ORANGE, "marker": "x"},
    "sampling": {"label": "Sampling", "color": PURPLE, "marker": "D", "ms": 4},
    "signs": {"label": "Random signs", "color": PURPLE, "marker": "D", "ms": 4},
}


def spread(ax: Axes, rows: Table, x: str, y: str, method: str, **look: Any) -> None:
    """For each value of x, the median of y over the inputs, and a bar over their whole range."""
    found = {place: group[y] for place, group in rows.groups(x) if np.isfinite(group[y]).all()}
    places = list(found)
    low, middle, high = np.quantile(list(found.values()), [0, 0.5, 1], axis=1)
    look = METHODS[method] | look
    ax.plot(places, middle, zorder=3, **look)
    ax.vlines(places, low, high, color=look["color"])


def bound(ax: Axes, x: Array, y: Array, label: str, dashes: str = "-") -> None:
    ax.plot(x, y, color=INK, ls=dashes, lw=1, label=label)


def rate(ax: Axes, rows: Table, x: str, y: str, power: float, formula: str) -> None:
    """A line of this slope, from the first of these marks."""
    ends = np.array([rows[x].min(), rows[x].max()])
    start = np.median(rows[y][rows[x] == ends[0]])
    look: dict[str, Any] = {"color": INK if power == -1 else GRAY, "label": f"The rate ${formula}$"}
    ax.plot(ends, start * (ends / ends[0]) ** power, ":", lw=1.6, **look)


def log_axes(ax: Axes, xlabel: str, ylabel: str, which: str = "xy") -> None:
    """Logarithmic axes with plain numbers, as many as the range has room for. Plot first."""
    ax.set(xlabel=xlabel, ylabel=ylabel, **{f"{name}scale": "log" for name in which})
    for name in which:
        axis = ax.xaxis if name == "x" else ax.yaxis
        low, high = ax.get_xlim() if name == "x" else ax.get_ylim()
        ratio = high / low
        if ratio < 3000:
            steps = (1,) if ratio > 200 else (1, 2, 5) if ratio > 15 else (1, 2, 3, 4, 6)
            axis.set_major_locator(LogLocator(subs=steps))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
