"""Turning the patches on both sides of every edge into one tangent plane.

Each turns about the edge, and the wider one further, as a parabola through both would have it.
"""

import numpy as np

from ...arrays import Floats, Mask, index_range
from ...geometry import lengths, row_dots, unit
from .layout import Layout
from .lines import first_step, smoothstep

# Where the wires themselves fold by the first a crease begins, and by the second it is whole.
_FOLDS = np.radians([20, 30])
_BLADES = np.radians([40, 60])  # The same for a tip, such as a bow, which rounding would swell.
_MEANT = 8.0  # A fold counts so much more where a wire has a corner, than where several just meet.


class _Hinge:
    """The (left/right, sample, 3) slopes, taken apart along and across their edges."""

    def __init__(self, along: Floats, slopes: Floats) -> None:
        self.widths, self.skews = lengths(slopes), row_dots(slopes, along)
        self.square = slopes - self.skews[..., None] * along
        self.heights, self.turned = lengths(self.square), np.cross(along, self.square)
        fold = np.arctan2(-row_dots(self.square[1], self.turned[0]), -row_dots(*self.square))
        # Where two wires touch, a slope has no direction across the edge to speak of.
        sines = (self.heights / np.maximum(self.widths, 1e-300)).min(axis=0)
        self.fold = fold * np.minimum(20 * sines, 1)


def end_folds(layout: Layout, points: Floats, slopes: Floats) -> Floats:
    """The angle by which the cells beside each half meet at its tail."""
    return np.abs(_Hinge(_at_ends(layout, points), slopes[:, layout.ends]).fold)


def folds_near_ends(layout: Layout, points: Floats, slopes: Floats) -> Floats:
    """The same a little way on, since at the tip of a cone itself a slope means little."""
    at = layout.ends + (1 + layout.steps // 8).repeat(2) * (
        1 - 2 * (index_range(len(layout.ends)) % 2)
    )
    return np.abs(_Hinge(unit(points[at + 1] - points[at - 1]), slopes[:, at]).fold)


def tilts(
    layout: Layout, points: Floats, slopes: Floats, is_smooth: Mask, creases: Floats
) -> Floats:
    """What to add to the slopes, on the edges that `is_smooth` allows."""
    edge, rise = layout.edge_of, smoothstep(layout.times)
    along = unit(np.gradient(points, axis=0))
    along[layout.ends] = _at_ends(layout, points)
    hinge = _Hinge(along, slopes)
    fold = hinge.fold * is_smooth[edge]
    shares = hinge.widths[0] / np.maximum(hinge.widths.sum(axis=0), 1e-300)

    def between(at_ends: Floats) -> Floats:
        return (1 - rise) * at_ends[2 * edge] + rise * at_ends[2 * edge + 1]

    # At a T-junction the cell without a corner must take the stem's plane, and do it smoothly.
    leads_left, leads_right = (layout.is_passed & ~layout.is_passed[:, ::-1]).T
    at_ends, leading = fold[layout.ends], leads_left - 1.0 * leads_right
    turn = between(leading * at_ends) + fold * (
        between(1.0 * leads_right) + shares * between(leading == 0)
    )
    turns = np.array([turn, turn - fold]) * (1 - between(creases))

    # Longer for a slight turn, as an arc is than its chord; shorter for a great one, not to bulge.
    cosines, sines = np.cos(turns), np.sin(turns)
    scales = np.maximum(cosines, 0) * (1 + sines**2)
    found = (scales * cosines - 1)[..., None] * hinge.square + (scales * sines)[
        ..., None
    ] * hinge.turned
    return found + _straightening(layout, hinge, shares, is_smooth)[..., None] * along


def _at_ends(layout: Layout, points: Floats) -> Floats:
    """The direction of each half's edge at the half's tail."""
    along = unit(first_step(points[layout.first_samples(index_range(len(layout.ends)))]))
    along[1::2] *= -1
    return along


def creases_at(layout: Layout, folds: Floats, as_cones: Floats) -> Floats:
    """How creased each half stays at its tail. A tip or a T-junction follows the other end.

    `as_cones` are the `folds` that are left when tips are made round.
    """
    folds = folds * np.where(layout.structure.is_at_corner, _MEANT, 1)
    own = smoothstep((folds - _FOLDS[0]) / (_FOLDS[1] - _FOLDS[0])).reshape(-1, 2)
    is_passed = layout.is_passed.any(axis=1).reshape(-1, 2)
    own[is_passed] = 0
    own = np.where(is_passed, own[:, ::-1], own)
    is_between_triangles = layout.corner_counts.reshape(-1, 2).max(axis=1, keepdims=True) == 3
    blades = smoothstep((as_cones - _BLADES[0]) / (_BLADES[1] - _BLADES[0])).reshape(-1, 2)
    at_tips = np.maximum(own.min(axis=1, keepdims=True), np.minimum(own, blades))
    return np.where(is_between_triangles, at_tips, own).ravel()


def _straightening(layout: Layout, hinge: _Hinge, shares: Floats, is_smooth: Mask) -> Floats:
    """(left/right, sample): what takes the kink out of the mesh lines between two plain grids."""
    is_plain = is_smooth & (layout.corner_counts.reshape(-1, 2) == 4).all(axis=1)
    is_plain &= ~layout.is_passed.reshape(-1, 4).any(axis=1)
    edge, times, skews, heights = layout.edge_of, layout.times, hinge.skews, hinge.heights
    kinks = np.clip(skews / np.maximum(heights, 1e-300), -3, 3).sum(axis=0) * is_plain[edge]
    at_ends = kinks[layout.ends]
    kinks -= (1 - times) * at_ends[2 * edge] + times * at_ends[2 * edge + 1]
    return -kinks * heights * np.array([shares, 1 - shares])
