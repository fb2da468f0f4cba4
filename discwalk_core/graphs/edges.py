"""The one form that every graph takes inside the package."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from ..arrays import Array, Indices


@dataclass(frozen=True)
class EdgeList:
    """A graph on the vertices 0..n-1, each edge listed once (tail < head if undirected).

    Self-loops stand apart in `loops`: a loop of weight w is the diagonal entry A(v, v) = w, adds
    w to the degree once, and is never reweighted.
    """

    tails: Indices
    heads: Indices
    weights: Array
    loops: Array
    directed: bool

    @property
    def n(self) -> int:
        return len(self.loops)

    @property
    def m(self) -> int:
        """The number of edges, loops apart."""
        return len(self.weights)

    def adjacency(self) -> Array:
        """Return the dense adjacency matrix, loops on the diagonal."""
        matrix = np.diag(self.loops)
        matrix[self.tails, self.heads] = self.weights
        if not self.directed:
            matrix[self.heads, self.tails] = self.weights
        return matrix

    def sparse(self, values: Array | None = None) -> sp.csr_array:
        """Return the matrix with each edge's weight, or its entry of `values`, at (tail, head)."""
        # Before version 1.17.1, parts of scipy.sparse.csgraph accept only 32-bit indices.
        ends = self.tails.astype(np.int32), self.heads.astype(np.int32)
        return sp.csr_array((self.weights if values is None else values, ends), (self.n, self.n))

    def pattern(self) -> sp.csr_array:
        """Return ones where the edges are: csgraph would take a tiny weight for a missing edge."""
        return self.sparse(np.ones(self.m))

    def incidence(self) -> sp.csc_array:
        """Return the (n, m) matrix from multipliers to weighted degrees, ignoring direction."""
        ends = np.stack([self.tails, self.heads], axis=1).astype(np.int32).ravel()
        starts = np.arange(0, len(ends) + 1, 2, dtype=np.int32)
        return sp.csc_array((np.repeat(self.weights, 2), ends, starts), (self.n, self.m))

    def differences(self) -> sp.csr_array:
        """Return the (m, n) matrix B from values at the vertices to their drop along each edge."""
        ends = self.incidence()
        return sp.csr_array((np.tile([1.0, -1.0], self.m), ends.indices, ends.indptr), ends.T.shape)

    def laplacian(self) -> sp.csr_array:
        """Return the sparse Laplacian of an undirected graph."""
        adjacency = self.sparse() + self.sparse().T
        return sp.csr_array(sp.diags_array(adjacency.sum(axis=1)) - adjacency)

    def degrees(self) -> tuple[Array, Array]:
        """Return weighted out- and in-degrees; the same twice if undirected."""
        leaving = np.bincount(self.tails, self.weights, self.n)
        entering = np.bincount(self.heads, self.weights, self.n)
        if self.directed:
            return leaving + self.loops, entering + self.loops
        return (leaving + entering + self.loops,) * 2

    def reweighted(self, multipliers: Array) -> "EdgeList":
        """Multiply each edge's weight, and drop the edges that become zero."""
        weights = self.weights * multipliers
        kept = np.flatnonzero(weights)
        return replace(self, tails=self.tails[kept], heads=self.heads[kept], weights=weights[kept])

    def without_loops(self) -> "EdgeList":
        return replace(self, loops=np.zeros(self.n))

    def as_directed(self) -> "EdgeList":
        """Return the digraph with the same adjacency matrix: the edges, then their reverses."""
        if self.directed:
            return self
        tails, heads = np.r_[self.tails, self.heads], np.r_[self.heads, self.tails]
        return EdgeList(tails, heads, np.tile(self.weights, 2), self.loops, True)

    def entries(self) -> tuple[Indices, Indices, Array]:
        """Return the tails, heads and weights, with the loops listed after the edges."""
        looped = np.flatnonzero(self.loops)
        weights = np.r_[self.weights, self.loops[looped]]
        return np.r_[self.tails, looped], np.r_[self.heads, looped], weights

    def lift(self) -> "EdgeList":
        """Return the bipartite lift, in which the arc u → v is the edge from u to n + v."""
        tails, heads, weights = self.as_directed().entries()
        return EdgeList(tails, heads + self.n, weights, np.zeros(2 * self.n), False)

    def degree_carrier(self) -> "EdgeList":
        """Return the undirected graph whose degrees a sparsifier keeps: for a digraph, its lift."""
        return self.lift().subgraph(np.arange(self.m))[0] if self.directed else self

    def subgraph(self, edges: Indices) -> tuple["EdgeList", Indices]:
        """Return these edges on the vertices that they touch, with loops, and those vertices."""
        if len(edges) ** 2 < self.n:  # one of many small parts must not cost as much as the whole
            vertices = np.union1d(self.tails[edges], self.heads[edges])
            tails, heads = np.searchsorted(vertices, [self.tails[edges], self.heads[edges]])
            part = EdgeList(tails, heads, self.weights[edges], self.loops[vertices], self.directed)
            return part, vertices
        touched = np.zeros(self.n, bool)
        touched[self.tails[edges]] = touched[self.heads[edges]] = True
        return self._part(edges, touched), np.flatnonzero(touched)

    def induced(self, inside: Array) -> "EdgeList":
        """Return the graph on the vertices where `inside` is true."""
        return self._part(np.flatnonzero(inside[self.tails] & inside[self.heads]), inside)

    def _part(self, edges: Indices, inside: Array) -> "EdgeList":
        position = np.cumsum(inside) - 1
        tails, heads = position[self.tails[edges]], position[self.heads[edges]]
        return EdgeList(tails, heads, self.weights[edges], self.loops[inside], self.directed)

    def component_labels(self) -> Indices:
        """Return the number of each vertex's (weak) component."""
        return connected_components(self.pattern(), directed=False)[1]

    def component_count(self) -> int:
        return int(self.component_labels().max()) + 1

    def components(self) -> list[Indices]:
        """Return the edges of each (weak) component that has any."""
        if not self.m:
            return []
        labels = self.component_labels()[self.tails]
        order = np.argsort(labels, kind="stable")
        return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)

    def heaviest_forest(self) -> Indices:
        """Return the edges of a spanning forest of greatest weight."""
        order = np.argsort(-self.weights, kind="stable")
        ranks = np.argsort(order) + 1.0
        return order[minimum_spanning_tree(self.sparse(ranks)).data.astype(np.intp) - 1]

    def normalized(self) -> "EdgeList":
        """Return the graph scaled by a power of two, so that squares and inverses stay in range."""
        heaviest, lightest = np.frexp([self.weights.max(), self.weights.min()])[1]
        exponent = max((heaviest + lightest) // 2, heaviest - 200)
        weights, loops = np.ldexp(self.weights, -exponent), np.ldexp(self.loops, -exponent)
        return replace(self, weights=weights, loops=loops)
