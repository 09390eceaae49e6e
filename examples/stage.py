"""What the examples share. Run one with the extension installed, or with the pip package:

blender -b --python examples/figure_4.py -- FOLDER [WIDTH]
python examples/figure_4.py -- FOLDER [WIDTH]
"""

import atexit
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy
from mathutils import Vector

Point = Sequence[float]
ORANGE, BLUE, GREEN, PINK, INK = (
    (0.9, 0.3, 0.01),
    (0.02, 0.2, 0.7),
    (0, 0.4, 0.2),
    (0.9, 0.3, 0.4),
    (0.02,) * 3,
)

_arguments = sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else []
FOLDER = Path(_arguments[0] if _arguments else ".").resolve()
WIDTH = int(_arguments[1]) if len(_arguments) > 1 else 1000


def begin() -> Any:
    """An empty scene. Returns the operators."""
    bpy.ops.wm.read_homefile(use_empty=True)
    FOLDER.mkdir(parents=True, exist_ok=True)
    if "loft" not in dir(bpy.ops.split_tweak):
        import split_tweak

        split_tweak.register()
        atexit.register(split_tweak.unregister)
    return bpy.ops.split_tweak


def polygon(
    points: Sequence[Point], closed: bool = True, thickness: float = 0.015, name: str = "Polygon"
) -> Any:
    curve = bpy.data.curves.new(name, "CURVE")
    curve.dimensions, curve.bevel_depth = "3D", thickness
    spline = curve.splines.new("POLY")
    spline.points.add(len(points) - 1)
    spline.points.foreach_set("co", [value for point in points for value in (*point, 1)])
    spline.use_cyclic_u = closed
    return paint(add(name, curve), INK)


def mesh(name: str, vertices: Sequence[Point], faces: Sequence[Sequence[int]]) -> Any:
    data = bpy.data.meshes.new(name)
    data.from_pydata(vertices, [], faces)
    return add(name, data)


def add(name: str, data: Any) -> Any:
    obj = bpy.data.objects.new(name, data)
    bpy.context.scene.collection.objects.link(obj)
    return obj


def select(*objects: Any) -> None:
    """The last one becomes active."""
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1]


def material(colour: Point, roughness: float = 0.3) -> Any:
    made = _with_nodes(bpy.data.materials.new("Paint"))
    inputs = made.node_tree.nodes["Principled BSDF"].inputs
    inputs["Base Color"].default_value, inputs["Roughness"].default_value = (*colour, 1), roughness
    return made


def paint(obj: Any, colour: Point) -> Any:
    obj.data.materials.clear()
    obj.data.materials.append(material(colour))
    return obj


def studio(height: float = 0.0, colour: Point = (0.8, 0.78, 0.74)) -> None:
    """A floor at that height, a dimmer room and a large soft light."""
    corners = [(x, y, height) for x, y in ((-99, -99), (99, -99), (99, 99), (-99, 99))]
    mesh("Floor", corners, [range(4)]).data.materials.append(material(colour, 1))
    _room().node_tree.nodes["Background"].inputs["Strength"].default_value = 0.55
    lamp = add("Soft Box", bpy.data.lights.new("Soft Box", "AREA"))
    lamp.location, lamp.data.size, lamp.data.energy = (-4, -7, 9), 6, 900
    lamp.rotation_euler = lamp.location.to_track_quat("Z", "Y").to_euler()


@contextmanager
def without_the_addon() -> Iterator[None]:
    addon = sys.modules[bpy.types.SPLIT_TWEAK_PT_recipe.__module__.partition(".addon.")[0]]
    addon.unregister()
    try:
        yield
    finally:
        addon.register()


def lacquer(obj: Any, colour: Point) -> Any:
    shader = paint(obj, colour).data.materials[0].node_tree.nodes["Principled BSDF"]
    shader.inputs["Metallic"].default_value, shader.inputs["Roughness"].default_value = 0.8, 0.03
    return obj


def reflect_stripes() -> None:
    """A white room with dark bands that only mirrors see. They show any flaw in a surface."""
    tree = _room().node_tree
    direction, path = tree.nodes.new("ShaderNodeTexCoord"), tree.nodes.new("ShaderNodeLightPath")
    bands, mix = tree.nodes.new("ShaderNodeTexWave"), tree.nodes.new("ShaderNodeMixRGB")
    bands.bands_direction, bands.inputs["Scale"].default_value = "Z", 1.2
    mix.inputs["Color1"].default_value = (0.9, 0.9, 0.9, 1)
    tree.links.new(direction.outputs["Generated"], bands.inputs["Vector"])
    tree.links.new(path.outputs["Is Glossy Ray"], mix.inputs["Fac"])
    tree.links.new(bands.outputs["Color"], mix.inputs["Color2"])
    tree.links.new(mix.outputs["Color"], tree.nodes["Background"].inputs["Color"])


def aim(centre: Point, towards: Point, width: float, height: float) -> None:
    """The camera sees that much of the scene, from the direction `towards`."""
    scene = bpy.context.scene
    if not scene.camera:
        scene.camera = add("Camera", bpy.data.cameras.new("Camera"))
        sun = add("Sun", bpy.data.lights.new("Sun", "SUN"))
        sun.rotation_euler, sun.data.energy = (0.6, -0.4, 0), 1.2
        _room()
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", width
    scene.camera.location = Vector(centre) + 30 * Vector(towards).normalized()
    scene.camera.rotation_euler = Vector(towards).to_track_quat("Z", "Y").to_euler()
    scene.render.resolution_x, scene.render.resolution_y = WIDTH, round(WIDTH * height / width)


def render(name: str, centre: Point, towards: Point, width: float, height: float) -> None:
    scene = bpy.context.scene
    aim(centre, towards, width, height)
    scene.render.engine, scene.view_settings.view_transform = "CYCLES", "Standard"
    scene.cycles.samples, scene.cycles.use_denoising = max(WIDTH // 16, 4), False
    scene.render.filepath, scene.render.use_stamp_filename = str(FOLDER / f"{name}.png"), False
    bpy.ops.render.render(write_still=True)


def _room() -> Any:
    scene = bpy.context.scene
    if not scene.world:
        scene.world = _with_nodes(bpy.data.worlds.new("White"))
        scene.world.node_tree.nodes["Background"].inputs["Color"].default_value = (0.9, 0.9, 0.9, 1)
    return scene.world


def _with_nodes(owner: Any) -> Any:
    if not owner.node_tree:  # From Blender 5.0 they come with nodes.
        owner.use_nodes = True
    return owner
