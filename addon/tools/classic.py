"""The classic surfaces: of revolution, ruled, and cylindrical."""

import math
from dataclasses import replace
from typing import Any

import bpy
import numpy as np
from bpy.props import EnumProperty, FloatProperty, FloatVectorProperty, IntProperty

from ...core.checks import InputError, refuse_oversize
from ...core.curves.curve import sample_count
from ...core.curves.smoothing import Polygon, Smoothing
from ...core.geometry import transformed, unit
from ...core.surfaces.classic import cylindrical, revolve
from ...core.surfaces.loft import Across, arranged, loft
from ...core.surfaces.sections import Section
from ..bridge.surfaces import SurfaceOutput
from ..live.recipe import setting
from ..live.tool import WARNING
from .feature import Feature
from .generate import Generate
from .section_list import draw_sections, listed_sections
from .settings import RuleSettings, levels_setting
from .surface_tool import PlacedInputs, PlacedSurfaceTool, SurfaceSettings, SurfaceTool


def _steps(description: str, default: int) -> Any:
    return setting(IntProperty, "Steps", description, default=default, min=1, soft_max=256)


def _vector(name: str, description: str, default: tuple[float, float, float]) -> Any:
    return setting(FloatVectorProperty, name, description, True, subtype="XYZ", default=default)


class RevolveSettings(RuleSettings, SurfaceSettings):
    axis: setting(
        EnumProperty,
        "Axis",
        "The source's axis to turn about",
        items=(
            *((name, name, "", n) for n, name in enumerate("XYZ", 1)),
            ("CUSTOM", "Custom", "", 4),
        ),
        default="Z",
    )
    direction: _vector("Direction", "Of a custom axis, in the source's space", (0, 0, 1))
    center: _vector("Through", "A point of a custom axis, in the source's space", (0, 0, 0))
    angle: setting(
        FloatProperty,
        "Angle",
        "How far to turn",
        True,
        subtype="ANGLE",
        default=2 * math.pi,
        min=-2 * math.pi,
        max=2 * math.pi,
        step=500,
    )
    steps: _steps("Quads around the axis", 32)


class CylindricalSettings(RuleSettings, SurfaceSettings):
    direction: _vector("Direction", "Which way and how far, in the source's space", (0, 0, 1))
    steps: _steps("Quads along the direction", 1)


class RuledSettings(RuleSettings, SurfaceSettings):
    levels_across: levels_setting("Each level doubles the quads along the straight lines", 0)


class _EachCurve(PlacedSurfaceTool):
    """Makes a surface of every spline by itself."""

    def profiles(self, settings: Any, inputs: PlacedInputs) -> list[tuple[Section, Any]]:
        found = [
            (s, matrix) for polygons, matrix in inputs for s in self.sections(settings, polygons)
        ]
        found = [(section, matrix) for section, matrix in found if not section.is_point]
        if not found:
            raise InputError(f"{inputs[0][0][0].name} is a single point")
        refuse_oversize(
            settings.steps * sum(sample_count(s.curve, settings.levels) for s, _ in found)
        )
        return found


class Revolve(_EachCurve):
    name, label, icon, settings = "revolve", "Revolve", "MOD_SCREW", RevolveSettings

    def build(self, recipe: Any, inputs: PlacedInputs) -> SurfaceOutput:
        settings, surfaces = recipe.settings, []
        is_custom = settings.axis == "CUSTOM"
        centre = np.array(settings.center) * is_custom
        axis = np.array(settings.direction) if is_custom else np.eye(3)["XYZ".index(settings.axis)]
        for profile, matrix in self.profiles(settings, inputs):
            line = transformed(centre, matrix), matrix[:3, :3] @ axis
            surfaces += revolve(profile, settings.levels, *line, settings.angle, settings.steps)
        heights = np.concatenate([s.net[:, 0] for s in surfaces]) @ unit(line[1])
        is_flat = np.ptp(heights) <= 1e-6 * np.ptp(surfaces[0].net)
        hint = [f"{WARNING}The profile lies across the axis, so this is flat: try another axis"]
        return replace(settings.output(*surfaces), notes=hint * bool(is_flat))

    def draw_own(self, layout: Any, settings: Any) -> None:
        custom = ["direction", "center"] * (settings.axis == "CUSTOM")
        for name in ("axis", *custom, "angle", "steps"):
            layout.prop(settings, name)


class Cylindrical(_EachCurve):
    name, label, icon = "cylindrical", "Cylindrical", "SURFACE_NCYLINDER"
    settings = CylindricalSettings

    def build(self, recipe: Any, inputs: PlacedInputs) -> SurfaceOutput:
        settings, direction = recipe.settings, np.array(recipe.settings.direction)
        surfaces = [
            cylindrical(profile, settings.levels, matrix[:3, :3] @ direction, settings.steps)
            for profile, matrix in self.profiles(settings, inputs)
        ]
        return settings.output(*surfaces)

    def draw_own(self, layout: Any, settings: Any) -> None:
        layout.prop(settings, "direction")
        layout.prop(settings, "steps")


class Ruled(SurfaceTool):
    name, label, icon, settings = "ruled", "Ruled", "MOD_LATTICE", RuledSettings

    def build(self, recipe: Any, inputs: list[list[Polygon]]) -> SurfaceOutput:
        settings, names = recipe.settings, [polygon.name for own in inputs for polygon in own]
        if len(names) != 2:
            raise InputError(
                f"A ruled surface needs two curves, not {len(names)}: {', '.join(names[:4])}"
            )
        by_source = {number: self.sections(settings, own) for number, own in enumerate(inputs)}
        sections = listed_sections(recipe, by_source, lambda found: arranged(found, closed=False))
        across = Across(Smoothing(), settings.levels_across, closed=False)
        return settings.output(loft(sections, settings.levels, across))

    def draw_own(self, layout: Any, settings: Any) -> None:
        layout.prop(settings, "levels_across", text="Across")

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        draw_sections(layout, recipe, "Curves")


class SPLIT_TWEAK_OT_revolve(Generate, RevolveSettings, bpy.types.Operator):
    """Turn the selected curves about an axis of their own"""

    bl_idname, bl_label = "split_tweak.revolve", "Revolve"
    tool = Revolve()

    def implied_settings(self, context: Any) -> dict[str, Any]:
        given = any(self.implies(name, "axis") for name in ("direction", "center"))
        return {"axis": "CUSTOM"} if given else {}


class SPLIT_TWEAK_OT_ruled(Generate, RuledSettings, bpy.types.Operator):
    """Join two selected curves by straight lines"""

    bl_idname, bl_label = "split_tweak.ruled", "Ruled Surface"
    tool, nothing_selected = Ruled(), "Select two curves"


class SPLIT_TWEAK_OT_cylindrical(Generate, CylindricalSettings, bpy.types.Operator):
    """Move the selected curves straight along a direction, and keep the surface that they sweep"""

    bl_idname, bl_label = "split_tweak.cylindrical", "Cylindrical Surface"
    tool = Cylindrical()


FEATURE = Feature.of_live_tools(
    "surfaces", SPLIT_TWEAK_OT_revolve, SPLIT_TWEAK_OT_ruled, SPLIT_TWEAK_OT_cylindrical
)
