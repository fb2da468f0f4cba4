"""The text of each format, for a graph whose labels are all integers or all text."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import chain
from numbers import Integral, Real
from typing import Any

import networkx as nx
import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs.labeled import LabeledEdges

from .text import Marks
from .values import guard, integer_labels

MAX_MATRIX_NODES = 5000
# Names that the format, or networkx's writer for it, takes for its own.
_GEXF_NAMES = {"id", "type", "start", "end", "pid", "parents", "spells", "slices", "viz", "key"}
_GML_NAMES = {"id", "label", "source", "target", "key"}


def _text(*parts: Iterable[str]) -> str:
    return "\n".join(chain(*parts, [""]))


def _looks_numbered(nodes: Iterable[Any]) -> bool:
    return isinstance(next(iter(nodes)), str) and integer_labels(nodes) is not None


def _quoted(label: object) -> str:
    return '"' + str(label).replace('"', '""') + '"'


def _rows(graph: LabeledEdges, names: Sequence[str], gap: str = " ", end: str = "") -> list[str]:
    """A line for each edge, with these names for its ends."""
    rows = zip(*graph._replace(nodes=names).labels(), graph.weights.tolist(), strict=True)
    return [f"{tail}{gap}{head}{gap}{weight!r}{end}" for tail, head, weight in rows]


def _list_rows(graph: LabeledEdges, names: list[str], gap: str = " ", end: str = "") -> list[str]:
    """The same, and a self-loop of weight zero to name each node that has no edge."""
    degrees = np.bincount(np.r_[graph.tails, graph.heads], minlength=len(names))
    alone = [f"{names[at]}{gap}{names[at]}{gap}0{end}" for at in np.flatnonzero(degrees == 0)]
    return _rows(graph, names, gap, end) + alone


def _numbered_rows(graph: LabeledEdges) -> list[str]:
    return _rows(graph, [str(at + 1) for at in range(len(graph.nodes))])


def _labels_unless_counting(graph: LabeledEdges, first: int) -> list[Any] | None:
    nodes = list(graph.nodes)
    return None if nodes == list(range(first, first + len(nodes))) else nodes


def _spreadsheet(graph: LabeledEdges, delimiter: str) -> str:
    cells = [guard(node) if isinstance(node, str) else str(node) for node in graph.nodes]
    # Quotes keep a label whole in a spreadsheet that splits at another delimiter.
    awkward = any(map(re.compile(r"[,;|\t{#]|\s$").search, cells))
    cells = [_quoted(x) if awkward or '"' in x or "\n" in x or "\r" in x else x for x in cells]
    header = ["source", "target", "weight", "type"][: 3 + graph.directed]
    kind = delimiter + ('"Directed"' if awkward else "Directed") if graph.directed else ""
    text = _text([delimiter.join(header)], _list_rows(graph, cells, delimiter, kind))
    return text if text.isascii() else "\ufeff" + text  # Excel takes UTF-8 only with the mark


def _edge_list(graph: LabeledEdges) -> str:
    words = [x if re.fullmatch(r"[\w.+-]+", x) else _quoted(x) for x in map(str, graph.nodes)]
    marks = Marks(graph.directed, _looks_numbered(graph.nodes))
    return _text(marks.lines("#"), ["# source target weight"], _list_rows(graph, words))


def _matrix(graph: LabeledEdges) -> str:
    if len(graph.nodes) > MAX_MATRIX_NODES:
        raise InputError(f"a full matrix is written for at most {MAX_MATRIX_NODES:,} nodes")
    cells = np.full((len(graph.nodes),) * 2, "0", object)
    cells[graph.tails, graph.heads] = list(map(repr, graph.weights.tolist()))
    if not graph.directed:
        cells[graph.heads, graph.tails] = cells[graph.tails, graph.heads]
    marks = Marks(graph.directed or None, labels=_labels_unless_counting(graph, 0))
    return _text(marks.lines("#"), map(" ".join, cells))


def _matrix_market(graph: LabeledEdges) -> str:
    nodes, tails, heads, weights, directed = graph
    return _text(
        [f"%%MatrixMarket matrix coordinate real {'general' if directed else 'symmetric'}"],
        Marks(directed or None, labels=_labels_unless_counting(graph, 0)).lines("%"),
        [f"{len(nodes)} {len(nodes)} {len(weights)}"],
        _numbered_rows(graph if directed else graph._replace(tails=heads, heads=tails)),
    )


def _dimacs(graph: LabeledEdges) -> str:
    problem, kind = ("sp", "a") if graph.directed else ("edge", "e")
    return _text(
        Marks(labels=_labels_unless_counting(graph, 1)).lines("c"),
        [f"p {problem} {len(graph.nodes)} {len(graph.weights)}"],
        (f"{kind} {row}" for row in _numbered_rows(graph)),
    )


def _pajek(graph: LabeledEdges) -> str:
    labels = (re.sub(r'["\n\r]|&(?=#)', lambda c: f"&#{ord(c[0])};", str(x)) for x in graph.nodes)
    return _text(
        Marks(text_labels=_looks_numbered(graph.nodes)).lines("%"),
        [f"*Vertices {len(graph.nodes)}"],
        (f'{number} "{label}"' for number, label in enumerate(labels, 1)),
        ["*Arcs" if graph.directed else "*Edges"],
        _numbered_rows(graph),
    )


def _plain_attributes(graph: nx.Graph, rename: Callable[[str], str], keep: str = "") -> nx.Graph:
    """A copy in which each attribute has one type that files know, and a name that they allow."""
    copy = graph.copy()
    for records in list(copy.nodes.values()), list(copy.edges.values()):
        kinds: dict[Any, set[type]] = {}
        for values in records:
            for name, value in values.items():
                if value is not None:
                    kinds.setdefault(name, set()).add(_kind(value))
        for values in records:
            old = {name: value for name, value in values.items() if value is not None}
            values.clear()
            for name, value in old.items():
                if name == keep and isinstance(value, dict):
                    values[name] = value
                    continue
                kind, *others = kinds[name]
                if others:
                    kind = float if kinds[name] == {int, float} else str
                values[rename(str(name))] = kind(value)
    return copy


def _kind(value: object) -> type:
    if isinstance(value, bool | np.bool_):
        return bool
    return int if isinstance(value, Integral) else float if isinstance(value, Real) else str


@contextmanager
def _refused_by_networkx() -> Iterator[None]:
    """Turn what networkx's writers raise for an attribute that they dislike into an InputError."""
    try:
        yield
    except (ValueError, TypeError, KeyError, AttributeError, nx.NetworkXError) as error:
        raise InputError(str(error)) from error


