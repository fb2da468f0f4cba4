"""What `sparsify` and `verify` share: their options, and how they report a reading."""

import argparse
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discwalk_core.errors import InputError
from discwalk_core.notions import NOTIONS
from discwalk_core.verify.lanczos import Estimate

if TYPE_CHECKING:
    from ..files import Reading

# Spelled out, so that --help need not load the mathematics. A test keeps them in step.

FORMATS = ("edgelist", "matrix", "mtx", "graphml", "gexf", "gml", "pajek", "dimacs", "metis")
READING_OPTIONS = ("directed", "weight", "format", "encoding", "header", "columns", "decimal")


def user_path(text: str) -> Path:
    return Path(os.path.expanduser(text))  # Path.expanduser raises on a name like ~draft.csv


def add_graph_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", type=user_path, help="the graph")
    parser.add_argument(
        "--notion",
        metavar="N",
        type=lambda name: name.replace("-", "_"),
        choices=NOTIONS,
        help="%(choices)s (default: spectral, or singular_value if directed)",
    )
    parser.add_argument(
        "--vectors",
        metavar="TABLE",
        type=user_path,
        help="for --notion sketch: a .npy or text file, a row for each vector and a column for "
        "each node",
    )
    group = parser.add_argument_group("reading FILE", "Needed only where the file leaves a choice.")

    def either(name: str, *flags: tuple[str, bool | None, str]) -> None:
        exclusive = group.add_mutually_exclusive_group()
        for flag, value, text in flags:
            kind: dict[str, Any] = {"action": "store_const", "const": value}
            if value is None:
                kind = {"metavar": "NAME"}
            exclusive.add_argument(flag, dest=name, help=text, **kind)

    either(
        "directed",
        ("--directed", True, "the rows are arcs"),
        ("--undirected", False, "the rows have no direction"),
    )
    either(
        "weight",
        ("--weight", None, "the column or attribute of the weights"),
        ("--unweighted", False, "ignore all weights"),
    )
    either(
        "header",
        ("--header", True, "the first row holds column names"),
        ("--no-header", False, "the first row is an edge"),
    )
    group.add_argument(
        "--columns", nargs=2, metavar=("A", "B"), help="the columns of an edge's ends"
    )
    group.add_argument("--format", metavar="F", choices=FORMATS, help="%(choices)s")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1251")
    group.add_argument("--decimal", metavar="MARK", choices=(".", ","), help="'.' or ','")


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    return {name: getattr(args, name) for name in READING_OPTIONS}


def announce(path: Path, reading: "Reading") -> None:
    print(f"Read {path}: {reading}", flush=True)


def read_first(args: argparse.Namespace) -> tuple["Reading", Any]:
    """Read FILE and the sketch vectors, if any, and say what was read."""
    from ..files import read_graph_file
    from ..files.vectors import read_vector_file

    if args.notion == "sketch" and args.vectors is None:
        raise InputError("--notion sketch needs --vectors TABLE, with a column for each node.")
    if args.notion != "sketch" and args.vectors is not None:
        raise InputError("--vectors is only for sketches: add --notion sketch.")
    reading = read_graph_file(args.file, **reading_options(args))
    announce(args.file, reading)
    if args.vectors is None:
        return reading, None
    vectors, order = read_vector_file(args.vectors, reading.edges.nodes)
    print(f"Read {args.vectors}: {len(vectors):,} vectors, {order}", flush=True)
    return reading, vectors


def report(before: int, after: int, notion: str, error: float, drift: float) -> None:
    share = f" ({after / before:.1%})" if before else ""
    print(f"Edges: {before:,} before, {after:,} after{share}")
    if isinstance(error, Estimate):
        print(f"Estimated error ({notion}): {error:.6g}, {error.margin()}")
    else:
        print(f"Measured error ({notion}): {error:.6g}")
    print(f"Degree drift: {drift:.2g}")
