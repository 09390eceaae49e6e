"""Sections in the order of their list, which is aligned once and kept steady through edits."""

import json
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...core.geometry import lengths
from ...core.surfaces.alignment import closing_slip
from ...core.surfaces.sections import Section
from ..bridge import props
from ..bridge.digest import digest
from ..live.recipe import Recipe
from .section_list import (
    ALIGNED_AS,
    DOUBT,
    NEEDS_ALIGNMENT,
    SECTIONS,
    SLIPS,
    SectionEntry,
    listed_data,
)

# From the sections as they come: their order, and the sections in that order, turned to fit.
Arrange = Callable[[list[Section]], tuple[list[int], list[Section]]]

_SEAM_LEVELS = 3


def listed_sections(
    recipe: Recipe, by_source: dict[int, list[Section]], arrange: Arrange, way: str = ""
) -> list[Section]:
    found = {(source, n): s for source, own in by_source.items() for n, s in enumerate(own)}
    return listed_keyed(recipe, found, arrange, way)


def listed_keyed(
    recipe: Recipe, found: dict[tuple[int, int], Section], arrange: Arrange, way: str = ""
) -> list[Section]:
    """By source and spline. The list is made anew if any came or went, or for another `way`."""
    entries = SECTIONS.of(recipe)
    listed = sorted((entry.source, entry.spline) for entry in entries)
    if NEEDS_ALIGNMENT.of(recipe) or listed != sorted(found) or ALIGNED_AS.of(recipe) != way:
        DOUBT.set(recipe, "")
        _fill(entries, list(found), *arrange(list(found.values())))
        NEEDS_ALIGNMENT.set(recipe, False)
        ALIGNED_AS.set(recipe, way)
        SLIPS.set(recipe, "")
    sections, sources = [], recipe.source_objects
    for entry in entries:
        section = found[entry.source, entry.spline]
        _follow_direction(entry, section, sources[entry.source].mode == "EDIT")
        if section.curve.closed:
            _follow_seam(entry, section)
        sections.append(
            replace(
                section,
                flip=entry.flip,
                shift=entry.shift,
                strand=entry.strand,
                inside=entry.inside,
            )
        )
    return sections


def closing_slips(recipe: Recipe, strands: list[list[Section]]) -> list[float]:
    """Worked out only when the list changes, so that animation cannot change the faces."""
    key = digest(listed_data(recipe).arrangement)
    stored_key, *slips = json.loads(SLIPS.of(recipe) or '[""]')
    if stored_key != key:
        slips = [closing_slip(strand) for strand in strands]
        SLIPS.set(recipe, json.dumps([key, *slips]))
    return slips


def _fill(
    entries: props.Entries[SectionEntry],
    keys: list[tuple[int, int]],
    order: list[int],
    turned: list[Section],
) -> None:
    creased = _creased(entries, [(keys[n], own) for n, own in zip(order, turned, strict=True)])
    entries.clear()
    for number, section in zip(order, turned, strict=True):
        entry = entries.add()
        entry.source, entry.spline = keys[number]
        entry.name = section.name.replace("'", "")
        entry.flip, entry.shift, entry.spans = section.flip, section.shift, section.curve.spans
        entry.strand, entry.inside = section.strand, section.inside
        entry.sharp = keys[number] in creased


def _creased(
    entries: props.Entries[SectionEntry], now: list[tuple[tuple[int, int], Section]]
) -> set[tuple[int, int]]:
    """By their numbers; but by their places in a source that has gained or lost splines."""
    found = set()
    for entry in (entry for entry in entries if entry.sharp):
        own = [(key, section) for key, section in now if key[0] == entry.source]
        if len(own) == sum(other.source == entry.source for other in entries):
            found.add((entry.source, entry.spline))
            continue
        for key, section in own:
            first = np.resize(section.curve.sample(0)[:, :3], 6)
            if np.allclose(first, entry.first_points[:], 0, 1e-5 * np.abs(first).max()):
                found.add(key)
    return found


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
