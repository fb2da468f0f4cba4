"""A figure as a recipe, and its rendering: a claim, a row of panels, and one key."""

import io
import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from ..display.style import INK
from .table import MINUS, Row, Table

WIDTH, HEIGHT = 7.0, 4.8  # inches
DPI = 200

STYLE = {
    "font.family": "STIXGeneral",  # ships with matplotlib, so every machine sets the same type
    "mathtext.fontset": "stix",
    "font.size": 11,
    "figure.titlesize": 13,
    "figure.titleweight": "bold",
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": INK,
    "lines.linewidth": 1.2,
    "lines.markersize": 5,
    "legend.fontsize": 10.5,
    "legend.frameon": False,
    "legend.labelspacing": 0.3,
    "pdf.fonttype": 42,
}


@dataclass(frozen=True)
class Plate:
    """How to measure, draw and describe one figure."""

    name: str
    title: str
    lesson: str
    cases: Callable[[bool], list[Row]]
    """The settings to measure. Given True, a few tiny ones for a quick run."""
    measure: Callable[[Row], Iterable[Row]]
    draw: Callable[[Sequence[Axes], Table], None]
    words: Callable[[Table], tuple[str, str]]
    """The claim that heads the figure, and its caption."""
    panels: int = 1
    same_quantity: bool = True
    """Whether the panels share their vertical axis."""

    def describe(self, table: Table) -> tuple[str, str]:
        claim, caption = self.words(table)  # in a quick run too, which is there to try the code
        caption = caption.replace(" -", f" {MINUS}")
        return (claim, caption) if table.first("run") == "full" else QUICK


QUICK = "A quick run, too small to support a claim", "Measure it again without `--quick`."


def house_style() -> AbstractContextManager[None]:
    """Ours, whatever the user's matplotlibrc says."""
    return matplotlib.style.context(["default", STYLE])


def compose(plate: Plate, table: Table) -> Figure:
    """The finished figure. Call it, and draw the result, inside `house_style`."""
    figure = Figure((WIDTH, HEIGHT), DPI, layout="constrained")
    FigureCanvasAgg(figure)
    axes = list(figure.subplots(1, plate.panels, sharey=plate.same_quantity, squeeze=False).flat)
    plate.draw(axes, table)
    figure.suptitle(re.sub(r"√\(?(n/m|\w)\)?", r"$\\sqrt{\\mathbf{\1}}$", plate.describe(table)[0]))
    key: dict[str, Artist] = {}
    for ax in axes:
        if plate.same_quantity:
            ax.label_outer()
        handles, labels = ax.get_legend_handles_labels()
        key |= dict(zip(labels, handles, strict=True))
    figure.legend(key.values(), key, loc="outside lower center", ncols=2)
    return figure


def render(plate: Plate, table: Table) -> dict[str, bytes]:
    """The contents of the picture files, by extension. The same numbers give the same bytes."""
    pdf, full_color, png = io.BytesIO(), io.BytesIO(), io.BytesIO()
    with house_style():
        figure = compose(plate, table)
        metadata = {"Title": plate.title, "Creator": "discwalk", "Producer": None}
        figure.savefig(pdf, format="pdf", metadata=metadata | {"CreationDate": None})
        figure.set_layout_engine("none")
        figure.savefig(full_color, format="png")
    palette = Image.open(full_color).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    palette.save(png, "png", optimize=True, dpi=(DPI, DPI))
    return {"pdf": pdf.getvalue(), "png": png.getvalue()}
