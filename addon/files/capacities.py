"""What a scene has beside its triangles, and which formats cannot hold that."""

from ..bridge.context import current
from ..bridge.objects import mesh_of
from ..bridge.solids import mesh_solid
from ..bridge.units import counted
from .importing import GLTF, USD, Opened

_STILL = {"rigs", "morphs", "animation", "the hierarchy", "shared meshes", "cameras and lights"}
_LACKS = {
    ".obj": {*_STILL, "points"},
    ".stl": {*_STILL, "lines", "points", "names", "materials", "UVs", "colours"},
    ".ply": {*_STILL, "names", "materials"},
    ".fbx": set(),
    ".abc": {"rigs", "morphs", "materials", "lines"},
    **{suffix: {"lines", "shared meshes"} for suffix in USD},
    **{suffix: set() for suffix in (*GLTF, ".blend")},
}


def holds_animation(suffix: str) -> bool:
    return "animation" not in _LACKS[suffix]


def losses(opened: Opened, suffix: str) -> list[str]:
    """Of the present scene, if it is written to that format."""
    objects = list(current().view_layer.objects)
    meshes = [mesh_of(obj) for obj in objects if obj.type == "MESH"]
    loose = [own.triangles[~own.is_face] for own in map(mesh_solid, set(meshes))]
    has = {
        "rigs": any(obj.type == "ARMATURE" for obj in objects),
        "morphs": any(mesh.shape_keys for mesh in meshes),
        "animation": opened.has_animation,
        "the hierarchy": any(obj.parent for obj in objects),
        "shared meshes": len(set(meshes)) < len(meshes),
        "cameras and lights": any(obj.type in ("CAMERA", "LIGHT") for obj in objects),
        "lines": any((own[:, 0] != own[:, 1]).any() for own in loose),
        "points": any((own[:, 0] == own[:, 1]).any() for own in loose) and suffix != ".stl",
        "names": len(meshes) > 1,
        "materials": any(any(mesh.materials) for mesh in meshes),
        "UVs": any(mesh.uv_layers for mesh in meshes),
        "colours": any(mesh.color_attributes for mesh in meshes),
    }
    lost = [name for name, is_there in has.items() if is_there and name in _LACKS[suffix]]
    notes = [f"{suffix} cannot hold {', '.join(lost)}"] if lost else []
    return notes + (
        [f"{counted(len(opened.points), 'single point')} left out"] if len(opened.points) else []
    )
