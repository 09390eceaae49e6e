"""Graphs as arrays of links, handled a whole round at a time."""

from collections.abc import Iterator

import numpy as np

from .arrays import Indices, as_indices, index_range, run_starts


def components(count: int, first: Indices, second: Indices) -> Indices:
    """For each of `count` nodes, the least node that the links `first`-`second` connect it to."""
    label = index_range(count)
    while len(first):
        low, high = np.minimum(first, second), np.maximum(first, second)
        np.minimum.at(label, high, low)
        label = roots(label)
        first, second = label.take(first), label.take(second)
        first, second = first[first != second], second[first != second]
    return label


def forest(parents: Indices) -> Indices:
    """From parents with -1 for none, the form that `roots` and `depths` take."""
    return np.where(parents < 0, index_range(len(parents)), parents)


def roots(parent: Indices) -> Indices:
    """In a forest whose roots are their own parents, each node's root."""
    while not np.array_equal(above := parent.take(parent), parent):
        parent = above
    return parent


def depths(parent: Indices) -> Indices:
    """In such a forest, each node's steps to its root."""
    steps = (parent != index_range(len(parent))).astype(np.int64)
    while not np.array_equal(above := parent.take(parent), parent):
        steps, parent = steps + steps.take(parent), above
    return steps


def ranges(starts: Indices, sizes: Indices) -> Indices:
    """`arange(start, start + size)` for each pair, end to end."""
    return index_range(sizes.sum()) + (starts - (run_starts(sizes))).repeat(sizes)


class Outgoing:
    """The links that leave each node."""

    def __init__(self, count: int, tails: Indices) -> None:
        self._links = tails.argsort(kind="stable")
        self.degrees = np.bincount(tails, minlength=count)
        self._starts = run_starts(self.degrees)

    def of(self, nodes: Indices) -> Indices:
        return self._links.take(ranges(self._starts.take(nodes), self.degrees.take(nodes)))


def breadth_first(count: int, tails: Indices, heads: Indices, start: int) -> Iterator[Indices]:
    """Level by level, one link into each node that is reached for the first time."""
    outgoing, entry = Outgoing(count, tails), np.full(count, -1, np.int64)
    entry[start], frontier = len(tails), as_indices([start])
    while len(frontier):
        links = outgoing.of(frontier)
        links = links[entry[heads[links]] < 0]
        entry[heads[links]] = links
        links = links[entry[heads[links]] == links]
        yield links
        frontier = heads[links]


def colouring(count: int, first: Indices, second: Indices) -> Indices:
    """Small numbers that differ across every link.

    In each round the nodes that outrank all their uncoloured neighbours take their least free one.
    """
    rank = np.random.default_rng(0).permutation(index_range(count))
    rank += count * np.minimum(np.bincount(np.append(first, second), minlength=count), 64)
    higher = np.where(rank[first] > rank[second], first, second)[first != second]
    lower = np.where(rank[first] > rank[second], second, first)[first != second]
    colours, taken = np.full(count, -1, np.int64), np.zeros(count, np.int64)
    while (is_ready := colours < 0).any():
        is_ready[lower] = False
        colours[is_ready] = np.log2(~taken[is_ready] & (taken[is_ready] + 1))
        done = is_ready[higher]
        np.bitwise_or.at(taken, lower[done], 1 << colours[higher[done]])
        higher, lower = higher[~done], lower[~done]
    return colours
