"""What Learn draws and measures."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

import bmesh
import bpy
import numpy as np

from ....core.arrays import Indices
from ....core.curves import learn
from ....core.curves.bezier import BezierCurve
from ....core.curves.crossings import MAX_SPANS, Crossings, crossings
from ....core.curves.smoothing import Polygon, Smoothing, no_marks
from ....core.curves.subdivision import SubdivisionCurve
from ....core.errors import InputError
from ....core.geometry import chain, lengths, plane_axes, transformed
from ...bridge.arrays import world_matrix
from ...bridge.context import Context, depsgraph_as_is
from ...bridge.digest import digest
from ...bridge.marks import selected_in_spline
from ...bridge.objects import curve_of, mesh_of
from ...bridge.units import length_text
from ...kit.feature import Colour, Stroke
from ...kit.settings import smoothing_of
from ...live.changes import results_of
from ...live.sources import control_polygons
from ..curves.smooth_curve import SmoothCurve
from .subjects import can_be_studied

COMPARED: dict[str, tuple[float, Colour]] = {
    "B-Spline (orange)": (1.0, (1.0, 0.55, 0.0, 1.0)),
    "Jarek (blue)": (0.5, (0.3, 0.65, 1.0, 1.0)),
    "4-Point (green)": (0.0, (0.1, 0.85, 0.55, 1.0)),
}
_GREY, _YELLOW, _PINK = (0.8, 0.8, 0.8, 0.7), (1.0, 0.9, 0.2, 1.0), (1.0, 0.3, 0.7, 1.0)
_LEVELS = 5


@dataclass(frozen=True)
class Specimen:
    polygon: Polygon
    smoothing: Smoothing
    selected: Indices
    is_smoothed: bool  # Or else the rule is only a lesson, and Blender draws the curve.

    @cached_property
    def ruled(self) -> SubdivisionCurve | BezierCurve:
        return self.smoothing.curve(self.polygon)

    @cached_property
    def curve(self) -> SubdivisionCurve | BezierCurve:
        """The one that is drawn."""
        if self.is_smoothed:
            return self.ruled
        return learn.provable(self.polygon.drawn or Smoothing(corner_angle=0).curve(self.polygon))

    def by_rule(self, blend: float) -> Specimen:
        smoothing = replace(self.smoothing, blend=blend, spacing_aware=False)
        return replace(self, smoothing=smoothing, is_smoothed=True)


def _selected(source: bpy.types.Object, number: int, polygon: Polygon) -> Indices:
    if source.mode != "EDIT" or source.type not in ("CURVE", "MESH"):
        return no_marks()
    if source.type == "CURVE":
        return selected_in_spline(curve_of(source).splines[number])
    chosen = [own.co[:] for own in bmesh.from_edit_mesh(mesh_of(source)).verts if own.select]
    places = transformed(np.reshape(chosen, (-1, 3)), world_matrix(source))
    gaps = lengths(polygon.points[:, None, :3] - places).min(axis=1, initial=np.inf)
    return np.flatnonzero(gaps <= 1e-6 * np.abs(polygon.points[:, :3]).max())


def specimens(obj: bpy.types.Object | None, context: Context) -> list[Specimen]:
    """The curves of a Smooth Curve result or of its source; or any others, as they are drawn."""
    if obj is None or not can_be_studied(obj):
        return []
    smoothed = next(filter(None, map(SmoothCurve().result, [obj, *results_of(obj)])), None)
    smoothing = smoothing_of(smoothed.settings) if smoothed else Smoothing()
    found = []
    for source in smoothed.recipe.source_objects if smoothed and smoothed.object == obj else [obj]:
        for number, polygon in enumerate(
            control_polygons(source, depsgraph_as_is(context), generated=False)
        ):
            if len(polygon.points) > 1:
                found.append(
                    Specimen(polygon, smoothing, _selected(source, number, polygon), bool(smoothed))
                )
    if sum(len(specimen.polygon.points) for specimen in found) > MAX_SPANS + len(found):
        raise InputError(f"'{obj.name}' has more than {MAX_SPANS:,} spans, too many to study")
    return found


def digest_of(found: list[Specimen]) -> str:
    return digest(
        [(specimen.polygon, specimen.smoothing, specimen.is_smoothed) for specimen in found]
    )


def three_rules(specimen: Specimen) -> Iterator[Stroke]:
    for blend, colour in COMPARED.values():
        curve = specimen.by_rule(blend).curve
        yield Stroke.through(curve.sample(_LEVELS), curve.closed, colour, 2.5)


def has_moved_controls(specimen: Specimen) -> bool:
    curve = specimen.ruled
    return isinstance(curve, SubdivisionCurve) and not np.array_equal(
        curve.points, specimen.polygon.points
    )


def one_step(specimen: Specimen, level: int) -> Iterator[Stroke]:
    curve = specimen.ruled
    if not isinstance(curve, SubdivisionCurve):
        return
    if has_moved_controls(specimen):
        moves = np.stack([specimen.polygon.points, curve.points], axis=1)[..., :3]
        yield Stroke("LINES", moves.reshape(-1, 3), _PINK, 2.0)
        yield Stroke("POINTS", moves[:, 1], _PINK, 6.0)
    split, tweaked = (points[:, :3] for points in curve.last_step(level))
    yield Stroke.through(split, curve.closed, _GREY, 1.5)
    yield Stroke.through(tweaked, curve.closed, (1.0, 1.0, 1.0, 1.0), 2.0)
    moves = tweaked - split
    aside = np.cross(moves, plane_axes(split)[2]) / 6
    heads = [tweaked - moves / 3 + way * aside for way in (1, -1)]
    arrows = np.stack([split, tweaked, heads[0], tweaked, heads[1], tweaked], axis=1)
    old_colour, _, new_colour = (colour for _, colour in COMPARED.values())
    for parity, colour in enumerate((old_colour, new_colour)):
        yield Stroke("LINES", arrows[parity::2].reshape(-1, 3), colour, 2.0)
        yield Stroke("POINTS", split[parity::2], colour, 6.0)


def hulls(specimen: Specimen) -> Iterator[Stroke]:
    curve = specimen.curve if specimen.polygon.drawn else specimen.ruled
    if curve is not specimen.curve:
        yield Stroke.through(curve.sample(_LEVELS), curve.closed, _GREY, 1.5)
    outlines = learn.hull_outlines(curve)
    segments = outlines[:, chain(outlines.shape[1], closed=True)]
    for parity, colour in enumerate([(1.0, 0.8, 0.4, 0.6), (0.5, 0.8, 1.0, 0.6)]):
        yield Stroke("LINES", segments[parity::2].reshape(-1, 3), colour, 1.5)


def reach(specimen: Specimen) -> Iterator[Stroke]:
    if len(specimen.selected) and (specimen.is_smoothed or not specimen.polygon.drawn):
        moved = learn.moved_spans(specimen.polygon, specimen.smoothing, specimen.selected)
        points = specimen.ruled.sample(_LEVELS)
        lit = chain(len(points), specimen.ruled.closed)[moved.repeat(1 << _LEVELS)]
        yield Stroke("LINES", points[lit.ravel()], _YELLOW, 5.0)


def crossing_tests(objects: list[bpy.types.Object], context: Context) -> list[Crossings]:
    """Of each curve with itself and with each other. A result and its source are one curve."""
    curves = {digest_of([s]): s.curve for obj in objects for s in specimens(obj, context)}.values()
    try:
        return [crossings(*pair) for size in (1, 2) for pair in combinations(curves, size)]
    except InputError as error:
        raise InputError(f"{', '.join(repr(obj.name) for obj in objects)}: {error}") from error


def crossing_dots(found: list[Specimen], stored: str) -> Iterator[Stroke]:
    test = json.loads(stored)
    if test["state"] == digest_of(found):
        yield Stroke("POINTS", np.array(test["points"]).reshape(-1, 3), _PINK, 11.0)


_figures: dict[str, list[str]] = {}


def figure_lines(found: list[Specimen], scene: bpy.types.Scene) -> list[str]:
    """Summed over the splines. Kept between redraws, as the distance takes a search."""
    key = digest_of(found) + length_text(1.0, scene)
    if key not in _figures:
        if len(_figures) > 8:
            _figures.clear()
        each = [learn.figures(specimen.polygon, specimen.curve) for specimen in found]
        lines = [f"Length {length_text(sum(own.length for own in each), scene)}"]
        if found[0].is_smoothed and len(each) == 1 and each[0].area_change is not None:
            lines.append(f"Area {each[0].area_change:+.1%}")
        if found[0].is_smoothed:
            lines.append(f"From polygon {length_text(max(own.distance for own in each), scene)}")
        _figures[key] = lines
    return _figures[key]
