"""Writing objects to any mesh format that this Blender has an exporter for."""

import os
from pathlib import Path

import bpy

from ...core.errors import InputError
from ..bridge.context import current, operator
from ..bridge.objects import select_only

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


def write_file(path: Path, objects: list[bpy.types.Object]) -> None:
    """With the exporter's usual axes. A .blend gets the whole file."""
    suffix, target = path.suffix.lower(), str(path.resolve())
    try:
        if suffix == ".blend":
            bpy.ops.wm.save_as_mainfile(filepath=target, copy=True)
            return
        select_only(current(), *objects)
        call, selection = _EXPORTERS[suffix]
        options = {"export_format": "GLTF_SEPARATE"} if suffix == ".gltf" else {}
        outcome = operator(call)(filepath=target, **{selection: True}, **options)
    except RuntimeError as error:
        raise InputError(f"'{path}' cannot be written: {str(error).strip()}") from error
    if "FINISHED" not in outcome or not path.exists():
        raise InputError(f"'{path}' could not be written")
