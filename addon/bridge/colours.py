"""Colour ramps, and meshes that show their own colours."""

from typing import Any

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.geometry import interpolated
from .arrays import write_attribute

ATTRIBUTE = "Color"

# Both stay in order for colour-blind eyes. The first samples viridis (van der Walt and Smith).
_RISING = ["440154", "472c7a", "3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725"]
_DIVERGING = ["123f8c", "3f83c6", "a3cbe8", "f4f4f2", "f8c389", "e17c22", "933b05"]


def linear(code: str) -> Floats:
    """An sRGB hex code as the linear RGBA that Blender stores."""
    srgb = np.array(list(bytes.fromhex(code)), float) / 255
    return np.append(np.where(srgb > 0.04045, ((srgb + 0.055) / 1.055) ** 2.4, srgb / 12.92), 1.0)


def ramp(values: Floats, low: float, high: float, signed: bool) -> Floats:
    """RGBA for each value. On a signed ramp 0 is white, and equal distances are equally strong."""
    if signed:
        high = max(-low, high) or 1.0
        low = -high
    stops = np.array([linear(code) for code in (_DIVERGING if signed else _RISING)])
    return interpolated((values - low) / (high - low or 1.0), np.linspace(0, 1, len(stops)), stops)


def paint(mesh: Any, colours: Floats, glow: float, domain: str = "POINT") -> None:
    """`glow` is the share of the colour that shows whatever the lighting."""
    write_attribute(mesh, ATTRIBUTE, colours, "FLOAT_COLOR", domain)
    mesh.color_attributes.active_color_name = ATTRIBUTE
    mesh.color_attributes.default_color_name = ATTRIBUTE
    material = _material(glow)
    if material not in mesh.materials[:]:
        mesh.materials.append(material)


def node_material(name: str) -> tuple[Any, Any]:
    """A new material, and its Principled BSDF."""
    material: Any = bpy.data.materials.new(name)
    if not material.node_tree:  # From Blender 5.0 every material has nodes.
        material.use_nodes = True
    return material, next(n for n in material.node_tree.nodes if n.type == "BSDF_PRINCIPLED")


def _material(glow: float) -> Any:
    name = f"Split&Tweak Colors {glow:.0%}"
    if existing := bpy.data.materials.get((name, None)):
        return existing
    material, shader = node_material(name)
    nodes, links = material.node_tree.nodes, material.node_tree.links
    colour, dimmed = nodes.new("ShaderNodeVertexColor"), nodes.new("ShaderNodeVectorMath")
    colour.layer_name, dimmed.operation = ATTRIBUTE, "SCALE"
    colour.location, dimmed.location = (-450, 250), (-230, 300)
    dimmed.inputs["Scale"].default_value = 1 - glow
    links.new(colour.outputs["Color"], dimmed.inputs[0])
    links.new(dimmed.outputs[0], shader.inputs["Base Color"])
    links.new(colour.outputs["Color"], shader.inputs["Emission Color"])
    shader.inputs["Emission Strength"].default_value = glow
    shader.inputs["Specular IOR Level"].default_value = 0
    material.roughness, material.specular_intensity = 1, 0  # For the viewport.
    return material


def show_in_viewports() -> None:
    """Solid shading ignores colour attributes until it is told otherwise."""
    for window in bpy.context.window_manager.windows:
        for area in window.screen.areas:
            if area.type == "VIEW_3D":
                area.spaces.active.shading.color_type = "VERTEX"
