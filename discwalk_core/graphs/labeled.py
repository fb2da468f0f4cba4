"""A graph with labels as plain arrays, which carries a large file without a networkx graph."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Array, Indices


class LabeledEdges(NamedTuple):
    """Each edge once, self-loops among them, in any order. Its ends are positions in `nodes`."""

    nodes: Sequence[Hashable]
    tails: Indices
    heads: Indices
    weights: Array
    directed: bool

    def ends(self) -> tuple[Indices, Indices]:
        """Return the tails and heads, with the smaller end first if undirected."""
        if self.directed:
            return self.tails, self.heads
        return np.minimum(self.tails, self.heads), np.maximum(self.tails, self.heads)

    def labels(self) -> tuple[list[Hashable], list[Hashable]]:
        """Return the labels of the tails, and those of the heads."""
        nodes = np.fromiter(self.nodes, object, len(self.nodes))
        return nodes[self.tails].tolist(), nodes[self.heads].tolist()

    def keys(self) -> Indices:
        """Return a number for each edge, by which to find it in a graph on the same nodes."""
        tails, heads = self.ends()
        return tails.astype(np.int64) * len(self.nodes) + heads

    def select(self, edges: Indices | slice) -> "LabeledEdges":
        tails, heads, weights = self.tails[edges], self.heads[edges], self.weights[edges]
        return LabeledEdges(self.nodes, tails, heads, weights, self.directed)

    def on_nodes(self, nodes: Sequence[Hashable], positions: Sequence[int]) -> "LabeledEdges":
        """Return the same edges on other `nodes`, given the position there of each of ours."""
        new = np.array(positions, np.intp)
        return LabeledEdges(nodes, new[self.tails], new[self.heads], self.weights, self.directed)
