"""A colour legend as one flat mesh, 1 high, so that it shows in viewports and renders alike."""

from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats, index_range
from ....core.meshes.connectivity import Connectivity
from ...bridge.colours import linear, paint, ramp
from ...bridge.meshes import write_mesh
from ...bridge.objects import discard
from ...bridge.solids import mesh_solid
from ...bridge.units import length_text

WIDTH = 0.62

_BAR_LEFT, _BAR_RIGHT, _BOTTOM, _TOP = 0.2, 0.26, 0.06, 0.86
_BANDS = 48


def legend_labels(low: float, high: float, scene: bpy.types.Scene) -> list[tuple[float, str]]:
    """The two ends, and round numbers between."""
    values = [low]
    if high - low > 1e-6 * max(abs(low), abs(high)):
        power = 10 ** np.floor(np.log10((high - low) / 6))
        step = next(size * power for size in (1, 2, 5, 10) if size * power >= (high - low) / 6)
        inner = index_range(np.ceil(low / step), high / step) * step + 0.0
        values += [*inner[np.minimum(inner - low, high - inner) > (high - low) / 14], high]
    return [(value, length_text(value, scene, 3)) for value in values]


def write_legend(
    mesh: bpy.types.Mesh,
    low: float,
    high: float,
    signed: bool,
    histogram: Floats,
    scene: bpy.types.Scene,
) -> None:
    """A backdrop, a histogram of the area, the ramp, and its numbers."""
    white = linear("f2f2f2")
    pieces = [(_rectangle(0, WIDTH, 0, 1) - (0, 0, 0.002), linear("202226"))]
    for shares, is_bar in ((np.ones(_BANDS), True), (histogram / histogram.max(), False)):
        edges = np.linspace(_BOTTOM, _TOP, len(shares) + 1)
        middles = low + (index_range(len(shares)) + 0.5) / len(shares) * (high - low)
        for n, colour in enumerate(ramp(middles, low, high, signed)):
            if is_bar:
                pieces.append((_rectangle(_BAR_LEFT, _BAR_RIGHT, edges[n], edges[n + 1]), colour))
            elif shares[n]:
                left = 0.19 - max(0.15 * shares[n], 0.003)
                pieces.append(
                    (_rectangle(left, 0.19, edges[n] + 0.003, edges[n + 1] - 0.003), white / 2)
                )
    for value, text in legend_labels(low, high, scene):
        y = _BOTTOM + (_TOP - _BOTTOM) * (value - low) / (high - low or 1)
        pieces.append((_rectangle(_BAR_RIGHT, _BAR_RIGHT + 0.015, y - 0.002, y + 0.002), white))
        pieces.append((_text(text, _BAR_RIGHT + 0.03, y - 0.018), white))
    pieces.append((_text("Signed distance" if signed else "Distance", 0.04, 0.92), white))

    vertices = np.concatenate([corners for corners, _ in pieces])
    colours = np.concatenate(
        [np.tile([*colour[:3], 1], (len(corners), 1)) for corners, colour in pieces]
    )
    write_mesh(
        mesh,
        vertices,
        Connectivity(index_range(len(vertices)), np.full(len(vertices) // 3, 3, np.int64)),
    )
    paint(mesh, colours, glow=1.0)


def _rectangle(left: float, right: float, bottom: float, top: float) -> Floats:
    corners = np.array([(left, bottom, 0), (right, bottom, 0), (right, top, 0), (left, top, 0)])
    return corners[[0, 1, 2, 0, 2, 3]]


def _text(body: str, x: float, y: float) -> Floats:
    """The corners of the letters' triangles."""
    font = cast(bpy.types.TextCurve, bpy.data.curves.new("Label", "FONT"))
    font.body, font.size, font.resolution_u = body, 0.058, 3
    obj = bpy.data.objects.new("Label", font)
    try:
        letters = mesh_solid(obj.to_mesh())
    finally:
        obj.to_mesh_clear()
        discard(obj)
    return letters.vertices[letters.triangles].reshape(-1, 3) + np.array([x, y, 0])
