"""What cells mean: numbers in either decimal convention, times, and labels."""

import re
from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from discwalk_core.arrays import Array
from discwalk_core.errors import InputError

Column = Sequence[Any] | Array

_EXPONENT = r"(?:[eE][+-]?[0-9]+)?"


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '’\xa0\u202f][0-9]{{3}})+)"
    return re.compile(rf"[+−-]?(?:{whole}(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+){_EXPONENT}")


_NUMBER = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_DIGITS = {
    mark: str.maketrans({**dict.fromkeys(".,'’ \xa0\u202f"), mark: ".", "−": "-"}) for mark in ".,"
}
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d{1,4}([T _].*)?|.*\b\d\d?:\d\d.*")
_COMPACT_DATE = re.compile(r"(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(\d{4}|\d{6})?")
_INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,99})(\.0+)?")
_SCIENTIFIC = re.compile(r"[0-9]\.[0-9]{6,}e\+0[0-9]")
_SPREADSHEET_VALUE = re.compile(
    r"[=+\-@#%/\s＝＋－＠].*|.*\s|[\d\s.,:/%$€£()eE+-]*\d[\d\s.,:/%$€£()eE+-]*|true|false|"
    r"|\d*[ -]?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ -]?\d+",
    re.I | re.S,
)


def to_number(value: Any, decimal: str = ".") -> float | None:
    """The number that a cell holds, or None."""
    if not isinstance(value, str):
        # Through text, so that an integer too large for a float becomes inf.
        return float(str(+value)) if isinstance(value, int | float) else None
    if not _NUMBER[decimal].fullmatch(text := value.strip()):
        return None
    plain = decimal == "." and text.replace(".", "").isdecimal()
    return float(text if plain else text.translate(_DIGITS[decimal]))


def to_numbers(cells: Sequence[Any], decimal: str = ".") -> Array:
    """The numbers of a whole column, with NaN for a cell that holds none."""
    with suppress(ValueError, TypeError):
        # Within these letters, float takes just what `to_number` does, and is far quicker.
        if decimal == "." and not "".join(cells).encode().translate(None, b"0123456789.eE+-"):
            return np.fromiter(map(float, cells), float, len(cells))
    if set(map(type, cells)) == {float}:
        return np.array(cells)
    known = {cell: to_number(cell, decimal) for cell in {c for c in cells if isinstance(c, str)}}
    return np.array([known[c] if isinstance(c, str) else to_number(c) for c in cells], float)


def to_count(digits: str) -> int:
    """The integer that a run of digits spells. Python refuses to convert a very long run."""
    try:
        return int(digits)
    except ValueError:
        raise InputError(f"The number {digits[:20]}... is too long. Mend it.") from None


def is_number(value: Any) -> bool:
    return not isinstance(value, bool) and any(to_number(value, mark) is not None for mark in ".,")


def is_date(value: Any) -> bool:
    return isinstance(value, str) and bool(_DATE.fullmatch(value))


def sample(values: Column) -> list[Any]:
    """Enough cells, from all over a column, to tell its kind. Blanks are left out."""
    return [cell for cell in values[:: len(values) // 200 + 1] if cell is not None and cell != ""]


def mostly_numbers(values: Column) -> bool:
    """Whether a column is numeric but for mistakes, which are then reported by line."""
    cells = sample(values)
    return bool(cells) and 2 * sum(map(is_number, cells)) >= len(cells)


def are_dates(values: Column) -> bool:
    cells = sample(values)
    return 2 * sum(map(is_date, cells)) > len(cells)


def are_timestamps(values: Column) -> bool:
    """Whether all are Unix times of 1990 to 2050 (in s, ms, µs or ns), or dates like 20240131."""
    cells = sample(values)
    numbers = [to_number(cell) or 0 for cell in cells]
    return bool(cells) and (
        all(_COMPACT_DATE.fullmatch(str(cell)) for cell in cells)
        or any(all(6.3e8 < x / unit < 2.5e9 for x in numbers) for unit in (1, 1e3, 1e6, 1e9))
    )


def integer_labels(labels: Iterable[Hashable]) -> dict[Hashable, int] | None:
    """Each label as an integer, if all are integers. 007 is text; 7.0 is 7."""
    integers = {}
    for label in labels:
        if plain := _INTEGER.fullmatch(text := str(label)):
            integers[label] = int(plain[1])
        elif _SCIENTIFIC.fullmatch(text) and float(text).is_integer():  # from numpy.savetxt
            integers[label] = int(float(text))
        else:
            return None
    return integers


def guard(label: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run, convert or trim."""
    return "'" + label if _SPREADSHEET_VALUE.fullmatch(label.lstrip("'")) else label


def unguard(cell: str) -> str:
    """Undo `guard`. An apostrophe that it would not have added, as in 'tis, stays."""
    return cell[1:] if cell.startswith("'") and guard(cell[1:]) == cell else cell
