"""Split&Tweak on triangle meshes: split each triangle in four, then tweak the vertices.

Loop's rule plays the B-spline's part and the butterfly the 4-point rule's, and the blend s runs
from the butterfly at 0 to Loop at 1. Boundaries and sharp edges are curves, and follow that same s.
"""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, Mask, index_range
from ..checks import checked_levels, refuse_oversize
from ..errors import InputError
from ..paths import trace_cycles
from .half_edges import following, manifold_triangles, preceding, twins_of

SCHEMES = {"loop": 1.0, "butterfly": 0.0, "blend": 0.5}
# The four children of a triangle, from its corners 0 to 2 and the middles 3 to 5 of its sides.
_CHILDREN = [0, 3, 5, 3, 1, 4, 5, 4, 2, 3, 4, 5]


def subdivide(
    vertices: ArrayLike, triangles: ArrayLike, levels: int = 1, scheme: str | float = "loop"
) -> tuple[Floats, Indices]:
    """Vertices and triangles after `levels` steps of "loop", "butterfly", "blend" or a number s.

    The mesh must be a manifold, with or without a boundary. The old vertices keep their numbers.
    """
    s = SCHEMES.get(scheme.lower()) if isinstance(scheme, str) else scheme
    if not isinstance(s, Real) or not np.isfinite(float(s)):
        raise InputError(
            f"The scheme must be {', '.join(map(repr, SCHEMES))} or a number, not {scheme!r}"
        )
    points, faces = manifold_triangles(vertices, triangles, "The mesh")
    return subdivided(points, faces, np.zeros(faces.shape, bool), levels, float(s))[:2]


def subdivided(
    points: Floats, triangles: Indices, sharp: Mask, levels: int, s: float
) -> tuple[Floats, Indices, Mask]:
    """`sharp` says for each side of each triangle whether it is a crease."""
    refuse_oversize(len(points) + len(triangles) * (4 ** checked_levels(levels) - 1) // 2)
    for _ in range(levels):
        points, triangles = _Step(points, triangles, sharp.ravel()).taken(s)
        sharp = np.pad(sharp, [(0, 0), (0, 1)])[:, [0, 3, 2, 0, 1, 3, 3, 1, 2, 3, 3, 3]].reshape(
            -1, 3
        )
    return points, triangles, sharp


def split_corner_values(values: Floats, levels: int) -> Floats:
    """(triangle, corner, d), such as UVs, carried along linearly."""
    for _ in range(levels):
        both = np.concatenate([values, (values + values[:, [1, 2, 0]]) / 2], axis=1)
        values = both[:, _CHILDREN].reshape(-1, *values.shape[1:])
    return values


class _Step:
    def __init__(self, points: Floats, triangles: Indices, sharp: Mask) -> None:
        self._points, self._triangles, self._twins = points, triangles, twins_of(triangles)
        self._tails, self._heads, self._tips = (
            np.roll(triangles, -n, axis=1).ravel() for n in range(3)
        )
        # One half-edge of each edge.
        self._edges = np.flatnonzero(self._twins < index_range(len(self._twins)))
        self._backs = self._twins.take(self._edges)
        self._a, self._b = self._tails.take(self._edges), self._heads.take(self._edges)
        self._is_curve = (self._backs < 0) | sharp[self._edges] | sharp[self._backs]

    def taken(self, s: float) -> tuple[Floats, Indices]:
        points, a, b = self._points, self._a, self._b
        middles = (points.take(a, axis=0) + points.take(b, axis=0)) / 2
        pull, valences = self._neighbour_offsets(a, b)
        tucks = pull * np.where(valences > 3, 3 / 8 / np.maximum(valences, 1), 3 / 16)[:, None]
        tips = points.take(self._tips[self._edges], axis=0) + points.take(
            self._tips[self._backs], axis=0
        )
        new = 0.75 * middles + tips / 8

        curves = np.flatnonzero(self._is_curve)
        pull, curves_at = self._neighbour_offsets(a[curves], b[curves])
        if s != 1:
            new = s * new + (1 - s) * self._butterfly(middles, valences * (curves_at == 0))
        curve_tucks = pull / 8 * (curves_at == 2)[:, None]  # Where more meet, a corner stays.
        tucks[curves_at >= 2] = curve_tucks[curves_at >= 2]
        new[curves] = (
            middles[curves] - (1 - s) * (curve_tucks[a[curves]] + curve_tucks[b[curves]]) / 2
        )

        numbers = np.empty(len(self._twins) + 1, np.int64)
        numbers[self._backs] = numbers[self._edges] = len(points) + index_range(len(a))
        both = np.concatenate([self._triangles, numbers[:-1].reshape(-1, 3)], axis=1)
        return np.concatenate([points + s * tucks, new]), both.take(_CHILDREN, axis=1).reshape(
            -1, 3
        )

    def _neighbour_offsets(self, a: Indices, b: Indices) -> tuple[Floats, Indices]:
        """Over the edges a-b: the sum of the vectors to each vertex's neighbours, and how many."""
        count, steps = (
            len(self._points),
            self._points.take(b, axis=0) - self._points.take(a, axis=0),
        )
        sums = [np.bincount(a, step, count) - np.bincount(b, step, count) for step in steps.T]
        return np.column_stack(sums), np.bincount(a, minlength=count) + np.bincount(
            b, minlength=count
        )

    def _butterfly(self, middles: Floats, valences: Indices) -> Floats:
        """With Zorin's weights at irregular vertices. `valences` is 0 on boundaries and creases."""
        points, tails = self._points, self._tails
        around = np.roll(self._twins.reshape(-1, 3), 1, axis=1).ravel()
        around = np.where(valences[tails] > 0, around, index_range(len(around)))
        order, starts = trace_cycles(around)
        sizes = np.diff(starts, append=len(order))
        n = sizes.repeat(sizes)[:, None]
        angles = 2 * np.pi * (index_range(len(order)) - starts.repeat(sizes))[:, None] / n

        # What each end makes of its edge: weighted sums round its ring, taken wave by wave.
        spokes = points[self._heads[order]] - points[tails[order]]
        estimates = np.zeros_like(spokes)
        shares = (
            np.full(n.shape, 0.25, float),
            np.ones(n.shape),
            np.where(n > 4, 0.5, 0.25 * (n == 4)),
        )
        for wave, share in enumerate(shares):
            phase = np.exp(1j * wave * angles)
            totals = np.add.reduceat(spokes * phase, starts).repeat(sizes, axis=0)
            estimates += share * (totals * phase.conj()).real / n
        estimates[order] = estimates + points[tails[order]]

        ends, at = np.array([self._edges, self._backs]), valences[np.array([self._a, self._b])]
        is_irregular = (at > 0) & (at != 6)
        trusted = np.where(is_irregular.any(axis=0), is_irregular, at > 0)[..., None]
        new = (estimates[ends] * trusted).sum(axis=0) / np.maximum(
            trusted.sum(axis=0, dtype=float), 1
        )
        new = np.where(trusted.any(axis=0), new, middles)

        regular = np.flatnonzero((at == 6).all(axis=0))
        ends = ends[:, regular]
        wings = self._tips[self._twins[np.concatenate([following(ends), preceding(ends)])]]
        new[regular] = (
            middles[regular]
            + points[self._tips[ends]].sum(axis=0) / 8
            - points[wings].sum(axis=0) / 16
        )
        return new
