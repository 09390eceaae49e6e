"""Make Native: a live result becomes an object with a Geometry Nodes modifier."""

from __future__ import annotations

import bpy

from ...bridge.context import Context
from ...kit.feature import Button, Feature
from ...live.recipe import Settings
from ...live.tool import Result, result_of, shown_result
from ..recipe.actions import OnResult

NATIVE_TOOLS = ("smooth_curve", "loft")


class SPLIT_TWEAK_OT_make_native(OnResult, bpy.types.Operator):
    """Turn the live Smooth Curve or Loft into a modifier, which follows without the add-on"""

    bl_idname, bl_label = "split_tweak.make_native", "Make Native"
    needs_object_mode = True

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        result = result_of(shown_result(context))
        if not result or result.tool.name not in NATIVE_TOOLS:
            return "Make a live Smooth Curve or Loft the active object"
        return super().obstacle(context)

    def run_on(self, result: Result[Settings], context: Context) -> None:
        from .converting import make_native

        for name in make_native(result, context, f"'{result.name}' cannot be made native"):
            self.inform(f"The bevel of '{name}' is off: the modifier's Tube Radius has its place")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_make_native,),
    buttons=(Button(SPLIT_TWEAK_OT_make_native, "GEOMETRY_NODES"),),
)
