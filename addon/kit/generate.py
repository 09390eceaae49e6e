"""Making a live result from the selection."""

from __future__ import annotations

from typing import Any, Generic, cast

import bpy

from ..bridge.context import Context
from ..bridge.objects import discard, link, new_object, select_only
from ..live.changes import adopt
from ..live.recipe import FORMAT, quietly
from ..live.tool import Input, LiveTool, Result, S
from .layouts import settings_layout
from .operators import Action
from .selection import CURVES


def add_result(
    context: Context, tool: LiveTool[S, Input], sources: list[bpy.types.Object], settings: S
) -> Result[S]:
    """A new, active result. If it cannot be built, nothing is left of it."""
    from ..live.rebuild import rebuild

    depsgraph = context.evaluated_depsgraph_get()
    obj = new_object(tool.label, tool.result_type)
    result = Result(obj, tool)
    try:
        with quietly():
            tool.place(obj, sources)
            if not obj.parent:
                obj.matrix_world = obj.matrix_basis
            result.recipe.format, result.recipe.tool = FORMAT, tool.name
            for source in sources:
                result.recipe.add_source(source)
            # Defaults are stored too, so that a later release may change them.
            for name in tool.settings.declared:
                default = getattr(result.settings, name)
                setattr(result.settings, name, getattr(settings, name, default))
        rebuild(result, depsgraph)
    except BaseException:
        discard(obj)
        raise
    adopt(obj)
    link(context, obj)
    select_only(context, obj)
    # Rebuilding between the frames of a render is safe only while the viewport stands still.
    context.scene.render.use_lock_interface = True
    return result


class Generate(Action, Generic[S]):
    """The operator of a live tool. The tool's settings become its arguments."""

    tool: LiveTool[S, Any]
    takes = CURVES

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.declare(cls.tool.settings.declared)

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return cls.takes.obstacle(context)

    def complete(self, settings: S, context: Context) -> None:
        """Fill in what the arguments mean beyond their own values."""

    def run(self, context: Context) -> None:
        self.generate(context)

    def generate(self, context: Context) -> Result[S]:
        kind = self.tool.settings
        settings = kind(**{name: getattr(self, name) for name in kind.declared})
        self.complete(settings, context)
        result = add_result(context, self.tool, self.takes.chosen(context), settings)
        for warning in result.recipe.warnings:
            self.warn(warning)
        return result

    def draw(self, context: bpy.types.Context) -> None:
        self.tool.draw_settings(settings_layout(self.layout), cast(S, self))
