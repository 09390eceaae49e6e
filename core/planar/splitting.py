"""Splitting the streets into edges, at every point where they meet."""

from dataclasses import dataclass

import numpy as np

from ..arrays import Floats, Indices, Mask, index_range
from ..graphs import components
from ..grouping import compacted, representatives
from ..packing import packed
from .exact import EPSILON, Fractions, as_integers, exact_ranks, turn, turn_with_error
from .islands import Islands
from .streets import Meetings, Streets


@dataclass(frozen=True)
class Network:
    """The streets' points keep their numbers as vertices, and the crossings follow.

    A crossing's coordinates are rounded, but no decision depends on them. Where streets overlap,
    an edge is a piece of each. Half-edge 2e runs along edge e, and 2e + 1 back.
    """

    vertices: Floats  # Less `origin`, which keeps their precision on a far-off map.
    origin: Floats
    edges: Indices  # (edge, tail/head)
    streets: Indices  # One street of each edge.
    pieces: Indices  # (edge/street, piece)
    seen: Indices  # For each island the half-edge that faces it from the left, or -1.


def split(streets: Streets, met: Meetings, parts: Islands) -> Network:
    """Every stop on a street is where some line crosses it, and all are ranked exactly at once."""
    points, point_count = streets.points, streets.points.shape[1]
    each, lookers = index_range(len(streets.tails)), np.flatnonzero(parts.seen >= 0)
    crossing_numbers = point_count + index_range(met.crossings.shape[1])
    crossed, crossing = met.crossings.ravel(), met.crossings[::-1].ravel()

    on_points = np.concatenate([each, each, met.touches[0]])
    at_points = np.concatenate([streets.tails, streets.heads, met.touches[1]])
    extents = np.abs(np.subtract(*streets.ends(on_points)))
    lines = [
        _upright_lines(points[:, at_points], extents[1] > extents[0]),
        np.array(streets.ends(crossing)),
        _upright_lines(points[:, parts.leftmost[lookers]], np.True_),
    ]
    on = np.concatenate([on_points, crossed, parts.seen[lookers]])
    ranks, shares = _rank_stops(streets, on, *np.concatenate(lines, axis=2))
    labels = np.concatenate([at_points, crossing_numbers, crossing_numbers])
    ranks, sight_ranks = ranks[: len(labels)], ranks[len(labels) :]

    # Stops of one rank are one vertex.
    stop_of_rank = np.full(len(on), -1, np.int64)
    stop_of_rank[ranks] = index_range(len(ranks))
    twins = labels[stop_of_rank[ranks]]
    merged = components(
        point_count + len(crossing_numbers), labels[labels != twins], twins[labels != twins]
    )
    kept, numbers = compacted(merged)
    origin = (
        points[:, :1] if np.abs(points[:, 0]).max() > 4 * streets.tree.size else np.zeros((2, 1))
    )
    start, end = (ends - origin for ends in streets.ends(met.crossings[0]))
    places = start + shares[len(on_points) :][: len(crossing_numbers)] * (end - start)
    vertices = np.concatenate([points - origin, places], axis=1).take(kept, axis=1)

    real_ranks = np.flatnonzero(stop_of_rank >= 0)
    stops = stop_of_rank[real_ranks]
    along, owner = numbers[labels[stops]], on[stops]
    begins = np.flatnonzero(owner[:-1] == owner[1:])
    tails, heads = along[begins], along[begins + 1]
    distinct, edge_of_piece = compacted(representatives(packed(tails, heads)))

    # A ray passes just above its rank: past it on a street that rises, and short of it otherwise.
    start, end = streets.ends(parts.seen[lookers])
    rises = end[1] > start[1]
    piece = np.searchsorted(real_ranks[begins], sight_ranks + rises) - 1
    seen = np.full(len(parts.seen), -1, np.int64)
    seen[lookers] = 2 * edge_of_piece[piece] + rises
    edges = np.column_stack([tails[distinct], heads[distinct]])
    pieces = np.array([edge_of_piece, owner[begins]])
    return Network(vertices, origin, edges, owner[begins[distinct]], pieces, seen)


def _upright_lines(points: Floats, is_level: Mask | np.bool_) -> Floats:
    """(2 points, xy, n): a level or a vertical line through each point."""
    free = np.array([is_level, ~is_level]).reshape(2, -1)
    return np.array([np.where(free, 0.0, points), np.where(free, 1.0, points)])


def _rank_stops(streets: Streets, on: Indices, a: Floats, b: Floats) -> tuple[Indices, Floats]:
    """Where the lines from `a` to `b` cross the streets: exact ranks, and shares of the way."""
    start, end = streets.ends(on)
    (before, error), (after, other_error) = turn_with_error(a, b, start), turn_with_error(a, b, end)
    total = np.abs(before) + np.abs(after) + 1e-300
    shares, errors = np.abs(before) / total, np.minimum(error + other_error, total) / total

    def exact_shares(which: Indices) -> Fractions:
        first, second, tail, head = as_integers(
            a[:, which], b[:, which], start[:, which], end[:, which]
        )
        near, far = abs(turn(first, second, tail)), abs(turn(first, second, head))
        return near, near + far

    grazing = np.flatnonzero(errors > 1e-13)  # Nearly parallel: floats cannot even place these.
    if len(grazing):
        shares[grazing], errors[grazing] = np.divide(*exact_shares(grazing)), 0
    return exact_ranks(on, shares, 2 * errors + 2 * EPSILON, exact_shares), shares
