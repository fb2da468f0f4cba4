"""The list of figures, and the folder that holds them with their captions."""

from collections.abc import Iterator, Sequence
from csv import Error as CsvError
from pathlib import Path

from discwalk_core.errors import InputError
from discwalk_core.runtime import progress_bar

from ..files.atomic import check_destination, write_atomically
from . import baselines, colorings, decomposition, lemmas, opponent, rates, sizes
from .plate import Plate, render
from .table import Row, Table

PLATES = {
    plate.name: plate
    for plate in (
        lemmas.POTENTIAL_INCREASE,
        lemmas.LOW_EIGENSPACE,
        opponent.OPPONENT,
        colorings.PARTIAL_COLORING,
        rates.MATRIX_SPARSIFICATION,
        rates.EDGES_NEEDED,
        baselines.BASELINES,
        rates.UNIT_CIRCLE,
        decomposition.EXPANDER_DECOMPOSITION,
        rates.SINGULAR_VALUE,
        colorings.VECTOR_COLORING,
        rates.SKETCH,
        rates.RESISTANCE,
        baselines.ENGINES,
        sizes.SIZES,
    )
}
EXTENSIONS = "pdf", "png", "csv"
GALLERY = "README.md"

# Later releases must go on recognizing this line.
SIGNATURE = "<!-- Written by `discwalk figures`, which replaces this file. -->"
PREFACE = """\
# Figures

The results of *Spectral Sparsification by Deterministic Discrepancy Walk* (Lau, Wang and Zhou,
arXiv:2408.06146), measured. `discwalk figures` measures them all again, and a name after it picks
one. The inputs are seeded, but the walks are chaotic, so digits differ between machines.

The **paper's engine** is the paper's algorithm with our repairs. It is too slow for the large
graphs on which a rate shows, so the sparsifiers' rates are those of the **fast engine**, our
variant, which has no proof. The last two figures compare the engines. At these sizes the bounds of
Theorems 1.1 to 1.6 are too large to say anything, so we compare with their rates.

An input has n vertices and m edges, of which k are kept. A mark is the median over several inputs,
and its bar runs from the least to the greatest; many bars are shorter than their marks. An
exponent p means that the error is close to a constant times kᵖ. We fit it by least squares on
log axes, once for each input, and give the range. A dotted line shows a rate and is no bound.
"""
UNREADABLE = ArithmeticError, LookupError, TypeError, ValueError, CsvError


def choose(names: Sequence[str]) -> list[Plate]:
    """The figures with these names, or all of them."""
    for name in names:
        if name not in PLATES:
            raise InputError(f"There is no figure {name!r}. Choose from: {', '.join(PLATES)}.")
    return [PLATES[name] for name in dict.fromkeys(names or PLATES)]


def recompute(plates: Sequence[Plate], folder: Path, quick: bool = False) -> Iterator[Plate]:
    """Yield each figure once its files are written and the gallery agrees with them."""
    _prepare(plates, folder)
    for plate in plates:
        numbers = Table(_measure(plate, quick)).to_csv()
        write_atomically(folder / f"{plate.name}.csv", numbers.encode())
        yield from redraw([plate], folder)


def _measure(plate: Plate, quick: bool) -> Iterator[Row]:
    cases = plate.cases(quick)
    with progress_bar(plate.name, None) as report:
        for done, case in enumerate(cases, 1):
            for row in plate.measure(case):
                yield {"run": "quick" if quick else "full", **case, **row}
            report(done / len(cases))


def redraw(plates: Sequence[Plate], folder: Path) -> Iterator[Plate]:
    """The same from the CSV files. Nothing is written unless all of them can be drawn."""
    pictures = []
    for plate in plates:
        path = folder / f"{plate.name}.csv"
        if not path.is_file():
            raise InputError(f"There is no {path} to draw from: run without --redraw first.")
        try:
            pictures.append(render(plate, read_table(plate, folder)))
        except UNREADABLE as error:
            raise InputError(
                f"{path} cannot be drawn, because it is damaged or from an earlier release, which "
                f"measured other things. Measure {plate.name} again, without --redraw."
            ) from error
    _prepare(plates, folder)
    for plate, files in zip(plates, pictures, strict=True):
        for extension, content in files.items():
            write_atomically(folder / f"{plate.name}.{extension}", content)
        write_atomically(folder / GALLERY, gallery(folder).encode())
        yield plate


def _prepare(plates: Sequence[Plate], folder: Path) -> None:
    """Refuse a folder now, not after minutes of work."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file: name a folder with -o.")
    page = folder / GALLERY
    if page.is_file() and not page.read_bytes().startswith(SIGNATURE.encode()):
        raise InputError(
            f"{page} is not a gallery that this command wrote, so nothing was changed. "
            "Name another folder with -o."
        )
    folder.mkdir(parents=True, exist_ok=True)
    check_destination(page)
    for plate in plates:
        for extension in EXTENSIONS:
            check_destination(folder / f"{plate.name}.{extension}")


def read_table(plate: Plate, folder: Path) -> Table:
    table = Table.from_csv((folder / f"{plate.name}.csv").read_text("utf-8-sig"))
    table.first("run")  # the first release wrote no such column
    return table


def gallery(folder: Path) -> str:
    """Every figure, captioned from the numbers that are in the folder."""
    sections = (f"## {plate.title}\n\n{_entry(plate, folder)}\n" for plate in PLATES.values())
    return "\n".join([SIGNATURE + "\n", PREFACE, *sections])


def _entry(plate: Plate, folder: Path) -> str:
    name = plate.name
    command = f"`discwalk figures {name}`"
    if not all((folder / f"{name}.{extension}").is_file() for extension in EXTENSIONS):
        return f"Not in this folder yet: run {command}."
    try:
        claim, caption = plate.describe(read_table(plate, folder))
    except UNREADABLE:
        claim = plate.title
        caption = f"{name}.csv is damaged or from an earlier release: measure this figure again."
    return (
        f"![{claim}.]({name}.png)\n\n{caption}\n\n"
        f"Lesson {plate.lesson[:2]} · [PDF]({name}.pdf) · [CSV]({name}.csv) · {command}"
    )
