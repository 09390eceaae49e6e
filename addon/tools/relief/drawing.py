"""From a relief's strokes and settings to its mesh."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....core.arrays import Floats, index_range
from ....core.checks import positive
from ....core.curves.smoothing import Polygon
from ....core.geometry import plane_normal, transformed, with_closing_point
from ....core.planar.filling import plane_of
from ....core.relief.brushes import Brush
from ....core.relief.marks import Mark
from ....core.relief.plateaus import Plateau
from ....core.relief.sheet import Area, relief_sheet
from ...bridge.mesh_copy import Layer, MeshCopy, MeshOutput
from ...bridge.meshes import UV_MAP
from ...live.carrying import carried_frame
from ...live.recipe import Recipe
from ...live.tool import Result
from .settings import LAYERS, OWN_PLANE, PLANES, LayerEntry, ReliefSettings

_FURROWS = {"V": "LINEAR", "U": "ROUND", "SQUARE": "FLAT"}
_EDGES = {"BEVEL": "LINEAR", "ROUND": "ROUND"}


def brush_of(
    settings: ReliefSettings, mode: str, size: float = 1.0, strength: float = 1.0
) -> Brush:
    depth = settings.depth * strength * (1 if mode == "PULL" else -1)
    profile = _FURROWS[settings.furrow] if mode == "ETCH" else settings.falloff
    return Brush(positive(settings.radius * size, "The radius"), depth, profile)


def plane_matrix(relief: Result[ReliefSettings]) -> Floats:
    """The drawing's, or one of the world's that goes along when all is moved together."""
    found, matrix = np.reshape(OWN_PLANE.of(relief.recipe)[:], (4, 4)), np.eye(4)
    if relief.settings.plane == "OWN" and found.any():
        return found
    matrix[:3, :3] = PLANES.get(relief.settings.plane, PLANES["XY"])
    return carried_frame(relief.recipe) @ matrix


def own_plane(polygons: list[Polygon]) -> Floats | None:
    """As Fill finds it. None for strokes in a level line, which lie in any."""
    points = np.concatenate(
        [np.zeros((0, 3)), *(own.as_drawn(2).points[:, :3] for own in polygons)]
    )
    if len(points) < 2:
        return None
    if not plane_normal(points).any():
        way = np.ptp(points, axis=0)
        if way[2] <= 1e-4 * way.max():
            return None
        # A line that rises is on a wall: the front one, unless it leads along another.
        aside = np.eye(3)[2 if way[:2].max() > 1e-4 * way[2] else 0] * way.max()
        points = np.concatenate([points, points + aside])
    axes, matrix = plane_of(points), np.eye(4)
    heights = points @ axes[2]
    matrix[:3, :3], matrix[:3, 3] = axes.T, axes[2] * (heights.min() + heights.max()) / 2
    return matrix


@dataclass(frozen=True)
class ReliefDrawing:
    marks: list[Mark | Plateau]
    modes: list[str]  # Of each of those.
    areas: list[Area]
    box: Floats
    plane: Floats

    @classmethod
    def of(cls, result: Result[ReliefSettings], inputs: list[list[Polygon]]) -> ReliefDrawing:
        settings, modes, areas = result.settings, [], []
        marks: list[Mark | Plateau] = []
        outlines: dict[tuple[str, Brush], list[Polygon]] = {}
        layers, plane = _listed_layers(result.recipe, inputs), plane_matrix(result)
        to_plane = np.linalg.inv(plane)
        for number, polygons in enumerate(inputs):
            for polygon in polygons:
                layer, points = layers[number, polygon.layer], polygon.as_drawn(5).points
                flat = transformed(points[:, :3], to_plane)[:, :2]
                if layer.mode == "DETAIL":
                    areas.append(Area(flat, polygon.closed, settings.radius * layer.size))
                    continue
                mode = settings.mode if layer.mode == "SAME" else layer.mode
                brush = brush_of(settings, mode, layer.size, layer.strength)
                if settings.filled and polygon.closed and mode != "ETCH":
                    laid = polygon.transformed(np.diag([1.0, 1.0, 0.0, 1.0]) @ to_plane)
                    edge = replace(brush, profile=_EDGES[settings.edge])
                    outlines.setdefault((mode, edge), []).append(laid)
                    continue
                path = np.column_stack([flat, np.maximum(points[:, 3], 0)])
                marks.append(Mark(with_closing_point(path, polygon.closed), brush))
                modes.append(mode)
        for (mode, brush), own in outlines.items():
            if plateau := Plateau.inside(own, brush):
                marks.append(plateau)
                modes.append(mode)
        box = np.array(settings.center) + np.outer([-0.5, 0.5], settings.size)
        if settings.fit and marks:
            reaches = np.concatenate(
                [
                    m.path[:, :2] + way * (m.brush.radius + settings.margin)
                    for m in marks
                    for way in (-1, 1)
                ]
            )
            box = np.array([reaches.min(axis=0), reaches.max(axis=0)])
        return cls(marks, modes, areas, box, plane)

    def output(self, settings: ReliefSettings) -> MeshOutput:
        # An edge is half a stroke's width, and has as much to show as one of twice its radius.
        radii = [own.brush.radius * (1 + isinstance(own, Plateau)) for own in self.marks]
        has_strokes = not self.marks or any(isinstance(own, Mark) for own in self.marks)
        finest = min([brush_of(settings, "PULL").radius, *radii] if has_strokes else radii)
        slope = np.tan(settings.slope)
        sheet = relief_sheet(self.marks, self.areas, self.box, finest, slope, settings.budget)
        vertices, triangles = sheet.vertices, sheet.triangles
        if settings.solid:
            vertices, triangles = sheet.solid(positive(settings.base, "The base"))
        uvs = (vertices[:, :2] - self.box[0]) / np.ptp(self.box, axis=0)
        layers = [Layer(UV_MAP, "FLOAT2", "CORNER", uvs[triangles])]
        if settings.solid:
            is_wall = index_range(len(triangles)) >= len(sheet.triangles)
            layers.append(Layer("sharp_face", "BOOLEAN", "FACE", is_wall))
        return MeshOutput(
            replace(MeshCopy.of_triangles(vertices, triangles), layers=layers),
            self.plane,
            figures=[f"{len(sheet.triangles):,} triangles"],
            warnings=["More triangles would show more detail"] if sheet.is_starved else [],
        )


def _listed_layers(
    recipe: Recipe, inputs: list[list[Polygon]]
) -> dict[tuple[int, str], LayerEntry]:
    """One entry for each source or Grease Pencil layer. An entry outlives its strokes."""
    layers = LAYERS.of(recipe)
    for number, polygons in enumerate(inputs):
        listed = {entry.name for entry in layers if entry.source == number}
        for name in dict.fromkeys(p.layer for p in polygons if p.layer not in listed):
            entry = layers.add()
            entry.source, entry.name = number, name
    return {(entry.source, entry.name): entry for entry in layers}
