"""Draws the tools' strokes over the viewport."""

from contextlib import ExitStack
from typing import cast

import blf
import bpy

from ..bridge.context import Context, current
from ..kit.feature import Box, Label, Stroke
from ..tools import FEATURES


def install(undo: ExitStack) -> None:
    for draw, stage in ((_draw, "POST_VIEW"), (_draw_flat, "POST_PIXEL")):
        handle = bpy.types.SpaceView3D.draw_handler_add(draw, (), "WINDOW", stage)
        undo.callback(bpy.types.SpaceView3D.draw_handler_remove, handle, "WINDOW")


def _draw() -> None:
    context = current()
    if cast(bpy.types.SpaceView3D, context.space_data).overlay.show_overlays:
        for feature in FEATURES:
            for stroke in feature.overlay(context) if feature.overlay else ():
                _draw_stroke(stroke, context)


def _draw_flat() -> None:
    context = current()
    if cast(bpy.types.SpaceView3D, context.space_data).overlay.show_overlays:
        for feature in FEATURES:
            for mark in feature.flat_overlay(context) if feature.flat_overlay else ():
                if isinstance(mark, Box):
                    _draw_box(mark)
                else:
                    _draw_label(mark)


def _draw_box(box: Box) -> None:
    import gpu
    from gpu_extras.batch import batch_for_shader

    shader = gpu.shader.from_builtin("UNIFORM_COLOR")
    shader.uniform_float("color", box.colour)
    corners = [(x, y) for x in (box.left, box.right) for y in (box.bottom, box.top)]
    batch_for_shader(shader, "TRI_STRIP", {"pos": corners}).draw(shader)


def _draw_label(label: Label) -> None:
    blf.size(0, label.size)
    blf.color(0, 1, 1, 1, 1)
    blf.position(0, round(label.x), round(label.y), 0)
    blf.enable(0, blf.SHADOW)
    blf.shadow(0, 6, 0, 0, 0, 1)
    blf.draw(0, label.text)
    blf.disable(0, blf.SHADOW)


def _draw_stroke(stroke: Stroke, context: Context) -> None:
    import gpu  # Only an interface has one.
    from gpu_extras.batch import batch_for_shader

    if not len(stroke.points) or not context.region:
        return
    size = stroke.size * context.preferences.system.ui_scale
    if stroke.kind == "LINES":
        # Metal and Vulkan have no wide lines, so this shader draws each as a strip.
        shader = gpu.shader.from_builtin("POLYLINE_UNIFORM_COLOR")
        shader.uniform_float("viewportSize", (context.region.width, context.region.height))
        shader.uniform_float("lineWidth", size)
    else:
        # From Blender 4.5 only a shader made for points takes a size.
        for_points = bpy.app.version >= (4, 5)
        shader = gpu.shader.from_builtin("POINT_UNIFORM_COLOR" if for_points else "UNIFORM_COLOR")
        gpu.state.point_size_set(size)
    shader.uniform_float("color", stroke.colour)
    points = stroke.points[:, :3].astype("float32", order="C")
    gpu.state.blend_set("ALPHA")
    batch_for_shader(shader, stroke.kind, {"pos": points}).draw(shader)  # type: ignore[dict-item]
    gpu.state.blend_set("NONE")
    gpu.state.point_size_set(1.0)
