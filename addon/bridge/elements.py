"""Selecting vertices, edges and faces."""

from typing import Literal, TypeAlias

import bpy
import numpy as np

from ...core.arrays import Indices
from ...core.packing import edge_keys
from .arrays import read_flags, read_indices, write
from .context import Context
from .objects import active_object, mesh_of

Element: TypeAlias = Literal["VERT", "EDGE", "FACE"]


def select_in_edit_mode(context: Context, kind: Element, chosen: Indices) -> None:
    """Just these, of the active mesh, revealed if need be. Edges are given by their two ends."""
    bpy.ops.object.mode_set(mode="OBJECT")
    mesh = mesh_of(active_object(context))
    edges = read_indices(mesh.edges, "vertices", 2)
    faces, of_edges = np.zeros(len(mesh.polygons), bool), np.zeros(len(edges), bool)
    vertices = np.zeros(len(mesh.vertices), bool)
    if kind == "FACE":
        faces[chosen] = True
        corners = faces.repeat(read_indices(mesh.polygons, "loop_total"))
        of_edges[read_indices(mesh.loops, "edge_index")[corners]] = True
    elif kind == "EDGE":
        present, wanted = (edge_keys(*pairs.T) for pairs in (edges, chosen))
        of_edges = np.isin(present, wanted)
    vertices[chosen if kind == "VERT" else edges[of_edges]] = True
    for items, selected in (
        (mesh.vertices, vertices),
        (mesh.edges, of_edges),
        (mesh.polygons, faces),
    ):
        write(items, "hide", read_flags(items, "hide") & ~selected, bool)
        write(items, "select", selected, bool)
    context.tool_settings.mesh_select_mode = [kind == own for own in ("VERT", "EDGE", "FACE")]
    bpy.ops.object.mode_set(mode="EDIT")
