"""What the overlays of a fill draw."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import bpy
import numpy as np

from ....core.arrays import as_indices, index_range
from ....core.errors import InputError
from ....core.planar.filling import Drawing
from ....core.planar.point_sets import PointSet
from ....core.planar.sidewalks import sidewalk, tree_lines
from ...bridge.context import Context, depsgraph_as_is
from ...bridge.fills import palette
from ...kit.feature import Stroke
from ...live.sources import control_polygons
from ...live.tool import Result
from .faces import drawing_of
from .settings import FillSettings

_MAX_CIRCUITS, _TREE_LINES = 500, 24
PARTS = {
    "skin": ("white", (1.0, 1.0, 1.0, 1.0)),
    "wounds": ("red", (1.0, 0.2, 0.15, 1.0)),
    "hair": ("yellow", (1.0, 0.85, 0.1, 1.0)),
    "cuts": ("cyan", (0.1, 0.9, 1.0, 1.0)),
}


@dataclass
class Picture:
    drawing: Drawing
    keep: str

    @cached_property
    def loose_ends(self) -> Stroke:
        places = self.drawing.in_space(self.drawing.arrangement.loose_ends)
        return Stroke("POINTS", places, (1.0, 0.1, 0.1, 1.0), 10.0)

    @cached_property
    def sidewalks(self) -> list[Stroke]:
        drawing, found = self.drawing, []
        count = min(len(drawing.arrangement.parents), _MAX_CIRCUITS)
        for circuit, colour in enumerate(palette(index_range(count)) ** 0.45):
            line = drawing.in_space(sidewalk(drawing.arrangement, circuit, drawing.size / 120))
            found.append(Stroke.through(line, True, tuple(colour), 2.5))
        return found

    @cached_property
    def boundary_parts(self) -> list[Stroke]:
        """The set is the kept faces and the drawn lines, but a dead end in a face is a crack."""
        drawing, arrangement, found = self.drawing, self.drawing.arrangement, []
        faces = np.append(drawing.kept_faces(self.keep)[0], False)
        left, right = arrangement.edge_faces.T
        edges = arrangement.is_drawn & ~((left == right) & faces[left])
        shape = PointSet(arrangement, faces, edges, np.ones(len(arrangement.vertices), bool))
        for part, (_, colour) in PARTS.items():
            ends = arrangement.edges[getattr(shape, part).edges].ravel()
            found.append(Stroke("LINES", drawing.in_space(arrangement.vertices[ends]), colour, 4.0))
        return found

    def draw_tree(self, column: bpy.types.UILayout) -> None:
        lines = tree_lines(self.drawing.arrangement, _TREE_LINES)
        colours = palette(as_indices([max(circuit, 0) for circuit, _, _ in lines]))
        for (circuit, indent, text), colour in zip(lines, colours, strict=True):
            row = column.row(align=True)
            for _ in range(min(indent, 6)):
                row.label(icon="BLANK1")
            row.template_node_socket(color=colour**0.45 if circuit >= 0 else (0, 0, 0, 1))
            row.label(text=f" {text}")
        if hidden := len(self.drawing.arrangement.parents) + 1 - len(lines):
            column.label(text=f"and {hidden:,} more")


_last: dict[str, Picture | None] = {}


def picture_of(fill: Result[FillSettings], context: Context) -> Picture | None:
    """Kept between redraws, for as long as the fill is built from the same inputs."""
    key = fill.written.inputs
    if key not in _last:
        _last.clear()
        _last[key], depsgraph = None, depsgraph_as_is(context)
        with suppress(InputError):
            if inputs := [
                control_polygons(own, depsgraph, generated=fill.recipe.reads_modifiers)
                for own in fill.recipe.source_objects
            ]:
                _last[key] = Picture(drawing_of(fill.settings, inputs), fill.settings.keep)
    return _last[key]
