"""Check Mesh: is it a manifold? A click on a finding selects it."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

import bmesh
import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import active_object, mesh_of
from ...bridge.units import counted
from ...kit.feature import Button, Feature
from ...kit.layouts import draw_button, draw_lines, draw_wrapped
from ...kit.operators import Action

if TYPE_CHECKING:
    from ....core.arrays import Indices
    from ....core.meshes.check import Findings
    from ...bridge.elements import Element


# The label, and what is selected.
_FINDINGS: dict[str, tuple[str, Element]] = {
    "FINS": ("Fins", "EDGE"),
    "PINCHED": ("Pinched vertices", "VERT"),
    "FLIPPED": ("Flipped faces", "FACE"),
    "BORDERS": ("Boundary loops", "EDGE"),
    "LOOSE": ("Loose vertices", "VERT"),
    "PARTS": ("Parts", "FACE"),
}


class SceneCheck(props.Properties, bpy.types.PropertyGroup):
    object: bpy.types.Object | None = props.an_object()
    report: str = props.text()  # JSON


_LAST = props.Attached(bpy.types.Scene, "split_tweak_check", props.group(SceneCheck))


def _checked(obj: bpy.types.Object, scene: bpy.types.Scene) -> tuple[Findings, Indices]:
    """Of the mesh that Edit Mode shows; also the vertices that no face uses."""
    import numpy as np

    from ....core.meshes.check import examine
    from ...bridge.arrays import read_indices

    obj.update_from_editmode()
    mesh = mesh_of(obj)
    if not len(mesh.polygons):
        raise InputError(f"'{obj.name}' has no faces")
    corners = read_indices(mesh.loops, "vertex_index")
    found = examine(corners, read_indices(mesh.polygons, "loop_total"))
    loose = np.flatnonzero(np.bincount(corners, minlength=len(mesh.vertices)) == 0)
    report = {
        "FINS": len(found.fins),
        "PINCHED": len(found.pinched),
        "FLIPPED": len(found.flipped),
        "BORDERS": found.boundary_loops,
        "LOOSE": len(loose),
        "PARTS": found.parts,
        "manifold": found.is_manifold,
        "genus": found.genus,
        "sizes": _sizes(mesh),
    }
    _LAST.of(scene).object, _LAST.of(scene).report = obj, json.dumps(report, default=int)
    return found, loose


def _sizes(mesh: bpy.types.Mesh) -> list[int]:
    """Cheap enough for every redraw, and nearly any change of topology changes one."""
    if mesh.is_editmode:
        editing = bmesh.from_edit_mesh(mesh)
        return [len(editing.verts), len(editing.edges), len(editing.faces)]
    return [len(mesh.vertices), len(mesh.edges), len(mesh.polygons)]


class _OnMesh(Action):
    needs_object_mode = False

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        is_mesh = context.object and context.object.type == "MESH"
        usable = is_mesh and context.mode in ("OBJECT", "EDIT_MESH")
        return None if usable else "Make a mesh the active object"


class SPLIT_TWEAK_OT_check_mesh(_OnMesh, bpy.types.Operator):
    """Find what keeps the active mesh from being a manifold, and count its holes and parts"""

    bl_idname, bl_label = "split_tweak.check_mesh", "Check Mesh"

    def run(self, context: Context) -> None:
        obj = active_object(context)
        found, _ = _checked(obj, context.scene)
        if found.faults:
            self.warn(f"'{obj.name}' has {found.faults}")
        else:
            loops = found.boundary_loops
            state = f"open, with {counted(loops, 'boundary loop')}" if loops else "closed"
            self.inform(f"'{obj.name}' is a manifold of genus {found.genus}, and {state}")


class SPLIT_TWEAK_OT_select_finding(_OnMesh, bpy.types.Operator):
    """Select these in Edit Mode. Of the parts, all but the largest are selected"""

    bl_idname, bl_label = "split_tweak.select_finding", "Select Finding"
    finding: str = props.choice(
        "Finding", "What to select", [(key, label, "") for key, (label, _) in _FINDINGS.items()]
    )

    def run(self, context: Context) -> None:
        import numpy as np

        from ...bridge.elements import select_in_edit_mode

        found, loose = _checked(active_object(context), context.scene)
        smaller = np.flatnonzero(found.part_of_faces != np.bincount(found.part_of_faces).argmax())
        chosen = {"FINS": found.fins, "PINCHED": found.pinched, "FLIPPED": found.flipped}
        chosen |= {"BORDERS": found.borders, "LOOSE": loose, "PARTS": smaller}
        select_in_edit_mode(context, _FINDINGS[self.finding][1], chosen[self.finding])


def _draw(layout: bpy.types.UILayout, context: Context) -> None:
    stored = _LAST.of(context.scene)
    if not stored.object or stored.object != context.object or stored.object.type != "MESH":
        return
    report, box = json.loads(stored.report), layout.box()
    box.label(
        text="A manifold" if report["manifold"] else "Not a manifold",
        icon="CHECKMARK" if report["manifold"] else "CANCEL",
    )
    if report["sizes"] != _sizes(mesh_of(stored.object)):
        draw_wrapped(box, context, "Changed since checked", "ERROR")
    column = box.column(align=True)
    for key, (label, _) in _FINDINGS.items():
        row = column.row(align=True)
        row.enabled = report[key] > (1 if key == "PARTS" else 0)
        draw_button(row, "split_tweak.select_finding", f"{label}: {report[key]:,}", finding=key)
    if report["genus"] is not None:
        draw_lines(box, [f"Genus: {report['genus']}"])


FEATURE = Feature(
    classes=(SceneCheck, SPLIT_TWEAK_OT_check_mesh, SPLIT_TWEAK_OT_select_finding),
    buttons=(Button(SPLIT_TWEAK_OT_check_mesh, "VIEWZOOM"),),
    attached=(_LAST,),
    panel_body=_draw,
)
