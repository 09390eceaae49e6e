"""UVs: the cells laid side by side in the plane, for as far as they do not overlap."""

from collections import deque
from itertools import pairwise

import numpy as np

from ...arrays import Complex, Floats, as_indices
from ...graphs import components
from .counts import opposites
from .layout import Layout


def unfolded(layout: Layout, sizes: Floats) -> list[Complex]:
    """The corners of each cell, at about the `sizes` of the edges. A grid becomes one rectangle."""
    structure = layout.structure
    # Edges that must fit each other share a length of segment.
    pairs = as_indices(
        [(a // 2, b // 2) for x, y in opposites(structure.cells) for a, b in pairwise(x + y)]
    )
    groups = components(len(sizes), *pairs.reshape(-1, 2).T)
    sizes = (
        layout.counts
        * np.bincount(groups, sizes)[groups]
        / np.bincount(groups, layout.counts)[groups]
    )
    shapes = [
        _outline([sizes[as_indices(side) // 2].sum() for side in c.sides]) for c in structure.cells
    ]
    spans: dict[int, tuple[complex, complex]] = {}  # Of each half, in the shape of its cell.
    for cell, shape in zip(structure.cells, shapes, strict=True):
        for side, start, end in zip(cell.sides, shape, np.roll(shape, -1), strict=True):
            along = np.cumsum([0.0, *layout.counts[as_indices(side) // 2]], dtype=float)
            spans |= dict(
                zip(side, pairwise(start + (end - start) * along / along[-1]), strict=True)
            )

    islands: list[dict[int, Complex]] = []
    left = dict.fromkeys(sorted(range(len(shapes)), key=lambda cell: len(shapes[cell]) != 4))
    while left:
        islands.append(_island(layout, shapes, spans, left))
    return _packed(islands)


def _outline(sides: list[float]) -> Complex:
    """A rectangle; or a polygon on a circle, whose sides are about in that proportion."""
    if len(sides) == 4:
        return np.array([0, sides[0], sides[0] + 1j * sides[1], 1j * sides[1]])
    if len(sides) == 3:
        x = (sides[0] ** 2 + sides[2] ** 2 - sides[1] ** 2) / (2 * sides[0])
        return np.array(
            [0, sides[0], x + 1j * np.sqrt(max(sides[2] ** 2 - x**2, 0.01 * min(sides) ** 2))]
        )
    along = np.cumsum([0.0, *sides], dtype=float)
    corners = np.exp(2j * np.pi * along[:-1] / along[-1])
    return corners * along[-1] / np.abs(np.roll(corners, -1) - corners).sum()


def _island(
    layout: Layout,
    shapes: list[Complex],
    spans: dict[int, tuple[complex, complex]],
    left: dict[int, None],
) -> dict[int, Complex]:
    """Grown from the first cell that is `left`, by whole strips so that seams are straight."""
    structure, first = layout.structure, next(iter(left))
    base = structure.cells[first].sides[
        int(structure.edges[structure.cells[first].sides[0][0] // 2].is_across)
    ][0]
    way = spans[base][1] - spans[base][0]
    waiting = deque([(first, abs(way) / way, 0j)])
    placed: dict[int, Complex] = {}
    centres, radii = np.zeros(len(left), complex), np.zeros(len(left))
    while waiting:
        cell, turn, shift = waiting.popleft()
        if cell not in left:
            continue
        shape, others = turn * shapes[cell] + shift, list(placed.values())
        centre, radius = shape.mean(), np.abs(shape - shape.mean()).max()
        near = np.flatnonzero(
            np.abs(centres[: len(placed)] - centre) < radii[: len(placed)] + radius
        )
        if any(_overlap(shape, others[n]) for n in near):
            continue
        centres[len(placed)], radii[len(placed)] = centre, radius
        placed[cell] = shape
        del left[cell]
        for half in (half for side in structure.cells[cell].sides for half in side):
            if (other := int(structure.cell_of[half ^ 1])) in left:
                start, end = (turn * own + shift for own in spans[half])
                onward = (start - end) / (spans[half ^ 1][1] - spans[half ^ 1][0])
                step = other, onward, end - onward * spans[half ^ 1][0]
                is_along_strip = (
                    len(shapes[other]) == 4 and not structure.edges[half // 2].is_across
                )
                waiting.appendleft(step) if is_along_strip else waiting.append(step)
    return placed


def _overlap(a: Complex, b: Complex) -> bool:
    """Two convex outlines do, unless a side of one has all of the other outside it."""
    for own, other in ((a, b), (b, a)):
        sides = np.roll(own, -1) - own
        depths = ((other[:, None] - own) * sides.conj()).imag / np.abs(sides) ** 2
        if depths.max(axis=0).min() < 1e-4:
            return False
    return True


def _packed(islands: list[dict[int, Complex]]) -> list[Complex]:
    """On shelves, from the origin."""
    points = [np.concatenate(list(island.values())) for island in islands]
    lows = [complex(own.real.min(), own.imag.min()) for own in points]
    sizes = [complex(np.ptp(own.real), np.ptp(own.imag)) for own in points]
    width = np.sqrt(sum(size.real * size.imag for size in sizes))
    found: dict[int, Complex] = {}
    at, top, margin = 0j, 0.0, 0.02 * width
    for island, low, size in zip(islands, lows, sizes, strict=True):
        if at.real > width:
            at = 1j * (top + margin)
        found |= {cell: shape - low + at for cell, shape in island.items()}
        at, top = at + size.real + margin, max(top, at.imag + size.imag)
    return [found[cell] for cell in sorted(found)]
