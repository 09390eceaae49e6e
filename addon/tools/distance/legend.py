"""A colour legend as boxes and texts, 1 high; and as one flat mesh, for renders."""

from itertools import pairwise
from typing import cast

import bpy
import numpy as np

from ....core.arrays import Floats, index_range
from ....core.distance.heat import HeatMap, histogram
from ....core.meshes.connectivity import Connectivity
from ...bridge.colours import linear, paint
from ...bridge.meshes import write_mesh
from ...bridge.objects import discard
from ...bridge.solids import mesh_solid
from ...bridge.units import length_text
from .heat_overlay import WIDTH, Legend
from .scale import Scale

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


def drawn_legend(scale: Scale, maps: list[HeatMap], scene: bpy.types.Scene) -> Legend:
    """A backdrop, a histogram of the area, the colours, and their numbers."""
    (low, high), white = scale[:2], linear("f2f2f2")
    boxes = [((0.0, WIDTH, 0.0, 1.0), linear("202226"))]

    def height(value: float) -> float:
        return _BOTTOM + (_TOP - _BOTTOM) * (value - low) / (high - low or 1)

    limits = [own for own in (-scale.limit, scale.limit) if low < own < high] if scale.limit else []
    steps = np.sort([*np.linspace(low, high, _BANDS + 1), *limits])
    for (start, end), colour in zip(
        pairwise(steps), scale.colours((steps[1:] + steps[:-1]) / 2), strict=True
    ):
        boxes.append(((_BAR_LEFT, _BAR_RIGHT, height(start), height(end)), colour))
    shares = histogram(maps, low, high)
    for (start, end), share in zip(
        pairwise(np.linspace(_BOTTOM, _TOP, len(shares) + 1)), shares / shares.max(), strict=True
    ):
        if share:
            boxes.append(
                ((0.19 - max(0.15 * share, 0.003), 0.19, start + 0.003, end - 0.003), white / 2)
            )

    labels = {
        value: text
        for value, text in legend_labels(low, high, scene)
        if value in (low, high) or all(abs(value - own) > (high - low) / 14 for own in limits)
    }
    labels |= {
        own: length_text(own, scene, 3)
        for own in limits
        if (high - low) / 20 < min(own - low, high - own)
    }
    if any(heat.values.max() > high for heat in maps):
        labels[max(labels)] = f"> {labels[max(labels)]}"
    if any(heat.values.min() < low - 1e-4 * abs(high) for heat in maps):
        labels[low] = f"< {labels[low]}"
    texts = [("Signed distance" if scale.signed else "Distance", 0.04, 0.92)]
    for value, text in labels.items():
        y = height(value)
        boxes.append(((_BAR_RIGHT, _BAR_RIGHT + 0.015, y - 0.002, y + 0.002), white))
        texts.append((text, _BAR_RIGHT + 0.03, y - 0.018))
    return Legend([(list(map(float, box)), colour[:3].tolist()) for box, colour in boxes], texts)


def write_legend(mesh: bpy.types.Mesh, legend: Legend) -> None:
    pieces = [(_rectangle(*box), colour) for box, colour in legend.boxes]
    pieces[0][0][:, 2] = -0.002
    pieces += [(_text(*own), linear("f2f2f2")[:3].tolist()) for own in legend.texts]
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
