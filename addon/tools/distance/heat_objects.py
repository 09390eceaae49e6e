"""The objects of a heat map: the coloured copies, and their legends."""

from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Matrix, Quaternion, Vector

from ....core.arrays import Floats
from ....core.distance.hausdorff import hausdorff_steps
from ....core.distance.heat import HeatMap, heat_map_steps, histogram
from ....core.distance.space import shapes_in_one_space
from ....core.progress import Budget, Steps, stage
from ...bridge import colours
from ...bridge.arrays import write_attribute
from ...bridge.context import Context, viewports
from ...bridge.meshes import write_elements
from ...bridge.objects import link, mesh_of, new_object
from ...bridge.solids import Solid
from . import legend

ATTRIBUTE = "distance"


class HeatObjects(NamedTuple):
    copies: list[bpy.types.Object]
    legends: list[bpy.types.Object]
    low: float
    high: float


def heat_steps(solid: Solid, reference: Solid, signed: bool) -> Steps[HeatMap]:
    shapes = shapes_in_one_space(solid, reference)
    found = yield from stage(hausdorff_steps(*shapes, None, None, Budget()), 0.0, 0.4)
    steps = heat_map_steps(solid, reference, found.a_to_b.point, signed)
    return (yield from stage(steps, 0.4, 1.0))


def add_heat_maps(context: Context, maps: dict[str, HeatMap], signed: bool) -> HeatObjects:
    """All on one scale."""
    low = float(min(heat.values.min() for heat in maps.values()))
    high = float(max(heat.values.max() for heat in maps.values()))
    low = 0.0 if abs(low) < 1e-4 * high else low
    copies = []
    for name, heat in maps.items():
        copy = new_object(f"{name} Heat Map", "MESH")
        copy.location, mesh = heat.vertices.mean(axis=0), mesh_of(copy)
        write_elements(mesh, heat.vertices - np.array(copy.location), heat.triangles)
        mesh.shade_flat()
        write_attribute(mesh, ATTRIBUTE, heat.values)
        colours.paint(mesh, colours.ramp(heat.values, low, high, signed), glow=0.5)
        copies.append(copy)

    key, scene = new_object("Heat Map Legend", "MESH"), context.scene
    legend.write_legend(mesh_of(key), low, high, signed, histogram(list(maps.values())), scene)
    key.show_in_front = True
    key.visible_shadow = key.visible_diffuse = key.visible_glossy = False
    legends = [key, _in_camera_frame(key, scene.camera, scene)] if scene.camera else [key]
    _stand_beside(key, np.concatenate([heat.vertices for heat in maps.values()]), context)
    for obj in copies + legends:
        link(context, obj)
    if scene.camera:
        key.hide_render = legends[1].hide_viewport = True
    return HeatObjects(copies, legends, low, high)


def _stand_beside(key: bpy.types.Object, points: Floats, context: Context) -> None:
    """To the right of the model, as the viewport sees it."""
    view = context.region_data or next((own.view for own in viewports(context.screen)), None)
    turn = view.view_rotation if view else Quaternion((1, 0, 0), np.pi / 2)
    seen = points @ np.array(turn.to_matrix())
    low, high = seen.min(axis=0), seen.max(axis=0)
    size = 0.8 * float((high - low)[:2].max()) or 1.0
    corner = high[0] + size / 8, (low[1] + high[1] - size) / 2, (low[2] + high[2]) / 2
    key.matrix_world = Matrix.LocRotScale(turn @ Vector(corner), turn, [size] * 3)


def _in_camera_frame(
    key: bpy.types.Object, camera: bpy.types.Object, scene: bpy.types.Scene
) -> bpy.types.Object:
    """A second legend for renders, at the right edge of the picture."""
    copy, lens = key.copy(), camera.data
    copy.name, copy.parent = "Heat Map Legend (Render)", camera
    if isinstance(lens, bpy.types.Camera):
        frame, depth = np.array(lens.view_frame(scene=scene)), 2 * lens.clip_start
        frame *= 1 if lens.type == "ORTHO" else depth / -frame[0, 2]
        (left, bottom, _), (right, top, _) = frame.min(axis=0), frame.max(axis=0)
        size = min(0.7 * (top - bottom), 0.4 * (right - left))
        copy.location = right - size * (legend.WIDTH + 0.04), (bottom + top - size) / 2, -depth
        copy.scale = size, size, min(size, depth)
        scale = Matrix.Diagonal(camera.matrix_world.to_scale().to_4d())
        copy.matrix_parent_inverse = scale.inverted_safe()
    return copy
