"""Adding everything to Blender, in a way that knows how to take it out again."""

from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar

import bpy

from . import ui
from .bridge import props, written
from .bridge.write_access import GATE
from .kit import redo
from .kit.feature import Feature
from .live import changes, recipe, stopped
from .live.tool import LIVE_TOOLS
from .nodes import library
from .tools import FEATURES

_Item = TypeVar("_Item")
_undo = ExitStack()


def register(command: Callable[[list[str]], int]) -> None:
    with ExitStack() as undo:
        classes = (cls for feature in FEATURES for cls in feature.classes)
        for cls in (written.Written, *recipe.CLASSES, *classes, *ui.CLASSES):
            _add_class(undo, cls)
        for feature in FEATURES:
            _add_feature(undo, feature)
        for attached in (recipe.RECIPE, written.WRITTEN_ON_MESH, written.WRITTEN_ON_CURVE, GATE):
            _attach(undo, attached)
        for listener in (changes.on_recipe_edit, redo.on_recipe_edit):
            _append(undo, recipe.edit_listeners, listener)
        _append(undo, changes.listeners, stopped.on_change)
        for event, handler in changes.HANDLERS:
            _append(undo, getattr(bpy.app.handlers, event), handler)
        undo.callback(changes.forget)
        ui.install(undo)
        library.install(undo)
        handle = bpy.utils.register_cli_command("split_tweak", command)  # type: ignore[func-returns-value]
        undo.callback(bpy.utils.unregister_cli_command, handle)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _add_feature(undo: ExitStack, feature: Feature) -> None:
    for tool in feature.live_tools:
        LIVE_TOOLS[tool.name] = tool
        undo.callback(LIVE_TOOLS.pop, tool.name)
        stored = tool.settings.as_property_group(f"SplitTweak_{tool.name}")
        _add_class(undo, stored)
        _attach(undo, props.Attached(recipe.Recipe, tool.name, props.group(stored)))
    for attached in feature.attached:
        _attach(undo, attached)
    if feature.on_change:
        _append(undo, changes.listeners, feature.on_change)
    if feature.on_recipe_edit:
        _append(undo, recipe.edit_listeners, feature.on_recipe_edit)
    if feature.on_census:
        _append(undo, changes.census_listeners, feature.on_census)


def _add_class(undo: ExitStack, cls: type) -> None:
    bpy.utils.register_class(cls)
    undo.callback(bpy.utils.unregister_class, cls)


def _attach(undo: ExitStack, attached: props.Attached[Any]) -> None:
    setattr(attached.owner, attached.name, attached.declared.for_blender())
    undo.callback(delattr, attached.owner, attached.name)


def _append(undo: ExitStack, items: list[_Item], item: _Item) -> None:
    items.append(item)
    undo.callback(items.remove, item)
