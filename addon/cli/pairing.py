"""Which files to compare, and getting two files into the same axes."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from ...core.distance.points import point_distances
from ...core.errors import InputError
from ...core.geometry import box_diagonal, lengths
from ..bridge.solids import Solid
from ..files.reading import AXISLESS, SUFFIXES, MeshFile, folded
from ..tools.distance.report import Report

_UNIT_FACTORS = {
    2.54: "centimetres and inches",
    1 / 0.3048: "feet and metres",
    10: "millimetres and centimetres",
    12: "inches and feet",
    25.4: "millimetres and inches",
    30.48: "centimetres and feet",
    1 / 0.0254: "inches and metres",
    100: "centimetres and metres",
    304.8: "millimetres and feet",
    1000: "millimetres and metres",
}


def mesh_files(folder: Path) -> list[Path]:
    """Without hidden files, such as the "._" companions that macOS leaves on shared drives."""
    return _by_name(
        p for p in folder.iterdir() if p.suffix.lower() in SUFFIXES and p.name[0] != "."
    )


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
    return [*((path, partner.get(path)) for path in left), *((None, path) for path in alone)]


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


def unit_notes(a: Solid, b: Solid) -> list[str]:
    small, large = sorted([box_diagonal(a.vertices), box_diagonal(b.vertices)])
    larger, smaller = "AB" if box_diagonal(a.vertices) == large else "BA"
    return [
        f"{larger} is {large / small:.4g} times the size of {smaller}: are they in {units}?"
        for factor, units in _UNIT_FACTORS.items()
        if small and abs(large / small / factor - 1) < 0.02
    ]


def allow_for_rounding(report: Report, a: Solid, b: Solid) -> None:
    """Far from the origin, reading into single precision can hide a real difference or make one."""
    blur = sum(float(lengths(np.abs(solid.vertices).max(axis=0))) for solid in (a, b)) * 2.0**-24
    if blur <= 1e-5 * report["diagonal"]:
        return
    report["notes"].append(
        f"This far from the origin Blender's importers blur distances by up to {blur:.2g}: "
        "move the models nearer to it"
    )
    bounds, limit = report["hausdorff"], report["limit"]
    if limit is not None and bounds["lower"] - blur <= limit < bounds["upper"] + blur:
        report["passed"] = None


def _stood_up(solid: Solid) -> Solid:
    return solid._replace(vertices=solid.vertices[:, [0, 2, 1]] * (1, -1, 1))


def _misfit(a: Solid, b: Solid) -> float:
    """A quick estimate, good enough to tell a match from a quarter turn."""
    probes = a.vertices[:: 1 + len(a.vertices) // 200]
    return float(point_distances(probes, b).mean()) + 1e-6 * box_diagonal(a.vertices)
