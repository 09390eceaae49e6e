"""LAS, LAZ, E57 and 3MF, whose libraries are compiled and so come only with a pip extra."""

from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats, Indices, as_indices
from ...core.errors import InputError

SUFFIXES = (".las", ".laz", ".e57", ".3mf")
_3MF_METRES = 1e-6, 1e-3, 1e-2, 0.0254, 0.3048, 1.0


class Contents(NamedTuple):
    vertices: Floats
    triangles: Indices | None = None
    metres: float | None = None  # In one of its units, if it says.


def contents_of(path: Path) -> Contents:
    suffix = path.suffix.lower()
    names = {".las": ["laspy"], ".laz": ["laspy", "lazrs"], ".e57": ["pye57"], ".3mf": ["lib3mf"]}[
        suffix
    ]
    try:
        library, *_ = (import_module(name) for name in names)
    except ImportError as error:
        raise InputError(
            f"It needs the library {error.name}, which comes with the command as a pip extra: "
            'pip install ".[blender,formats]"'
        ) from error
    try:
        return {".e57": _e57, ".3mf": _3mf}.get(suffix, _las)(library, str(path))
    except Exception as error:  # Each library has errors of its own.
        raise InputError(f"It cannot be read: {str(error).strip().splitlines()[0]}") from error


def _las(laspy: ModuleType, path: str) -> Contents:
    with Path(path).open("rb") as file, laspy.LasReader(file) as reader:
        declared, cloud = reader.header.point_count, reader.read()
    if len(cloud.points) < declared:
        raise ValueError(f"it is cut short, with {len(cloud.points):,} of {declared:,} points")
    return Contents(np.array(cloud.xyz, float))


def _e57(pye57: ModuleType, path: str) -> Contents:
    """Every scan, in its pose."""
    file = pye57.E57(path)
    try:
        scans = [file.read_scan(n, ignore_missing_fields=True) for n in range(file.scan_count)]
    finally:
        file.close()
    points = [np.column_stack([scan[f"cartesian{axis}"] for axis in "XYZ"]) for scan in scans]
    return Contents(np.concatenate(points).astype(float), metres=1.0)


def _3mf(lib3mf: ModuleType, path: str) -> Contents:
    """Every item of the build, in its place."""
    model = lib3mf.get_wrapper().CreateModel()
    model.QueryReader("3mf").ReadFromFile(path)
    merged = model.MergeToModel()
    meshes = merged.GetMeshObjects()
    meshes.MoveNext()
    mesh = meshes.GetCurrentMeshObject()
    vertices = np.array([own.Coordinates[:] for own in mesh.GetVertices()], float)
    triangles = as_indices([own.Indices[:] for own in mesh.GetTriangleIndices()])
    return Contents(vertices, triangles, _3MF_METRES[int(model.GetUnit())])