def _xml(graph: nx.Graph, write: Callable[[nx.Graph, io.BytesIO], None]) -> str:
    out = io.BytesIO()
    with _refused_by_networkx():
        write(graph, out)
    marks = Marks(text_labels=_looks_numbered(graph)).lines("<!--")
    return _text([out.getvalue().decode().rstrip()], (f"{mark} -->" for mark in marks))


def _graphml(graph: nx.Graph) -> str:
    return _xml(_plain_attributes(graph, str), nx.write_graphml_xml)


def _gexf(graph: nx.Graph) -> str:
    plain = _plain_attributes(graph, lambda name: name + "_" * (name in _GEXF_NAMES), keep="viz")
    return _xml(plain, nx.write_gexf)


def _gml(graph: nx.Graph) -> str:
    def rename(name: str) -> str:
        key = re.sub(r"[^A-Za-z0-9_]", "_", name) + "_" * (name in _GML_NAMES)
        return key if key[:1].isalpha() else "x" + key

    marks = Marks(text_labels=_looks_numbered(graph))
    plain = _plain_attributes(graph, rename, "graphics")
    with _refused_by_networkx():
        return _text(marks.lines("#"), nx.generate_gml(plain))


RENDERERS: dict[str, Callable[[Any], str]] = {
    ".csv": partial(_spreadsheet, delimiter=","),
    ".tsv": partial(_spreadsheet, delimiter="\t"),
    **dict.fromkeys([".txt", ".edges", ".edgelist"], _edge_list),
    ".matrix": _matrix,
    ".mtx": _matrix_market,
    ".graphml": _graphml,
    ".gexf": _gexf,
    ".gml": _gml,
    **dict.fromkeys([".net", ".pajek"], _pajek),
    **dict.fromkeys([".dimacs", ".clq", ".col", ".gr"], _dimacs),
}
WITH_ATTRIBUTES = (".graphml", ".gexf", ".gml")
"""These renderers take a networkx graph, and the others its `LabeledEdges`."""
