"""Writing the regions of a drawing as a mesh."""

import colorsys
from dataclasses import dataclass, replace
from functools import cache, cached_property

import bpy
import numpy as np
from mathutils.geometry import delaunay_2d_cdt

from ...core.arrays import Floats, Indices, index_range
from ...core.errors import InputError
from ...core.geometry import is_mirroring, transformed
from ...core.graphs import colouring, ranges
from ...core.meshes.connectivity import Connectivity
from ...core.planar.filling import Drawing
from ...core.planar.regions import Regions
from .arrays import positions, triangles_of, write_attribute
from .colours import paint
from .digest import digest
from .fingerprints import geometry_digest, has_written_uvs, is_near, uv_digest
from .meshes import move_vertices, write_mesh, write_uvs
from .objects import mesh_of
from .output import Output
from .written import written_on

_SPECK = 2e-6  # Of a face: single precision cannot hold a smaller hole in it.
_TRIANGLES = 1  # A mode of `delaunay_2d_cdt`.


@cache
def _ngon_mode() -> int:
    """The mode in which Blender's triangulation merges triangles into as few n-gons as holes allow.

    It is documented as 4, but is 5 in Blender 5.3. It makes a frame two faces and a hole.
    """
    square = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)], float)
    points, loops = [*(2 * square).tolist(), *square.tolist()], [[0, 1, 2, 3], [4, 5, 6, 7]]
    modes = range(4, 8)
    return next(n for n in modes if len(delaunay_2d_cdt(points, [], loops, n, 1e-9)[2]) == 3)


def palette(numbers: Indices) -> Floats:
    """RGBA, with hues a golden angle apart."""
    hues = (0.58 + 0.382 * index_range(numbers.max(initial=0) + 1)) % 1
    return np.array([(*colorsys.hsv_to_rgb(hue, 0.78, 0.8), 1.0) for hue in hues])[numbers]


