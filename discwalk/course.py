"""What every lesson may import beside its own module: verdicts, figures, data and exercises."""

from collections.abc import Iterator

import numpy as np

from discwalk_core.errors import InputError

from .display.datasets import (
    digits_graph,
    isotropic_vectors,
    photo_graph,
    random_graph,
    two_communities,
)
from .display.exercises import exercise, expect, expect_close
from .display.export import show
from .display.flipbook import show_slider

__all__ = [
    "digits_graph",
    "exercise",
    "expect",
    "expect_close",
    "isotropic_vectors",
    "photo_graph",
    "random_graph",
    "show",
    "show_slider",
    "two_communities",
    "verify",
]


def verify(claim: str, holds: object) -> None:
    """Print a claim that holds, or raise AssertionError. Many truth values must all be true.

    >>> verify("squares are not negative", np.arange(-3, 4) ** 2 >= 0)
    ✓ squares are not negative
    """
    truths = np.asarray(list(holds) if isinstance(holds, Iterator) else holds)
    if truths.dtype != bool or truths.size == 0:
        raise InputError(f"Nothing was tested for {claim!r}: pass one or more truth values.")
    if not truths.all():
        count = f" ({np.sum(~truths)} of {truths.size} cases)" if truths.size > 1 else ""
        raise AssertionError(f"✗ This does not hold{count}: {claim}")
    print(f"✓ {claim}")
