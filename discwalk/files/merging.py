"""From rows to edges: the direction, and what repeated and reversed rows mean."""

from collections import Counter

import numpy as np

from discwalk_core.arrays import Array, Indices
from discwalk_core.errors import InputError
from discwalk_core.graphs.labeled import LabeledEdges
from discwalk_core.graphs.symmetry import differ_by_rounding, nearly_equal

from .listing import DIRECTED, UNDIRECTED, Listing, names_of, quote

STRAY_SHARE = 0.02
"""With fewer of its pairs in both directions, a list may be undirected with a few slips."""


def merge_rows(
    rows: LabeledEdges, listing: Listing, times: list[str], directed: bool | None
) -> LabeledEdges:
    """The edges, in the order of their first rows. Each of `rows` comes as an arc."""
    arcs, events = _merge_repeats(rows, listing, times)
    links, back = arcs.tails != arcs.heads, _weights_back(arcs)
    returned = links & (back > 0)
    if times:  # meetings at different times are different events, however many there are
        met = {event[:2] for event in events}
        agree = all(
            events[v, u, *rest] == n for (u, v, *rest), n in events.items() if (v, u) in met
        )
    else:
        agree = np.allclose(arcs.weights[returned], back[returned], rtol=1e-12, atol=0)
    mirrored = agree and bool((returned == links).all())
    each_pair = links & ~(returned & (arcs.tails > arcs.heads))
    both_ways = arcs.weights[each_pair], back[each_pair]
    undeclared = listing.directed is None and not (mirrored or times or listing.says_directed)
    rounded = undeclared and differ_by_rounding(*both_ways)
    slips = undeclared and listing.is_matrix and nearly_equal(*both_ways)

    if directed is None and rounded:
        listing.doubts.append(
            "The weights are symmetric but for rounding, so the two directions were averaged. "
            f"If they differ on purpose, give {DIRECTED}."
        )
    elif directed is None and (directed := listing.directed) is None and not mirrored:
        directed = _infer_direction(arcs, returned, listing, bool(times), slips)
    if directed and listing.directed is not False:
        if listing.two_way:
            listing.notes.append("The file mixes arcs and edges: each edge became two arcs.")
        return _with_reverses(arcs, rows.select(np.array(sorted(listing.two_way), np.intp)))

    if rounded or (slips and not agree):
        how, weights = "the two were averaged", np.where(links, 0.5, 1) * arcs.weights
    elif mirrored or (agree and not times and listing.directed is not False):
        how, weights = "counted once", np.where(returned & ~each_pair, 0, arcs.weights)
    else:  # as also in a file that says it is undirected, where they are parallel edges
        how, weights = "the two were added", arcs.weights
    edges = arcs._replace(weights=weights, directed=False)
    if returned.any():
        which = "Every edge is" if mirrored else f"{returned.sum() // 2:,} pairs are"
        listing.notes.append(f"{which} listed in both directions: {how}.")
        edges = _add_up(edges)[0]
    if directed:
        listing.notes.append("The file is undirected, so each edge became two arcs.")
    return _with_reverses(edges, edges) if directed else edges


def _merge_repeats(
    rows: LabeledEdges, listing: Listing, times: list[str]
) -> tuple[LabeledEdges, Counter[tuple]]:
    """The arcs, and where it could matter, how often each row comes with its weight and times."""
    if zeros := np.count_nonzero(rows.weights == 0):
        listing.notes.append(f"Rows of weight zero add no edge: there are {zeros:,}.")
    if times:
        listing.notes.append(f"The times in {names_of(times)} are not weights.")
    (arcs, counts), events = _add_up(rows), Counter[tuple]()
    if times or not (counts % 2).any():
        clocks = (map(str, listing.columns[name]) for name in times)
        columns = rows.tails.tolist(), rows.heads.tolist(), rows.weights.tolist(), *clocks
        events.update(row for row in zip(*columns, strict=True) if row[2])
    twice = listing.may_repeat and not listing.is_matrix and not listing.two_way
    if twice and len(events) > 2 and set(events.values()) == {2}:
        listing.doubts.append(
            "Every row is listed twice, and was counted once. If the two are meant to add up, "
            "double all weights."
        )
        arcs, counts = arcs._replace(weights=arcs.weights / 2), counts // 2
    if repeats := counts.sum() - len(counts):
        listing.notes.append(f"Rows that repeat an edge were added to it: there are {repeats:,}.")
    return arcs, events


