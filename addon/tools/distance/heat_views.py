"""Viewports show colour attributes for as long as their scene has a heat map.

Undo leaves viewports alone, so how they were is kept here as well as in the scene.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field

import bpy

from ...bridge.context import current, viewports


@dataclass
class _Shown:
    scene: int = 0  # The `session_uid` of the last one with a heat map.
    modes: dict[str, str] = field(
        default_factory=dict
    )  # Of each viewport before; empty once put back.


_shown = _Shown()


def show_colours(scene: bpy.types.Scene) -> str:
    """Returns what `keep_in_step` needs, to be stored with the heat map."""
    shadings, earlier = _shadings(), _shown.modes if _shown.scene == scene.session_uid else {}
    _shown.scene = scene.session_uid
    _shown.modes = {key: own.color_type for key, own in shadings.items()} | earlier
    for shading in shadings.values():
        shading.color_type = "VERTEX"
    return json.dumps(_shown.modes)


def keep_in_step(scene: bpy.types.Scene, stored: str) -> None:
    """`stored` is empty if the scene has no heat map."""
    is_known = _shown.scene == scene.session_uid
    if stored and not is_known:  # From a file.
        _shown.scene, _shown.modes = scene.session_uid, json.loads(stored)
    elif stored and not _shown.modes:  # Undo has brought it back.
        show_colours(scene)
    elif not stored and is_known:
        shadings = _shadings(every_screen=True)
        for key, mode in _shown.modes.items():
            if key in shadings and shadings[key].color_type == "VERTEX":
                shadings[key].color_type = mode  # type: ignore[assignment]
        _shown.modes = {}


def _shadings(every_screen: bool = False) -> dict[str, bpy.types.View3DShading]:
    screens = (
        bpy.data.screens
        if every_screen
        else [own.screen for own in current().window_manager.windows]
    )
    return {
        f"{screen.name}/{number}": viewport.space.shading
        for screen in screens
        for number, viewport in enumerate(viewports(screen))
    }
