"""Whether the weights of the two directions of each pair differ on purpose.

Both functions take the weight of each pair one way and back, with zero for a missing direction.
"""

import numpy as np

from ..arrays import Array

FLOAT64_NOISE = 1e-10
FLOAT32_NOISE = 2e-5
DECIMALS = range(3, 13)
"""With fewer decimals than these, a difference in the last one may well be meant."""
LAST_PLACES = 3.5
"""How far two rounded values may be apart, in units of their last decimal."""
NEARLY = 0.02
FEW_PAIRS = 0.25


def nearly_equal(there: Array, back: Array) -> bool:
    """Whether few pairs differ, or most have both directions and all differ by little."""
    with np.errstate(over="ignore"):
        little = abs(there - back).sum() <= NEARLY * (there.sum() + back.sum())
    few = np.count_nonzero(there != back) < FEW_PAIRS * len(there)
    return bool(few or (little and 2 * np.count_nonzero((there > 0) & (back > 0)) > len(there)))


def differ_by_rounding(there: Array, back: Array) -> bool:
    """Whether float32, or rounding to a fixed number of decimals, explains every difference."""
    gaps = abs(there - back)
    beyond_float32 = gaps[gaps > FLOAT32_NOISE * np.maximum(there, back)]
    if beyond_float32.max(initial=0) > LAST_PLACES * 10.0 ** -DECIMALS[0]:
        return False
    values = np.r_[there, back]
    if not len(beyond_float32):
        return bool((values % 1).any())  # counts are exact, however large
    for decimals in DECIMALS:
        units = np.minimum(values, 1e9) * 10**decimals
        if np.allclose(units, units.round(), rtol=1e-6, atol=0):
            return beyond_float32.max() <= LAST_PLACES / 10**decimals and nearly_equal(there, back)
    return False
