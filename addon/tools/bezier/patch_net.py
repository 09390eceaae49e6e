"""The grid of points of a Bézier patch, from a mesh or from rows of curves."""

from dataclasses import replace
from functools import partial

import bpy
import numpy as np

from ....core.arrays import Floats, as_indices
from ....core.curves.smoothing import Polygon, Smoothing, no_marks
from ....core.errors import InputError
from ....core.geometry import transformed
from ....core.surfaces.arranging import arranged
from ....core.surfaces.patches import grid_order
from ....core.surfaces.sections import Section
from ...bridge.arrays import evaluated_matrix
from ...bridge.mesh_copy import MeshCopy
from ...kit.sections import listed_sections
from ...live.recipe import Recipe
from ...live.sources import as_shown, control_polygons


class _GridRow(Polygon):
    """A row of a mesh, whose place and direction are known already."""


def read_rows(
    source: bpy.types.Object, depsgraph: bpy.types.Depsgraph, recipe: Recipe
) -> list[Polygon]:
    if source.type == "MESH" and len(recipe.sources) == 1:
        mesh = MeshCopy.of(as_shown(source, depsgraph))
        if len(mesh.sizes):
            first_face = mesh.corners[: mesh.sizes[0]]
            order = grid_order(len(mesh.vertices), as_indices(mesh.edges), first_face, mesh.name)
            rows = transformed(mesh.vertices, evaluated_matrix(source, depsgraph))[order]
            return [_GridRow(row, False, mesh.name) for row in rows]
    return control_polygons(source, depsgraph, generated=recipe.reads_modifiers)


def net_of(recipe: Recipe, inputs: list[list[Polygon]]) -> Floats:
    """(row, column, 3)"""
    rows = [row for own in inputs for row in own]
    for row in rows:
        if len(row.points) != len(rows[0].points):
            raise InputError(
                f"{row.name} has {len(row.points)} points but {rows[0].name} has "
                f"{len(rows[0].points)}: the rows of a grid need equally many"
            )
    if isinstance(rows[0], _GridRow) or len(rows) < 2 or len(rows[0].points) < 2:
        return np.array([row.points[:, :3] for row in rows])
    by_source = {
        number: [Section.of(replace(row, through=no_marks()), Smoothing(), False) for row in own]
        for number, own in enumerate(inputs)
    }
    sections = listed_sections(recipe, by_source, partial(arranged, closed=False))
    return np.array([section.row(0)[0][:, :3] for section in sections])