@dataclass(frozen=True)
class FillOutput(Output):
    drawing: Drawing
    regions: Regions
    thickness: float
    triangles: bool
    coloured: bool
    matrix: Floats
    walled_apart: bool = False  # Walls between neighbouring regions too, not just round the slab.
    rewrites = ("face", "depth", "area")
    is_shaded_evenly = True

    def transformed(self, matrix: Floats) -> "FillOutput":
        return replace(self, matrix=matrix @ self.matrix)

    @property
    def topology(self) -> str:
        """Blender's triangles depend on where the points are, so those are made anew every time."""
        return "" if self.triangles else digest(self._faces, self.coloured, self._is_inverted)

    @property
    def _is_inverted(self) -> bool:
        return is_mirroring(self.matrix) != (self.thickness < 0)

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        mesh, arrangement = mesh_of(result), self.drawing.arrangement
        _, sizes, region = self._faces
        vertices, flat, corners = self._points()
        if self._is_inverted:
            corners, sizes, region = corners[::-1], sizes[::-1], region[::-1]
        if same_topology and len(sizes):
            move_vertices(mesh, vertices)
        else:
            write_mesh(mesh, vertices, Connectivity(corners, sizes))
        if not len(sizes):
            return geometry_digest(mesh)
        if self.triangles:
            triangles, faces = triangles_of(mesh)
            corners, region = corners[triangles].ravel(), region[faces]
            sizes = np.full(len(region), 3, np.int64)
            write_mesh(mesh, vertices, Connectivity(corners, sizes))

        uvs = ((flat - flat.min(axis=0)) / np.ptp(flat, axis=0).max())[corners]
        write_uvs(mesh, uvs)
        written_on(mesh).uvs = uv_digest(uvs)
        depths = np.zeros(len(self.regions) + 1, np.int64)
        depths[self.regions.of_faces] = arrangement.depths
        write_attribute(mesh, "face", region, "INT", "FACE")
        write_attribute(mesh, "depth", depths[region], "INT", "FACE")
        write_attribute(mesh, "area", self.regions.areas[region], "FLOAT", "FACE")
        if same_topology:
            return geometry_digest(mesh)
        if self.coloured:
            sides = self.regions.of_faces[arrangement.edge_faces]
            colours = colouring(len(self.regions), *sides[(sides >= 0).all(axis=1)].T)
            paint(mesh, palette(colours)[region.repeat(sizes)], glow=0.0, domain="CORNER")
        mesh.shade_flat()
        return geometry_digest(mesh)

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        mesh = mesh_of(result)
        return (
            has_written_uvs(mesh)
            and len(self._faces[0]) > 0
            and is_near(positions(mesh), self._points()[0])
        )

    def _points(self) -> tuple[Floats, Floats, Indices]:
        """The vertices that faces use, in space and in the plane; and the corners by those."""
        arrangement = self.drawing.arrangement
        used, corners = np.unique(self._faces[0], return_inverse=True)
        layer, numbers = np.divmod(used, max(len(arrangement.vertices), 1))
        flat = arrangement.vertices[numbers]
        vertices = self.drawing.in_space(flat) + np.outer(
            layer * self.thickness, self.drawing.axes[2]
        )
        return transformed(vertices, self.matrix), flat, corners

    @cached_property
    def _faces(self) -> tuple[Indices, Indices, Indices]:
        """Corners, sizes and regions. The vertices of a slab's top follow those of its bottom."""
        corners, sizes, region = self._flat_faces()
        if not self.thickness:
            return corners, sizes, region
        arrangement = self.drawing.arrangement
        left, tails = (
            self.regions.of_faces[arrangement.edge_faces.ravel()],
            arrangement.edges.ravel(),
        )
        rim = self.regions.rings.half_edges
        rim, top = rim[(left[rim ^ 1] < 0) | self.walled_apart], len(arrangement.vertices)
        walls = np.column_stack(
            [tails[rim], tails[rim ^ 1], top + tails[rim ^ 1], top + tails[rim]]
        )
        return (
            np.concatenate([top + corners, corners[::-1], walls.ravel()]),
            np.concatenate([sizes, sizes[::-1], np.full(len(rim), 4, np.int64)]),
            np.concatenate([region, region[::-1], left[rim]]),
        )

    def _flat_faces(self) -> tuple[Indices, Indices, Indices]:
        regions, rings = self.regions, self.regions.rings
        plain = np.flatnonzero(regions.ring_counts == 1)
        starts, sizes = (
            rings.starts[regions.first_rings[plain]],
            rings.sizes[regions.first_rings[plain]],
        )
        corners = self.drawing.arrangement.edges.ravel()[rings.half_edges[ranges(starts, sizes)]]
        holed = [
            (n, face)
            for n in np.flatnonzero(regions.ring_counts > 1)
            for face in self._around_holes(n)
        ]
        return (
            np.concatenate([corners, *(face for _, face in holed)]),
            np.append(sizes, np.array([len(face) for _, face in holed], np.int64)),
            np.append(plain, np.array([number for number, _ in holed], np.int64)),
        )

    def _around_holes(self, region: int) -> list[Indices]:
        """A Blender face cannot have a hole, so the region becomes a few that have none."""
        outline, *holes = self.regions.rings_of(region)
        vertices, area = self.drawing.arrangement.vertices, self.regions.areas[region]
        size = np.ptp(vertices[outline], axis=0).max()
        holes = [own for own in holes if np.ptp(vertices[own], axis=0).max() > _SPECK * size]
        # Where rings all but touch, the merged faces can come back wrong or not at all.
        for mode in (_ngon_mode(), _TRIANGLES):
            faces = self._parted(outline, holes, mode)
            rings = [vertices[face] - vertices[outline[0]] for face in faces]
            twice = sum(
                own[:, 0] @ np.roll(own[:, 1], -1) - own[:, 1] @ np.roll(own[:, 0], -1)
                for own in rings
            )
            if abs(twice / 2 - area) <= 1e-4 * area + _SPECK * size**2:
                return faces
        raise InputError("A face has holes that are too fine for single precision")

    def _parted(self, outline: Indices, holes: list[Indices], mode: int) -> list[Indices]:
        numbers = np.unique(np.concatenate([outline, *holes]))
        points = self.drawing.arrangement.vertices[numbers]
        points = (points - points.mean(axis=0)) / np.ptp(points, axis=0).max()
        loops = [
            np.searchsorted(numbers, ring).tolist() for ring in (outline, *(h[::-1] for h in holes))
        ]
        found = delaunay_2d_cdt(points.tolist(), [], loops, mode, 1e-9)
        places, _, faces, vertex_origins, _, face_origins = found
        original = numbers[
            [
                o[0] if o else np.abs(points - p[:]).sum(axis=1).argmin()
                for p, o in zip(places, vertex_origins, strict=True)
            ]
        ]
        kept = (
            original[face]
            for face, origins in zip(faces, face_origins, strict=True)
            if origins == [0]
        )
        return [face for face in kept if len(set(face)) == len(face)]
