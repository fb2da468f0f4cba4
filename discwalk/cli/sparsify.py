"""`discwalk sparsify`: read a graph, sparsify it, measure the result and save it."""

import argparse
import io
import os
import warnings
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from discwalk_core.errors import InputError
from discwalk_core.methods import METHODS

from .graph_arguments import add_graph_arguments, read_first, report, user_path

if TYPE_CHECKING:
    from ..files import Reading

PICTURES = (".png", ".pdf", ".svg")


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Add the `sparsify` command."""
    parser = subparsers.add_parser(
        "sparsify",
        help="sparsify the graph in a file",
        description="Keep a reweighted subset of the edges of FILE, and measure its error.",
    )
    goal = parser.add_mutually_exclusive_group(required=True)
    goal.add_argument("--eps", metavar="E", type=float, help="the largest error, between 0 and 1")
    goal.add_argument("--edges", metavar="K", type=int, help="the most edges to keep")
    parser.add_argument(
        "--method", metavar="M", choices=METHODS, default="fast", help="%(choices)s (default: fast)"
    )
    parser.add_argument(
        "--seed", metavar="S", type=int, default=0, help="for sampling (default: 0)"
    )
    parser.add_argument(
        "-o", "--output", metavar="OUT", type=user_path, help="save the result, by its extension"
    )
    parser.add_argument(
        "--plot", metavar="PNG", type=user_path, help="draw before and after (.png, .pdf or .svg)"
    )
    add_graph_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from discwalk_core.arguments import check_target
    from discwalk_core.sparsifier import sparsify

    from ..files.listing import names_of
    from ..files.writing import check_output, lost_attributes, write_graph

    check_target(args.eps, args.edges, "edges")
    _check_paths(args)
    reading, vectors = read_first(args)
    graph = reading.edges
    if args.output:
        check_output(args.output, _to_save(graph.select(slice(100)), reading, args.output))
    result = sparsify(
        graph,
        eps=args.eps,
        edges=args.edges,
        notion=args.notion,
        vectors=vectors,
        method=args.method,
        seed=args.seed,
    )
    try:
        print(f"Method: {result.method}")
        report(len(graph.weights), result.edges, result.notion, result.error, result.degree_drift)
    finally:  # a closed pipe must not cost the result
        if args.output:
            write_graph(_to_save(result.graph, reading, args.output), args.output)
    if not args.output:
        print("The graph was not saved: give -o OUT to keep it.")
    elif lost := lost_attributes([*reading.node_attributes, reading.columns], args.output):
        print(f"Wrote {args.output}, without {names_of(lost)}: .graphml would keep attributes.")
    else:
        print(f"Wrote {args.output}")
    if args.plot:
        _plot(graph, result, args)


def _to_save(edges: Any, reading: "Reading", path: Path) -> Any:
    """Some of the edges that were read, with their attributes if the format has room for them."""
    from ..files.writing import keeps_attributes

    return replace(reading, edges=edges).graph if keeps_attributes(path) else edges


def _check_paths(args: argparse.Namespace) -> None:
    from ..files.atomic import check_destination
    from ..files.writing import check_output

    paths = {"FILE": args.file, "--vectors": args.vectors, "-o": args.output, "--plot": args.plot}
    given = [(role, path) for role, path in paths.items() if path is not None]
    for (role, path), (later_role, later) in combinations(given, 2):
        if later_role != "--vectors" and _same_file(path, later):
            what = "the output" if role == "-o" else "the input"
            raise InputError(f"{later_role} {later} would overwrite {what}. Choose another name.")
    if args.output:
        check_output(args.output)
    if args.plot:
        if args.plot.suffix.lower() not in PICTURES:
            raise InputError(f"--plot needs a name that ends in one of {', '.join(PICTURES)}.")
        check_destination(args.plot)


def _same_file(first: Path, second: Path) -> bool:
    if first.exists() and second.exists():
        return first.samefile(second)
    return os.path.realpath(first) == os.path.realpath(second)


def _plot(graph: Any, result: Any, args: argparse.Namespace) -> None:
    from ..display.comparison import comparison_figure
    from ..files.atomic import write_atomically

    title = f"{args.file.name}: {result.notion.replace('_', '-')} error {result.error:.3g}"
    if result.confidence < 1:
        title += " (estimated)"
    picture = io.BytesIO()
    figure = comparison_figure(graph, result.graph, title=title)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # the picture itself shows a missing letter
        figure.savefig(picture, format=args.plot.suffix.lower()[1:], dpi=150)
    write_atomically(args.plot, picture.getvalue())
    print(f"Wrote {args.plot}")
