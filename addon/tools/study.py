"""Learn: overlays and figures that show how the active curve comes about."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, IntProperty, StringProperty

from ...core.arrays import Floats, Indices, index_range
from ...core.checks import InputError
from ...core.curves import study
from ...core.curves.crossings import MAX_SPANS, crossings
from ...core.curves.smoothing import Polygon, Smoothing
from ...core.curves.subdivision import SubdivisionCurve
from ...core.geometry import chain, plane_axes
from ..bridge.digest import digest
from ..bridge.marks import selected_in_spline
from ..bridge.units import length_text
from ..live.changes import is_result, results_of
from ..live.sources import control_polygons
from .feature import Button, Colour, Feature, Stroke
from .layouts import draw_lines, draw_wrapped
from .operators import Action

_RULES: dict[str, tuple[float, Colour]] = {
    "B-Spline (orange)": (1.0, (1.0, 0.55, 0.0, 1.0)),
    "Jarek (blue)": (0.5, (0.3, 0.65, 1.0, 1.0)),
    "4-Point (green)": (0.0, (0.1, 0.85, 0.55, 1.0)),
}
_GREY, _YELLOW, _PINK = (0.8, 0.8, 0.8, 0.7), (1.0, 0.9, 0.2, 1.0), (1.0, 0.3, 0.7, 1.0)
_LEVELS = 5


class SceneStudy(bpy.types.PropertyGroup):
    rules: BoolProperty(name="Three Rules", description="Draw and measure the three rules together")
    steps: BoolProperty(name="Split and Tweak", description="Show one step, with its displacements")
    step: IntProperty(name="Step", description="Which step to show", default=1, min=1, max=6)
    hulls: BoolProperty(name="Hulls", description="Outline the region that each span stays in")
    reach: BoolProperty(
        name="Reach of Points",
        description="In Edit Mode, light the spans that selected points move",
    )
    # The last crossing test: a digest of its curves, and its points, as JSON.
    crossings: StringProperty()


@dataclass(frozen=True)
class _Subject:
    polygon: Polygon
    smoothing: Smoothing
    selected: Indices

    @property
    def curve(self) -> Any:
        return self.smoothing.curve(self.polygon)

    def by_rule(self, blend: float) -> "_Subject":
        return replace(self, smoothing=replace(self.smoothing, blend=blend, spacing_aware=False))


def subjects(obj: Any, context: Any) -> list[_Subject]:
    """The curves of a Smooth Curve result or of its source; of any other curve, by Jarek's rule."""
    if obj is None or obj.type != "CURVE":
        return []
    is_smoothed = is_result(obj) and obj.split_tweak.tool == "smooth_curve"
    owners = (
        [obj]
        if is_smoothed
        else [r for r in results_of(obj) if r.split_tweak.tool == "smooth_curve"]
    )
    smoothing = owners[0].split_tweak.settings.smoothing() if owners else Smoothing()
    found = []
    for source in filter(
        None, [s.object for s in obj.split_tweak.sources] if is_smoothed else [obj]
    ):
        polygons = control_polygons(source, context.view_layer.depsgraph)
        splines = source.data.splines if source.type == "CURVE" and source.mode == "EDIT" else ()
        for number, polygon in enumerate(polygons):
            selected = selected_in_spline(splines[number]) if splines else index_range(0)
            found += [_Subject(polygon, smoothing, selected)] * (len(polygon.points) > 1)
    if sum(subject.curve.spans for subject in found) > MAX_SPANS:
        raise InputError(f"'{obj.name}' has more than {MAX_SPANS:,} spans, too many to study")
    return found


def overlay(context: Any) -> Iterator[Stroke]:
    shown = context.scene.split_tweak_study
    if not (shown.rules or shown.steps or shown.hulls or shown.reach or shown.crossings):
        return
    try:
        found = subjects(context.object, context)
    except InputError:
        return  # The panel says why.
    for subject in found:
        curve = subject.curve
        for blend, colour in _RULES.values() if shown.rules else ():
            yield _line(subject.by_rule(blend).curve.sample(_LEVELS), curve.closed, colour, 2.5)
        if shown.steps and isinstance(curve, SubdivisionCurve):
            yield from _step(curve, shown.step)
        if shown.hulls:
            outlines = study.hull_outlines(curve)
            segments = outlines[:, chain(outlines.shape[1], closed=True)]
            for parity, colour in enumerate([(1.0, 0.8, 0.4, 0.6), (0.5, 0.8, 1.0, 0.6)]):
                yield Stroke("LINES", segments[parity::2].reshape(-1, 3), colour, 1.5)
        if shown.reach and len(subject.selected):
            moved = study.moved_spans(subject.polygon, subject.smoothing, subject.selected)
            points = curve.sample(_LEVELS)
            lit = chain(len(points), curve.closed)[moved.repeat(1 << _LEVELS)]
            yield Stroke("LINES", points[lit.ravel()], _YELLOW, 5.0)
    if shown.crossings and (test := json.loads(shown.crossings))["state"] == _state(found):
        yield Stroke("POINTS", np.array(test["points"]).reshape(-1, 3), _PINK, 11.0)


