"""Writing objects to any mesh format that this Blender has an exporter for."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import cast

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.errors import InputError
from ...core.geometry import lengths, transformed
from ...core.meshes.simplify.preparing import ROUNDING
from ..bridge.arrays import read_flags, world_matrix
from ..bridge.context import current, operator
from ..bridge.objects import discard, mesh_of, new_object, select_only
from . import vetting
from .clips import spare_clips
from .gltf import Gltf
from .importing import GLTF, USD, Y_UP, Opened
from .ply import Ply

# The operator, and its argument for "the selection alone".
_EXPORTERS = {
    ".obj": ("wm.obj_export", "export_selected_objects"),
    ".stl": ("wm.stl_export", "export_selected_objects"),
    ".ply": ("wm.ply_export", "export_selected_objects"),
    ".glb": ("export_scene.gltf", "use_selection"),
    ".gltf": ("export_scene.gltf", "use_selection"),
    ".fbx": ("export_scene.fbx", "use_selection"),
    ".abc": ("wm.alembic_export", "selected"),
    **dict.fromkeys(
        (".usd", ".usda", ".usdc", ".usdz"), ("wm.usd_export", "selected_objects_only")
    ),
}
# These get a far origin back after the export; a .blend has it as the place of its objects.
_PUT_BACK = ".obj", ".stl", ".ply", *GLTF
_KEEP_THE_ORIGIN = *_PUT_BACK, ".blend"


def check_writable(path: Path, *inputs: Path) -> None:
    """Before any long work, and because an exporter that cannot write may still report success."""
    if path.is_dir() or not path.resolve().parent.is_dir():
        raise InputError(f"'{path}' cannot be written: name a file in a folder that exists")
    existed = os.path.lexists(path)
    # By identity, since Windows and macOS take a name in any letter case.
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"'{path}' is the input: name another file")
    if existed and not path.is_file():  # A pipe or a device, which opening could use up.
        return
    try:
        path.open("ab").close()
    except OSError as error:
        hint = ". Is it open in another program?" if existed else ""
        raise InputError(f"'{path}' cannot be written: {error.strerror}{hint}") from error
    if not existed and path.is_file():
        path.unlink()


def check_target(path: Path, source: Path) -> None:
    suffix = path.suffix.lower()
    check_writable(path, source)
    if suffix != ".blend" and suffix not in _EXPORTERS:
        raise InputError(
            f"'{path}' is of no known format; those are {', '.join(_EXPORTERS)}, .blend"
        )
    if suffix != ".blend":
        module, name = _EXPORTERS[suffix][0].split(".")
        if name not in dir(getattr(bpy.ops, module)):
            raise InputError(f"This Blender was built without an exporter for {suffix}")


def rounding_in(suffix: str, objects: list[bpy.types.Object], origin: Floats) -> float:
    """The furthest that reading and writing move a point of those, which lie about `origin`."""
    reach = _reach(objects) + (0 if suffix in _KEEP_THE_ORIGIN else float(lengths(origin)))
    return ROUNDING * reach


def write_file(path: Path, objects: list[bpy.types.Object], opened: Opened | None = None) -> None:
    """With the exporter's usual axes. A .blend gets the whole file."""
    suffix, target, opened = path.suffix.lower(), str(path.resolve()), opened or Opened()
    if opened.origin.any() and suffix not in _PUT_BACK:
        _move_scene(opened.origin)
        opened.origin = np.zeros(3)
    try:
        if suffix == ".blend":
            bpy.ops.wm.save_as_mainfile(filepath=target, copy=True)
            return
        select_only(current(), *objects)
        if suffix in (".obj", ".fbx"):
            _unpack_images(path)
        # The exporters of text write six decimals, so they are given a model of a size to suit.
        scale = 2.0 ** np.clip(np.round(np.log2(2000 / (_reach(objects) or 1))), -13, 13)
        call, selection = _EXPORTERS[suffix]
        with _as_one(objects) if suffix == ".ply" else nullcontext():
            outcome = operator(call)(
                filepath=target, **{selection: True}, **_options(suffix, opened, scale)
            )
    except RuntimeError as error:
        raise InputError(f"'{path}' cannot be written: {str(error).strip()}") from error
    if "FINISHED" not in outcome or not path.exists():
        raise InputError(f"'{path}' could not be written")
    _put_back(path, opened.origin, scale)


