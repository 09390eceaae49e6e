"""A file into an empty scene, by Blender's importers, as its author meant it."""

from __future__ import annotations

import re
import tempfile
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.curves.tables import decoded
from ...core.errors import InputError
from ..bridge.context import current, operator
from . import vetting
from .access import reading
from .gltf import Gltf, damaged_gltf
from .off import as_obj
from .ply import Ply

GLTF = ".gltf", ".glb"
USD = ".usd", ".usda", ".usdc", ".usdz"
SUFFIXES = ".obj", ".stl", ".ply", ".off", *GLTF, ".fbx", *USD, ".abc", ".blend"
# From the axes of OBJ and glTF to Blender's.
Y_UP = np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
_RAW_AXES = {"forward_axis": "Y", "up_axis": "Z"}
# Single precision is too coarse so many of a model's sizes from the origin, or so many units.
_FAR, _FAR_OFF = 100, 2**14


@dataclass
class Opened:
    """The scene has the file's coordinates less the `origin`."""

    origin: Floats = field(default_factory=lambda: np.zeros(3))
    exact: Floats | None = None  # Where there is an origin: the file's own vertices.
    declared: int = 0  # How many vertices the file has, if its importer may leave some out.
    points: Floats = field(default_factory=lambda: np.zeros((0, 3)))  # Those that the scene lacks.
    has_animation: bool = False
    is_by_group: bool = False  # An OBJ's groups have become vertex groups.


def empty_scene() -> bpy.types.Scene:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    return current().scene


def open_blend(path: Path, trust_scripts: bool = False) -> None:
    with reading(path):
        bpy.ops.wm.open_mainfile(
            filepath=str(path.resolve()), load_ui=False, use_scripts=trust_scripts
        )


def open_file(path: Path, at_rest: bool, raw_axes: bool = False) -> Opened:
    """Replaces the scene. Without `raw_axes` an OBJ is stood up, as its importer usually does."""
    suffix = path.suffix.lower()
    if suffix == ".blend":
        open_blend(path)
        return Opened(has_animation=bool(len(bpy.data.actions)))
    with reading(path), tempfile.TemporaryDirectory() as scratch:
        empty_scene()
        if suffix == ".ply":
            opened = _ply(path, Path(scratch))
        elif suffix in (".obj", ".stl", ".off"):
            opened = _text(path, Path(scratch), is_raw=raw_axes or suffix != ".obj")
        elif suffix in GLTF:
            with damaged_gltf():
                opened = _gltf(path, Path(scratch), at_rest)
        else:
            opened = _scene(path, at_rest)
        for armature in bpy.data.armatures if at_rest else ():
            armature.pose_position = "REST"
    return opened


def origin_for(points: Floats) -> Floats:
    """0 unless they are far from it; else a round place among them that single precision holds."""
    reach, size = np.abs(points).max(initial=0), np.ptp(points, axis=0).max() if len(points) else 0
    if not reach > min(_FAR * size, _FAR_OFF):
        return np.zeros(3)
    step = 2.0 ** np.floor(np.log2(max(size / 4, reach * 2.0**-22)))
    return np.round((points.min(axis=0) + points.max(axis=0)) / 2 / step) * step


def _import(idname: str, path: Path, **options: object) -> None:
    module, name = idname.split(".")
    if name not in dir(getattr(bpy.ops, module)):
        raise InputError(
            f"It cannot be read by this Blender, which was built without {path.suffix}"
        )
    if "FINISHED" not in operator(idname)(filepath=str(path.resolve()), **options):
        raise RuntimeError(f"it is not a valid {path.suffix.lower()} file")


def _ply(path: Path, scratch: Path) -> Opened:
    data = path.read_bytes()
    ply = Ply(data if b"format binary" in data[:4096] else vetting.plain_text(data))
    known = ply.has_position()
    if ply.is_cloud:  # It needs no importer.
        return Opened(points=ply.positions)
    origin = origin_for(ply.positions[known])
    (mended := scratch / path.name).write_bytes(
        ply.with_positions(np.where(known[:, None], ply.positions - origin, 0))
    )
    _import("wm.ply_import", mended)
    return Opened(origin, ply.positions[known])


