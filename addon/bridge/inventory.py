"""Everything on a result that writing it anew would lose, by name, with a digest of each."""

import re
from collections.abc import Iterator

import bpy
import numpy as np

from ...core.arrays import running_total
from .arrays import is_readable, of_all_splines, read_attribute, read_flags
from .digest import digest
from .meshes import UV_MAP
from .objects import Geometry

# What any rebuild replaces or carries over, and what is only a state of the editor.
_NOT_WORK = re.compile(
    rf"position|material_index|{UV_MAP}|\.(edge_verts|corner_edge)"
    r"|\.(select|uv_select|hide)_\w+|\.(vs|es)\..*"
)
# Blender adds and drops these by itself, and without a value they are not there.
_FLAGS = ("sharp_edge", "sharp_face", "uv_seam", "freestyle_edge", "freestyle_face")
FACES, SHADING = ".corner_vert", "sharp_face"
_LABELS = {
    FACES: "flipped or changed faces",
    ".sculpt_face_set": "face sets",
    ".sculpt_mask": "sculpt mask",
    "uv_seam": "UV seams",
    ".uv_seam": "UV seams",
    "sharp_edge": "sharp edges",
    "sharp_face": "shading",
    "custom_normal": "custom normals",
    "freestyle_edge": "Freestyle marks",
    "freestyle_face": "Freestyle marks",
}
# The digest of a layer that is true everywhere.
EVERYWHERE = "everywhere"


def layers_of(data: Geometry) -> dict[str, str]:
    if isinstance(data, bpy.types.Curve):
        counts, (weights,) = of_all_splines(data, {"weight_softbody": 1})
        if not weights.any():
            return {}
        return {".weights": digest(np.split(weights[:, 0], running_total(counts)[:-1]))}
    names = [attribute.name for attribute in data.attributes]
    found = {name: _state(data, name) for name in names if not _NOT_WORK.fullmatch(name)}
    return {name: state for name, state in found.items() if state}


def shading_of(mesh: bpy.types.Mesh) -> str | None:
    return (_state(mesh, SHADING) or None) if SHADING in mesh.attributes else None


def _state(mesh: bpy.types.Mesh, name: str) -> str:
    if not is_readable(mesh, name):
        return "present"
    values = read_attribute(mesh, name)
    if name == ".sculpt_face_set":
        return digest(values) if np.ptp(values) else ""
    if (name.startswith(".") or name in _FLAGS) and not values.any():
        return ""
    return EVERYWHERE if values.dtype == bool and values.all() else digest(values)


def label_of(layer: str) -> str:
    if layer == ".weights":
        return "marks or weights"
    return "UV pins" if layer.startswith(".pn.") else _LABELS.get(layer, "attributes")


def bound_to_faces(obj: bpy.types.Object) -> Iterator[str]:
    """What no attribute shows, and no tool of ours ever makes."""
    if obj.vertex_groups:
        yield "vertex groups"
    for modifier in obj.modifiers:
        if isinstance(modifier, bpy.types.MultiresModifier) and modifier.total_levels:
            yield "Multires sculpt"
        elif _is_bound(modifier):
            yield f"binding of '{modifier.name}'"
    if any(child.parent_type.startswith("VERTEX") for child in obj.children):
        yield "vertex parenting"
    if any(system.is_edited for system in obj.particle_systems):
        yield "combed hair"
    if isinstance(mesh := obj.data, bpy.types.Mesh):
        if mesh.has_custom_normals:
            yield "custom normals"
        if mesh.skin_vertices:
            yield "skin radii"
        for items in (mesh.edges, mesh.polygons) if bpy.app.version < (5, 0) else ():
            if read_flags(items, "use_freestyle_mark").any():  # Later they are attributes.
                yield "Freestyle marks"


def _is_bound(modifier: bpy.types.Modifier) -> bool:
    if isinstance(modifier, bpy.types.HookModifier):
        return bool(len(modifier.vertex_indices))
    if isinstance(modifier, bpy.types.SurfaceDeformModifier | bpy.types.MeshDeformModifier):
        return modifier.is_bound
    kinds = bpy.types.LaplacianDeformModifier, bpy.types.CorrectiveSmoothModifier
    return isinstance(modifier, kinds) and modifier.is_bind
