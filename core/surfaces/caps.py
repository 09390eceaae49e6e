"""Surfaces that belong together: which are the walls of holes, and the caps that go round those."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Indices, as_indices, run_starts
from ..geometry import area_vector, lengths, unit
from ..graphs import depths, forest
from ..meshes.connectivity import Connectivity
from ..planar.polygons import triangulated, without_holes
from .surface import Finish, Surface


@dataclass(frozen=True)
class Lid:
    """One end of a tube and its holes. The vertices are numbered through all the surfaces."""

    rims: list[Indices]
    faces: list[Indices]

    def flipped(self) -> Lid:
        return Lid(self.rims, [face[::-1] for face in self.faces])


def finished_together(
    surfaces: list[Surface], finish: Finish, all_lids: bool = False
) -> tuple[list[Surface], list[Lid]]:
    """A cap without holes is left to its surface's grid, unless `all_lids`."""
    parents = as_indices([surface.inside for surface in surfaces])
    is_hole = depths(forest(parents)) % 2 == 1
    done = [
        s.finished(replace(finish, inward=finish.inward != bool(own)))
        for s, own in zip(surfaces, is_hole, strict=True)
    ]
    if not finish.caps or not (all_lids or is_hole.any()):
        return done, []
    firsts, lids = run_starts(as_indices([len(s.vertices) for s in done])), []
    vertices = np.concatenate([surface.vertices for surface in done])
    rims = [
        [first + as_indices(rim) for rim in s.grid.rims()]
        for first, s in zip(firsts, done, strict=True)
    ]
    for outer in np.flatnonzero(~is_hole):
        # Where a wall closes to a point its rim lies on the axis, and cannot be cut out of a cap.
        holes = [
            n
            for n in np.flatnonzero(parents == outer)
            if len(rims[n]) == len(rims[outer]) == 2 and not any(done[n].grid.poles)
        ]
        if holes or all_lids:
            lids += _lids(vertices, [rims[n] for n in (outer, *holes)], finish.triangles)
            for number in (outer, *holes):
                done[number] = replace(done[number], grid=replace(done[number].grid, caps=False))
    for number in np.flatnonzero([all_lids and surface.grid.caps for surface in done]):
        lids += _lids(vertices, [rims[number]], finish.triangles)
        done[number] = replace(done[number], grid=replace(done[number].grid, caps=False))
    return done, lids


def _lids(vertices: Floats, walls: list[list[Indices]], triangles: bool) -> list[Lid]:
    """From the rims of the outer wall and then of each hole's, which may run the other way."""
    centres = [np.array([vertices[rim].mean(axis=0) for rim in rims]) for rims in walls]
    walls = [
        rims[::-1]
        if rims and lengths(own[::-1] - centres[0]).sum() < lengths(own - centres[0]).sum()
        else rims
        for rims, own in zip(walls, centres, strict=True)
    ]
    lids = []
    for rims in zip(*walls, strict=True):
        numbers, outer = np.concatenate(rims), vertices[rims[0]]
        # Axes that turn with the rim keep the faces steady, and askew they leave no ties.
        normal, spoke = unit(area_vector(outer)), unit(outer[0] - outer.mean(axis=0))
        first = unit(spoke + 0.1234 * np.cross(normal, spoke))
        flat = (vertices[numbers] - outer[0]) @ np.array([first, np.cross(normal, first)]).T
        faces = without_holes(flat, [len(rim) for rim in rims])
        if triangles:
            faces = [face[own] for face in faces for own in triangulated(flat[face])]
        lids.append(Lid(list(rims), [numbers[face] for face in faces]))
    return lids


def joined(parts: list[Connectivity], vertex_counts: list[int], lids: list[Lid]) -> Connectivity:
    """The faces of several surfaces and their lids, as one mesh."""
    firsts = run_starts(as_indices(vertex_counts))
    faces = [face for lid in lids for face in lid.faces]
    rims = [np.column_stack([rim, np.roll(rim, -1)]) for lid in lids for rim in lid.rims]
    return Connectivity(
        np.concatenate(
            [
                *(as_indices(p.corners) + first for p, first in zip(parts, firsts, strict=True)),
                *faces,
            ]
        ),
        np.concatenate(
            [*(as_indices(p.sizes) for p in parts), as_indices([len(face) for face in faces])]
        ),
        np.concatenate(
            [
                *(
                    as_indices(p.sharp_edges) + first
                    for p, first in zip(parts, firsts, strict=True)
                ),
                *rims,
            ]
        ),
    )