def _add_up(rows: LabeledEdges) -> tuple[LabeledEdges, Indices]:
    """One edge in place of all rows with the same ends, and how many rows that is for each."""
    keys, edge_of = np.unique(rows.keys(), return_inverse=True)
    first = np.full(len(keys), len(edge_of))
    np.minimum.at(first, edge_of, np.arange(len(edge_of)))  # return_index would sort more slowly
    totals = np.bincount(edge_of, rows.weights).astype(float)
    order = np.flatnonzero(totals)[np.argsort(first[totals > 0])]
    counts = np.bincount(edge_of[rows.weights > 0], minlength=len(first))
    return rows.select(first[order])._replace(weights=totals[order]), counts[order]


def _weights_back(arcs: LabeledEdges) -> Array:
    """The weight of each arc's reverse, or zero if there is none."""
    keys = np.r_[arcs.keys(), arcs._replace(tails=arcs.heads, heads=arcs.tails).keys()]
    own, reverse = np.split(np.unique(keys, return_inverse=True)[1], 2)
    return np.bincount(own, arcs.weights, len(keys))[reverse]


def _with_reverses(arcs: LabeledEdges, edges: LabeledEdges) -> LabeledEdges:
    edges = edges.select(np.flatnonzero(edges.tails != edges.heads))
    if not len(edges.weights):
        return arcs._replace(directed=True)
    tails, heads = np.r_[arcs.tails, edges.heads], np.r_[arcs.heads, edges.tails]
    return _add_up(
        LabeledEdges(arcs.nodes, tails, heads, np.r_[arcs.weights, edges.weights], True)
    )[0]


def _infer_direction(
    arcs: LabeledEdges, returned: Array, listing: Listing, timed: bool, slips: bool
) -> bool:
    """Whether a list is directed, given that it does not have every pair equally both ways."""
    both = int(returned.sum()) // 2
    pairs = np.count_nonzero(arcs.tails != arcs.heads) - both
    if listing.is_matrix:
        said = listing.notes if both and not slips else listing.doubts
        said.append(
            f"The matrix is not {'quite ' * slips}symmetric, so the graph is directed. "
            f"If not, give {UNDIRECTED}."
        )
        return True
    if listing.says_directed is not None:
        listing.notes.append("The direction is that of the file's comment.")
        return listing.says_directed
    if not both:
        listing.notes.append(
            f"No pair is listed in both directions. If the rows are arcs, give {DIRECTED}."
        )
        return False
    tail, head = (quote(arcs.nodes[ends[returned.argmax()]]) for ends in (arcs.tails, arcs.heads))
    evidence = (
        f"{both:,} of {pairs:,} pairs, such as {tail} and {head}, are listed in both directions"
        + (", with different weights" if both == pairs else "")
    )
    if timed and listing.suggests_directed is False:
        listing.doubts.append(
            f"{evidence}. The column names suggest no direction, so the rows were read as "
            f"undirected contacts. If they are arcs, give {DIRECTED}."
        )
        return False
    if (timed and not listing.suggests_directed) or both < STRAY_SHARE * pairs:
        raise InputError(f"{evidence}. Say what that means with {DIRECTED} or {UNDIRECTED}.")
    listing.doubts.append(
        f"{evidence}, so the graph was read as directed. If not, give {UNDIRECTED}."
    )
    return True
