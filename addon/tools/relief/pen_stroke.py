"""One stroke of the pen: it moves the relief's vertices at once, and is then kept as a spline."""

from typing import cast

import bpy
import numpy as np
from bpy_extras import view3d_utils

from ....core.arrays import Floats
from ....core.curves.smoothing import Polygon
from ....core.errors import InputError
from ....core.geometry import transformed
from ....core.relief.marks import Canvas, Mark
from ...bridge.arrays import positions, world_matrix
from ...bridge.context import Context, Viewport, depsgraph_as_is, viewports
from ...bridge.fingerprints import geometry_digest
from ...bridge.meshes import move_vertices
from ...bridge.objects import curve_of, is_deleted, link, mesh_of, new_object
from ...bridge.splines import add_poly
from ...live.changes import on_recipe_edit
from ...live.recipe import is_result, quietly
from ...live.sources import anchor_matrix, is_as_built
from ...live.tool import Result
from .drawing import brush_of, plane_matrix
from .settings import LAYERS, ReliefSettings


class PenStroke:
    def __init__(
        self, relief: Result[ReliefSettings], context: Context, mode: str, size: float
    ) -> None:
        if not is_as_built(relief):
            raise InputError(f"'{relief.name}' is paused or cannot be rebuilt: see its recipe")
        settings, self._mesh = relief.settings, mesh_of(relief.object)
        self._relief, self._mode, self._size = relief, mode, size
        self._brush, self._plane = brush_of(settings, mode, size), plane_matrix(relief)
        anchor = anchor_matrix(relief.object, context.evaluated_depsgraph_get())
        to_local = np.linalg.inv(anchor) @ self._plane
        self._vertices, self._up = positions(self._mesh), to_local[:3, 2]
        on_sheet = transformed(self._vertices, np.linalg.inv(to_local))
        is_base = settings.solid & (on_sheet[:, 2] < on_sheet[:, 2].min() + settings.base / 2)
        self._sheet = np.flatnonzero(~is_base)
        self._canvas = Canvas(on_sheet[self._sheet, :2], self._brush.radius)
        self.path: list[tuple[float, float, float]] = []

    def move(self, x: float, y: float, pressure: float) -> None:
        self.path.append((x, y, pressure))
        moved, rises = self._canvas.press(Mark(np.array(self.path[-2:], float), self._brush))
        self._vertices[self._sheet[moved]] += rises[:, None] * self._up
        move_vertices(self._mesh, self._vertices)

    def finish(self, context: Context, keep: bool = True) -> None:
        """The rebuild then refines the sheet under the stroke, or takes the stroke back."""
        written = self._relief.written
        written.geometry, written.inputs = geometry_digest(self._mesh), "drawn on"
        if keep:
            x, y, pressure = np.array(self.path, float).T
            source = self._source(context)
            stroke = Polygon(np.column_stack([x, y, 0 * x, pressure, 0 * x]), closed=False)
            to_local = np.linalg.pinv(world_matrix(source)) @ self._plane
            add_poly(curve_of(source), stroke.transformed(to_local))
            curve_of(source).update_tag()
        on_recipe_edit(self._relief.object, context)

    def _source(self, context: Context) -> bpy.types.Object:
        """The curve object that holds the strokes of this mode and size."""
        recipe = self._relief.recipe
        for layer in LAYERS.of(recipe):
            source = recipe.sources[layer.source].object
            is_alike = (layer.mode, layer.strength) == (self._mode, 1)
            is_alike &= abs(layer.size / self._size - 1) < 1e-4
            is_drawn = source and source.type == "CURVE" and not is_result(source)
            if source and is_alike and is_drawn and not is_deleted(source):
                return source
        source = new_object(f"{self._relief.name} {self._mode.title()}", "CURVE")
        source.hide_render = True
        link(context, source)
        with quietly():
            recipe.add_source(source)
            layer = LAYERS.of(recipe).add()
            layer.source, layer.mode, layer.size = len(recipe.sources) - 1, self._mode, self._size
        return source


def sheet_to_world(relief: Result[ReliefSettings], context: Context) -> Floats:
    """Where the sheet's own x, y and height are seen, even if the relief was moved aside."""
    anchor = anchor_matrix(relief.object, depsgraph_as_is(context))
    return world_matrix(relief.object) @ np.linalg.inv(anchor) @ plane_matrix(relief)


def _is_on_gizmos(viewport: Viewport, event: bpy.types.Event, context: Context) -> bool:
    """The axes in the top right corner, and the buttons under them. Blender does not tell."""
    space, view = viewport.space, context.preferences.view
    if not (space.show_gizmo and space.show_gizmo_navigate):
        return False
    regions = [own for own in viewport.area.regions if own.width > 1 and own.height > 1]
    window = next(own for own in regions if own.type == "WINDOW")
    sides = [own.x for own in regions if own.type == "UI" and own.x > window.x]
    bars = [
        own.y
        for own in regions
        if own.type.endswith("HEADER") and own.y > window.y + window.height / 2
    ]
    scale = context.preferences.system.ui_scale or 1
    left = (min([window.x + window.width, *sides]) - event.mouse_x) / scale
    down = (min([window.y + window.height, *bars]) - event.mouse_y) / scale
    axes = {"GIZMO": view.gizmo_size_navigate_v3d + 15, "MINIMAL": 70}.get(view.mini_axis_type, 0)
    is_on_axes = view.mini_axis_type == "GIZMO" and max(left, down) < axes
    return is_on_axes or (view.show_navigate_ui and left < 45 and down < axes + 140)


def under_pointer(
    context: Context, event: bpy.types.Event, sheet: Floats, over_gizmos: bool
) -> Floats | None:
    """Where the pointer's ray meets the sheet's plane, in any viewport but not over a panel."""
    for viewport in viewports(context.screen):
        hit = [
            r
            for r in viewport.area.regions
            if 0 <= event.mouse_x - r.x < r.width > 1 and 0 <= event.mouse_y - r.y < r.height > 1
        ]
        if [region.type for region in hit] == ["WINDOW"] and (
            over_gizmos or not _is_on_gizmos(viewport, event, context)
        ):
            view = cast(bpy.types.RegionView3D, hit[0].data)
            ray = hit[0], view, (event.mouse_x - hit[0].x, event.mouse_y - hit[0].y)
            inverse = np.linalg.pinv(sheet)
            origin = transformed(np.array(view3d_utils.region_2d_to_origin_3d(*ray)), inverse)
            heading = inverse[:3, :3] @ np.array(view3d_utils.region_2d_to_vector_3d(*ray))
            is_ahead = origin[2] * heading[2] < 0 or not view.is_perspective
            if is_ahead and abs(heading[2]) > 0.02 * np.linalg.norm(heading):
                return (origin - origin[2] / heading[2] * heading)[:2]
    return None
