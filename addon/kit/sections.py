"""Sections in the order of their list, which is aligned once and kept steady through edits."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...core.geometry import lengths
from ...core.surfaces.sections import Section
from ..bridge import props
from ..live.recipe import Recipe
from .section_list import NEEDS_ALIGNMENT, SECTIONS, SectionEntry

# From the sections as they come: their order, and the sections in that order, turned to fit.
Arrange = Callable[[list[Section]], tuple[list[int], list[Section]]]

_SEAM_LEVELS = 3


def listed_sections(
    recipe: Recipe, by_source: dict[int, list[Section]], arrange: Arrange
) -> list[Section]:
    """The list is made anew if splines came or went."""
    found = {(source, n): s for source, own in by_source.items() for n, s in enumerate(own)}
    entries = SECTIONS.of(recipe)
    listed = sorted((entry.source, entry.spline) for entry in entries)
    if NEEDS_ALIGNMENT.of(recipe) or listed != sorted(found):
        _fill(entries, list(found), *arrange(list(found.values())))
        NEEDS_ALIGNMENT.set(recipe, False)
    sections, sources = [], recipe.source_objects
    for entry in entries:
        section = found[entry.source, entry.spline]
        _follow_direction(entry, section, sources[entry.source].mode == "EDIT")
        if section.curve.closed:
            _follow_seam(entry, section)
        sections.append(replace(section, flip=entry.flip, shift=entry.shift))
    return sections


def _fill(
    entries: props.Entries[SectionEntry],
    keys: list[tuple[int, int]],
    order: list[int],
    turned: list[Section],
) -> None:
    creased = {(entry.source, entry.spline) for entry in entries if entry.sharp}
    entries.clear()
    for number, section in zip(order, turned, strict=True):
        entry = entries.add()
        entry.source, entry.spline = keys[number]
        entry.flip, entry.shift, entry.spans = section.flip, section.shift, section.curve.spans
        entry.sharp = keys[number] in creased


def _follow_direction(entry: SectionEntry, section: Section, is_edited: bool) -> None:
    """Switch Direction leaves a section's shape as it was, so it must not twist the surface."""
    points, closed = section.curve.sample(0)[:, :3], section.curve.closed
    if is_edited and len(points) > 1 and entry.spans == section.curve.spans:
        gaps = lengths(points - np.reshape(entry.first_points, (2, 1, 3)))
        first, second = gaps.argmin(axis=1)
        is_same_shape = gaps.min(axis=1).max() <= 1e-6 * np.abs(points).max()
        if is_same_shape and (closed or first > 0) and (first - second) % len(points) == 1:
            entry.flip = not entry.flip
            entry.shift = (first - entry.shift) % len(points) if closed else 0.0
    entry.first_points = np.resize(points, 6).tolist()


def _follow_seam(entry: SectionEntry, section: Section) -> None:
    """Keep the seam in its place when points are added or deleted before it."""
    levels = 0 if entry.shift.is_integer() else _SEAM_LEVELS
    points = section.curve.sample(levels)[:, :3]
    if entry.spans != section.curve.spans:
        nearest = int(lengths(points - np.array(entry.seam)).argmin())
        entry.shift, entry.spans = nearest / (1 << levels), section.curve.spans
    entry.seam = points[round(entry.shift * (1 << levels)) % len(points)].tolist()
