"""A small photo studio for the pictures that the command makes."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from mathutils import Vector

from ...core.arrays import Floats
from .colours import linear, node_material


def empty_scene() -> Any:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    return bpy.context.scene


def coloured(obj: Any, code: str, roughness: float = 0.35) -> Any:
    material, shader = node_material(obj.name)
    material.diffuse_color = shader.inputs["Base Color"].default_value = linear(code)
    shader.inputs["Roughness"].default_value = roughness
    obj.data.materials.append(material)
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
    scene: Any = bpy.context.scene
    scene.render.engine = "CYCLES"
    scene.render.resolution_x, scene.render.resolution_y = size
    scene.render.resolution_percentage = 100
    scene.view_settings.view_transform = "Standard"
    scene.world = bpy.data.worlds.new("Studio")
    if not scene.world.node_tree:
        scene.world.use_nodes = True
    background = next(node for node in scene.world.node_tree.nodes if node.type == "BACKGROUND")
    background.inputs["Color"].default_value = (0.56, 0.58, 0.62, 1)

    turn = Vector(towards).to_track_quat("Z", "Y")
    sun: Any = bpy.data.lights.new("Sun", "SUN")
    sun.energy, sun.angle, sun.color = 2.0, 0.5, (1, 0.96, 0.9)
    _add("Sun", sun).rotation_euler = (
        (turn @ Vector((-0.5, 0.9, 0.8))).to_track_quat("Z", "Y").to_euler()
    )

    seen = points @ np.array(turn.to_matrix())
    centre = (seen.min(axis=0) + seen.max(axis=0)) / 2
    x, y, z = np.abs(seen - centre).T[0], np.abs(seen - centre).T[1], (seen - centre)[:, 2]
    lens: Any = bpy.data.cameras.new("Camera")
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
        ground: Any = bpy.context.object
        ground.name = "Floor"
        coloured(ground, "e4e5e8", roughness=0.9).select_set(False)


def render(path: Path, samples: int) -> None:
    import _cycles  # type: ignore[import-not-found]

    scene: Any = bpy.context.scene
    # Debian's Blender has no denoiser, and needs more samples for it.
    scene.cycles.use_denoising = bool(_cycles.with_openimagedenoise)
    scene.cycles.samples = samples if scene.cycles.use_denoising else 4 * samples
    scene.cycles.max_bounces = 4
    scene.render.use_stamp_filename = (
        False  # The picture's metadata would name this machine's path.
    )
    bpy.ops.render.render()
    bpy.data.images["Render Result"].save_render(str(path))


def _add(name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj
