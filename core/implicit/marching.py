"""Marching cubes, with a table that is worked out from one rule for a cube's face.

On a face, each run of inside corners is cut off by a segment. Both cubes at a face draw the same
segments, so the surface has no cracks. Corner c is at (c & 1, c >> 1 & 1, c >> 2), and edge
3c + axis leaves it along that axis.
"""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range, run_starts
from ..checks import refuse_oversize
from ..graphs import ranges
from ..grouping import compacted, representatives

# Counter-clockwise from outside.
_FACES = [(0, 4, 6, 2), (1, 3, 7, 5), (0, 1, 5, 4), (2, 6, 7, 3), (0, 2, 3, 1), (4, 5, 7, 6)]
# Vertices keep this share of a cell away from the grid's points, so that no two coincide.
CLEARANCE = 1e-3


def level_set(values: Floats) -> tuple[Floats, Indices]:
    """The surface between the negative and the other (x, y, z) `values`, in the grid's own steps.

    It is a manifold that faces the positive side, and is open only at the grid's walls.
    """
    cases = (values < 0).view(np.uint8)
    cases = cases[:-1] | cases[1:] * np.uint8(2)
    cases = cases[:, :-1] | cases[:, 1:] * np.uint8(4)
    cases = cases[:, :, :-1] | cases[:, :, 1:] * np.uint8(16)
    cells = np.flatnonzero(cases + np.uint8(1) > 1)  # Neither 0 nor 255.
    edges, starts, sizes = _table()
    case, strides = cases.take(cells), as_indices([values[0].size, values.shape[2], 1])
    refuse_oversize(int(sizes[case].sum()) // 6, "lower the resolution")

    corners = edges // 3
    offsets = 3 * ((corners[:, None] >> index_range(3) & 1) @ strides) + edges % 3
    origins = np.ravel_multi_index(np.unravel_index(cells, cases.shape), values.shape)
    keys = (3 * origins).repeat(sizes[case]) + offsets.take(ranges(starts[case], sizes[case]))
    distinct, triangles = compacted(representatives(keys))

    points, axes = np.divmod(keys.take(distinct), 3)
    near, far = (values.take(at).astype(float) for at in (points, points + strides[axes]))
    vertices = np.column_stack(np.unravel_index(points, values.shape)).astype(float)
    vertices[index_range(len(axes)), axes] += np.clip(near / (near - far), CLEARANCE, 1 - CLEARANCE)
    return vertices, triangles.reshape(-1, 3)


@cache
def _table() -> tuple[Indices, Indices, Indices]:
    """The edges of every case's triangles end to end, and where each case starts and how long."""
    cases = [
        [edge for loop in _loops(case) for edge in next(_fillings(loop))] for case in range(256)
    ]
    sizes = as_indices([len(edges) for edges in cases])
    return as_indices([edge for edges in cases for edge in edges]), run_starts(sizes), sizes


def _edge(a: int, b: int) -> int:
    return 3 * min(a, b) + (a ^ b).bit_length() - 1


def _loops(case: int) -> Iterator[list[int]]:
    onward = {}
    for face in _FACES:
        steps = [(face[n - 1], face[n]) for n in range(4)]
        crossed = [(_edge(a, b), case >> b & 1) for a, b in steps if (case >> a ^ case >> b) & 1]
        for n, (edge, enters) in enumerate(crossed):
            if enters:
                onward[edge] = crossed[(n + 1) % len(crossed)][0]
    while onward:
        loop = [min(onward)]
        while (edge := onward.pop(loop[-1])) != loop[0]:
            loop.append(edge)
        yield loop


def _fillings(loop: list[int]) -> Iterator[list[int]]:
    """Triangulations with no diagonal in a face of the cube, where the next cube's could be too."""
    if len(loop) < 3:
        yield []
    for tip in range(1, len(loop) - 1):
        halves = loop[: tip + 1], loop[tip:]
        if not any(len(half) > 2 and _share_a_face(half[0], half[-1]) for half in halves):
            for first in _fillings(halves[0]):
                yield from (
                    [loop[0], loop[tip], loop[-1], *first, *rest] for rest in _fillings(halves[1])
                )


def _share_a_face(a: int, b: int) -> bool:
    return any({a, b} <= {_edge(face[n - 1], face[n]) for n in range(4)} for face in _FACES)
