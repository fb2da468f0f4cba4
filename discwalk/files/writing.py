"""`write_graph`: render, prove that the text reads back to the same graph, and only then save."""

import gzip
import os
import warnings
from collections.abc import Iterable, Sequence
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs.inputs import Source, read_input
from discwalk_core.graphs.labeled import LabeledEdges

from .atomic import check_destination, write_atomically
from .listing import Options, names_of, quote
from .reading import parse_bytes, to_networkx
from .renderers import RENDERERS, WITH_ATTRIBUTES


def write_graph(graph: Any, path: str | os.PathLike[str], *, weight: str | None = "weight") -> None:
    """Save a graph so that `read_graph` returns the same nodes, direction and exact weights.

    The file is replaced in one step: after a failure, the old one is still there.

    Parameters
    ----------
    graph
        A networkx graph or DataFrame whose labels are all integers or all text, or a matrix.
        Parallel edges are summed.
    path
        Its extension sets the format: .csv, .tsv, .txt, .edges, .matrix, .mtx, .graphml, .gexf,
        .gml, .net or .dimacs, with .gz after it to compress. Only GraphML, GEXF and GML also
        hold the other attributes of nodes and edges.
    weight
        The edge attribute that holds the weights. It is saved as "weight".

    Raises
    ------
    ValueError
        If the format is unknown or cannot hold the graph.
    OSError
        If the file cannot be written.
    """
    path = Path(os.path.expanduser(path))
    source = read_input(graph, weight)
    data = _render(source, path)
    if source.weight == weight == "weight" and isinstance(graph, nx.Graph):
        _warn_of_other_weights(graph, path)
    write_atomically(path, gzip.compress(data, mtime=0) if path.suffix.lower() == ".gz" else data)


def check_output(path: Path, sample: Any = None) -> None:
    """Fail now if `path` could not take this sample of a graph, or any graph at all."""
    _check_extension(path)
    check_destination(path)
    if sample is not None:
        _render(read_input(sample), path)


def extension_of(path: Path) -> str:
    return Path(path.name.lower().removesuffix(".gz")).suffix


def keeps_attributes(path: Path) -> bool:
    return extension_of(path) in WITH_ATTRIBUTES


def lost_attributes(records: Iterable[Iterable[Any]], path: Path) -> list[str]:
    """The attributes of these nodes and edges for which the format of `path` has no place."""
    names = {str(name): None for values in records for name in values if name != "weight"}
    return [] if keeps_attributes(path) else list(names)


def _warn_of_other_weights(graph: nx.Graph, path: Path) -> None:
    records = [values for *_, values in graph.edges(data=True)]
    if keeps_attributes(path) or any(v.get("weight", 1) != 1 for v in records):
        return
    numeric = {name for values in records for name, x in values.items() if isinstance(x, Real)}
    if others := sorted(numeric - {"weight"}, key=str):
        warnings.warn(
            f"{path.name}: every weight is 1, and this format does not hold {names_of(others)}. "
            f"To save one of them as the weights, give weight={others[0]!r}.",
            stacklevel=3,
        )


def _check_extension(path: Path) -> None:
    if extension_of(path) not in RENDERERS:
        raise InputError(
            f"The name {path.name!r} does not say which format to write. "
            f"End it with one of {', '.join(RENDERERS)}, and then .gz if you like."
        )


def _file_labels(nodes: Sequence[Any]) -> list[int] | list[str]:
    if not nodes:
        raise InputError("The graph has no nodes, so there is nothing to write.")
    integers = [int(n) for n in nodes if isinstance(n, Integral) and not isinstance(n, bool)]
    if len(integers) == len(nodes):
        return integers
    for node in nodes:
        if not isinstance(node, str):
            raise InputError(
                f"The labels in a file are all integers or all text, so {quote(node)} would not "
                "read back as it is. Write networkx.relabel_nodes(graph, str) instead."
            )
    return [str(node) for node in nodes]


def _with_attributes(edges: LabeledEdges, source: Source) -> nx.Graph:
    simple = to_networkx(edges)
    if isinstance(graph := source.original, nx.Graph):
        simple.add_nodes_from(zip(edges.nodes, graph.nodes.values(), strict=True))
        for tail, head, values in graph.edges(data=True):
            if (kept := simple.get_edge_data(tail, head)) is not None:
                kept.update({k: v for k, v in values.items() if k not in (source.weight, *kept)})
    return simple


def _render(source: Source, path: Path) -> bytes:
    _check_extension(path)
    extension = extension_of(path)
    edges = LabeledEdges(_file_labels(source.nodes), *source.edges.entries(), source.edges.directed)
    edges = edges.select(np.argsort(edges.tails, kind="stable"))  # each loop with its node's edges
    try:
        graph = _with_attributes(edges, source) if keeps_attributes(path) else edges
        data = RENDERERS[extension](graph).encode()
        _compare(edges, parse_bytes(data, f"graph{extension}", Options()).edges)
    except (InputError, UnicodeEncodeError) as error:
        raise InputError(
            f"A {extension} file cannot hold this graph, so nothing was written. "
            f"A .mtx file holds any labels. The cause: {error}"
        ) from None
    return data


def _compare(graph: LabeledEdges, back: LabeledEdges) -> None:
    position = {node: at for at, node in enumerate(back.nodes)}
    if lost := [node for node in graph.nodes if node not in position]:
        raise InputError(f"the label {quote(lost[0])} would not read back as it is.")
    graph = graph.on_nodes(graph.nodes, [position[node] for node in graph.nodes])
    facts = []
    for each in graph, back:
        order = np.argsort(keys := each.keys())
        facts.append((len(each.nodes), each.directed, keys[order], each.weights[order]))
    if not all(map(np.array_equal, *facts)):
        raise InputError("its edges would not read back as they are.")
