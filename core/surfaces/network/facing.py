"""Turning a network's faces outward."""

from dataclasses import replace

import numpy as np

from ...arrays import Floats
from ...geometry import lengths
from ...graphs import components
from .layout import Layout
from .structure import Structure

_FLAT = 0.02  # Of `volume_share`.


def volume_share(quads: Floats) -> float:
    """For (quad, corner, 3): 1 on a ball that faces outward, -1 inside out, and 0 on a plane."""
    areas, centres = _areas(quads), quads.mean(axis=1)
    centres -= np.average(centres, axis=0, weights=lengths(areas) + 1e-300)
    return float(np.sum(centres * areas) / (np.sum(lengths(centres) * lengths(areas)) + 1e-300))


def facing_outward(structure: Structure, layout: Layout, vertices: Floats) -> Structure:
    """Each piece by itself. One that has no outside faces its convex side, or up."""
    pieces = components(len(structure.tails), *structure.tails.reshape(-1, 2).T)[structure.tails]
    piece_of = pieces[[cell.sides[0][0] for cell in structure.cells]]
    quads = np.concatenate([b.vertices[:, b.patch.quads].reshape(-1, 4) for b in layout.batches])
    owners = np.concatenate([piece_of[b.cells].repeat(len(b.patch.quads)) for b in layout.batches])
    inward = [piece for piece in np.unique(owners) if _is_inward(vertices[quads[owners == piece]])]
    faces = [
        face._replace(loop=_turned(face.loop)) if pieces[face.loop[0]] in inward else face
        for face in structure.faces
    ]
    cells = [
        cell._replace(sides=[_turned(side) for side in cell.sides[::-1]])
        if piece in inward
        else cell
        for cell, piece in zip(structure.cells, piece_of, strict=True)
    ]
    return replace(structure, faces=faces, cells=cells)


def _turned(halves: list[int]) -> list[int]:
    return [half ^ 1 for half in halves[::-1]]


def _is_inward(quads: Floats) -> bool:
    share = volume_share(quads)
    return (
        share < 0 if abs(share) > _FLAT else bool(_areas(quads).sum(axis=0) @ [1e-4, -1e-2, 1] < 0)
    )


def _areas(quads: Floats) -> Floats:
    return np.cross(quads[:, 2] - quads[:, 0], quads[:, 3] - quads[:, 1])
