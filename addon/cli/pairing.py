"""Which files to compare, and getting two files into the same axes."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from ...core.distance.points import point_distances
from ...core.errors import InputError
from ...core.geometry import box_diagonal
from ..bridge.solids import Solid
from ..files.access import folded
from ..files.clouds import is_cloud
from ..files.reading import AXISLESS, SUFFIXES, MeshFile
from ..tools.distance.report import Bounds, Report

_MAIN = ".obj", ".stl", ".ply", ".gltf", ".glb", ".fbx", ".blend"


def mesh_files(folder: Path) -> list[Path]:
    """Without hidden files, such as the "._" companions that macOS leaves on shared drives."""
    files = (p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] != ".")
    return _by_name(p for p in files if p.suffix.lower() != ".csv" or _is_a_cloud(p))


def _is_a_cloud(path: Path) -> bool:
    """A table beside the models is more often a report."""
    with path.open("rb") as file:
        head = file.read(1 << 16)
    return is_cloud(head + b"\n\n" * (len(head) < 1 << 16))


def folder_pairs(a: Path, b: Path) -> list[tuple[Path | None, Path | None]]:
    """By name in any letter case, and then by name without the suffix. None marks a missing one."""
    left, right = mesh_files(a), mesh_files(b)
    if not left and not right:
        raise InputError(f"Neither '{a}' nor '{b}' holds a mesh file")
    partner: dict[Path, Path] = {}
    for key in (lambda p: p.name, lambda p: folded(p.name), lambda p: folded(p.stem)):
        free = defaultdict(list)
        for path in _by_name(set(right) - set(partner.values())):
            free[key(path)].append(path)
        for path in left:
            if path not in partner and free[key(path)]:
                partner[path] = free[key(path)].pop(0)
    alone = _by_name(set(right) - set(partner.values()))
    pairs = [*((path, partner.get(path)) for path in left), *((None, path) for path in alone)]
    # Another export of a model that has its counterpart needs none of its own.
    paired = {folded(path.stem) for path in partner}
    return [
        (a, b)
        for a, b in pairs
        if (a and b)
        or not any(p and p.suffix.lower() not in _MAIN and folded(p.stem) in paired for p in (a, b))
    ]


def _by_name(paths: Iterable[Path]) -> list[Path]:
    """The same order everywhere: paths themselves sort without their letter case on Windows."""
    return sorted(paths, key=lambda path: path.name)


def in_same_axes(a: MeshFile, b: MeshFile, up: list[str] | None) -> tuple[Solid, Solid, list[str]]:
    """The two solids, and notes on what was assumed. `up` holds "y" or "z" for each file."""
    files = a, b
    if up is None and a.suffix == b.suffix:
        return a.solid, b.solid, []
    # Beside a format with axes any OBJ is Y up by custom; beside STL or PLY only Blender's is.
    beside_axes = any(file.suffix not in AXISLESS for file in files)
    usual = [f.suffix == ".obj" and (f.from_blender or beside_axes) for f in files]
    y_up = (
        [f.suffix in AXISLESS and axis == "y" for f, axis in zip(files, up, strict=True)]
        if up
        else usual
    )

    def solids(choice: list[bool]) -> list[Solid]:
        return [
            _stood_up(f.solid) if turn else f.solid for f, turn in zip(files, choice, strict=True)
        ]

    if up is None and any(file.suffix in AXISLESS for file in files):
        misfit, size = _misfit(*solids(usual)), box_diagonal(a.solid.vertices)
        for side in (0, 1):
            other = [turn != (n == side) for n, turn in enumerate(usual)]
            if files[side].suffix in AXISLESS and _misfit(*solids(other)) < min(
                misfit / 4, size / 20
            ):
                y_up = other
                break
    notes = [
        f"'{file.name}' was read with {'Y' if turn else 'Z'} up; --up overrides that"
        for file, turn, plain in zip(files, y_up, usual, strict=True)
        if up is None and (turn or plain)
    ]
    first, second = solids(y_up)
    return first, second, notes


def allow_for_rounding(report: Report, blur: float) -> None:
    """Far from the origin, reading into single precision can hide a real difference or make one."""
    if blur <= 1e-5 * report["diagonal"]:
        return
    report["notes"].append(
        f"This far from the origin Blender's importers blur distances by up to {blur:.2g}: "
        "move the models nearer to it, or use OBJ or PLY"
    )
    bounds: Bounds = report["hausdorff"]
    limit = report["limit"]
    if own := report.get("percentile"):
        bounds = {"lower": own["value"] - own["error"], "upper": own["value"] + own["error"]}
    if limit is not None and bounds["lower"] - blur <= limit < bounds["upper"] + blur:
        report["passed"] = None


def _stood_up(solid: Solid) -> Solid:
    return solid._replace(vertices=solid.vertices[:, [0, 2, 1]] * (1, -1, 1))


def _misfit(a: Solid, b: Solid) -> float:
    """A quick estimate, good enough to tell a match from a quarter turn."""
    probes = a.vertices[:: 1 + len(a.vertices) // 200]
    return float(point_distances(probes, b).mean()) + 1e-6 * box_diagonal(a.vertices)
