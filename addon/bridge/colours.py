"""Colour ramps, and meshes that show their own colours."""

from collections.abc import Sequence
from typing import Literal, cast

import bpy
import numpy as np

from ...core.arrays import Floats
from .arrays import write_attribute
from .context import current, viewports

ATTRIBUTE = "Color"
# Of a heat map with a limit. They stay apart for colour-blind eyes.
WITHIN, ABOVE, BELOW = ["8fbf9f"], ["ffe14d", "f08a1c", "a81414"], ["7fd4ff", "2f7be0", "1a1f8c"]


def linear(code: str) -> Floats:
    """An sRGB hex code as the linear RGBA that Blender stores."""
    srgb = np.array(list(bytes.fromhex(code)), float) / 255
    return np.append(np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92), 1.0)


def paint(
    mesh: bpy.types.Mesh, colours: Floats, glow: float, domain: Literal["POINT", "CORNER"] = "POINT"
) -> None:
    """`glow` is the share of the colour that shows whatever the lighting."""
    write_attribute(mesh, ATTRIBUTE, colours, "FLOAT_COLOR", domain)
    mesh.color_attributes.active_color_name = ATTRIBUTE
    mesh.color_attributes.default_color_name = ATTRIBUTE
    material = colour_material(f"Split&Tweak Colors {glow:.0%}", ATTRIBUTE, glow)
    if material not in mesh.materials[:]:
        mesh.materials.append(material)


def node_tree_of(owner: bpy.types.Material | bpy.types.World) -> bpy.types.NodeTree:
    if not owner.node_tree:  # From Blender 5.0 they come with nodes.
        owner.use_nodes = True
    return cast(bpy.types.NodeTree, owner.node_tree)


def set_input(node: bpy.types.Node, name: str, value: float | Sequence[float]) -> None:
    node.inputs[name].default_value = value  # type: ignore[attr-defined]


def node_material(name: str) -> tuple[bpy.types.Material, bpy.types.Node]:
    """A new material, and its Principled BSDF."""
    material = bpy.data.materials.new(name)
    return material, next(n for n in node_tree_of(material).nodes if n.type == "BSDF_PRINCIPLED")


def colour_material(name: str, attribute: str, glow: float) -> bpy.types.Material:
    for existing in bpy.data.materials:
        if existing.name == name and not existing.library:
            return existing
    material, shader = node_material(name)
    tree = node_tree_of(material)
    colour = cast(bpy.types.ShaderNodeVertexColor, tree.nodes.new("ShaderNodeVertexColor"))
    dimmed = cast(bpy.types.ShaderNodeVectorMath, tree.nodes.new("ShaderNodeVectorMath"))
    colour.layer_name, dimmed.operation = attribute, "SCALE"
    colour.location, dimmed.location = (-450, 250), (-230, 300)
    set_input(dimmed, "Scale", 1 - glow)
    _connect(tree, colour, dimmed, 0)
    _connect(tree, dimmed, shader, "Base Color")
    _connect(tree, colour, shader, "Emission Color")
    set_input(shader, "Emission Strength", glow)
    set_input(shader, "Specular IOR Level", 0)
    material.roughness, material.specular_intensity = 1, 0  # For the viewport.
    return material


def _connect(
    tree: bpy.types.NodeTree, node: bpy.types.Node, to: bpy.types.Node, socket: int | str
) -> None:
    tree.links.new(node.outputs[0], to.inputs[socket])


def show_in_viewports() -> None:
    """Solid shading ignores colour attributes until it is told otherwise."""
    for window in current().window_manager.windows:
        for viewport in viewports(window.screen):
            viewport.space.shading.color_type = "VERTEX"
