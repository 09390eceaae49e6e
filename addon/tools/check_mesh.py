"""Check Mesh: is it a manifold? A click on a finding selects it."""

import json
from typing import Any

import bmesh
import bpy
import numpy as np
from bpy.props import EnumProperty, PointerProperty, StringProperty

from ...core.arrays import Indices
from ...core.checks import InputError
from ...core.meshes.check import Findings, examine
from ...core.packing import edge_keys
from ..bridge.arrays import read_flags, read_indices, write
from .feature import Button, Feature
from .layouts import draw_lines, draw_wrapped
from .operators import Action

# The label, and what is selected.
_FINDINGS = {
    "FINS": ("Fins", "EDGE"),
    "PINCHED": ("Pinched vertices", "VERT"),
    "FLIPPED": ("Flipped faces", "FACE"),
    "BORDERS": ("Boundary loops", "EDGE"),
    "LOOSE": ("Loose vertices", "VERT"),
    "PARTS": ("Parts", "FACE"),
}


class SceneCheck(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)
    report: StringProperty()  # JSON


def _examined(obj: Any) -> tuple[Findings, Indices]:
    """Of the mesh that Edit Mode shows; also the vertices that no face uses."""
    obj.update_from_editmode()
    mesh = obj.data
    if not len(mesh.polygons):
        raise InputError(f"'{obj.name}' has no faces")
    corners = read_indices(mesh.loops, "vertex_index")
    found = examine(corners, read_indices(mesh.polygons, "loop_total"))
    return found, np.flatnonzero(np.bincount(corners, minlength=len(mesh.vertices)) == 0)


def _sizes(obj: Any) -> list[int]:
    """Cheap enough for every redraw, and nearly any change of topology changes one."""
    if obj.mode == "EDIT":
        editing = bmesh.from_edit_mesh(obj.data)
        return [len(editing.verts), len(editing.edges), len(editing.faces)]
    return [len(obj.data.vertices), len(obj.data.edges), len(obj.data.polygons)]


def _store(obj: Any, scene: Any, found: Findings, loose: Indices) -> None:
    counts = (
        len(found.fins),
        len(found.pinched),
        len(found.flipped),
        found.boundary_loops,
        len(loose),
        found.parts,
    )
    report: dict[str, Any] = dict(zip(_FINDINGS, counts, strict=True))
    report |= {"manifold": found.is_manifold, "genus": found.genus, "sizes": _sizes(obj)}
    scene.split_tweak_check.object, scene.split_tweak_check.report = (
        obj,
        json.dumps(report, default=int),
    )


class _OnMesh(Action):
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        usable = (
            context.object
            and context.object.type == "MESH"
            and context.mode in ("OBJECT", "EDIT_MESH")
        )
        return None if usable else "Make a mesh the active object"


class SPLIT_TWEAK_OT_check_mesh(_OnMesh, bpy.types.Operator):
    """Find what keeps the active mesh from being a manifold, and count its holes and parts"""

    bl_idname, bl_label = "split_tweak.check_mesh", "Check Mesh"

    def run(self, context: Any) -> None:
        found, loose = _examined(context.object)
        _store(context.object, context.scene, found, loose)
        verdict = f"has {found.faults}" if found.faults else f"is a manifold of genus {found.genus}"
        self.report({"WARNING" if found.faults else "INFO"}, f"'{context.object.name}' {verdict}")


class SPLIT_TWEAK_OT_select_finding(_OnMesh, bpy.types.Operator):
    """Select these in Edit Mode. Of the parts, all but the largest are selected"""

    bl_idname, bl_label = "split_tweak.select_finding", "Select Finding"
    finding: EnumProperty(
        name="Finding",
        description="What to select",
        items=[(key, label, "") for key, (label, _) in _FINDINGS.items()],
    )

    def run(self, context: Any) -> None:
        obj, kind = context.object, _FINDINGS[self.finding][1]
        found, loose = _examined(obj)
        _store(obj, context.scene, found, loose)
        smaller = np.flatnonzero(found.part_of_faces != np.bincount(found.part_of_faces).argmax())
        chosen = {"FINS": found.fins, "PINCHED": found.pinched, "FLIPPED": found.flipped}
        chosen |= {"BORDERS": found.borders, "LOOSE": loose, "PARTS": smaller}
        bpy.ops.object.mode_set(mode="OBJECT")
        _select(obj.data, kind, chosen[self.finding])
        context.tool_settings.mesh_select_mode = [kind == own for own in ("VERT", "EDGE", "FACE")]
        bpy.ops.object.mode_set(mode="EDIT")


def _select(mesh: Any, kind: str, chosen: Indices) -> None:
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


def _draw(layout: Any, context: Any) -> None:
    stored = context.scene.split_tweak_check
    if not stored.object or stored.object != context.object:
        return
    report, box = json.loads(stored.report), layout.box()
    box.label(
        text="A manifold" if report["manifold"] else "Not a manifold",
        icon="CHECKMARK" if report["manifold"] else "CANCEL",
    )
    if report["sizes"] != _sizes(stored.object):
        draw_wrapped(box, context, "Changed since checked", "ERROR")
    column = box.column(align=True)
    for key, (label, _) in _FINDINGS.items():
        row = column.row(align=True)
        row.enabled = report[key] > (key == "PARTS")
        row.operator("split_tweak.select_finding", text=f"{label}: {report[key]:,}").finding = key
    draw_lines(box, [f"Genus: {report['genus']}"] * (report["genus"] is not None))


FEATURE = Feature(
    classes=(SceneCheck, SPLIT_TWEAK_OT_check_mesh, SPLIT_TWEAK_OT_select_finding),
    buttons=(Button("meshes", SPLIT_TWEAK_OT_check_mesh, "VIEWZOOM"),),
    panel_body=("meshes", _draw),
    attachments=((bpy.types.Scene, "split_tweak_check", SceneCheck),),
)
