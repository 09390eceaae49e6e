"""One stroke of the pen: it moves the relief's vertices at once, and is then kept as a spline."""

from typing import Any

import numpy as np

from ...core.arrays import Floats
from ...core.checks import InputError
from ...core.curves.smoothing import Polygon
from ...core.geometry import transformed
from ...core.relief.marks import Canvas, Mark
from ..bridge.arrays import positions, world_matrix
from ..bridge.handwork import geometry_digest
from ..bridge.meshes import move_vertices
from ..bridge.objects import is_deleted, link, new_object
from ..bridge.splines import add_poly
from ..live.changes import is_result, on_recipe_edit
from ..live.rebuild import anchor_matrix, is_as_built, quietly
from .relief import plane_matrix


class PenStroke:
    def __init__(self, relief: Any, context: Any, mode: str, size: float) -> None:
        recipe, mesh = relief.split_tweak, relief.data
        if not is_as_built(relief):
            raise InputError(f"'{relief.name}' is paused or cannot be rebuilt: see its recipe")
        self._relief, self._mode, self._size = relief, mode, size
        self._brush, self._plane = recipe.settings.brush(mode, size), plane_matrix(recipe.settings)
        to_local = (
            np.linalg.inv(anchor_matrix(relief, context.evaluated_depsgraph_get())) @ self._plane
        )
        self._vertices, self._up = positions(mesh), to_local[:3, 2]
        on_sheet = transformed(self._vertices, np.linalg.inv(to_local))
        is_base = recipe.settings.solid & (
            on_sheet[:, 2] < on_sheet[:, 2].min() + recipe.settings.base / 2
        )
        self._sheet = np.flatnonzero(~is_base)
        self._canvas = Canvas(on_sheet[self._sheet, :2], self._brush.radius)
        self.path: list[tuple[float, float, float]] = []

    def move(self, x: float, y: float, pressure: float) -> None:
        self.path.append((x, y, pressure))
        moved, rises = self._canvas.press(Mark(np.array(self.path[-2:]), self._brush))
        self._vertices[self._sheet[moved]] += rises[:, None] * self._up
        move_vertices(self._relief.data, self._vertices)

    def finish(self, context: Any, keep: bool = True) -> None:
        """The rebuild then refines the sheet under the stroke, or takes the stroke back."""
        written = self._relief.data.split_tweak
        written.geometry, written.inputs = geometry_digest(self._relief.data), "drawn on"
        if keep:
            x, y, pressure = np.array(self.path).T
            source = self._source(context)
            stroke = Polygon(np.column_stack([x, y, 0 * x, pressure, 0 * x]), closed=False)
            add_poly(
                source.data, stroke.transformed(np.linalg.pinv(world_matrix(source)) @ self._plane)
            )
            source.data.update_tag()
        on_recipe_edit(self._relief, context)

    def _source(self, context: Any) -> Any:
        """The curve object that holds the strokes of this mode and size."""
        recipe = self._relief.split_tweak
        for layer in recipe.layers:
            source = recipe.sources[layer.source].object
            is_alike = (layer.mode, layer.strength) == (self._mode, 1) and abs(
                layer.size / self._size - 1
            ) < 1e-4
            if (
                is_alike
                and not is_deleted(source)
                and source.type == "CURVE"
                and not is_result(source)
            ):
                return source
        source = new_object(f"{self._relief.name} {self._mode.title()}", "CURVE")
        source.hide_render = True
        link(context, source)
        with quietly():
            recipe.add_source(source)
            layer = recipe.layers.add()
            layer.source, layer.mode, layer.size = len(recipe.sources) - 1, self._mode, self._size
        return source


def sheet_to_world(relief: Any, context: Any) -> Floats:
    """Where the sheet's own x, y and height are seen, even if the relief was moved aside."""
    anchor = anchor_matrix(relief, context.view_layer.depsgraph)
    return world_matrix(relief) @ np.linalg.inv(anchor) @ plane_matrix(relief.split_tweak.settings)