def _state(found: list[_Subject]) -> str:
    return digest([(subject.polygon, subject.smoothing) for subject in found])


def _line(points: Floats, closed: bool, colour: Colour, size: float) -> Stroke:
    return Stroke("LINES", points[chain(len(points), closed).ravel()], colour, size)


def _step(curve: SubdivisionCurve, level: int) -> Iterator[Stroke]:
    split, tweaked = (points[:, :3] for points in curve.last_step(level))
    yield _line(split, curve.closed, _GREY, 1.5)
    yield _line(tweaked, curve.closed, (1.0, 1.0, 1.0, 1.0), 2.0)
    moves = tweaked - split
    aside = np.cross(moves, plane_axes(split)[2]) / 6
    heads = [tweaked - moves / 3 + way * aside for way in (1, -1)]
    arrows = np.stack([split, tweaked, heads[0], tweaked, heads[1], tweaked], axis=1)
    old_colour, _, new_colour = (colour for _, colour in _RULES.values())
    for parity, colour in enumerate((old_colour, new_colour)):
        yield Stroke("LINES", arrows[parity::2].reshape(-1, 3), colour, 2.0)
        yield Stroke("POINTS", split[parity::2], colour, 6.0)


_figures: dict[str, list[str]] = {}


def figure_lines(found: list[_Subject], scene: Any) -> list[str]:
    """Summed over the splines. Kept between redraws, as the distance takes a search."""
    key = _state(found) + length_text(1.0, scene)
    if key not in _figures:
        if len(_figures) > 8:
            _figures.clear()
        each = [study.figures(subject.polygon, subject.curve) for subject in found]
        lines = [f"Length {length_text(sum(own.length for own in each), scene)}"]
        if len(each) == 1 and each[0].area_change is not None:
            lines.append(f"Area {each[0].area_change:+.1%}")
        _figures[key] = [
            *lines,
            f"From polygon {length_text(max(own.distance for own in each), scene)}",
        ]
    return _figures[key]


def _draw(layout: Any, context: Any) -> None:
    shown, column = context.scene.split_tweak_study, layout.column(align=True)
    for name in ("rules", "steps", *["step"] * shown.steps, "hulls", "reach"):
        column.prop(shown, name)
    try:
        found = subjects(context.object, context)
    except InputError as error:
        draw_wrapped(layout, context, str(error), "ERROR")
        return
    if not found:
        draw_wrapped(layout, context, "Make a curve the active object", "INFO")
    elif not shown.rules:
        draw_lines(layout, figure_lines(found, context.scene))
    for label, (blend, _) in _RULES.items() if found and shown.rules else ():
        column = layout.column(align=True)
        column.label(text=label)
        draw_lines(
            column, figure_lines([subject.by_rule(blend) for subject in found], context.scene)
        )


class SPLIT_TWEAK_OT_test_crossings(Action, bpy.types.Operator):
    """Test whether the selected plane curves, once smoothed, cross each other or themselves"""

    bl_idname, bl_label = "split_tweak.test_crossings", "Test for Crossings"
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        is_curve = context.object and context.object.type == "CURVE"
        return None if is_curve else "Make a curve the active object"

    def run(self, context: Any) -> None:
        context.evaluated_depsgraph_get()
        objects = list(dict.fromkeys([context.object, *context.selected_objects]))
        # A result and its source, both selected, are one curve.
        distinct = {_state([s]): s.curve for obj in objects for s in subjects(obj, context)}
        curves = list(distinct.values())
        try:
            tests = [crossings(*pair) for size in (1, 2) for pair in combinations(curves, size)]
        except InputError as error:
            raise InputError(f"{', '.join(repr(obj.name) for obj in objects)}: {error}") from error
        points = [point for test in tests for point in test.points.tolist()]
        state = _state(subjects(context.object, context))
        context.scene.split_tweak_study.crossings = json.dumps({"state": state, "points": points})
        cleared, pairs = sum(t.cleared_by_hulls for t in tests), sum(t.pairs for t in tests)
        count = f"{len(points) or 'No'} crossing{'s' * (len(points) != 1)}"
        self.report({"INFO"}, f"{count}. Hulls alone cleared {cleared} of {pairs} pairs of spans")


FEATURE = Feature(
    classes=(SceneStudy, SPLIT_TWEAK_OT_test_crossings),
    buttons=(Button("study", SPLIT_TWEAK_OT_test_crossings, "PIVOT_CURSOR"),),
    panel_body=("study", _draw),
    overlay=overlay,
    attachments=((bpy.types.Scene, "split_tweak_study", SceneStudy),),
)
