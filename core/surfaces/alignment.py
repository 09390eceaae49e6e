"""Turning each section so that the surface from its neighbour does not twist."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..arrays import Floats, index_range
from ..geometry import (
    area_vector,
    carried,
    lengths,
    row_dots,
    unit,
)
from .sections import PROBE_LEVELS, Section, are_closed


def aligned(sections: list[Section]) -> list[Section]:
    """Each section with the flip and shift that best continue its neighbour."""
    result = [replace(section, flip=False, shift=0.0) for section in sections]
    curves = [number for number, section in enumerate(result) if not section.is_point]
    by_length = _differ([result[number] for number in curves])
    # A corner makes the best seam, and a smooth section can begin anywhere to meet it.
    lead = max(range(len(curves)), key=lambda place: len(result[curves[place]].corners))
    first = result[curves[lead]]
    if first.curve.closed and len(first.corners):
        result[curves[lead]] = replace(first, shift=float(first.corners[0]))
    for way in (curves[lead:], curves[lead::-1]):
        for before, number in pairwise(way):
            result[number] = following(result[before], result[number], by_length)
    return result


def _differ(curves: list[Section]) -> bool:
    """In their counts of spans, or in how equally many corners part those."""
    corners = [own for section in curves if len(own := section.corners)]
    spans = {section.curve.spans for section in curves}
    sides = {tuple(sorted(np.diff(own, append=own[0] + max(spans)).tolist())) for own in corners}
    return len(spans) > 1 or (
        curves[0].curve.closed and len(sides) > len({len(own) for own in sides})
    )


def closing_slip(sections: list[Section]) -> float:
    """By what share of their length aligned sections in a ring have turned when they come round.

    Open ones can only have turned over, which is half.
    """
    first, last = sections[0], sections[-1]
    if first.is_point or last.is_point:
        return 0.0
    if not first.curve.closed:
        lines = [own.probes(np.zeros(1), True)[0] for own in sections]
        chords = unit(np.array([line[-1] - line[0] for line in lines]))
        is_steady = row_dots(chords[1:], chords[:-1]).min() > 0.5
        return 0.5 if is_steady and chords[-1] @ chords[0] < -0.5 else 0.0
    by_length = _differ([section for section in sections if not section.is_point])
    again = following(last, replace(first, flip=False, shift=0.0), by_length)
    start = again.probes(np.array([again.shift]), by_length)[0, 0]
    around = first.probes(np.array([first.shift]), by_length)[0]
    share = int(lengths(around - start).argmin()) / len(around)
    return share if again.flip == first.flip and 1 / 16 < share < 15 / 16 else 0.0


def in_given_order(sections: list[Section]) -> tuple[list[int], list[Section]]:
    """As `arranged`, for sections whose order is not for their places to decide."""
    are_closed(sections)
    return list(range(len(sections))), aligned(sections)


def following(before: Section, section: Section, by_length: bool) -> Section:
    guide = before.probes(np.array([before.shift]), by_length)[0]
    own = section.probes(np.zeros(1), by_length)[0]
    step = own.mean(axis=0) - guide.mean(axis=0)
    guide, own = guide - guide.mean(axis=0), own - own.mean(axis=0)
    if not section.curve.closed:
        return replace(section, flip=bool(np.sum(guide * (own[::-1] - own)) > _tie(guide, own)))

    # Both should wind the same way about the step between them or, in one plane, about its normal.
    normal, own_normal = unit(area_vector(guide)), unit(area_vector(own))
    step /= lengths(step) + lengths(guide).mean() / 10 + 1e-300
    agreement = (normal @ step) * (own_normal @ step) + (normal @ own_normal) / 50
    section = replace(section, flip=bool(agreement < 0))
    if normal.any() and own_normal.any():
        guide = carried(guide, normal, -own_normal if section.flip else own_normal)

    spans = section.curve.spans
    anywhere = index_range(spans << PROBE_LEVELS) / (1 << PROBE_LEVELS)
    if len(section.corners) and len(before.corners):
        shifts = section.corners.astype(float)
        if len(shifts) < len(before.corners):  # It may lack the very corner that has the seam.
            best = [
                np.einsum("spi,pi->s", section.probes(s, by_length), guide).max()
                for s in (shifts, anywhere)
            ]
            shifts = shifts if best[0] > 0.8 * best[1] else anywhere
    elif not by_length and section.is_control_polygon and before.is_control_polygon:
        shifts = np.arange(spans, dtype=float)
    else:
        shifts = anywhere
    fits = np.einsum("spi,pi->s", section.probes(shifts, by_length), guide)
    return replace(section, shift=float(shifts[np.argmax(fits >= fits.max() - _tie(guide, own))]))


def _tie(guide: Floats, own: Floats) -> float:
    return float(1e-5 * np.linalg.norm(guide) * np.linalg.norm(own))
