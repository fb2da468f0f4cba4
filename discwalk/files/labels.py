"""The nodes of a file: their type, their order, and labels that look like mistakes."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from itertools import count
from typing import Any

import numpy as np

from discwalk_core.errors import InputError
from discwalk_core.graphs.labeled import LabeledEdges
from discwalk_core.graphs.limits import check_size

from .listing import Listing, quote
from .values import integer_labels, is_number

_MISSING = re.compile(r"n/?a|nan|null|none|-?inf|-+|\?|#[A-Z/0]+[!?]?", re.I)


def number_nodes(listing: Listing) -> tuple[LabeledEdges, list[dict[str, Any]]]:
    """The rows as arcs of weight 1 between nodes in their order, and each node's attributes.

    The labels become all integers or all text.
    """
    labels = defaultdict(count(len(listing.nodes)).__next__, zip(listing.nodes, count()))
    ends = listing.tails + listing.heads
    ends[::2], ends[1::2] = listing.tails, listing.heads
    codes = np.fromiter(map(labels.__getitem__, ends), np.intp, len(ends))
    check_size(len(labels), "read")
    integers = None if listing.text_labels else integer_labels(labels)
    if integers and len({integers[node] for node in listing.nodes}) < len(listing.nodes):
        integers = None  # 1 and 1.0 are declared as two nodes
    if not integers and not listing.nodes and listing.may_repeat and not listing.text_labels:
        _check_strays(list(map(str, labels)), listing)
        _check_spellings(map(str, labels), listing)
    new: list[Any] = list(integers.values() if integers else map(str, labels))
    nodes = sorted(set(new)) if integers and not listing.nodes else list(dict.fromkeys(new))
    position = {node: at for at, node in enumerate(nodes)}
    rows = LabeledEdges(new, codes[::2], codes[1::2], np.ones(len(listing.tails)), True)
    return rows.on_nodes(nodes, [position[node] for node in new]), list(listing.nodes.values())


def _first_place(label: str, listing: Listing) -> str:
    rows = enumerate(zip(listing.tails, listing.heads, strict=True))
    return listing.place(next(row for row, ends in rows if label in ends))


def _check_strays(labels: list[str], listing: Listing) -> None:
    """Among node numbers, the odd word is a missing value or a footer, and 0.5 is a weight."""
    strays = [label for label in labels if not label.isascii() or not label.isdigit()]
    if not strays or (3 * len(strays) > len(labels) and not all(map(is_number, strays))):
        return
    for label in filter(_MISSING.fullmatch, strays):
        raise InputError(
            f"{_first_place(label, listing)} has {quote(label)} in place of a node's number. "
            "Mend it, or start the line with # to skip it."
        )
    listing.doubts.append(
        f"{_first_place(strays[0], listing).capitalize()} has {quote(strays[0])} as a node, among "
        "numbers. It was kept, and all labels are text."
    )


def _check_spellings(labels: Iterable[str], listing: Listing) -> None:
    seen: dict[str, str] = {}
    for label in labels:
        key = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
        if len(label) > 1 and (twin := seen.setdefault(key, label)) != label:
            listing.doubts.append(
                f"{_first_place(label, listing).capitalize()} has {label[:40]!a}, which was kept "
                f"apart from {twin[:40]!a}. If they are one node, spell them the same."
            )
            return
