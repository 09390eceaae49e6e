"""Cutting a plane polygon into pieces that a mesh can have as faces."""

from itertools import pairwise

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range, run_starts
from ..errors import InputError
from ..geometry import box_diagonal, lengths
from ..paths import trace_cycles


def without_holes(points: Floats, sizes: list[int]) -> list[Indices]:
    """Simple polygons from a counter-clockwise outline and its clockwise holes, laid end to end.

    Each hole is tied to what lies to its left and to its right, which cuts the face in two there.
    """
    starts = run_starts(as_indices(sizes))
    tails = index_range(len(points))
    heads = np.concatenate([np.roll(ring, -1) for ring in np.split(tails, starts[1:])])
    successor, cut_count = heads.copy(), 0
    for start, size in zip(starts[1:], sizes[1:], strict=True):
        for way in (-1, 1):
            tip = int(start + (way * points[start : start + size, 0]).argmax())
            if not (way * (points[heads[tails == tip], 0] - points[tip, 0]) > 0).any():
                other = _nearest_in_sight(points, tails, heads, tip, way)
                tails, heads = np.append(tails, [tip, other]), np.append(heads, [other, tip])
                cut_count += 2
    successor = np.append(successor, np.zeros(cut_count, np.int64))
    steps = points[heads] - points[tails]
    angles = np.arctan2(steps[:, 1], steps[:, 0])
    for vertex in np.unique(tails[len(points) :]):  # There each edge takes the sharpest left turn.
        coming, going = np.flatnonzero(heads == vertex), np.flatnonzero(tails == vertex)
        successor[coming] = going[
            ((angles[coming, None] + np.pi - angles[going] - 1e-9) % (2 * np.pi)).argmin(axis=1)
        ]
    if len(np.unique(successor)) < len(successor):
        raise InputError("A hole crosses another outline, so the end cannot be capped")
    order, firsts = trace_cycles(successor)
    return np.split(tails[order], firsts[1:])


def _nearest_in_sight(points: Floats, tails: Indices, heads: Indices, tip: int, way: int) -> int:
    offsets = points - points[tip]
    starts, ends = offsets[tails], offsets[heads]
    # A slight bias decides between equals, so that rounding does not.
    order = (lengths(offsets) * np.linspace(1, 1.001, len(points))).argsort(kind="stable")
    for other in order[way * offsets[order, 0] > 0]:
        sight = offsets[other]
        is_apart = (tails != tip) & (heads != tip) & (tails != other) & (heads != other)
        straddles = _cross(sight, starts) * _cross(sight, ends) <= 0
        if not (
            is_apart & straddles & (_cross(starts, ends) * _cross(starts - sight, ends - sight) < 0)
        ).any():
            return int(other)
    raise InputError("A hole lies outside its outline, so the end cannot be capped")


def triangulated(points: Floats) -> Indices:
    """(triangle, 3) for a simple counter-clockwise polygon, by cutting off its ears."""
    left, triangles = index_range(len(points)), []
    flat = 1e-12 * box_diagonal(points) ** 2
    while len(left) > 3:
        a, b, c = (points[np.roll(left, by)] for by in (1, 0, -1))
        turns = _cross(b - a, c - b)
        reflex, cut = np.flatnonzero(turns <= flat), np.zeros(len(left), bool)
        for ear in np.flatnonzero(turns > flat):
            beside = (ear - 1) % len(left), (ear + 1) % len(left)
            if cut[[*beside]].any() or len(left) - np.count_nonzero(cut) <= 3:
                continue
            others = b[reflex[(reflex != beside[0]) & (reflex != beside[1])]]
            sides = [
                _cross(q - p, others - p) for p, q in pairwise((a[ear], b[ear], c[ear], a[ear]))
            ]
            cut[ear] = not (np.min(sides, axis=0) >= -flat).any()
        cut[turns.argmax()] |= not cut.any()  # It has no area, or crosses itself.
        triangles.append(np.column_stack([np.roll(left, by)[cut] for by in (1, 0, -1)]))
        left = left[~cut]
    return np.concatenate([*triangles, left[None]])


def _cross(u: Floats, v: Floats) -> Floats:
    return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]
