"""Any file as one solid, for measuring. Reading may replace the open scene."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import bpy
import numpy as np

from ...core.arrays import Floats, index_range
from ...core.errors import InputError
from ...core.geometry import lengths
from ...core.grouping import welded
from ..bridge.context import Context, current
from ..bridge.objects import is_measurable
from ..bridge.solids import Solid, joined, read_parts
from ..bridge.units import counted
from . import extras, importing
from .access import folded, reading
from .clouds import cloud_in
from .importing import GLTF, Opened, open_file, origin_for

CLOUDS = ".xyz", ".pts", ".csv", ".asc"
# These do not say which way is up, so they are read with their coordinates as they stand.
AXISLESS = ".obj", ".stl", ".ply", ".off", *CLOUDS, *extras.SUFFIXES
SUFFIXES = *importing.SUFFIXES, *CLOUDS, *extras.SUFFIXES


@dataclass(frozen=True)
class MeshFile:
    name: str
    suffix: str
    solid: Solid
    from_blender: bool = False  # An OBJ that says so, which by Blender's defaults has Y up.
    metres: float | None = None  # In one of its units, if it says.
    blur: float = 0.0  # How far reading may have moved a point, where that is not negligible.
    notes: list[str] = field(default_factory=list)


def path_and_object(name: str) -> tuple[Path, str | None]:
    """`name` is a path, or "scene.blend:Object" for one object of a .blend."""
    parts = re.fullmatch(r"(.+?\.blend):(.+)", name, re.I | re.S)
    return (Path(parts[1]), parts[2]) if parts and not Path(name).exists() else (Path(name), None)


def check_format(path: Path) -> None:
    with reading(path):
        if path.suffix.lower() not in SUFFIXES:
            raise InputError(f"It is of no known format; those are {', '.join(SUFFIXES)}")


def read_file(name: str) -> MeshFile:
    path, wanted = path_and_object(name)
    suffix = path.suffix.lower()
    check_format(path)
    if suffix in importing.SUFFIXES:
        return _imported(name, path, wanted)
    with reading(path):
        if suffix in CLOUDS:
            points, metres, notes = cloud_in(path.read_bytes())
            triangles = None
        else:
            (points, triangles, metres), notes = extras.contents_of(path), []
    solid, left_out = (Solid(points, triangles), []) if triangles is not None else _cloud(points)
    notes = [f"'{name}': {note}" for note in notes + left_out]
    return MeshFile(
        name, suffix, joined([(solid, np.eye(4))], f"'{name}'"), metres=metres, notes=notes
    )


def _imported(name: str, path: Path, wanted: str | None) -> MeshFile:
    suffix, opened, context = (
        path.suffix.lower(),
        open_file(path, at_rest=True, raw_axes=True),
        current(),
    )
    objects = [o for o in context.view_layer.objects if is_measurable(o) and o.visible_get()]
    if wanted is not None:
        objects = [_named(wanted, path, context)]
    parts = [part for own in read_parts(objects, context.evaluated_depsgraph_get()) for part in own]
    # In glTF a point is there only if the file draws it.
    parts, unused = (parts, 0) if suffix in GLTF else _without_unused(parts, opened)
    points, notes = _cloud(opened.points)
    if any(len(solid.triangles) for solid, _ in parts):
        solid = joined(parts, f"'{name}'")
        parts = [(solid._replace(vertices=_restored(solid.vertices, opened)), np.eye(4))]
    solid = joined([*parts, (points, np.eye(4))], f"'{name}'")
    if unused:
        notes.append(f"{unused:,} unused {'vertex is' if unused == 1 else 'vertices are'} left out")
    if opened.has_animation and suffix != ".blend":
        notes.append("it is animated, and is measured at rest")
    with path.open("rb") as file:
        from_blender = suffix == ".obj" and b"# Blender" in file.read(16)
    is_rounded = suffix not in (*AXISLESS, ".blend")
    blur = (
        2.0**-24 * float(lengths(np.abs(solid.vertices - opened.origin).max(axis=0))) * is_rounded
    )
    metres = 1.0 if suffix in GLTF else None
    return MeshFile(
        name, suffix, solid, from_blender, metres, blur, [f"'{name}': {note}" for note in notes]
    )


def _cloud(points: Floats) -> tuple[Solid, list[str]]:
    """Near the origin it is rounded as importers round a mesh, so that equal texts are equal."""
    known = points[(np.abs(points) < 1e38).all(axis=1)]
    missing = len(points) - len(known)
    known = known if origin_for(known).any() else known.astype(np.float32).astype(float)
    notes = [f"{counted(missing, 'point')} without a position left out"] if missing else []
    return Solid(known, index_range(len(known)).repeat(3).reshape(-1, 3)), notes


def _without_unused(
    parts: list[tuple[Solid, Floats]], opened: Opened
) -> tuple[list[tuple[Solid, Floats]], int]:
    """Lone vertices count only in a mesh, or for OBJ in a file, that has nothing else."""
    is_lone = [solid.triangles[:, 0] == solid.triangles[:, 1] for solid, _ in parts]
    has_more = bool(opened.declared) and (
        len(opened.points) > 0 or not all(own.all() for own in is_lone)
    )
    found, unused = [], 0
    for (solid, matrix), lone in zip(parts, is_lone, strict=True):
        if lone.any() and (has_more or not lone.all()):
            used, corners = np.unique(solid.triangles[~lone], return_inverse=True)
            unused, solid = (
                unused + len(solid.vertices) - len(used),
                Solid(solid.vertices[used], corners.reshape(-1, 3)),
            )
        found.append((solid, matrix))
    if opened.declared:
        unused = max(
            opened.declared - len(opened.points) - sum(len(own.vertices) for own, _ in found), 0
        )
    return found, unused


def _restored(vertices: Floats, opened: Opened) -> Floats:
    """Each is found among the file's own by what rounding has made of it."""
    if opened.exact is None or not opened.origin.any():
        return vertices + opened.origin
    rounded = (opened.exact - opened.origin).astype(np.float32).astype(float)
    groups = welded(np.ascontiguousarray(np.concatenate([vertices, rounded]).T))
    places = np.concatenate([vertices + opened.origin, opened.exact])
    places[groups[len(vertices) :]] = opened.exact
    return places[groups[: len(vertices)]]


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
