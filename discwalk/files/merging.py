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
    notes = listing.notes
    if zeros := np.count_nonzero(rows.weights == 0):
        notes.append(f"Rows of weight zero add no edge: there are {zeros:,}.")
    if times:
        notes.append(f"The times in {names_of(times)} are not weights.")
    arcs, counts = _add_up(rows)
    events = _events(rows, listing, times) if times or not (counts % 2).any() else Counter()
    twice = listing.may_repeat and not listing.is_matrix and not listing.two_way
    if twice and len(events) > 2 and set(events.values()) == {2}:
        listing.doubts.append(
            "Every row is listed twice, and was counted once. If the two are meant to add up, "
            "double all weights."
        )
        arcs, counts = arcs._replace(weights=arcs.weights / 2), counts // 2
    if repeats := counts.sum() - len(counts):
        notes.append(f"Rows that repeat an edge were added to it: there are {repeats:,}.")

    links, back = arcs.tails != arcs.heads, _weights_back(arcs)
    returned = links & (back > 0)
    if times:  # meetings at different times are different events, however many there are
        pairs = {event[:2] for event in events}
        agree = all(
            events[v, u, *rest] == n for (u, v, *rest), n in events.items() if (v, u) in pairs
        )
    else:
        agree = np.allclose(arcs.weights[returned], back[returned], rtol=1e-12, atol=0)
    mirrored = agree and bool((returned == links).all())
    each_pair = links & ~(returned & (arcs.tails > arcs.heads))
    both_ways = arcs.weights[each_pair], back[each_pair]
    nearly = not (mirrored or times) and listing.directed is None and nearly_equal(*both_ways)
    nearly = nearly and (listing.is_matrix or not agree)

    if directed is None:
        directed = listing.directed
    if directed is None and nearly and not listing.says_directed and differ_by_rounding(*both_ways):
        listing.doubts.append(
            "The weights are symmetric but for rounding, so the two directions were averaged. "
            f"If they differ on purpose, give {DIRECTED}."
        )
        directed = False
    if directed is None:
        directed = not mirrored and _infer_direction(arcs, returned, listing, bool(times), nearly)
    if directed and listing.directed is not False:
        if listing.two_way:
            notes.append("The file mixes arcs and edges: each edge became two arcs.")
        return _with_reverses(arcs, rows.select(np.array(sorted(listing.two_way), np.intp)))

    # In a file that says it is undirected, a few reversed rows are parallel edges.
    once = mirrored or (agree and not times and listing.directed is not False)
    if nearly:
        how, weights = "the two were averaged", np.where(links, 0.5, 1) * arcs.weights
    elif once:
        how, weights = "counted once", np.where(returned & ~each_pair, 0, arcs.weights)
    else:
        how, weights = "the two were added", arcs.weights
    if returned.any():
        which = "Every edge is" if mirrored else f"{returned.sum() // 2:,} pairs are"
        notes.append(f"{which} listed in both directions: {how}.")
    edges = arcs._replace(weights=weights, directed=False)
    edges = _add_up(edges)[0] if returned.any() else edges
    if directed:
        notes.append("The file is undirected, so each edge became two arcs.")
    return _with_reverses(edges, edges) if directed else edges


def _add_up(rows: LabeledEdges) -> tuple[LabeledEdges, Indices]:
    """One edge in place of all rows with the same ends, and how many rows that is for each."""
    keys, edge_of = np.unique(rows.keys(), return_inverse=True)
    first = np.full(len(keys), len(edge_of))
    np.minimum.at(first, edge_of, np.arange(len(edge_of)))  # return_index would sort more slowly
    totals = np.bincount(edge_of, rows.weights).astype(float)
    order = np.flatnonzero(totals)[np.argsort(first[totals > 0])]
    counts = np.bincount(edge_of[rows.weights > 0], minlength=len(first))
    return rows.select(first[order])._replace(weights=totals[order]), counts[order]


def _events(rows: LabeledEdges, listing: Listing, times: list[str]) -> Counter[tuple]:
    """How often each row comes, with its ends, weight and times."""
    clocks = (map(str, listing.columns[name]) for name in times)
    columns = rows.tails.tolist(), rows.heads.tolist(), rows.weights.tolist(), *clocks
    return Counter(row for row in zip(*columns, strict=True) if row[2])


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
    arcs: LabeledEdges, returned: Array, listing: Listing, timed: bool, nearly: bool
) -> bool:
    """Whether a list is directed, given that it does not have every pair equally both ways."""
    both = int(returned.sum()) // 2
    pairs = np.count_nonzero(arcs.tails != arcs.heads) - both
    if listing.is_matrix:
        said = listing.notes if both and not nearly else listing.doubts
        said.append(
            f"The matrix is not {'quite ' * nearly}symmetric, so the graph is directed. "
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
