"""What a fill shows over the viewport: its loose ends, and the paper's figures 7 and 8."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import bpy

from ...bridge import props
from ...bridge.context import Context
from ...kit.feature import Feature, Stroke
from ...kit.layouts import draw_lines, draw_props, draw_wrapped
from ...live.changes import results_of
from ...live.tool import Result
from .fill import Fill
from .settings import FillSettings


class SceneFillOverlays(props.Properties, bpy.types.PropertyGroup):
    loose_ends: bool = props.switch(
        "Loose Ends", "Mark where lines lead nowhere", True, animatable=True
    )
    sidewalks: bool = props.switch(
        "Sidewalks", "Draw each circuit in its own color", animatable=True
    )
    tree: bool = props.switch("Inclusion Tree", "List which circuit lies in which", animatable=True)
    parts: bool = props.switch(
        "Boundary Parts", "Color the skin, wounds, hair and cuts", animatable=True
    )


_SWITCHES = props.Attached(bpy.types.Scene, "split_tweak_fill", props.group(SceneFillOverlays))


def _shown_fill(context: Context) -> Result[FillSettings] | None:
    """The active fill, or the fill of the active source, so a leak shows while it is mended."""
    candidates = map(Fill().result, [context.object, *results_of(context.object)])
    fill = next(filter(None, candidates), None)
    return None if fill is None or fill.recipe.problem else fill


def overlay(context: Context) -> Iterable[Stroke]:
    fill = _shown_fill(context)
    return _strokes(fill, context) if fill else ()


def _strokes(fill: Result[FillSettings], context: Context) -> Iterator[Stroke]:
    from . import overlay_strokes as strokes

    switches, picture = _SWITCHES.of(context.scene), strokes.picture_of(fill, context)
    if picture and switches.sidewalks:
        yield from picture.sidewalks
    if picture and switches.parts:
        yield from picture.boundary_parts
    if picture and switches.loose_ends:
        yield picture.loose_ends


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    switches = _SWITCHES.of(context.scene)
    draw_props(layout.column(align=True), switches, "loose_ends", "sidewalks", "tree", "parts")
    if switches.sidewalks or switches.tree or switches.parts:
        _draw_key(layout, context, switches)


def _draw_key(layout: bpy.types.UILayout, context: Context, switches: SceneFillOverlays) -> None:
    from . import overlay_strokes as strokes

    if switches.parts:
        draw_lines(
            layout, [f"{part.title()} ({name})" for part, (name, _) in strokes.PARTS.items()]
        )
    fill = _shown_fill(context)
    if not (picture := fill and strokes.picture_of(fill, context)):
        draw_wrapped(layout, context, "Make a fill the active object", "INFO")
    elif switches.tree:
        picture.draw_tree(layout.box().column(align=True))


FEATURE = Feature(
    classes=(SceneFillOverlays,), attached=(_SWITCHES,), panel_body=_draw, overlay=overlay
)
