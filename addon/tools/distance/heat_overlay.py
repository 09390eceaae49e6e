"""The legend of a heat map over the viewport, and the value under the pointer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, cast

import bpy
from bpy_extras import view3d_utils
from mathutils import interpolate

from ...bridge.context import Context
from ...bridge.objects import mesh_of
from ...bridge.units import length_text
from ...kit.feature import Box, Label

ATTRIBUTE = "distance"
WIDTH = 0.66  # Of a legend that is 1 high.
_HEIGHT, _MARGIN = 260, 14  # Pixels.

# Where the pointer last was in each region.
_pointers: dict[int, tuple[int, int]] = {}


class Legend(NamedTuple):
    boxes: list[tuple[list[float], list[float]]]  # Left, right, bottom and top; and linear RGB.
    texts: list[tuple[str, float, float]]


def legend_marks(legend: Legend, context: Context) -> Iterator[Box | Label]:
    """In the lower right corner of what the sidebar leaves free."""
    if not context.region or not context.area:
        return
    scale, region = context.preferences.system.ui_scale or 1, context.region
    covered = [
        own.x
        for own in context.area.regions
        if own.type == "UI" and own.width > 1 and own.x > region.x
    ]
    size = min(_HEIGHT * scale, region.height / 2)
    x = min([region.x + region.width, *covered]) - region.x - _MARGIN * scale - WIDTH * size
    y = _MARGIN * scale
    for (left, right, bottom, top), colour in legend.boxes:
        red, green, blue = (own ** (1 / 2.2) for own in colour)
        yield Box(
            x + left * size,
            x + right * size,
            y + bottom * size,
            y + top * size,
            (red, green, blue, 1),
        )
    for text, left, bottom in legend.texts:
        yield Label(text, x + left * size, y + bottom * size, 0.05 * size)


def pointer_marks(objects: list[bpy.types.Object], context: Context) -> Iterator[Label]:
    region, view = context.region, context.region_data
    if not region or not view or not (place := _pointers.get(region.as_pointer())):
        return
    start = view3d_utils.region_2d_to_origin_3d(region, view, place)
    way = view3d_utils.region_2d_to_vector_3d(region, view, place)
    hits = []
    for obj in objects:
        mesh, into = mesh_of(obj), obj.matrix_world.inverted_safe()
        if obj.visible_get() and len(mesh.polygons) and ATTRIBUTE in mesh.attributes:
            is_hit, at, _, face = obj.ray_cast(into @ start, into.to_3x3() @ way)
            if is_hit and face < len(mesh.polygons):
                corners = list(mesh.polygons[face].vertices)
                values = cast(bpy.types.FloatAttribute, mesh.attributes[ATTRIBUTE]).data
                weights = interpolate.poly_3d_calc([mesh.vertices[n].co[:] for n in corners], at)
                value = sum(
                    share * values[n].value for n, share in zip(corners, weights, strict=True)
                )
                hits.append(((obj.matrix_world @ at - start).length, value))
    if hits:
        scale = context.preferences.system.ui_scale or 1
        yield Label(
            length_text(min(hits)[1], context.scene, 3),
            place[0] + 14 * scale,
            place[1] + 8 * scale,
            14 * scale,
        )


class SPLIT_TWEAK_GT_pointer(bpy.types.Gizmo):
    """Only a gizmo is told of the pointer without holding up the interface. It is never hit."""

    bl_idname = "SPLIT_TWEAK_GT_pointer"

    def draw(self, context: bpy.types.Context) -> None:
        """The overlay draws the value."""

    def test_select(self, context: bpy.types.Context, location: Iterable[int]) -> int:
        x, y = location
        if (region := context.region) and _pointers.get(region.as_pointer()) != (x, y):
            _pointers[region.as_pointer()] = x, y
            region.tag_redraw()
        return -1
