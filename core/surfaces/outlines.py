"""Closed curves in one plane are the outlines of one section: a pipe's two walls, or a word.

From one such section to the next each outline makes a *strand*, which is a surface of its own.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, Mask, as_indices
from ..geometry import box_diagonal, carried, lengths, plane_axes, plane_normal
from ..graphs import depths, forest, roots
from .sections import Section

# As a share of an outline's size.
_FLAT = 1e-3


def outline_of(sections: list[Section]) -> Floats:
    return np.concatenate([section.curve.sample(3)[:, :3] for section in sections])


def in_one_plane(sections: list[Section]) -> list[list[int]]:
    """Their numbers, plane by plane. One that is open or not flat is by itself."""
    if len(sections) == 1:
        return [[0]]
    lines = [outline_of([section]) for section in sections]
    centres, sizes = (
        np.array([own.mean(axis=0) for own in lines]),
        np.array([*map(box_diagonal, lines)]),
    )
    normals = np.array(
        [plane_normal(own) * s.curve.closed for own, s in zip(lines, sections, strict=True)]
    )
    normals[
        [np.ptp(own @ n) > _FLAT * size for own, n, size in zip(lines, normals, sizes, strict=True)]
    ] = 0
    groups, is_left = [], np.ones(len(sections), bool)
    for first in sizes.argsort(kind="stable")[::-1]:
        if is_left[first]:
            offsets = centres - centres[first]
            is_near = np.abs(offsets @ normals[first]) <= _FLAT * sizes[first] + 1e-5 * lengths(
                offsets
            )
            joins = is_left & is_near & (np.abs(normals @ normals[first]) > 1 - 1e-4)
            joins[first] = True
            groups.append(np.flatnonzero(joins).tolist())
            is_left &= ~joins
    return sorted(groups)


def enclosing(sections: list[Section]) -> list[int]:
    """For each outline in one plane, the smallest that it lies inside; or -1."""
    if len(sections) == 1:
        return [-1]
    axes = plane_axes(outline_of(sections))[:2]
    lines = [outline_of([section]) @ axes.T for section in sections]
    lows, highs = np.array([(own.min(axis=0), own.max(axis=0)) for own in lines]).swapaxes(0, 1)
    by_size, found = (highs - lows).prod(axis=1).argsort(kind="stable"), []
    for line, low, high in zip(lines, lows, highs, strict=True):
        around = by_size[((lows < low) & (highs > high)).all(axis=1)[by_size]]
        probes = line[:: 1 + len(line) // 256]
        found.append(next((int(n) for n in around if _is_inside(probes, lines[n]).all()), -1))
    return found


def _is_inside(points: Floats, loop: Floats) -> Mask:
    starts, ends = loop - points[:, None], np.roll(loop, -1, axis=0) - points[:, None]
    rises = ends[..., 1] > 0
    passes_right = (starts[..., 0] * ends[..., 1] > starts[..., 1] * ends[..., 0]) == rises
    return np.logical_xor.reduce(((starts[..., 1] > 0) != rises) & passes_right, axis=1)


def nested(sections: list[Section]) -> list[int]:
    """As `enclosing`, for curves in any planes."""
    found = [-1] * len(sections)
    for group in in_one_plane(sections):
        for number, parent in zip(group, enclosing([sections[n] for n in group]), strict=True):
            found[number] = group[parent] if parent >= 0 else -1
    return found


def nests(sections: list[Section]) -> list[list[int]]:
    """Each outermost curve with all that lie inside it."""
    parents = as_indices(nested(sections))
    tops = roots(forest(parents))
    return [np.flatnonzero(tops == top).tolist() for top in np.unique(tops)]


def are_apart(sections: list[Section], groups: list[list[int]]) -> bool:
    """Whether no group's plane cuts another group, as those of a ring's opposite sections do."""
    lines = [outline_of([sections[n] for n in group]) for group in groups]
    centres = [
        np.array([outline_of([sections[n]]).mean(axis=0) for n in group]) for group in groups
    ]
    for number, line in enumerate(lines):
        normal = plane_normal(line)
        heights = [(own - line[0]) @ normal for other, own in enumerate(centres) if other != number]
        if any(own.min() < 0 < own.max() for own in heights):
            return False
    return True


class _Plan(NamedTuple):
    """How the outlines of one section lie."""

    members: list[int]
    parents: Indices
    kinds: list[tuple[int, int]]  # Each one's depth, and how many lie directly inside it.
    places: Floats  # From the section's centre; like `sizes`, as a share of its size.
    sizes: Floats
    centre: Floats
    normal: Floats

    @classmethod
    def of(cls, sections: list[Section], members: list[int]) -> _Plan:
        own = [sections[number] for number in members]
        parents, whole = as_indices(enclosing(own)), outline_of(own)
        levels = depths(forest(parents))
        kinds = [(int(depth), np.count_nonzero(parents == n)) for n, depth in enumerate(levels)]
        lines, size = [outline_of([section]) for section in own], box_diagonal(whole) or 1.0
        centres, sizes = (
            np.array([line.mean(axis=0) for line in lines]),
            [*map(box_diagonal, lines)],
        )
        centre = centres.mean(axis=0)
        return cls(
            members,
            parents,
            kinds,
            (centres - centre) / size,
            np.divide(sizes, size),
            centre,
            plane_normal(whole),
        )


def strands(sections: list[Section], groups: list[list[int]]) -> list[tuple[list[int], int]] | None:
    """Each with a section of each group, and the strand around it. None if the groups differ."""
    plans = [_Plan.of(sections, group) for group in groups]
    paths = [[number] for number in range(len(groups[0]))]
    for before, plan in pairwise(plans):
        if (following := _continued(before, plan)) is None:
            return None
        for path in paths:
            path.append(following[path[-1]])
    return [
        ([plan.members[own] for plan, own in zip(plans, path, strict=True)], int(parent))
        for path, parent in zip(paths, plans[0].parents, strict=True)
    ]


def _continued(before: _Plan, plan: _Plan) -> dict[int, int] | None:
    """The outer ones first, and of those the most alike first."""
    if sorted(before.kinds) != sorted(plan.kinds):
        return None
    step = plan.centre - before.centre
    agreement = (before.normal @ step) * (plan.normal @ step) + 1e-6 * (step @ step + 1e-300) * (
        before.normal @ plan.normal
    )
    places = carried(before.places, before.normal, np.copysign(1, agreement) * plan.normal)
    costs = lengths(places[:, None] - plan.places) + np.abs(before.sizes[:, None] - plan.sizes)
    pairs = [
        (a, b)
        for a, kind in enumerate(before.kinds)
        for b, own in enumerate(plan.kinds)
        if kind == own
    ]
    following, taken = {-1: -1}, set()
    for a, b in sorted(pairs, key=lambda pair: (before.kinds[pair[0]][0], costs[pair])):
        if (
            a not in following
            and b not in taken
            and following.get(before.parents[a]) == plan.parents[b]
        ):
            following[a] = b
            taken.add(b)
    return following if len(taken) == len(plan.members) else None


def by_strand(sections: list[Section]) -> list[list[Section]]:
    numbers = sorted({section.strand for section in sections})
    return [[section for section in sections if section.strand == number] for number in numbers]