@contextmanager
def _as_one(objects: list[bpy.types.Object]) -> Iterator[None]:
    """Selects a joined copy, as the PLY exporter misnumbers the loose edges of several objects."""
    meshes = [obj for obj in objects if obj.type == "MESH"]
    if len(meshes) < 2 or not any(
        read_flags(mesh_of(obj).edges, "is_loose").any() for obj in meshes
    ):
        yield
        return
    select_only(current(), *meshes)
    bpy.ops.object.duplicate()
    bpy.ops.object.convert(target="MESH")
    current().scene.collection.objects.link(whole := new_object("Joined", "MESH"))
    select_only(current(), *current().selected_objects, whole)
    bpy.ops.object.join()
    try:
        yield
    finally:
        discard(whole)


def _options(suffix: str, opened: Opened, scale: float) -> dict[str, object]:
    if suffix in GLTF:
        kind = "GLTF_SEPARATE" if suffix == ".gltf" else "GLB"
        kept = (
            "use_mesh_edges",
            "use_mesh_vertices",
            "export_cameras",
            "export_lights",
            "export_extras",
        )
        return {"export_format": kind, **dict.fromkeys(kept, True)}
    if suffix == ".fbx":
        return {
            "path_mode": "RELATIVE",
            "add_leaf_bones": False,
            "use_mesh_edges": True,
            "use_custom_props": True,
            "bake_anim": opened.has_animation,
            # Only the scene as one take has the animation of shape keys.
            **dict.fromkeys(
                ("bake_anim_use_all_actions", "bake_anim_use_nla_strips"), bool(spare_clips())
            ),
        }
    if suffix == ".obj":
        return {
            "path_mode": "RELATIVE",
            "global_scale": scale,
            "export_colors": True,
            "export_vertex_groups": opened.is_by_group,
        }
    if suffix == ".stl" and opened.origin.any():
        return {"ascii_format": True, "global_scale": scale}
    if suffix == ".abc":
        return {"as_background_job": False, "vcolors": True} | (
            {} if opened.has_animation else {"start": 1, "end": 1}
        )
    return {"export_animation": opened.has_animation} if suffix in USD else {}


def _put_back(path: Path, origin: Floats, scale: float) -> None:
    """In double precision, which Blender lacks."""
    suffix = path.suffix.lower()
    origin = origin @ Y_UP if suffix in (".obj", *GLTF) else origin
    if suffix == ".obj" or (suffix == ".stl" and origin.any()):
        text = path.read_bytes()
        places = vetting.positions_in(text) / scale
        decimals = max(7 - int(np.floor(np.log10(np.abs(places).max(initial=0) or 1))), 0)
        path.write_bytes(vetting.with_positions(text, places + origin, f"%.{decimals}f"))
    elif suffix == ".ply" and origin.any():
        ply = Ply(path.read_bytes())
        path.write_bytes(ply.with_positions(ply.positions + origin, "f8"))
    elif suffix in GLTF and origin.any():
        file = Gltf(path)
        file.move(origin)
        file.save(path)


def _reach(objects: list[bpy.types.Object]) -> float:
    boxes = [transformed(np.array(obj.bound_box, float), world_matrix(obj)) for obj in objects]
    return float(lengths(np.concatenate(boxes)).max())


def _move_scene(by: Floats) -> None:
    for obj in (own for own in current().scene.objects if not own.parent):
        obj.location = np.array(obj.location) + by
    current().view_layer.update()


def _unpack_images(path: Path) -> None:
    """These formats only name their pictures, so those that came inside a file get a folder."""
    for image in bpy.data.images:
        if image.packed_file and image.users:
            data = cast(bytes, image.packed_file.data)
            kind = {b"\xff\xd8": ".jpg", b"RI": ".webp"}.get(data[:2], ".png")
            file = path.resolve().with_name(f"{path.stem}_textures") / (
                bpy.path.clean_name(image.name) + kind
            )
            file.parent.mkdir(exist_ok=True)
            file.write_bytes(data)
            image.filepath_raw = str(file)
            image.unpack(method="REMOVE")
