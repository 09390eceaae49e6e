"""Two whole numbers packed into one, so that pairs can be sorted, compared and looked up."""

import numpy as np

from .arrays import Indices, StoredIndices

_LOW_BITS = 32
_HIGH_LIMIT, _LOW_LIMIT = 2**31, 2**_LOW_BITS


def packed(high: StoredIndices, low: StoredIndices) -> Indices:
    """Keys that sort by `high` and then by `low`. Raises rather than let two pairs share one."""
    for numbers, limit in ((high, _HIGH_LIMIT), (low, _LOW_LIMIT)):
        # One pass finds both a number that is too large and one that is negative.
        if not 0 <= int(np.bitwise_or.reduce(numbers, axis=None)) < limit:
            raise OverflowError(f"A part of a key is not from 0 to {limit - 1:,}")
    keys = np.left_shift(high, _LOW_BITS, dtype=np.int64)
    return keys | low


def unpacked(keys: Indices) -> tuple[Indices, Indices]:
    return keys >> _LOW_BITS, keys & (_LOW_LIMIT - 1)


def edge_keys(tails: StoredIndices, heads: StoredIndices) -> Indices:
    """One number for each edge, the same in both directions."""
    return packed(np.minimum(tails, heads), np.maximum(tails, heads))
