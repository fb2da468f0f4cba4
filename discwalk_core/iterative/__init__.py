"""The fast engine's walk for large graphs, with linear solves in place of eigendecompositions."""
