"""Mesh files, read by Blender's importers. Reading replaces the open scene."""

import re
import tempfile
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import bpy

from ...core.errors import InputError
from ..bridge.context import Context, current, operator
from ..bridge.objects import curve_of, is_measurable
from ..bridge.solids import Solid, joined, read_parts
from .vetting import check_face_count, vetted

# These do not say which way is up, so they are read with their coordinates as they stand.
AXISLESS = (".obj", ".stl", ".ply")
SUFFIXES = (*AXISLESS, ".gltf", ".glb", ".fbx", ".blend")

_GLTF = "import_scene.gltf", {"disable_bone_shape": True, "merge_vertices": True}
_IMPORTERS = {
    ".obj": ("wm.obj_import", {}),
    ".stl": ("wm.stl_import", {}),
    ".ply": ("wm.ply_import", {}),
    ".fbx": ("import_scene.fbx", {}),
    ".gltf": _GLTF,
    ".glb": _GLTF,
}
_RAW_AXES = {"forward_axis": "Y", "up_axis": "Z"}


@dataclass(frozen=True)
class MeshFile:
    name: str
    suffix: str
    solid: Solid
    from_blender: bool  # An OBJ that says so, which by Blender's defaults has Y up.


def path_and_object(name: str) -> tuple[Path, str | None]:
    """`name` is a path, or "scene.blend:Object" for one object of a .blend."""
    parts = re.fullmatch(r"(.+?\.blend):(.+)", name, re.I | re.S)
    return (Path(parts[1]), parts[2]) if parts and not Path(name).exists() else (Path(name), None)


def folded(name: str) -> str:
    """For comparing names in any letter case, and with accents composed or, as on macOS, not."""
    return unicodedata.normalize("NFC", name).casefold()


def read_file(name: str) -> MeshFile:
    path, wanted = path_and_object(name)
    suffix = path.suffix.lower()
    open_file(path, _RAW_AXES)
    with path.open("rb") as file:
        from_blender = suffix == ".obj" and b"# Blender" in file.read(16)

    context = current()
    objects = [o for o in context.view_layer.objects if is_measurable(o) and o.visible_get()]
    if wanted is not None:
        objects = [_named(wanted, path, context)]
    parts_of = read_parts(objects, context.evaluated_depsgraph_get())
    solid = joined([part for own in parts_of for part in own], f"'{name}'")
    return MeshFile(name, suffix, solid, from_blender)


def open_file(path: Path, axes: dict[str, str] | None = None) -> None:
    """Without `axes`, OBJ, STL and PLY are turned as their importers usually turn them."""
    if path.suffix.lower() == ".blend":
        open_blend(path)
        return
    with _reading(path):
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"'{path}' is of no known format; those are {', '.join(SUFFIXES)}")
        _import(path, axes or {})


def empty_scene() -> bpy.types.Scene:
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True, load_ui=False)
    return current().scene


def open_blend(path: Path, trust_scripts: bool = False) -> None:
    with _reading(path):
        bpy.ops.wm.open_mainfile(
            filepath=str(path.resolve()), load_ui=False, use_scripts=trust_scripts
        )


def open_svg(path: Path) -> list[bpy.types.Object]:
    """Its curves, in the order of the file."""
    with _reading(path):
        empty_scene()
        bpy.ops.import_curve.svg(filepath=str(path.resolve()))
    curves = [
        obj for obj in current().scene.objects if obj.type == "CURVE" and curve_of(obj).splines
    ]
    if not curves:
        raise InputError(f"'{path}' has no paths or shapes; text must be converted to paths")
    return curves


def check_exists(path: Path) -> None:
    if not path.exists():
        # On Windows a backslash before a closing quote keeps the quote open.
        hint = ": leave out the backslash before the closing quote" if '"' in str(path) else ""
        raise InputError(f"'{path}' does not exist{hint}")


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    check_exists(path)
    if path.is_dir():
        raise InputError(f"'{path}' is a folder")
    if not path.stat().st_size:
        raise InputError(f"'{path}' is empty")
    try:
        yield
    except OSError as error:
        raise InputError(f"'{path}' cannot be read: {error.strerror}") from error
    except RuntimeError as error:
        lines = [
            line for line in str(error).splitlines() if line and not line.startswith("Location")
        ]
        raise InputError(f"'{path}' cannot be read: {lines[-1].removeprefix('Error: ')}") from error


def _import(path: Path, axes: dict[str, str]) -> None:
    suffix = path.suffix.lower()
    empty_scene()
    original = path.read_bytes() if suffix in AXISLESS else b""
    data = vetted(original, path) if original else original
    with tempfile.TemporaryDirectory() as scratch:
        source = str(path.resolve() if data == original else Path(scratch, f"plain{suffix}"))
        if data != original:
            Path(source).write_bytes(data)
        idname, options = _IMPORTERS[suffix]
        outcome = operator(idname)(filepath=source, **options, **axes if suffix in AXISLESS else {})
    if "FINISHED" not in outcome:
        raise RuntimeError(f"it is not a valid {suffix} file")
    if original:
        check_face_count(data, path, sum(len(mesh.polygons) for mesh in bpy.data.meshes))


def _named(wanted: str, path: Path, context: Context) -> bpy.types.Object:
    objects = {obj.name: obj for obj in bpy.data.objects if is_measurable(obj)}
    alike = [name for name in objects if folded(name) == folded(wanted)]
    if wanted not in objects and len(alike) != 1:
        listed = ", ".join(map(repr, list(objects)[:12])) or "none"
        raise InputError(f"'{path}' has no object '{wanted}' to measure; it has {listed}")
    obj = objects[wanted if wanted in objects else alike[0]]
    # Blender evaluates only what the scene shows.
    obj.hide_viewport = False
    if obj.name not in context.scene.collection.objects:
        context.scene.collection.objects.link(obj)
    return obj
