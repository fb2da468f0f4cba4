"""What a notion of approximation must supply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from ..fast.problem import Steering
from ..graphs.edges import EdgeList
from ..paper.constructions import Piece
from ..verify.forms import Verifier


@dataclass(frozen=True)
class Notion:
    """One sense in which a graph may approximate another.

    The three functions take a graph and the caller's vectors, which are None unless the notion
    needs them. The engines' graph is always connected.
    """

    name: str
    verifier: Callable[[EdgeList, Any], Verifier]
    """The definition of the error."""
    construction: Callable[[EdgeList, Any, float | None], list[Piece]]
    """For the paper's engine. It is also given the φ of the expander decomposition."""
    steering: Callable[[EdgeList, Any], Steering]
    """For the fast engine."""
    digraphs: Literal["none", "eulerian", "all"] = "none"
    needs_vectors: bool = False
    scales: bool = False
    """Whether the iterative engine serves it, and its verifier takes a graph of any size."""
