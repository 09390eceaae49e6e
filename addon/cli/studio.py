"""A small photo studio for the pictures that the command makes."""

from pathlib import Path
from typing import cast

import bpy
import numpy as np
from mathutils import Vector

from ...core.arrays import Floats
from ..bridge.colours import linear, node_material, node_tree_of, set_input
from ..bridge.context import current
from ..bridge.objects import active_object, geometry_of


def coloured(obj: bpy.types.Object, code: str, roughness: float = 0.35) -> bpy.types.Object:
    material, shader = node_material(obj.name)
    material.diffuse_color = colour = linear(code).tolist()
    set_input(shader, "Base Color", colour)
    set_input(shader, "Roughness", roughness)
    geometry_of(obj).materials.append(material)
    return obj


def set_up(
    points: Floats,
    size: tuple[int, int],
    towards: tuple[float, float, float] = (0, -1, 0.6),
    floor: bool = True,
    right_margin: float = 0.0,
) -> None:
    """Lights, and a camera that sees all `points` from the direction `towards`.

    `right_margin` is the share of the picture's width to leave free.
    """
    scene = current().scene
    scene.render.engine = "CYCLES"  # type: ignore[assignment]
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    assert scene.view_settings
    scene.view_settings.view_transform = "Standard"  # type: ignore[assignment]
    scene.world = bpy.data.worlds.new("Studio")
    background = next(n for n in node_tree_of(scene.world).nodes if n.type == "BACKGROUND")
    set_input(background, "Color", (0.56, 0.58, 0.62, 1))

    turn = Vector(towards).to_track_quat("Z", "Y")
    sun = cast(bpy.types.SunLight, bpy.data.lights.new("Sun", "SUN"))
    sun.energy, sun.angle, sun.color = 2.0, 0.5, (1, 0.96, 0.9)
    _add("Sun", sun).rotation_euler = (
        (turn @ Vector((-0.5, 0.9, 0.8))).to_track_quat("Z", "Y").to_euler()
    )

    seen = points @ np.array(turn.to_matrix())
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    x, y, z = np.abs(seen - centre).T[0], np.abs(seen - centre).T[1], (seen - centre)[:, 2]
    lens = bpy.data.cameras.new("Camera")
    lens.lens, lens.sensor_fit, lens.shift_x = 85, "HORIZONTAL", right_margin / 2
    half_widths = 1.12 * np.maximum(x / (1 - right_margin), y * size[0] / size[1])
    distance = float((z + half_widths * 2 * lens.lens / lens.sensor_width).max()) or 1.0
    lens.clip_start, lens.clip_end = distance / 100, distance * 100
    scene.camera = _add("Camera", lens)
    scene.camera.location = turn @ Vector(centre + np.array([0, 0, distance]))
    scene.camera.rotation_euler = turn.to_euler()
    if floor:
        below = (*points.mean(axis=0)[:2], points[:, 2].min() - distance / 500)
        bpy.ops.mesh.primitive_plane_add(size=distance * 20, location=below)
        ground = active_object(current())
        ground.name = "Floor"
        coloured(ground, "e4e5e8", roughness=0.9).select_set(False)


def render(path: Path, samples: int) -> None:
    import _cycles  # type: ignore[import-not-found]

    scene = current().scene
    assert scene.cycles
    # Debian's Blender has no denoiser, and needs more samples for it.
    scene.cycles.use_denoising = bool(_cycles.with_openimagedenoise)
    scene.cycles.samples = samples if scene.cycles.use_denoising else 4 * samples
    scene.cycles.max_bounces = 4
    scene.render.use_stamp_filename = False  # The metadata would name this machine's path.
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(str(path))


def _add(name: str, data: bpy.types.ID) -> bpy.types.Object:
    obj = bpy.data.objects.new(name, data)
    current().scene.collection.objects.link(obj)
    return obj
