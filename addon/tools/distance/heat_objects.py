"""The objects of a heat map: the coloured copies, and their legends."""

from typing import NamedTuple

import bpy
import numpy as np
from mathutils import Matrix, Quaternion, Vector

from ....core.arrays import Floats, as_indices, index_range
from ....core.distance.hausdorff import deviation_steps
from ....core.distance.heat import HeatMap, heat_map_steps, usual_reach
from ....core.distance.space import shapes_in_one_space
from ....core.progress import Budget, Steps, stage
from ...bridge import colours
from ...bridge.arrays import write_attribute
from ...bridge.context import Context, viewports
from ...bridge.digest import digest
from ...bridge.meshes import write_elements
from ...bridge.objects import link, mesh_of, new_object
from ...bridge.solids import Solid, joined
from . import legend
from .heat_overlay import ATTRIBUTE, WIDTH, Legend
from .scale import Scale
from .stored import LAST

_MOST_DOTS = 100_000
_OCTAHEDRON = [
    (0, 1, 2),
    (1, 3, 2),
    (3, 4, 2),
    (4, 0, 2),
    (1, 0, 5),
    (3, 1, 5),
    (4, 3, 5),
    (0, 4, 5),
]


class HeatObjects(NamedTuple):
    copies: list[bpy.types.Object]
    extras: list[bpy.types.Object]  # The dots of clouds, and the legend for renders.
    low: float
    high: float
    legend: Legend


def heat_steps(
    parts: list[list[tuple[Solid, Floats]]], names: list[str], signed: bool
) -> Steps[HeatMap]:
    """Of the first of two objects. If they have just been measured, that work is not done again."""
    last = LAST.get(digest(parts))
    pair = last.pair if last else shapes_in_one_space(*map(joined, parts, names))
    if last and last.terms.ways[0] == "a_to_b":
        found = last.deviations
    else:
        found = yield from stage(
            deviation_steps([pair[:2]], pair.space, None, None, Budget()), 0.0, 0.4
        )
    return (yield from stage(heat_map_steps(pair, found.each[0].point, signed), 0.4, 1.0))


def add_heat_maps(
    context: Context,
    maps: dict[str, HeatMap],
    signed: bool,
    limit: float | None = None,
    reach: float = 0.0,
) -> HeatObjects:
    """All on one scale, which ends at `reach`, or where few values are beyond it."""
    heats, scene = list(maps.values()), context.scene
    low = float(min(heat.values.min() for heat in heats))
    high = float(max(heat.values.max() for heat in heats))
    low = 0.0 if abs(low) < 1e-4 * high else low
    if reach or limit:
        reach = reach or usual_reach(heats, limit)
        scale = Scale(-reach if signed and low < 0 else 0.0, reach, signed, limit)
    else:
        reach = usual_reach(heats, None)
        scale = Scale(max(low, -reach), min(high, reach), signed, limit)
    copies = [_coloured(f"{name} Heat Map", heat, scale) for name, heat in maps.items()]
    dots = [
        _coloured(f"{name} Heat Dots", _dots(heat), scale)
        for name, heat in maps.items()
        if heat.is_cloud
    ]

    key, drawn = new_object("Heat Map Legend", "MESH"), legend.drawn_legend(scale, heats, scene)
    legend.write_legend(mesh_of(key), drawn)
    key.visible_shadow = key.visible_diffuse = key.visible_glossy = False
    if scene.camera:
        _put_in_frame(key, scene.camera, scene)
    else:
        _stand_beside(key, np.concatenate([heat.vertices for heat in heats]), context)
    for obj in (*copies, *dots, key):
        link(context, obj)
    key.hide_viewport = True
    return HeatObjects(copies, [*dots, key], low, high, drawn)


def _coloured(name: str, heat: HeatMap, scale: Scale) -> bpy.types.Object:
    obj = new_object(name, "MESH")
    obj.location, mesh = heat.vertices.mean(axis=0), mesh_of(obj)
    write_elements(mesh, heat.vertices - np.array(obj.location), heat.triangles)
    mesh.shade_flat()
    write_attribute(mesh, ATTRIBUTE, heat.values)
    colours.paint(mesh, scale.colours(heat.values), glow=0.5)
    return obj


def _dots(cloud: HeatMap) -> HeatMap:
    """Bare vertices show no colour, so the worst points and a sample of the rest get faces."""
    chosen = index_range(len(cloud.values))
    if len(chosen) > _MOST_DOTS:
        worst = np.abs(cloud.values).argpartition(-1000)[-1000:]
        chosen = np.union1d(np.random.default_rng(0).choice(chosen, _MOST_DOTS), worst)
    points = cloud.vertices[chosen]
    size = float(np.linalg.norm(np.ptp(np.percentile(points, [5, 95], axis=0), axis=0))) or 1.0
    corners = np.vstack([np.eye(3), -np.eye(3)]) * size * min(1.5 / len(points) ** 0.5, 0.015)
    triangles = 6 * index_range(len(points))[:, None, None] + as_indices(_OCTAHEDRON)
    return HeatMap(
        (points[:, None] + corners).reshape(-1, 3),
        triangles.reshape(-1, 3),
        cloud.values[chosen].repeat(6),
    )


def _stand_beside(key: bpy.types.Object, points: Floats, context: Context) -> None:
    """To the right of the model, as the viewport sees it."""
    view = context.region_data or next((own.view for own in viewports(context.screen)), None)
    turn = view.view_rotation if view else Quaternion((1, 0, 0), np.pi / 2)
    seen = points @ np.array(turn.to_matrix())
    low, high = seen.min(axis=0), seen.max(axis=0)
    size = 0.8 * float((high - low)[:2].max()) or 1.0
    corner = high[0] + size / 8, (low[1] + high[1] - size) / 2, (low[2] + high[2]) / 2
    key.matrix_world = Matrix.LocRotScale(turn @ Vector(corner), turn, [size] * 3)


def _put_in_frame(key: bpy.types.Object, camera: bpy.types.Object, scene: bpy.types.Scene) -> None:
    """At the right edge of the picture."""
    key.parent, lens = camera, camera.data
    if isinstance(lens, bpy.types.Camera):
        frame, depth = np.array(lens.view_frame(scene=scene)), 2 * lens.clip_start
        frame *= 1 if lens.type == "ORTHO" else depth / -frame[0, 2]
        (left, bottom, _), (right, top, _) = frame.min(axis=0), frame.max(axis=0)
        size = min(0.7 * (top - bottom), 0.4 * (right - left))
        key.location = right - size * (WIDTH + 0.04), (bottom + top - size) / 2, -depth
        key.scale = size, size, min(size, depth)
        scale = Matrix.Diagonal(camera.matrix_world.to_scale().to_4d())
        key.matrix_parent_inverse = scale.inverted_safe()
