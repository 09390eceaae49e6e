"""A network's surface, with all that the user has chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...arrays import Floats
from ...errors import InputError
from ...geometry import row_dots, unit
from ...packing import edge_keys
from ..surface import Finish
from ..survey import FOLDED, Survey
from .density import Densities
from .facing import volume_share
from .frame import Frame
from .layout import layout_of
from .mirrors import Mirror
from .patches import quad_neighbours
from .shaping import filled
from .target import Target, stretches
from .tiling import Tiling, tiling_of


class Choices(NamedTuple):
    finish: Finish = Finish()
    off: frozenset[int] = frozenset()  # Faces that are left open.
    mirrors: Sequence[Mirror] = ()
    target: Target | None = None


@dataclass(frozen=True)
class NetworkSurface:
    frame: Frame
    choices: Choices
    tiling: Tiling
    vertices: Floats
    distance: float  # The furthest that it is from a wire.
    is_stretched: bool  # By being laid on its target.

    @classmethod
    def over(cls, frame: Frame, choices: Choices) -> "NetworkSurface":
        layout, finish = frame.layout, choices.finish
        if all(cell.face in choices.off for cell in layout.structure.cells):
            raise InputError("Every cell is switched off")
        vertices = free = filled(frame, choices.mirrors)[0]
        if choices.target:
            on_seams = (layout.vertex_at[own.edges[layout.edge_of]] for own in choices.mirrors)
            seams = [own[own >= 0] for own in on_seams]
            vertices = choices.target.laid_on(
                vertices, list(zip(choices.mirrors, seams, strict=True))
            )
        # The wires of a solid may have been mirrored since. A patch keeps its side.
        if layout.is_hollow and volume_share(vertices[layout.some_quads]) < -0.2:
            finish = replace(finish, inward=not finish.inward)
        # On a target the wires' corners are the target's bumps.
        is_folded = np.array([edge.is_folded for edge in layout.structure.edges], bool)
        creased = tuple(
            np.flatnonzero(frame.is_creased | (is_folded & (not choices.target))).tolist()
        )
        tiling = tiling_of(layout, choices.off, creased, finish)
        distance, vertices = frame.distance_from_wires(vertices), vertices[tiling.kept]
        is_stretched = bool(choices.target) and stretches(free[tiling.kept], vertices, tiling.quads)
        return cls(frame, choices, tiling, vertices, distance, is_stretched)

    @property
    def warnings(self) -> list[str]:
        advice = "The target rises far from a cell, and stretches its quads: draw a curve over it"
        return [advice] if self.is_stretched else []

    def surveyed(self, most_quads: int) -> Survey:
        """Of itself, or of a coarser one if it has more quads than that."""
        quads, layout = self.tiling.quads, self.frame.layout
        if len(quads) > most_quads:
            fewer = int(np.log2(most_quads / len(layout.structure.cells)) / 2) - 1
            coarse = layout_of(layout.structure, Densities.by_levels(max(fewer, 1)))
            return self.over(self.frame.at(coarse), self.choices).surveyed(1 << 62)
        corners = self.vertices[quads]
        normals = unit(np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
        pairs, keys = quad_neighbours(quads)
        is_folded = row_dots(normals[pairs[:, 0]], normals[pairs[:, 1]]) < FOLDED
        is_folded &= ~np.isin(keys, edge_keys(*self.tiling.sharp_edges.T))
        return Survey(self.vertices, quads, corners[pairs[is_folded, 0]].mean(axis=1))
