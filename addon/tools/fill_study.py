"""What a fill shows over the viewport: its loose ends, and the paper's figures 7 and 8."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import bpy
import numpy as np
from bpy.props import BoolProperty

from ...core.arrays import index_range
from ...core.checks import InputError
from ...core.geometry import chain
from ...core.planar.filling import Drawing
from ...core.planar.point_sets import PointSet
from ...core.planar.sidewalks import sidewalk, tree_lines
from ..bridge.fills import palette
from ..live.changes import results_of
from ..live.sources import control_polygons
from .feature import Feature, Stroke
from .fill import drawing_of, is_fill
from .layouts import draw_lines, draw_wrapped

_MAX_CIRCUITS, _TREE_LINES = 500, 24
_PARTS = {
    "skin": ("white", (1.0, 1.0, 1.0, 1.0)),
    "wounds": ("red", (1.0, 0.2, 0.15, 1.0)),
    "hair": ("yellow", (1.0, 0.85, 0.1, 1.0)),
    "cuts": ("cyan", (0.1, 0.9, 1.0, 1.0)),
}


class SceneFillStudy(bpy.types.PropertyGroup):
    loose_ends: BoolProperty(
        name="Loose Ends", description="Mark where lines lead nowhere", default=True
    )
    sidewalks: BoolProperty(name="Sidewalks", description="Draw each circuit in its own color")
    tree: BoolProperty(name="Inclusion Tree", description="List which circuit lies in which")
    parts: BoolProperty(name="Boundary Parts", description="Color the skin, wounds, hair and cuts")


@dataclass
class _Memory:
    state: str = ""
    drawing: Drawing | None = None
    strokes: dict[str, list[Stroke]] = field(default_factory=dict)


_memory = _Memory()


def _shown(context: Any) -> tuple[Any, Drawing] | None:
    """The active fill, or the fill of the active source, so a leak shows while it is mended."""
    candidates = [context.object, *results_of(context.object)] if context.object else []
    fill = next(filter(is_fill, candidates), None)
    if fill is None or fill.split_tweak.problem:
        return None
    if _memory.state != fill.data.split_tweak.inputs:
        recipe, depsgraph = fill.split_tweak, context.view_layer.depsgraph
        _memory.state, _memory.drawing, _memory.strokes = fill.data.split_tweak.inputs, None, {}
        with suppress(InputError):
            inputs = [control_polygons(s.object, depsgraph) for s in recipe.sources if s.object]
            _memory.drawing = drawing_of(recipe.settings, inputs) if inputs else None
    return (fill, _memory.drawing) if _memory.drawing else None


def overlay(context: Any) -> Iterator[Stroke]:
    if not (shown := _shown(context)):
        return
    (fill, drawing), switches = shown, context.scene.split_tweak_fill
    for name, make in (
        ("sidewalks", _sidewalks),
        ("parts", _boundary_parts),
        ("loose_ends", _loose_ends),
    ):
        if getattr(switches, name):
            if name not in _memory.strokes:
                _memory.strokes[name] = list(make(drawing, fill.split_tweak.settings))
            yield from _memory.strokes[name]


def _loose_ends(drawing: Drawing, settings: Any) -> Iterator[Stroke]:
    yield Stroke(
        "POINTS", drawing.in_space(drawing.arrangement.loose_ends), (1.0, 0.1, 0.1, 1.0), 10.0
    )


def _sidewalks(drawing: Drawing, settings: Any) -> Iterator[Stroke]:
    count = min(len(drawing.arrangement.parents), _MAX_CIRCUITS)
    for circuit, colour in enumerate(palette(index_range(count)) ** 0.45):
        line = drawing.in_space(sidewalk(drawing.arrangement, circuit, drawing.size / 120))
        yield Stroke("LINES", line[chain(len(line), closed=True).ravel()], tuple(colour), 2.5)


def _boundary_parts(drawing: Drawing, settings: Any) -> Iterator[Stroke]:
    """The set is the kept faces and the drawn lines, but a dead end in a kept face is a crack."""
    arrangement = drawing.arrangement
    faces, (left, right) = (
        np.append(drawing.kept_faces(settings.keep)[0], False),
        arrangement.edge_faces.T,
    )
    edges = arrangement.is_drawn & ~((left == right) & faces[left])
    shape = PointSet(arrangement, faces, edges, np.ones(len(arrangement.vertices), bool))
    for part, (_, colour) in _PARTS.items():
        ends = arrangement.edges[getattr(shape, part).edges].ravel()
        yield Stroke("LINES", drawing.in_space(arrangement.vertices[ends]), colour, 4.0)


def _draw(layout: Any, context: Any) -> None:
    switches, column = context.scene.split_tweak_fill, layout.column(align=True)
    for name in ("loose_ends", "sidewalks", "tree", "parts"):
        column.prop(switches, name)
    if switches.parts:
        draw_lines(layout, [f"{part.title()} ({name})" for part, (name, _) in _PARTS.items()])
    if not (shown := _shown(context)):
        if switches.sidewalks or switches.tree or switches.parts:
            draw_wrapped(layout, context, "Make a fill the active object", "INFO")
    elif switches.tree:
        column, lines = (
            layout.box().column(align=True),
            tree_lines(shown[1].arrangement, _TREE_LINES),
        )
        colours = palette(np.array([max(circuit, 0) for circuit, _, _ in lines]))
        for (circuit, indent, text), colour in zip(lines, colours, strict=True):
            row = column.row(align=True)
            for _ in range(min(indent, 6)):
                row.label(icon="BLANK1")
            row.template_node_socket(color=colour**0.45 if circuit >= 0 else (0, 0, 0, 1))
            row.label(text=f" {text}")
        if hidden := len(shown[1].arrangement.parents) + 1 - len(lines):
            column.label(text=f"and {hidden:,} more")


FEATURE = Feature(
    classes=(SceneFillStudy,),
    panel_body=("fill", _draw),
    overlay=overlay,
    attachments=((bpy.types.Scene, "split_tweak_fill", SceneFillStudy),),
)
