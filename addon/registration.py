"""Adding everything to Blender, in a way that knows how to take it out again."""

from contextlib import ExitStack
from typing import Any

import bpy

from . import ui
from .cli.launch import blender_command
from .live import changes, recipe
from .live.tool import LIVE_TOOLS
from .tools import FEATURES

_undo = ExitStack()


def register() -> None:
    with ExitStack() as undo:
        for cls in (*recipe.CLASSES, *(cls for f in FEATURES for cls in f.classes), *ui.CLASSES):
            _add_class(undo, cls)
        for feature in FEATURES:
            for tool in feature.live_tools:
                LIVE_TOOLS[tool.name] = tool
                undo.callback(LIVE_TOOLS.pop, tool.name)
                stored = type(
                    f"SplitTweak_{tool.name}", (tool.settings, bpy.types.PropertyGroup), {}
                )
                _add_class(undo, stored)
                _attach(undo, recipe.Recipe, tool.name, stored)
            for owner, name, group in feature.attachments:
                _attach(undo, owner, name, group)
            if feature.on_change:
                _append(undo, changes.listeners, feature.on_change)
        for owner, group in recipe.ATTACHMENTS:
            _attach(undo, owner, "split_tweak", group)
        for event, handler in changes.HANDLERS:
            _append(undo, getattr(bpy.app.handlers, event), handler)
        undo.callback(changes.forget)
        ui.install(undo)
        command = bpy.utils.register_cli_command("split_tweak", blender_command)
        undo.callback(bpy.utils.unregister_cli_command, command)
        _undo.push(undo.pop_all())


def unregister() -> None:
    _undo.close()


def _add_class(undo: ExitStack, cls: Any) -> None:
    bpy.utils.register_class(cls)
    undo.callback(bpy.utils.unregister_class, cls)


def _attach(undo: ExitStack, owner: type, name: str, group: Any) -> None:
    setattr(owner, name, bpy.props.PointerProperty(type=group))
    undo.callback(delattr, owner, name)


def _append(undo: ExitStack, items: list[Any], item: Any) -> None:
    items.append(item)
    undo.callback(items.remove, item)