def _text(path: Path, scratch: Path, is_raw: bool) -> Opened:
    suffix, original = path.suffix.lower(), path.read_bytes()
    text = vetting.vetted(
        as_obj(decoded(original)) if suffix == ".off" else original, suffix == ".stl"
    )
    is_stl, opened = suffix == ".stl", Opened()
    mended = scratch / (path.stem + (".stl" if is_stl else ".obj"))
    if is_stl and vetting.is_binary_stl(text):
        mended.write_bytes(text)
        _import("wm.stl_import", mended)
        return opened
    opened.exact = vetting.positions_in(text)
    origin = origin_for(opened.exact)
    shifted = (
        vetting.with_positions(text, (opened.exact - origin).astype(np.float32))
        if origin.any()
        else text
    )
    opened.origin = origin if is_raw else Y_UP @ origin
    if is_stl:
        mended.write_bytes(shifted)
        _import("wm.stl_import", mended)
        return opened
    opened.is_by_group = not is_raw and b"\ng " in text
    options = _RAW_AXES if is_raw else {"import_vertex_groups": opened.is_by_group}
    if shifted != original:
        # The copy must still find its materials, and they their pictures.
        mended.write_bytes(shifted if is_raw else _with_libraries(shifted, path, scratch))
    _import("wm.obj_import", path if shifted == original else mended, **options)
    vetting.check_faces(text, sum(len(mesh.polygons) for mesh in bpy.data.meshes))
    opened.points, opened.declared = opened.exact[vetting.listed_points(text)], len(opened.exact)
    for image in bpy.data.images if shifted != original else ():
        with suppress(ValueError):
            image.filepath = str(path.resolve().parent / Path(image.filepath).relative_to(scratch))
    return opened


def _with_libraries(text: bytes, path: Path, scratch: Path) -> bytes:
    for number, found in enumerate(re.findall(rb"^mtllib[ \t]+(.*?)\s*$", text, re.M)):
        if (library := path.parent / found.decode(errors="replace").strip('"')).is_file():
            (scratch / f"{number}.mtl").write_bytes(library.read_bytes())
            text = text.replace(found, b"%d.mtl" % number, 1)
    return text


def _gltf(path: Path, scratch: Path, at_rest: bool) -> Opened:
    file = Gltf(path)
    opened = Opened(has_animation=bool(file.all("animations")))
    places = [
        m[:3, 3]
        for node, m in zip(file.all("nodes"), file.world_matrices(), strict=True)
        if "mesh" in node
    ]
    # Only the file's nodes can hold more digits than Blender does.
    origin = origin_for(np.array(places)) if places and np.abs(places).max() > _FAR else np.zeros(3)
    if (at_rest and opened.has_animation) or (origin.any() and not opened.has_animation):
        file.json.pop("animations", None)
        file.move(-origin)
        opened.origin, path = Y_UP @ origin, scratch / f"{path.stem}.glb"
        file.save(path, repack=False, absolute=True)
    _import("import_scene.gltf", path, disable_bone_shape=True, merge_vertices=True)
    return opened


def _scene(path: Path, at_rest: bool) -> Opened:
    suffix = path.suffix.lower()
    if suffix in USD:
        _import("wm.usd_import", path)
    elif suffix == ".abc":
        _import("wm.alembic_import", path, as_background_job=False)
    else:
        with path.open("rb") as file:
            head = file.read(4096)
        is_text = not head.startswith(b"Kaydara") and b"FBX" in head
        if is_text and bpy.app.version < (4, 5):
            raise InputError("It is an FBX in text, which only Blender 4.5 and later can read")
        _import(
            "wm.fbx_import" if is_text else "import_scene.fbx",
            path,
            use_anim=not at_rest,
            anim_offset=0,
        )
        with path.open("rb") as file:
            return Opened(has_animation=b"AnimationCurveNode" in file.read())
    current().scene.frame_set(current().scene.frame_start)
    return Opened(has_animation=bool(len(bpy.data.cache_files) or len(bpy.data.actions)))
