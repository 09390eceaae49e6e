"""Following successor links through whole arrays, by doubling the stride at each pass."""

import numpy as np

from .arrays import Indices, Mask, index_range, running_total
from .packing import packed, unpacked


def trace_cycles(successor: Indices) -> tuple[Indices, Indices]:
    """For a permutation: its items, cycle after cycle, and where each cycle starts.

    A cycle begins with its least item, and the cycles are in the order of those.
    """
    count = len(successor)
    # The least item seen ahead and the steps to it, packed so that one minimum keeps both.
    seen, jump, stride = packed(index_range(count), np.zeros(count, np.int64)), successor, 1
    while True:
        ahead = seen.take(jump) + stride
        if not (ahead < seen).any():
            break
        seen, jump, stride = np.minimum(seen, ahead), jump.take(jump), 2 * stride
    leader, steps_to_leader = unpacked(seen)
    sizes = np.bincount(leader, minlength=count)
    ends = running_total(sizes)
    starts = ends - sizes
    order = np.empty(count, np.int64)
    places = np.where(steps_to_leader, ends.take(leader) - steps_to_leader, starts.take(leader))
    order[places] = index_range(count)
    return order, starts[sizes > 0]


def edge_chains(edges: Indices) -> list[tuple[Indices, bool]]:
    """The vertices of each run of (n, 2) `edges`, and whether it closes. Branches end runs."""
    tails = edges.ravel()  # Half-edge h leaves tails[h]; h ^ 1 runs back.
    by_vertex = tails.argsort(kind="stable")
    passes: Mask = np.bincount(tails)[tails] == 2
    first, second = by_vertex[passes[by_vertex]].reshape(-1, 2).T
    # Onward where exactly two edges meet, and otherwise back the way that it came.
    successor = index_range(len(tails)) ^ 1
    successor[first ^ 1], successor[second ^ 1] = second, first

    order, starts = trace_cycles(successor)
    chains = []
    for cycle in np.split(order, starts[1:]) if len(order) else []:
        turns = np.flatnonzero(~passes[cycle])
        if len(turns):
            there = np.roll(cycle, -turns[tails[cycle[turns]].argmin()])[: len(cycle) // 2]
            chains.append((np.append(tails[there], tails[there[-1] ^ 1]), False))
        elif cycle[0] % 2 == 0:  # A loop is traced once each way.
            chains.append((tails[cycle], True))
    return chains
