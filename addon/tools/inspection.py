"""Inspecting the active curve: its curvature comb, its joints and de Casteljau's construction."""

from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty, FloatProperty

from ...core.checks import InputError
from ...core.curves.bernstein import de_casteljau
from ...core.curves.bezier import BezierCurve
from ...core.curves.crossings import MAX_SPANS
from ...core.curves.inspection import CONTINUITIES, continuities, curvatures
from ...core.curves.subdivision import SubdivisionCurve
from ...core.geometry import box_diagonal, chain, lengths
from ..live.sources import drawn_polygons
from .feature import Feature, Stroke
from .layouts import draw_lines, draw_wrapped

_JOINT_COLOURS = {
    "red": (1.0, 0.2, 0.15, 1.0),
    "yellow": (1.0, 0.85, 0.1, 1.0),
    "blue": (0.3, 0.65, 1.0, 1.0),
    "white": (1.0, 1.0, 1.0, 1.0),
}
_ROUND_COLOURS = [
    (0.7, 0.7, 0.7, 0.8),
    (0.1, 0.85, 0.55, 1.0),
    (0.3, 0.65, 1.0, 1.0),
    (1.0, 0.3, 0.7, 1.0),
]


class SceneInspection(bpy.types.PropertyGroup):
    comb: BoolProperty(name="Curvature Comb", description="Draw a tooth as long as the curve bends")
    scale: FloatProperty(
        name="Scale", description="The length of the teeth", default=1, min=0, soft_max=10
    )
    joints: BoolProperty(name="Continuity", description="Color each joint by how smooth it is")
    construction: BoolProperty(
        name="De Casteljau", description="Show how the point at t is found on each Bézier span"
    )
    t: FloatProperty(
        name="t", description="How far along each span", default=0.5, min=0, max=1, subtype="FACTOR"
    )


def _curves(context: Any) -> list[Any]:
    obj = context.object
    if obj is None or obj.type not in ("CURVE", "CURVES"):
        return []
    try:
        curves = [p.drawn for p in drawn_polygons(obj, context.view_layer.depsgraph) if p.drawn]
    except InputError:
        return []
    return curves if sum(curve.spans for curve in curves) <= MAX_SPANS else []


def _joints(curves: list[Any]) -> list[Any]:
    """For each continuity, the joints that have it."""
    found = [continuities(c) for c in curves if isinstance(c, BezierCurve | SubdivisionCurve)]
    each = ([points[classes == n] for points, classes in found] for n in range(len(CONTINUITIES)))
    return [np.concatenate([np.zeros((0, 3)), *own]) for own in each]


def overlay(context: Any) -> Iterator[Stroke]:
    shown = context.scene.split_tweak_inspect
    curves = _curves(context) if shown.comb or shown.joints or shown.construction else []
    for curve in curves:
        if shown.comb:
            points, bends = curvatures(curve, 5)
            # The usual tooth is a tenth of the curve's size; a cusp's would be endless.
            usual = float(np.percentile(lengths(bends), 80))
            size = box_diagonal(points)
            bends *= np.minimum(1, 6 * usual / (lengths(bends) + 1e-300))[:, None]
            tips = points - bends * (shown.scale * size / 10 / max(usual, 0.1 / (size or 1)))
            yield Stroke(
                "LINES", np.stack([points, tips], 1).reshape(-1, 3), (0.9, 0.5, 1.0, 0.55), 1.0
            )
            yield Stroke(
                "LINES", tips[chain(len(tips), curve.closed).ravel()], (0.9, 0.5, 1.0, 1.0), 1.5
            )
        if shown.construction and (
            isinstance(curve, BezierCurve) or getattr(curve, "blend", 0) == 1
        ):
            rounds = de_casteljau(curve.as_bezier().segments[..., :3].swapaxes(0, 1), shown.t)
            for points, colour in zip(rounds, _ROUND_COLOURS, strict=True):
                yield Stroke(
                    "LINES", np.stack([points[:-1], points[1:]], 2).reshape(-1, 3), colour, 1.5
                )
                yield Stroke(
                    "POINTS", points.reshape(-1, 3), colour, 9.0 if len(points) == 1 else 5.0
                )
    for points, colour in (
        zip(_joints(curves), _JOINT_COLOURS.values(), strict=True) if shown.joints else ()
    ):
        yield Stroke("POINTS", points, colour, 10.0)


def _draw(layout: Any, context: Any) -> None:
    shown, column = context.scene.split_tweak_inspect, layout.column(align=True)
    for name in (
        "comb",
        *["scale"] * shown.comb,
        "joints",
        "construction",
        *["t"] * shown.construction,
    ):
        column.prop(shown, name)
    if not (shown.comb or shown.joints or shown.construction):
        return
    if not (curves := _curves(context)):
        text = (
            f"Make a Bézier, NURBS or Smooth Curve of up to {MAX_SPANS:,} spans the active object"
        )
        draw_wrapped(layout, context, text, "INFO")
    elif shown.joints:
        rows = zip(CONTINUITIES, _JOINT_COLOURS, _joints(curves), strict=True)
        draw_lines(layout, [f"{name} ({colour}): {len(points)}" for name, colour, points in rows])


FEATURE = Feature(
    classes=(SceneInspection,),
    panel_body=("bezier", _draw),
    overlay=overlay,
    attachments=((bpy.types.Scene, "split_tweak_inspect", SceneInspection),),
)
