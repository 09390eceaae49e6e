"""Implicit Surface: where a typed formula, or a saved grid of values, is zero."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature
from ...kit.generate import Generate
from ...kit.layouts import draw_button, draw_props, layout_of
from ...kit.selection import NOTHING
from ...live.recipe import Settings
from ...live.tool import Result, SourcelessTool

if TYPE_CHECKING:
    from ...bridge.mesh_copy import MeshOutput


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


def _corner(name: str, value: float) -> Sequence[float]:
    return props.vector(name, "A corner of the box", [value] * 3, animatable=True, subtype="XYZ")


class ImplicitSettings(Settings):
    source: str = props.choice(
        "From",
        "Where the values come from",
        (
            ("FORMULA", "Formula", "A formula in x, y and z", 1),
            ("FILE", "File", "A 3D array in a .npy file", 2),
        ),
    )
    formula: str = props.text("Formula", "In x, y and z; negative inside", PRESETS["SPHERE"][1])
    low: Sequence[float] = _corner("Low", -2)
    high: Sequence[float] = _corner("High", 2)
    resolution: int = props.integer("Resolution", "Cells a side", 64, min=2, soft_max=256)
    filepath: str = props.text("File", "A .npy array, indexed by x, y and z", subtype="FILE_PATH")
    spacing: Sequence[float] = props.vector(
        "Spacing", "Between the file's values", (1, 1, 1), subtype="XYZ"
    )
    level: float = props.number(
        "Level", "The file's value on the surface; less is inside", animatable=True
    )
    close: bool = props.switch("Close", "Cap the surface where it leaves the box")


class Implicit(SourcelessTool[ImplicitSettings]):
    name, label, settings = "implicit_surface", "Implicit Surface", ImplicitSettings
    icon = "META_DATA"

    def look_around(
        self, result: Result[ImplicitSettings], depsgraph: bpy.types.Depsgraph
    ) -> object:
        settings = result.settings
        path = _path(settings)
        is_read = settings.source == "FILE" and path.is_file()
        return is_read and (path.stat().st_size, path.stat().st_mtime_ns)

    def build(self, result: Result[ImplicitSettings], inputs: list[None]) -> MeshOutput:
        import numpy as np

        from ....core.implicit.surfaces import Field
        from ...bridge.mesh_copy import MeshCopy, MeshOutput

        settings = result.settings
        if settings.source == "FORMULA":
            box = settings.low[:], settings.high[:]
            values = Field.of_formula(settings.formula, *box, settings.resolution)
        elif settings.filepath:
            values = Field.of_file(_path(settings), np.array(settings.spacing), settings.level)
        else:
            raise InputError("Choose a .npy file")
        vertices, triangles = values.surface(settings.close)
        undefined = values.undefined / values.values.size
        is_root = settings.source == "FORMULA" and "^(" in settings.formula.replace(" ", "")
        share = f"{undefined:.0%}" if undefined >= 0.01 else "Under 1%"
        hint = ". For a root of a negative number, use cbrt or abs" if is_root else ""
        return MeshOutput(
            MeshCopy.of_triangles(vertices, triangles),
            np.eye(4),
            figures=[f"{len(triangles):,} triangles"],
            warnings=[f"{share} of the box has no value{hint}"] if undefined else [],
        )

    def draw_settings(self, layout: bpy.types.UILayout, settings: ImplicitSettings) -> None:
        layout.prop(settings, "source")
        wide = layout.column()
        wide.use_property_split = False
        if settings.source == "FORMULA":
            wide.prop(settings, "formula", text="")
            draw_props(layout, settings, "resolution", "low", "high")
        else:
            wide.prop(settings, "filepath", text="")
            draw_props(layout, settings, "level", "spacing")
        layout.prop(settings, "close")

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[ImplicitSettings]) -> None:
        if result.settings.source == "FORMULA":
            layout.menu("SPLIT_TWEAK_MT_formulas")

    def unsteady_setting(self, settings: ImplicitSettings) -> str:
        return "its grid of cells"


def _path(settings: ImplicitSettings) -> Path:
    """A path that was saved on Windows has backslashes, wherever the file is opened."""
    return Path(bpy.path.abspath(settings.filepath.replace("\\", "/")))


class SPLIT_TWEAK_OT_implicit_surface(Generate[ImplicitSettings], bpy.types.Operator):
    """Add the surface on which a formula in x, y and z is zero"""

    bl_idname, bl_label = "split_tweak.implicit_surface", "Implicit Surface"
    tool, takes = Implicit(), NOTHING
    preset: str = props.choice(
        "Preset", "A formula to start from", [(key, *own) for key, own in PRESETS.items()]
    )

    def complete(self, settings: ImplicitSettings, context: Context) -> None:
        if self.implies("preset", "formula"):
            settings.formula = PRESETS[self.preset][1]
        elif self.implies("filepath", "source"):
            settings.source = "FILE"


class SPLIT_TWEAK_MT_formulas(bpy.types.Menu):
    bl_label = "Presets"

    def draw(self, context: bpy.types.Context) -> None:
        path = "object.split_tweak.implicit_surface.formula"
        for label, formula in PRESETS.values():
            draw_button(
                layout_of(self), "wm.context_set_string", label, data_path=path, value=formula
            )


FEATURE = Feature.generating(SPLIT_TWEAK_OT_implicit_surface, SPLIT_TWEAK_MT_formulas)
