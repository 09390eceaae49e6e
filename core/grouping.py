"""Finding equal values by hashing, which `make bench ONLY=tricks` shows to beat `np.unique`."""

import numpy as np

from .arrays import Floats, Indices, index_range, running_total

_SCRAMBLE = np.uint64(0x9E3779B97F4A7C15)


def representatives(*columns: Indices) -> Indices:
    """For each row of the int64 `columns`, the number of one row that stands for all its equals."""
    chosen = index_range(len(columns[0]))
    pending = chosen.copy()
    hashes = np.zeros(len(chosen), np.uint64)
    for column in columns:
        hashes ^= hashes >> np.uint64(29)
        hashes = (hashes + column.view(np.uint64)) * _SCRAMBLE
    while len(pending):
        bits = len(pending).bit_length() + 1
        slots = (hashes >> np.uint64(64 - bits)).view(np.int64)
        table = np.empty(1 << bits, np.int32 if len(chosen) < 2**31 else np.int64)
        table[slots] = pending
        winners = table.take(slots).astype(np.int64)
        chosen[pending] = winners
        differs = [column.take(winners) != column.take(pending) for column in columns]
        collided = np.flatnonzero(np.logical_or.reduce(differs))
        pending, hashes = pending.take(collided), hashes.take(collided) * _SCRAMBLE
    return chosen


def welded(points: Floats) -> Indices:
    """For each of the (xyz, n) float64 `points`, one point that stands for all at its position."""
    return representatives(*(points + 0.0).view(np.int64))  # Adding zero turns -0.0 into 0.0.


def compacted(chosen: Indices) -> tuple[Indices, Indices]:
    """For items that each name one that stands for them: those, and each one's place among them."""
    stands = chosen == index_range(len(chosen))
    return np.flatnonzero(stands), (running_total(stands) - 1).take(chosen)
