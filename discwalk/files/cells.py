"""From text to a table of cells: the delimiter, quotes and comments."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from discwalk_core.arrays import Array, Indices
from discwalk_core.errors import InputError

from .listing import check_rows, quote
from .values import is_number

Block = tuple[list[list[str]], Sequence[int] | Indices]
"""Some rows, and the number of the line on which each starts."""

BLOCK_LINES = 256
"""So few lists at a time do not wake the garbage collector."""
_COMMENT = ("#", "%", "//")
_SPACES = " \t\v\f\x1c\x1d\x1e\x1f"
_QUOTED = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf"""({_QUOTED}|'[^']*')(?!\S)|(\S+)""")
_SPREADSHEET_ERROR = re.compile(r"#(N/A|NAME\?|(DIV/0|REF|VALUE|NUM|NULL)!)")
_REMARK = re.compile(r"(?<!\s)\s+(#|%|//)(\s.*|$)")


@dataclass(frozen=True)
class Table:
    """The rows that are not blank. Indexing gives a table of some of them."""

    cells: Array
    """Text, in at least two columns. Short rows are padded with blanks."""
    lengths: Indices
    """The number of cells in each row as it was written."""
    filled: Indices
    """The same without the blanks at the end, which spreadsheets add."""
    lines: Indices
    delimiter: str
    """A space stands for any run of white space."""
    preamble: Sequence[str] = ()
    """The comments above the first row, without their marks."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice | Array) -> "Table":
        parts = self.cells, self.lengths, self.filled, self.lines
        cells, lengths, filled, lines = (part[rows] for part in parts)
        return Table(cells, lengths, filled, lines, self.delimiter, self.preamble)

    def row(self, position: int) -> list[str]:
        return self.cells[position, : self.lengths[position]].tolist()

    def has_label(self, label: str, columns: Iterable[int] = (0, 1)) -> bool:
        return bool(label) and any((self.cells[:, at] == label).any() for at in columns)


def make_table(blocks: Iterable[Block], delimiter: str) -> Table:
    empty: Block = [[]], [0]
    parts = [
        (np.array([*chain(*rows)], object), np.fromiter(map(len, rows), np.intp), numbers)
        for rows, numbers in chain(blocks, [empty])
    ]
    flat, lengths, lines = (np.concatenate(part) for part in zip(*parts, strict=True))
    written = lengths > 0
    lengths, lines, width = lengths[written], lines[written], max(2, lengths.max())
    if len(lengths) * width > 20 * len(flat) + 10**6:  # padding would take all memory
        raise InputError(f"line {lines[lengths.argmax()]} has far more cells than the others.")
    cells = np.full((len(lengths), width), "", object)
    cells[np.arange(width) < lengths[:, None]] = flat
    used = cells.astype(bool)
    table = Table(cells, lengths, width - used[:, ::-1].argmax(axis=1), lines, delimiter)
    return table if used.any(axis=1).all() else table[np.flatnonzero(used.any(axis=1))]


def split_line(line: str, delimiter: str = " ") -> list[str]:
    """Split at white space, except inside quotes, or else at every delimiter."""
    if delimiter != " ":
        return [cell.strip(' \t"') for cell in line.split(delimiter)]
    if '"' not in line and "'" not in line:
        return line.split()
    return [word or quoted[1:-1].replace('""', '"') for quoted, word in _WORD.findall(line)]


def split_table(text: str, doubts: list[str], delimiter: str | None = None) -> Table:
    check_rows(text.count("\n"))
    lines = text.split("\n")
    content = (x for x in reversed(lines) if x.strip() and not x.lstrip().startswith(_COMMENT))
    # Titles are at the top, so the end of the file is the better witness.
    last = [line for line, _ in zip(content, range(200), strict=False)]
    delimiter = delimiter or _find_delimiter(last or lines[-200:])
    marks = _comment_marks(lines if "#" in text else [], delimiter, bool(last))
    comments: dict[int, str] = {}
    table = make_table(_blocks(lines, delimiter, marks, comments), delimiter)
    preamble = []
    for number, line in comments.items():
        if not (above := np.searchsorted(table.lines, number)):
            preamble.append(line.lstrip("#%/").strip())
        elif (
            re.match(r".\w", line) and len(split_line(line, delimiter)) == table.lengths[above - 1]
        ):
            doubts.append(
                f"Line {number} and any others like it were skipped as comments. If they are "
                "edges, put their first label in double quotes."
            )
            break
    return replace(table, preamble=preamble)


def _blocks(
    lines: list[str], delimiter: str, marks: tuple[str, ...], comments: dict[int, str]
) -> Iterator[Block]:
    """Split the lines a block at a time where that is safe, and otherwise one by one."""
    position = 0
    while position < len(lines):
        end = min(position + BLOCK_LINES, len(lines))
        if rows := _plain_rows(lines[position:end], delimiter):
            yield rows, np.arange(position, end) + 1
            lines[position:end], position = [""] * len(rows), end  # their memory is used again
            continue
        numbers = []
        while position < end:
            line, used = lines[position].strip(), 1
            if line.startswith(marks) and not _SPREADSHEET_ERROR.match(line):
                comments[position + 1] = line
            else:
                cells, used = _split_record(lines, position, delimiter)
                rows.append(cells)
                numbers.append(position + 1)
            position += used
        if rows:
            yield rows, numbers


def _plain_rows(lines: list[str], delimiter: str) -> list[list[str]]:
    """The rows of lines that have no comment and no awkward quote; otherwise none."""
    text = "\n".join(lines)
    if any(mark in text for mark in _COMMENT) or ('"' in text and "'" in text):
        return []
    if delimiter == " ":
        return list(map(split_line if '"' in text or "'" in text else str.split, lines))
    rows = []
    if '"' not in text:
        rows = [line.split(delimiter) for line in lines]
    else:
        with suppress(csv.Error):
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
    if not text.isascii() or any(space in text for space in _SPACES.replace(delimiter, "")):
        rows = [list(map(str.strip, row)) for row in rows]
    return rows if len(rows) == len(lines) else []


def _find_delimiter(lines: list[str]) -> str:
    bare = [_REMARK.sub("", re.sub(_QUOTED, "q", line)) for line in lines]
    for delimiter in "\t;|,":
        having = [line.strip() for line in bare if delimiter in line.strip()]
        if not having or 2 * len(having) < len(bare):
            continue
        if delimiter == "\t" and _mixes_tabs_and_spaces(bare):
            return " "
        if delimiter == "," and all(_has_decimal_commas(line) for line in having):
            return " "
        if delimiter != "," and all(_is_inside_cell(line, delimiter) for line in having):
            continue
        return delimiter
    return "," if all(len(line.split()) < 2 for line in bare if "," not in line) else " "


def _mixes_tabs_and_spaces(lines: list[str]) -> bool:
    # The blank diagonal of a matrix leaves as many tabs on every line, counting those at its ends.
    uneven = all(len({trim(x).count("\t") for x in lines}) > 1 for trim in (str, str.strip))
    all_numbers = all(is_number(word) for line in lines for word in line.split()[:9])
    aligned = any("\t\t" in line.strip() for line in lines) and uneven
    spaced = any(" " in line.strip() for line in lines) and (all_numbers or uneven)
    return len({len(line.split()) for line in lines}) == 1 and (spaced or aligned)


def _has_decimal_commas(line: str) -> bool:
    words = line.split()
    return len(words) > 2 and all(is_number(word) for word in words if "," in word)


def _is_inside_cell(line: str, delimiter: str) -> bool:
    """As in `a,b,red;blue`, or in comma-separated values that are aligned with tabs."""
    before = line.partition(delimiter)[0]
    return before.endswith(",") or before.count(",") > 1


def _comment_marks(lines: list[str], delimiter: str, has_rows: bool) -> tuple[str, ...]:
    """# does not start a comment where the labels are hashtags."""
    for line in lines:
        if "#" not in line or '"#' in line or (has_rows and line.lstrip().startswith(_COMMENT)):
            continue
        if any(re.match(r"#\w", cell) for cell in split_line(line, delimiter)[1:2]):
            return ("# ", "#\t", "##", *_COMMENT[1:])
    return _COMMENT


def _split_record(lines: list[str], start: int, delimiter: str) -> tuple[list[str], int]:
    """The cells of the record that begins at a line, and how many lines it takes."""
    line = lines[start]
    if delimiter == " ":
        remark = _REMARK.search(line)
        if remark and line.count('"', 0, remark.start()) % 2 == 0:
            line = line[: remark.start()]
        return split_line(line), 1
    if '"' not in line:
        cells = [cell.strip() for cell in line.split(delimiter)]
        if "#" in cells[-1] and is_number(bare := _REMARK.sub("", cells[-1])):
            cells[-1] = bare
        return cells, 1
    rest: Iterator[str] = (lines[position] + "\n" for position in range(start, len(lines)))
    if line.count('"') % 2 == 0 and re.search(rf'" +({re.escape(delimiter)}|$)', line):
        rest = (re.sub(rf"({_QUOTED}) *", r"\1", each) for each in rest)
    reader = csv.reader(rest, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        raise InputError(
            f"line {start + 1} has a quote that is not closed: {quote(line)}. "
            'Close it, and write a quote inside a label as "".'
        ) from None
    # The apostrophe of a guarded label also protects the spaces at its ends.
    return [cell if cell.startswith("'") else cell.strip() for cell in cells], reader.line_num
