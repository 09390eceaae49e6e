"""Tensor-product Bézier patches from a rectangular grid of points."""

import numpy as np

from ..arrays import Floats, Indices, StoredIndices, index_range
from ..checks import checked_levels, refuse_oversize
from ..curves.bernstein import bernstein
from ..curves.bezier import BezierCurve
from ..curves.interpolation import through
from ..curves.smoothing import Polygon
from ..errors import InputError
from ..geometry import with_closing_point
from ..graphs import breadth_first
from .grid import Grid
from .surface import Surface

MAX_SIDE = 256


def patch(net: Floats, rows_closed: bool, method: str | None, levels: int, name: str) -> Surface:
    """From (row, column, 3): as control points, or through them by a method of `fit_bezier`.

    A direction with 3k + 1 control points is k joined cubics; any other is one of higher degree.
    """
    if not 2 <= min(net.shape[:2]) <= max(net.shape[:2]) <= MAX_SIDE:
        size = f"{net.shape[0]} by {net.shape[1]}"
        raise InputError(f"{name} is a grid of {size} points; each side needs 2 to {MAX_SIDE}")
    spans = [
        n - 1 if method == "c2" else -(-(n - 1) // 3)
        for n in (len(net), net.shape[1] + rows_closed)
    ]
    refuse_oversize(spans[0] * spans[1] << 2 * checked_levels(levels))
    across = _weights(len(net), False, method, levels, name)
    along = _weights(net.shape[1], rows_closed, method, levels, name)
    return Surface(Grid(len(across), len(along), rows_closed, False), along @ net, across)


def _weights(count: int, closed: bool, method: str | None, levels: int, name: str) -> Floats:
    if method:
        return through(Polygon(np.eye(count), closed, name), method).sample(levels)
    controls = with_closing_point(np.eye(count), closed)
    spans, spare = divmod(len(controls) - 1, 3)
    if spare:
        t = np.linspace(0, 1, (spans + 1 << levels) + 1)
        return bernstein(len(controls) - 1, t[: len(t) - closed]) @ controls
    segments = controls[3 * index_range(spans)[:, None] + index_range(4)]
    return BezierCurve.of_segments(segments, closed).sample(levels)


def grid_order(vertex_count: int, edges: Indices, first_face: StoredIndices, name: str) -> Indices:
    """(row, column): the vertices of a mesh that is one rectangular grid, facing as it does.

    A vertex's steps from two neighbouring corners of the grid give its row and its column.
    """
    refusal = InputError(f"{name} is not one rectangular grid of quads")
    corners = np.flatnonzero(np.bincount(edges.ravel(), minlength=vertex_count) == 2)
    if len(corners) != 4:
        raise refusal
    tails, heads = edges.ravel(), edges[:, ::-1].ravel()

    def steps_from(start: int) -> Indices:
        steps = np.zeros(vertex_count, np.int64)
        for links in breadth_first(vertex_count, tails, heads, start):
            steps[heads[links]] = steps[tails[links]] + 1
        return steps

    first = steps_from(corners[0])
    beside = corners[1 + first[corners[1:]].argmin()]
    columns = (first - steps_from(beside) + first[beside]) // 2
    places = np.array([first - columns, columns])
    height, width = places.max(axis=1) + 1
    is_grid = (
        places.min() >= 0
        and len(np.unique(places[0] * width + places[1])) == vertex_count == height * width
    )
    if (
        not is_grid
        or len(edges) != 2 * height * width - height - width
        or (np.abs(np.diff(places[:, edges])).sum(axis=0) != 1).any()
    ):
        raise refusal
    order = np.empty((height, width), np.int64)
    order[tuple(places)] = index_range(vertex_count)
    if len(first_face) >= 3:
        (down, right), (next_down, next_right) = np.diff(places[:, first_face[:3]]).T
        return order if right * next_down > down * next_right else order.T
    return order
