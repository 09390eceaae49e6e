"""Sets of an arrangement's faces, edges and vertices, and the paper's names for their parts."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Mask, whole_numbers
from ..errors import InputError
from .arrangement import Arrangement
from .regions import CleanPolygon, Regions


@dataclass(frozen=True, eq=False)
class PointSet:
    """A face is without its edges, and an edge without its ends. The unbounded face is the last.

    Interior, exterior, skin, wounds, hair and cuts divide the plane between them.
    """

    arrangement: Arrangement
    faces: Mask
    edges: Mask
    vertices: Mask

    @classmethod
    def of(
        cls,
        arrangement: Arrangement,
        faces: ArrayLike = (),
        edges: ArrayLike = (),
        vertices: ArrayLike = (),
    ) -> "PointSet":
        """From lists of numbers."""
        counts = len(arrangement.areas) + 1, len(arrangement.edges), len(arrangement.vertices)
        masks = [np.zeros(count, bool) for count in counts]
        for mask, chosen, what in zip(
            masks, (faces, edges, vertices), ("face", "edge", "vertex"), strict=True
        ):
            try:
                numbers = whole_numbers(chosen)
                mask[np.asarray(chosen) if numbers is None else numbers] = True
            except IndexError as error:
                raise InputError(f"The arrangement has no such {what}: {error}") from error
        return cls(arrangement, *masks)

    def __invert__(self) -> "PointSet":
        return PointSet(self.arrangement, ~self.faces, ~self.edges, ~self.vertices)

    def __and__(self, other: "PointSet") -> "PointSet":
        masks = self.faces & other.faces, self.edges & other.edges, self.vertices & other.vertices
        return PointSet(self.arrangement, *masks)

    def __or__(self, other: "PointSet") -> "PointSet":
        return ~(~self & ~other)

    def __sub__(self, other: "PointSet") -> "PointSet":
        return self & ~other

    @property
    def closure(self) -> "PointSet":
        """With the edges of its faces, and the ends of its edges."""
        edges = self.edges | self.faces[self.arrangement.edge_faces].any(axis=1)
        vertices = self.vertices.copy()
        vertices[self.arrangement.edges[edges]] = True
        return PointSet(self.arrangement, self.faces, edges, vertices)

    @property
    def exterior(self) -> "PointSet":
        return ~self.closure

    @property
    def interior(self) -> "PointSet":
        return (~self).exterior

    @property
    def boundary(self) -> "PointSet":
        return self.closure - self.interior

    @property
    def skin(self) -> "PointSet":
        """The boundary that is in the set and touches its interior."""
        return (self & self.regularised) - self.interior

    @property
    def hair(self) -> "PointSet":
        """What sticks out: in the set, and away from its interior."""
        return self - self.regularised

    @property
    def wounds(self) -> "PointSet":
        """Where the skin is missing."""
        return (~self).skin

    @property
    def cuts(self) -> "PointSet":
        """Cracks and pinholes: not in the set, and away from its exterior."""
        return (~self).hair

    @property
    def regularised(self) -> "PointSet":
        """Clean: its hair cut, its cuts mended and its wounds healed."""
        return self.interior.closure

    def polygons(self, merge: bool = True) -> list[CleanPolygon]:
        """Its regularisation: one polygon a connected region, or without `merge` one a face."""
        if self.faces[-1]:
            raise InputError("A set with the unbounded face is no polygon")
        return Regions.of(self.arrangement, self.faces[:-1], merge).polygons()
