"""`discwalk verify`: measure how well one graph file approximates another."""

import argparse
import math
from dataclasses import replace
from typing import TYPE_CHECKING

from discwalk_core.errors import InputError

from .graph_arguments import (
    add_graph_arguments,
    announce,
    read_first,
    reading_options,
    report,
    user_path,
)

if TYPE_CHECKING:
    from ..files import Reading

ABOVE_EPS = 3


def register(subparsers: "argparse._SubParsersAction[argparse.ArgumentParser]") -> None:
    """Add the `verify` command."""
    parser = subparsers.add_parser(
        "verify",
        help="measure the error of one graph against another",
        description="Measure the least error with which OTHER approximates FILE.",
    )
    add_graph_arguments(parser)
    parser.add_argument("other", metavar="OTHER", type=user_path, help="its approximation")
    parser.add_argument(
        "--eps", metavar="E", type=float, help=f"exit with {ABOVE_EPS} if the error is above E"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    import numpy as np

    from discwalk_core import approximation_error
    from discwalk_core.graphs.inputs import read_input
    from discwalk_core.notions import choose_notion
    from discwalk_core.verify.lanczos import upper_bound
    from discwalk_core.verify.structure import degree_drift

    if args.eps is not None and not 0 <= args.eps < math.inf:
        raise InputError(f"--eps must be a number of at least 0, not {args.eps}.")
    first, vectors = read_first(args)
    second = _read_other(args, first)
    announce(args.other, second)
    graph, other = first.edges, second.edges
    if graph.directed != other.directed:
        raise InputError(
            "One graph is directed and the other is not. Give --directed or --undirected."
        )
    error = approximation_error(graph, other, notion=args.notion, vectors=vectors)
    before, after = read_input(graph).edges, read_input(other).edges
    notion = choose_notion(before, args.notion, vectors).name
    report(len(graph.weights), len(other.weights), notion, error, degree_drift(before, after))
    if new := np.count_nonzero(~np.isin(other.keys(), graph.keys(), assume_unique=True)):
        print(f"Not a subgraph: {new:,} of its edges are not in {args.file}.")
    if error == math.inf:
        print("No error is large enough: the graphs differ in components or degrees that it needs.")
    if args.eps is not None and upper_bound(error) > args.eps:
        print(f"The error {'is' if error > args.eps else 'may be'} above {args.eps:g}.")
        return ABOVE_EPS
    return 0


def _read_other(args: argparse.Namespace, first: "Reading") -> "Reading":
    """Read OTHER with as many of FILE's options as it needs.

    It may be a file like FILE, which needs them all, or one that `sparsify` wrote, which has its
    own format and keeps its weights in "weight".
    """
    from ..files import read_graph_file

    options = reading_options(args)
    plain = {"directed": args.directed}
    attempts = [plain, options | {"weight": None}]
    if args.weight:
        attempts = [plain | {"weight": args.weight}, options, *attempts]
    failures: list[str] = []
    for attempt in attempts:
        try:
            reading = read_graph_file(args.other, **attempt)
            matched = _matched(reading, first, args)
        except InputError as error:
            failures.append(str(error))
            continue
        if failures and first.weight in reading.columns:
            raise InputError(failures[0])  # OTHER does have that column, and it is damaged
        return matched
    raise InputError(failures[-2])


def _matched(reading: "Reading", first: "Reading", args: argparse.Namespace) -> "Reading":
    """The reading of OTHER with FILE's nodes in their order, matched as text so that 7 is "7"."""
    from ..files.listing import quote

    position = {str(node): at for at, node in enumerate(first.edges.nodes)}
    for node in reading.edges.nodes:
        if str(node) not in position:
            raise InputError(
                f"{args.other.name} has the node {quote(node)}, which {args.file.name} lacks. "
                "Give the original graph first, and the same labels in both."
            )
    positions = [position[str(node)] for node in reading.edges.nodes]
    return replace(reading, edges=reading.edges.on_nodes(first.edges.nodes, positions))
