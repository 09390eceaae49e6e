"""Blender's context and operators, typed as an add-on meets them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple, cast

import bpy

if TYPE_CHECKING:

    class Context(bpy.types.Context):
        """The stubs make every member optional. These are there even in background mode."""

        scene: bpy.types.Scene
        view_layer: bpy.types.ViewLayer
        window_manager: bpy.types.WindowManager
        preferences: bpy.types.Preferences
        tool_settings: bpy.types.ToolSettings

else:
    Context = bpy.types.Context


def typed(context: bpy.types.Context) -> Context:
    return cast(Context, context)


def current() -> Context:
    """A context that is handed to a callback is valid only during that call; this one always is."""
    return typed(bpy.context)


def depsgraph_as_is(context: Context) -> bpy.types.Depsgraph:
    """For drawing, which must not evaluate anything."""
    return cast(bpy.types.Depsgraph, context.view_layer.depsgraph)


def operator(idname: str) -> Callable[..., set[str]]:
    """One that the stubs lack: ours, an add-on's, or one whose name is data."""
    module, name = idname.split(".")
    return getattr(getattr(bpy.ops, module), name)


class Viewport(NamedTuple):
    area: bpy.types.Area
    space: bpy.types.SpaceView3D
    view: bpy.types.RegionView3D

    @classmethod
    def of(cls, area: bpy.types.Area) -> Viewport:
        space = cast(bpy.types.SpaceView3D, area.spaces.active)
        return cls(area, space, cast(bpy.types.RegionView3D, space.region_3d))


def viewports(screen: bpy.types.Screen | None) -> list[Viewport]:
    return [Viewport.of(area) for area in screen.areas if area.type == "VIEW_3D"] if screen else []
