"""What the user asked for, and what a file says before it is taken as a graph."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from discwalk_core.graphs.limits import LIMITS, check_size

DIRECTED = "directed=True (--directed)"
UNDIRECTED = "directed=False (--undirected)"
HEADER = "header=True (--header)"
NO_HEADER = "header=False (--no-header)"
UNWEIGHTED = "weight=False (--unweighted)"
COLUMNS = "columns=(A, B) (--columns A B)"


def option(name: str, value: object) -> str:
    """Spell an option for Python and for the command line, which share their messages."""
    return f"{name}={value!r} (--{name} {value})"


def quote(value: object) -> str:
    """A piece of the file, short and printable enough for a one-line message."""
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def names_of(names: Iterable[object]) -> str:
    shown = [quote(name) for name in names]
    return ", ".join(shown[:8]) + (", ..." if len(shown) > 8 else "")


def position_of(name: str | int, header: Sequence[str]) -> int | None:
    """Find a column by its name, in any case, or an unnamed one by its number from 1."""
    for wanted in str(name), f"column{name}":
        if wanted in header:
            return header.index(wanted)
    matches = [at for at, each in enumerate(header) if each.casefold() == str(name).casefold()]
    return matches[0] if len(matches) == 1 else None


def check_rows(count: int) -> None:
    """Refuse more rows than the largest graph has, with each edge both ways and its lone nodes."""
    if count > 2 * LIMITS["read"].edges + LIMITS["read"].vertices:
        check_size(0, "read", count)


@dataclass(frozen=True)
class Options:
    """The options of `read_graph`. None leaves a choice to the evidence in the file."""

    directed: bool | None = None
    weight: str | int | None = None
    format: str | None = None
    encoding: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    decimal: str | None = None


@dataclass
class Listing:
    """The rows of a file, one for each edge as listed: nothing is merged or converted yet."""

    format: str = ""
    nodes: dict[Hashable, dict[str, Any]] = field(default_factory=dict)
    """The nodes that the file declares, with their attributes. Edges may bring more."""
    tails: list[Any] = field(default_factory=list)
    heads: list[Any] = field(default_factory=list)
    lines: Any = field(default_factory=list)
    """The line of each row; empty where the parser does not tell."""
    columns: dict[str, list[Any]] = field(default_factory=dict)
    """Each edge attribute's value in each row, None where it is missing."""
    directed: bool | None = None
    """What the file declares."""
    says_directed: bool | None = None
    """What a comment says. SNAP calls even its symmetric lists directed, so this is weaker."""
    suggests_directed: bool | None = None
    """What the column names suggest."""
    two_way: set[int] = field(default_factory=set)
    """The rows that are undirected edges in a file that also has arcs."""
    may_repeat: bool = True
    """Whether the whole list could be given twice. If not, repeats are parallel edges."""
    is_matrix: bool = False
    """Whether the rows are entries of a matrix, which is directed unless it is symmetric."""
    text_labels: bool = False
    """Whether labels stay text even if all are integers."""
    unnamed: bool = False
    """Whether the columns have only the names that we gave them."""
    array: str | None = None
    """The name of the array that holds the graph, in a file that may hold several."""
    delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def add(
        self, tail: Hashable, head: Hashable, values: Mapping[str, Any], line: int | None = None
    ) -> None:
        for name in values:
            if name not in self.columns:
                self.columns[name] = [None] * len(self.tails)
        for name, column in self.columns.items():
            column.append(values.get(name))
        self.tails.append(tail)
        self.heads.append(head)
        if line is not None:
            self.lines.append(line)

    def declare_directions(self, one_way: Sequence[bool], default: bool) -> None:
        """For formats in which each row says whether it is an arc."""
        self.directed = any(one_way) if one_way else default
        if self.directed:
            self.two_way = {row for row, arc in enumerate(one_way) if not arc}

    def place(self, row: int) -> str:
        if len(self.lines):
            return f"line {self.lines[row]}"
        return f"edge {quote(self.tails[row])} to {quote(self.heads[row])}"
