"""The public door to networks: arrays of points in, and a quad mesh out."""

import warnings
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Indices
from ...checks import finite_points, positive
from ...curves.smoothing import Polygon, Smoothing
from ...distance.space import MeshLike
from ...errors import InputError
from ...geometry import box_diagonal, lengths
from ..meshing import SurfaceMesh, checked_density
from .density import Densities
from .finding import found_structure
from .frame import Frame
from .layout import layout_of
from .meetings import meetings
from .reading import wire_section
from .remarks import remarks_on
from .surface import Choices, NetworkSurface
from .target import Target
from .wires import Wires

_SURVEYED = 20_000


class QuadMesh(NamedTuple):
    """With its faces outward."""

    vertices: Floats
    quads: Indices

    def triangulated(self) -> SurfaceMesh:
        """As the distance functions take it."""
        return SurfaceMesh(self.vertices, self.quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3))


def network(
    curves: Sequence[ArrayLike],
    levels: int = 3,
    *,
    segments: int = 0,
    segments_across: int = 0,
    tolerance: float = 0.0,
    creases: Collection[int] = (),
    corner_angle: float = np.radians(44),
    target: MeshLike | None = None,
) -> QuadMesh:
    """A smooth surface through curves that cross, in any order and direction.

    A curve runs through its (n, 3) points, has a corner where they turn by `corner_angle`, and is
    closed if it ends on its first. `segments` are those on each side of a cell. Curves that miss by
    the `tolerance` cross, and 0 chooses one. `creases` numbers the curves at which the surface may
    fold. With a `target` mesh the result lies on that. What is left out raises a `UserWarning`.
    """
    if not len(curves):
        raise InputError("A network needs curves")
    if not set(creases) <= set(range(len(curves))):
        raise InputError(f"The creases must be numbers of curves, from 0 to {len(curves) - 1}")
    smoothing = Smoothing(
        spacing_aware=True, corner_angle=positive(corner_angle, "The corner angle", True)
    )
    polygons = [_polygon(points, f"Curve {number}") for number, points in enumerate(curves)]
    wires = Wires.of([wire_section(polygon, smoothing)[0] for polygon in polygons])
    structure = found_structure(wires, meetings(wires, positive(tolerance, "The tolerance", True)))
    densities = Densities(
        checked_density(levels, segments), checked_density(levels, segments_across or segments)
    )
    frame = Frame(layout_of(structure, densities), wires, list(creases))
    surface = NetworkSurface.over(frame, Choices(target=None if target is None else Target(target)))
    folds = (
        ["The surface folds back: draw a curve across it"]
        if len(surface.surveyed(_SURVEYED).folds)
        else []
    )
    for warning in remarks_on(frame).warnings + surface.warnings + folds:
        warnings.warn(warning, stacklevel=2)
    quads = surface.tiling.quads
    return QuadMesh(surface.vertices, quads[:, :: -1 if surface.tiling.finish.inward else 1].copy())


def _polygon(points: ArrayLike, name: str) -> Polygon:
    own = finite_points(points, name)
    if own.shape[1] != 3:
        raise InputError(f"{name} needs 3 coordinates a point, not {own.shape[1]}")
    is_closed = len(own) > 3 and bool(lengths(own[0] - own[-1]) <= 1e-9 * box_diagonal(own))
    return Polygon(own[: len(own) - is_closed], is_closed, name)
