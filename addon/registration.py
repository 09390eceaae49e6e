"""Adding everything to Blender, in a way that knows how to take it out again."""

import sys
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
    if bpy.app.version < (4, 5) and not bpy.app.binary_path:
        _let_the_wheel_exit()


def _let_the_wheel_exit() -> None:
    """The 4.2 wheel leaks property groups, and crashes at exit if one still leads to `bpy`.

    Python empties the modules that are alive at exit, so have a leaked class keep ours alive.
    """
    ours = [module for name, module in sys.modules.items() if name.startswith(str(__package__))]
    recipe.Written.modules = ours  # type: ignore[attr-defined]


def _add_class(undo: ExitStack, cls: Any) -> None:
    bpy.utils.register_class(cls)
    undo.callback(bpy.utils.unregister_class, cls)


def _attach(undo: ExitStack, owner: type, name: str, group: Any) -> None:
    setattr(owner, name, bpy.props.PointerProperty(type=group))
    undo.callback(delattr, owner, name)


def _append(undo: ExitStack, items: list[Any], item: Any) -> None:
    items.append(item)
    undo.callback(items.remove, item)
