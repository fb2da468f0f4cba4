"""The vectors of a sketch, from a file with a row for each vector and a column for each node."""

from collections.abc import Hashable, Sequence
from pathlib import Path
from tokenize import TokenError

import numpy as np

from discwalk_core.arrays import Array
from discwalk_core.errors import InputError
from discwalk_core.graphs.inputs import read_vectors

from .cells import split_table
from .listing import names_of, quote
from .text import decode
from .unpacking import read_bytes, unpack
from .values import to_number, unguard


def read_vector_file(path: Path, nodes: Sequence[Hashable]) -> tuple[Array, str]:
    """The vectors with their columns in the order of `nodes`, and how the columns were matched."""
    in_order = f"columns in node order ({names_of(nodes)})"
    try:
        if path.suffix.lower() == ".npy":
            return np.array(read_vectors(_map_array(path), len(nodes))), in_order
        table = split_table(decode(unpack(read_bytes(path), path.name)[0], None, []), [])
        rows = [(line, table.row(at)) for at, line in enumerate(table.lines)]
        labels = [str(node) for node in nodes]
        header = [unguard(cell) for cell in rows[0][1]] if rows else []
        labeled = len(rows) > 1 and sorted(header) == sorted(labels)
        decimal = "," if table.delimiter == ";" and "," in "".join(rows[-1][1]) else "."
        numbers = [_numbers(*row, len(nodes), decimal) for row in rows[labeled:]]
        array = read_vectors(numbers, len(nodes))
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    if not labeled:
        return array, in_order
    column = {label: position for position, label in enumerate(header)}
    ordered = array[:, [column[label] for label in labels]]
    return ordered, "columns matched by the first row's labels"


def _map_array(path: Path) -> Array:
    """The array of a .npy file, mapped so that a header that claims too much allocates nothing."""
    try:
        return np.lib.format.open_memmap(path, mode="r")
    except (ValueError, OverflowError, SyntaxError, TokenError) as error:  # numpy's own refusals
        raise InputError(
            f"This is not a NumPy array of numbers ({error}). Save it again with numpy.save."
        ) from None


def _numbers(line: int, cells: list[str], count: int, decimal: str) -> list[float | None]:
    numbers = [to_number(cell, decimal) for cell in cells]
    if len(cells) != count:
        raise InputError(
            f"line {line} has {len(cells)} entries. Give one for each of {count} nodes."
        )
    if None in numbers:
        raise InputError(
            f"line {line} has {quote(cells[numbers.index(None)])}, which is not a number. "
            "Only the first row may hold labels, and then each node's once."
        )
    return numbers
