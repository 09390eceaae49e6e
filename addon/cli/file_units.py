"""The units of two files: as they are given or declared, or as they seem to be."""

import argparse
from dataclasses import replace

import numpy as np

from ...core.distance.points import point_distances
from ...core.geometry import box_diagonal
from ..bridge.solids import Solid
from ..bridge.units import METRES
from ..files.reading import MeshFile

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


def unit_pair(text: str) -> tuple[str, str]:
    units = text.lower().replace(" ", "").split(",")
    if len(units) > 2 or not set(units) <= set(METRES):
        raise argparse.ArgumentTypeError(f"give one or two of {', '.join(METRES)}")
    return units[0], units[-1]


def in_same_units(
    a: MeshFile, b: MeshFile, units: tuple[str, str] | None
) -> tuple[MeshFile, list[str]]:
    """A in the unit of B, and a note if the units are known."""
    own, other = (METRES[unit] for unit in units) if units else (a.metres, b.metres)
    if not own or not other or (own == other and not units):
        return a, []
    first, second = (next(name for name, size in METRES.items() if size == m) for m in (own, other))
    if own == other:
        return a, [f"Lengths are in {second}"]
    scaled = replace(
        a,
        solid=a.solid._replace(vertices=a.solid.vertices * (own / other)),
        blur=a.blur * own / other,
    )
    return scaled, [f"A is in {first} and B in {second}; lengths are in {second}"]


def unit_notes(a: Solid, b: Solid) -> list[str]:
    """Only for shapes that are alike. A part of a scan is smaller too, but lies on the whole."""
    small, large = sorted([a, b], key=lambda solid: box_diagonal(solid.vertices))
    if not (size := box_diagonal(small.vertices)):
        return []
    ratio, (larger, smaller) = box_diagonal(large.vertices) / size, "AB" if large is a else "BA"
    likely = [units for factor, units in _UNIT_FACTORS.items() if abs(ratio / factor - 1) < 0.02]
    sides = [np.sort(np.ptp(solid.vertices, axis=0)) for solid in (small, large)]
    if not likely or np.abs(sides[0] - sides[1] / ratio).max() > 0.1 * size:
        return []
    if (
        np.percentile(point_distances(small.vertices[:: 1 + len(small.vertices) // 200], large), 90)
        < 0.05 * size
    ):
        return []
    return [
        f"{larger} is {ratio:.4g} times the size of {smaller}: are they in {units}?"
        for units in likely
    ]
