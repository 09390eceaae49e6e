"""Learn: overlays and figures that show how the active curve comes about."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import active_object
from ...bridge.units import counted
from ...kit.feature import Button, Feature, Stroke
from ...kit.layouts import draw_lines, draw_props, draw_wrapped
from ...kit.operators import Action
from .subjects import can_be_studied


class SceneLearn(props.Properties, bpy.types.PropertyGroup):
    rules: bool = props.switch(
        "Three Rules", "Draw and measure the three rules together", animatable=True
    )
    steps: bool = props.switch(
        "Split and Tweak", "Show one step, with its displacements", animatable=True
    )
    step: int = props.integer("Step", "Which step to show", 1, min=1, max=6, animatable=True)
    hulls: bool = props.switch(
        "Hulls", "Outline the region that each span stays in", animatable=True
    )
    reach: bool = props.switch(
        "Reach of Points",
        "In Edit Mode, light the spans that selected points move",
        animatable=True,
    )
    # The last crossing test: a digest of its curves, and its points, as JSON.
    crossings: str = props.text()


_SHOWN = props.Attached(bpy.types.Scene, "split_tweak_study", props.group(SceneLearn))


def overlay(context: Context) -> Iterable[Stroke]:
    shown = _SHOWN.of(context.scene)
    is_on = shown.rules or shown.steps or shown.hulls or shown.reach or shown.crossings
    return _strokes(context, shown) if is_on else ()


def _strokes(context: Context, shown: SceneLearn) -> Iterator[Stroke]:
    from . import lessons

    try:
        found = lessons.specimens(context.object, context)
    except InputError:
        return  # The panel says why.
    for specimen in found:
        if shown.rules:
            yield from lessons.three_rules(specimen)
        if shown.steps:
            yield from lessons.one_step(specimen, shown.step)
        if shown.hulls:
            yield from lessons.hulls(specimen)
        if shown.reach:
            yield from lessons.reach(specimen)
    if shown.crossings:
        yield from lessons.crossing_dots(found, shown.crossings)


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    from . import lessons

    shown, column = _SHOWN.of(context.scene), layout.column(align=True)
    draw_props(column, shown, "rules", "steps")
    if shown.steps:
        column.prop(shown, "step")
    draw_props(column, shown, "hulls", "reach")
    try:
        found = lessons.specimens(context.object, context)
    except InputError as error:
        draw_wrapped(layout, context, str(error), "ERROR")
        return
    if shown.steps and any(map(lessons.has_moved_controls, found)):
        why = "To pass through a point, the rule starts from one further out (pink)"
        draw_wrapped(layout, context, why, "INFO")
    if not found:
        draw_wrapped(layout, context, "Make a curve the active object", "INFO")
    elif not shown.rules:
        draw_lines(layout, lessons.figure_lines(found, context.scene))
    else:
        for label, (blend, _) in lessons.COMPARED.items():
            by_rule = [specimen.by_rule(blend) for specimen in found]
            layout.label(text=label)
            draw_lines(layout, lessons.figure_lines(by_rule, context.scene))


class SPLIT_TWEAK_OT_test_crossings(Action, bpy.types.Operator):
    """Test whether the selected plane curves, as they are drawn, cross each other or themselves"""

    bl_idname, bl_label = "split_tweak.test_crossings", "Test for Crossings"
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if can_be_studied(context.object) else "Make a curve the active object"

    def run(self, context: Context) -> None:
        from . import lessons

        context.evaluated_depsgraph_get()
        objects = list(dict.fromkeys([active_object(context), *context.selected_objects]))
        tests = lessons.crossing_tests(objects, context)
        points = [point for test in tests for point in test.points.tolist()]
        state = lessons.digest_of(lessons.specimens(context.object, context))
        _SHOWN.of(context.scene).crossings = json.dumps({"state": state, "points": points})
        cleared, pairs = sum(t.cleared_by_hulls for t in tests), sum(t.pairs for t in tests)
        count = counted(len(points), "crossing") if points else "No crossings"
        self.inform(f"{count}. Hulls alone cleared {cleared} of {pairs} pairs of spans")


FEATURE = Feature(
    classes=(SceneLearn, SPLIT_TWEAK_OT_test_crossings),
    buttons=(Button(SPLIT_TWEAK_OT_test_crossings, "PIVOT_CURSOR"),),
    attached=(_SHOWN,),
    panel_body=_draw,
    overlay=overlay,
)
