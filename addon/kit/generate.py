"""Making a live result from the selection."""

from __future__ import annotations

from typing import Any, Generic, cast

import bpy

from ..bridge import props
from ..bridge.context import Context
from ..bridge.objects import discard, link, new_object, select_only
from ..live.changes import adopt
from ..live.inspection import inspect
from ..live.locking import lock_interface_for
from ..live.recipe import FORMAT, quietly
from ..live.tool import Input, LiveTool, Result, S
from . import redo
from .layouts import settings_layout
from .operators import Action
from .selection import CURVES


def add_result(
    context: Context,
    tool: LiveTool[S, Input],
    sources: list[bpy.types.Object],
    settings: S,
    movable: bool = False,
    target: bpy.types.Object | None = None,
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
            result.recipe.target = target
            # Defaults are stored too, so that a later release may change them.
            result.recipe.reads_modifiers = not tool.keys_other_objects
            for name, declared in tool.settings.declared.items():
                default = (
                    getattr(result.settings, name)
                    if declared.absent is None
                    else declared.arguments["default"]
                )
                setattr(result.settings, name, getattr(settings, name, default))
            is_placed_by_us = movable and result.recipe.stay_on_sources
            if is_placed_by_us:
                result.recipe.stay_on_sources, result.recipe.moves_once = False, True
            redo.edit_again(result.recipe)
        rebuild(result, depsgraph)
        if is_placed_by_us and not tool.keys_own_transform(result.settings):
            _suit_mirror(result, depsgraph)
    except BaseException:
        discard(obj)
        raise
    inspect(obj)
    adopt(obj)
    link(context, obj)
    select_only(context, obj)
    lock_interface_for(context.scene, [obj])
    redo.note_made(obj)
    return result


def _suit_mirror(result: Result[S], depsgraph: bpy.types.Depsgraph) -> None:
    from ..live.rebuild import rebuild
    from .origins import origin_for_mirror

    obj, origin = result.object, tuple(origin_for_mirror(result.object))
    if origin != obj.location[:]:
        obj.location = origin
        obj.matrix_world = obj.matrix_basis
        result.recipe.anchor_here()
        rebuild(result, depsgraph)


class Making(Action):
    """An operator that makes live results."""

    movable: bool = props.switch(
        "Movable",
        "Let the result be moved as any object, and give it an origin that suits Mirror. "
        "On from the interface",
        hidden=True,
    )

    def prefill(self, context: Context) -> None:
        self.movable |= not self.is_given("movable")


class Generate(Making, Generic[S]):
    """The operator of a live tool. The tool's settings become its arguments."""

    tool: LiveTool[S, Any]
    takes = CURVES

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        cls.declare(cls.tool.settings.declared)

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return cls.takes.obstacle(context)

    @classmethod
    def fitness(cls, context: Context) -> int:
        return super().fitness(context) and cls.takes.fitness(context)

    def sources_and_target(
        self, context: Context
    ) -> tuple[list[bpy.types.Object], bpy.types.Object | None]:
        return self.takes.chosen(context), None

    def complete(self, settings: S, context: Context) -> None:
        """Fill in what the arguments mean beyond their own values."""

    def run(self, context: Context) -> None:
        self.generate(context)

    def generate(self, context: Context) -> Result[S]:
        kind = self.tool.settings
        settings = kind(**{name: getattr(self, name) for name in kind.declared})
        self.complete(settings, context)
        sources, target = self.sources_and_target(context)
        result = add_result(context, self.tool, sources, settings, self.movable, target)
        for warning in result.recipe.warnings:
            self.warn(warning)
        return result

    def draw(self, context: bpy.types.Context) -> None:
        self.tool.draw_settings(settings_layout(self.layout), cast(S, self))
