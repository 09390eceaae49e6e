"""How smooth the active curve is: its curvature comb, its joints, de Casteljau's construction."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature, Stroke
from ...kit.layouts import draw_lines, draw_props, draw_wrapped


class SceneSmoothness(props.Properties, bpy.types.PropertyGroup):
    comb: bool = props.switch(
        "Curvature Comb", "Draw a tooth as long as the curve bends", animatable=True
    )
    scale: float = props.number(
        "Scale", "The length of the teeth", 1, min=0, soft_max=10, animatable=True
    )
    joints: bool = props.switch(
        "Continuity", "Color each joint by how smooth it is", animatable=True
    )
    construction: bool = props.switch(
        "De Casteljau", "Show how the point at t is found on each Bézier span", animatable=True
    )
    t: float = props.number(
        "t", "How far along each span", 0.5, min=0, max=1, subtype="FACTOR", animatable=True
    )

    @property
    def is_on(self) -> bool:
        return self.comb or self.joints or self.construction


_SHOWN = props.Attached(bpy.types.Scene, "split_tweak_inspect", props.group(SceneSmoothness))


def overlay(context: Context) -> Iterable[Stroke]:
    shown = _SHOWN.of(context.scene)
    return _strokes(context, shown) if shown.is_on else ()


def _strokes(context: Context, shown: SceneSmoothness) -> Iterator[Stroke]:
    from . import smoothness_strokes as strokes

    curves = strokes.active_curves(context)
    for curve in curves:
        if shown.comb:
            yield from strokes.comb(curve, shown.scale)
        if shown.construction:
            yield from strokes.construction(curve, shown.t)
    if shown.joints:
        yield from strokes.joint_dots(curves)


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    shown, column = _SHOWN.of(context.scene), layout.column(align=True)
    column.prop(shown, "comb")
    if shown.comb:
        column.prop(shown, "scale")
    draw_props(column, shown, "joints", "construction")
    if shown.construction:
        column.prop(shown, "t")
    if shown.is_on:
        _draw_findings(layout, context, shown)


def _draw_findings(layout: bpy.types.UILayout, context: Context, shown: SceneSmoothness) -> None:
    from . import smoothness_strokes as strokes

    if not (curves := strokes.active_curves(context)):
        draw_wrapped(layout, context, strokes.NO_CURVE, "INFO")
    elif shown.joints:
        draw_lines(layout, strokes.joint_counts(curves))


FEATURE = Feature(classes=(SceneSmoothness,), attached=(_SHOWN,), panel_body=_draw, overlay=overlay)
