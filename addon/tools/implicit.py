"""Implicit Surface: where a typed formula, or a saved grid of values, is zero."""

from pathlib import Path
from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    StringProperty,
)

from ...core.checks import InputError
from ...core.implicit.surfaces import Field
from ..bridge.mesh_copy import MeshCopy, MeshOutput
from ..live.recipe import setting
from ..live.tool import WARNING, SourcelessTool
from .feature import Feature
from .generate import GenerateAlone

PRESETS = {
    "SPHERE": ("Sphere", "x^2 + y^2 + z^2 - 1"),
    "TORUS": ("Torus", "torus(1.2, 0.4)"),
    "CARVED": ("Carved Box", "difference(box(2.4, 2.4, 2.4), sphere(1.55))"),
    "BLEND": ("Smooth Blend", "blend(torus(1.3, 0.25), sphere(0.8, 0, 0, 0.5), 0.6)"),
    "BLOBS": ("Blobs", "0.5 - blob(0.8, -0.8, 0, 0) - blob(0.8, 0.8, 0, 0) - blob(0.6, 0, 0, 1.1)"),
    "GYROID": (
        "Gyroid Ball",
        "intersection(abs(sin(4*x)*cos(4*y) + sin(4*y)*cos(4*z) + sin(4*z)*cos(4*x))/4"
        " - 0.1, sphere(1.8))",
    ),
    "TANGLE": ("Tangle Cube", "4*(x^4 + y^4 + z^4) - 10*(x^2 + y^2 + z^2) + 11.8"),
}


def _corner(name: str, value: float) -> Any:
    return setting(
        FloatVectorProperty, name, "A corner of the box", True, subtype="XYZ", default=(value,) * 3
    )


class ImplicitSettings:
    source: setting(
        EnumProperty,
        "From",
        "Where the values come from",
        items=(
            ("FORMULA", "Formula", "A formula in x, y and z", 1),
            ("FILE", "File", "A 3D array in a .npy file", 2),
        ),
    )
    formula: setting(
        StringProperty, "Formula", "In x, y and z; negative inside", default=PRESETS["SPHERE"][1]
    )
    low: _corner("Low", -2)
    high: _corner("High", 2)
    resolution: setting(IntProperty, "Resolution", "Cells a side", default=64, min=2, soft_max=256)
    filepath: setting(
        StringProperty, "File", "A .npy array, indexed by x, y and z", subtype="FILE_PATH"
    )
    spacing: setting(
        FloatVectorProperty,
        "Spacing",
        "Between the file's values",
        subtype="XYZ",
        default=(1, 1, 1),
    )
    level: setting(FloatProperty, "Level", "The file's value on the surface; less is inside", True)
    close: setting(BoolProperty, "Close", "Cap the surface where it leaves the box")


class Implicit(SourcelessTool):
    name, label, icon = "implicit_surface", "Implicit Surface", "META_DATA"
    result_type, settings = "MESH", ImplicitSettings

    def outside_state(self, recipe: Any) -> Any:
        path = _path(recipe.settings)
        is_read = recipe.settings.source == "FILE" and path.is_file()
        return is_read and (path.stat().st_size, path.stat().st_mtime_ns)

    def build(self, recipe: Any, inputs: list[None]) -> MeshOutput:
        settings = recipe.settings
        if settings.source == "FORMULA":
            field = Field.of_formula(
                settings.formula, settings.low[:], settings.high[:], settings.resolution
            )
        elif settings.filepath:
            field = Field.of_file(_path(settings), np.array(settings.spacing), settings.level)
        else:
            raise InputError("Choose a .npy file")
        vertices, triangles = field.surface(settings.close)
        undefined = f"{WARNING}{field.undefined / field.values.size:.0%} of the box has no value"
        figures = [f"{len(triangles):,} triangles", *[undefined] * bool(field.undefined)]
        return MeshOutput(MeshCopy.of_triangles(vertices, triangles), figures, np.eye(4))

    def draw_settings(self, layout: Any, settings: Any) -> None:
        layout.prop(settings, "source")
        wide = layout.column()
        wide.use_property_split = False
        wide.prop(settings, "formula" if settings.source == "FORMULA" else "filepath", text="")
        names = (
            ("resolution", "low", "high") if settings.source == "FORMULA" else ("level", "spacing")
        )
        for name in (*names, "close"):
            layout.prop(settings, name)

    def draw_extras(self, layout: Any, recipe: Any) -> None:
        if recipe.settings.source == "FORMULA":
            layout.menu("SPLIT_TWEAK_MT_formulas")

    def unsteady_settings(self, recipe: Any) -> list[str]:
        return ["its grid of cells"]


def _path(settings: Any) -> Path:
    """A path that was saved on Windows has backslashes, wherever the file is opened."""
    return Path(bpy.path.abspath(settings.filepath.replace("\\", "/")))


class SPLIT_TWEAK_OT_implicit_surface(GenerateAlone, ImplicitSettings, bpy.types.Operator):
    """Add the surface on which a formula in x, y and z is zero"""

    bl_idname, bl_label = "split_tweak.implicit_surface", "Implicit Surface"
    tool = Implicit()

    preset: EnumProperty(
        name="Preset",
        description="A formula to start from",
        items=[(key, label, text) for key, (label, text) in PRESETS.items()],
    )

    def implied_settings(self, context: Any) -> dict[str, Any]:
        if self.implies("preset", "formula"):
            return {"formula": PRESETS[self.preset][1]}
        return {"source": "FILE"} if self.implies("filepath", "source") else {}


class SPLIT_TWEAK_MT_formulas(bpy.types.Menu):
    bl_label = "Presets"

    def draw(self: Any, context: Any) -> None:
        for label, formula in PRESETS.values():
            button = self.layout.operator("wm.context_set_string", text=label)
            button.data_path, button.value = "object.split_tweak.implicit_surface.formula", formula


FEATURE = Feature.of_live_tools(
    "meshes", SPLIT_TWEAK_OT_implicit_surface, also=(SPLIT_TWEAK_MT_formulas,)
)
