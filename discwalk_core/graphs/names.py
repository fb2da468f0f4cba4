"""The names of a table's rows and columns, in a file or a DataFrame, and what they tell."""

import re
from collections import Counter
from collections.abc import Collection, Hashable, Sequence

_ARROWS = """
    source:target source:destination source:dest src:dst src:dest src:target src:tgt src:trg
    from:to sender:receiver sender:recipient origin:destination origin:dest tail:head start:end
    parent:child follower:followee caller:callee citing:cited pre:post exporter:importer
    quelle:ziel von:nach source:cible origen:destino
"""
_PAIRS = "u:v i:j a:b x:y first:second row:col row:column ego:alter"
_WEIGHTS = "weight weights edgeweight w wt gewicht poids peso"
_TIMES = "t ts time times timestamp datetime date day year unixtime epoch when zeit datum fecha"
_SERIALS = "id edgeid index key no nr unnamed0"
_TOTALS = "total totals grandtotal all sum summe gesamt"


def plain(name: str) -> str:
    """A name without case, spaces or punctuation."""
    return re.sub(r"[\W_]", "", name).casefold()


def is_weight(name: str) -> bool:
    return plain(re.sub(r"\(.*\)|\[.*\]", "", name[:200])) in _WEIGHTS.split()


def is_time(name: str) -> bool:
    suffixed = re.search(r"(timestamp|[_ ]date|[_ ]at|^(start|end)[_ ]?time)$", name.casefold())
    return plain(name) in _TIMES.split() or bool(suffixed)


def is_serial(name: str) -> bool:
    """Whether a column of this name numbers the rows."""
    return plain(name) in ["", *_SERIALS.split()]


def find_ends(names: Sequence[str]) -> tuple[int, int, bool | None] | None:
    """The columns of an edge's two ends, and whether their names suggest a direction."""
    cores = [re.sub(r"node|vertex|name$|label$|id$|^id", "", plain(name)) for name in names]
    for pairs, directed in (_ARROWS, True), (_PAIRS, None):
        for pair in pairs.split():
            tail, head = pair.split(":")
            if tail in cores and head in cores:
                equals = pair in ("a:b", "first:second")
                return cores.index(tail), cores.index(head), False if equals else directed
    words = [plain(name) for name in names]
    known = set(words)
    for position, word in enumerate(words):
        twin = word[:-1] + {"1": "2", "a": "b"}.get(word[-1:], "?")
        if re.fullmatch(r"\D{2,}.", word) and twin in known:  # node1 and node2, gene_a and gene_b
            return position, words.index(twin), False
    return None


def name_edges(names: Sequence[str]) -> bool:
    """Whether these are the column names of an edge list. Nodes may well be called a and b."""
    ends = find_ends(names)
    return len(names) < 8 and (any(map(is_weight, names)) or bool(ends and ends[2]))


def are_defaults(names: Sequence[str]) -> bool:
    """Whether these are what pandas (0, 1, 2) or R (V1, V2, V3) calls columns without a name."""
    given = [name for name in names if name not in ("", "level_0", "level_1")]
    return bool(given) and any(
        given == [f"{letter}{first + at}" for at in range(len(given))]
        for letter, first in (("", 0), ("V", 1), ("X", 1))
    )


def are_row_numbers(labels: Collection[object]) -> bool:
    """Whether these count from 0 or 1, as the default index of pandas or R does."""
    return any(all(str(x) == str(at) for at, x in enumerate(labels, first)) for first in (0, 1))


def _spelling(label: Hashable) -> str:
    """A label as far as it survives R, which turns `Left Pons` into Left.Pons and 1 into X1."""
    return re.sub(r"^[xv](?=[\d.])", "", re.sub(r"[\W_]", ".", str(label)).casefold())


def match_columns(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> list[int] | None:
    """For each column of a matrix, the row with its label; None unless they pair off."""
    for spell in str, _spelling:
        row_of = {spell(label): at for at, label in enumerate(rows)}
        found = [row_of.get(spell(label), -1) for label in columns]
        if sorted(found) == list(range(len(rows))):
            return found
    return None


def name_mismatch(rows: Sequence[Hashable], columns: Sequence[Hashable]) -> str | None:
    """Say which label keeps a table from being a matrix, if most of its labels do match."""
    down, across = set(map(_spelling, rows)), set(map(_spelling, columns))
    if len(down & across) < max(2, len(across) / 2, len(rows) / 2):
        return None
    faults = [
        f"the {side} {str(odd[0])[:40]!r} {fault}"
        for side, labels, others in (("row", rows, across), ("column", columns, down))
        for fault, odd in (
            ("has no counterpart", [x for x in labels if _spelling(x) not in others]),
            ("comes twice", [x for x, count in Counter(labels).items() if count > 1]),
        )
        if odd
    ]
    return (
        "An adjacency matrix needs the same labels on its rows and columns, but "
        f"{' and '.join(faults) or 'they differ'}. Correct the label, or remove what is no node."
    )


def is_total(label: Hashable) -> bool:
    return plain(str(label)) in _TOTALS.split()
