"""The public doors to surfaces: arrays of control points in, and a triangle mesh out."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices, as_indices, index_range
from ..checks import checked_levels, finite_points
from ..curves.rules import blend_of
from ..curves.smoothing import Polygon, Smoothing
from ..errors import InputError
from . import loft as lofting
from . import revolution
from . import sweep as sweeping
from .alignment import aligned, closing_slip
from .caps import finished_together, joined
from .loft import Across
from .outlines import nested
from .revolution import Axis
from .rows import Density
from .sections import Section, are_closed
from .surface import Finish, Surface
from .sweep import Course, upright_start


class SurfaceMesh(NamedTuple):
    """With its faces outward. The distance functions take it as it is."""

    vertices: Floats
    triangles: Indices


def loft(
    sections: Sequence[ArrayLike],
    levels: int = 3,
    rule: str | float = "jarek",
    *,
    closed_sections: bool = True,
    closed: bool = False,
    rule_across: str | float | None = None,
    segments: int = 0,
    segments_across: int = 0,
    caps: bool = False,
) -> SurfaceMesh:
    """A surface across (n, 3) control polygons in the order given, turned to avoid twist.

    A rule is one of `refine` or "straight"; `rule_across` may also be "no_overshoot". `closed`
    joins the last section to the first. Segments, unless 0, take the place of the levels.
    """
    own = [
        _section(points, rule, closed_sections, f"Section {n}") for n, points in enumerate(sections)
    ]
    rule_across = rule if rule_across is None else rule_across
    smoothing = None if rule_across == "no_overshoot" else _smoothing(rule_across, corners=False)
    sharp = index_range(len(own) * (rule_across == "straight"))
    density = checked_density(0 if rule_across == "straight" else levels, segments_across)
    across = Across(smoothing, density, bool(closed), sharp, by_corners=True)
    across.check_count(own)
    are_closed(own)
    own = aligned(own)
    across = replace(across, slip=closing_slip(own) if closed else 0.0)
    return _mesh([lofting.loft(own, checked_density(levels, segments, rule), across)], caps)


def sweep(
    profile: ArrayLike,
    path: ArrayLike,
    levels: int = 3,
    rule: str | float = "jarek",
    *,
    holes: Sequence[ArrayLike] = (),
    closed_profile: bool = True,
    closed: bool = False,
    roll: str = "least",
    twist: float = 0.0,
    scale: float = 1.0,
    segments: int = 0,
    segments_across: int = 0,
    caps: bool = False,
) -> SurfaceMesh:
    """An (n, 2) profile along an (m, 3) path, with its origin on the path and its y up.

    `roll` is "least", "upright" (about z) or "frenet". `twist`, in radians, and `scale` are reached
    at the path's end. The rest is as for `loft`.
    """
    if roll not in ("least", "upright", "frenet"):
        raise InputError(f"The roll must be 'least', 'upright' or 'frenet', not {roll!r}")
    spine = _section(path, rule, closed, "The path")
    if spine.is_point:
        raise InputError("The path is a single point")
    finite_points([[twist, scale]], "The twist or the scale")
    course = Course(
        checked_density(levels, segments_across, rule),
        twist,
        scale,
        upright_start(spine),
        roll.upper(),
    )
    outlines, density = (
        _outlines(profile, holes, rule, closed_profile, (0, 1)),
        checked_density(levels, segments, rule),
    )
    return _mesh([sweeping.sweep([own], None, density, spine, course) for own in outlines], caps)


def revolve(
    profile: ArrayLike,
    levels: int = 3,
    rule: str | float = "jarek",
    *,
    closed_profile: bool = False,
    angle: float = 2 * np.pi,
    steps: int = 32,
    segments: int = 0,
    caps: bool = False,
) -> SurfaceMesh:
    """An (n, 2) profile of radius and height, turned about the z axis in `steps`."""
    if not isinstance(steps, int | np.integer) or steps < 1 or not np.isfinite(angle):
        raise InputError(
            f"The steps must be a whole number above 0 and the angle finite, "
            f"not {steps!r} and {angle}"
        )
    axis = Axis(np.zeros(3), np.eye(3)[2])
    polygon = axis.holding(
        Polygon(_in_space(profile, (0, 2), "The profile"), bool(closed_profile), "The profile")
    )
    section = Section.of(polygon, _smoothing(rule), as_drawn=False)
    return _mesh(
        revolution.revolve(
            section, checked_density(levels, segments, rule), axis, angle, int(steps)
        ),
        caps,
    )


def _outlines(
    profile: ArrayLike,
    holes: Sequence[ArrayLike],
    rule: str | float,
    closed: bool,
    axes: tuple[int, int],
) -> list[Section]:
    named = [("The profile", profile), *((f"Hole {n}", hole) for n, hole in enumerate(holes))]
    sections = [
        _section(_in_space(points, axes, name), rule, closed, name) for name, points in named
    ]
    parents = nested(sections)
    if -1 in parents[1:]:
        raise InputError(
            f"{sections[parents.index(-1, 1)].name} does not lie inside a closed profile"
        )
    return [
        replace(section, inside=parent) for section, parent in zip(sections, parents, strict=True)
    ]


def _in_space(points: ArrayLike, axes: tuple[int, int], name: str) -> Floats:
    flat = finite_points(points, name)
    if flat.shape[1] != 2:
        raise InputError(f"{name} needs 2 coordinates a point, not {flat.shape[1]}")
    return flat @ np.eye(3)[list(axes)]


def _section(points: ArrayLike, rule: str | float, closed: bool, name: str) -> Section:
    controls = finite_points(points, name)
    if controls.shape[1] != 3:
        raise InputError(f"{name} needs 3 coordinates a point, not {controls.shape[1]}")
    return Section.of(Polygon(controls, bool(closed), name), _smoothing(rule), as_drawn=False)


def _smoothing(rule: str | float, corners: bool = True) -> Smoothing:
    if rule == "straight":
        return Smoothing(corner_angle=0.0 if corners else np.inf)
    return Smoothing(blend_of(rule))


def checked_density(levels: int, segments: int, rule: str | float = "") -> Density:
    if not isinstance(segments, int | np.integer) or segments < 0:
        raise InputError(f"The segments must be a whole number, 0 or more, not {segments!r}")
    return Density(checked_levels(levels), int(segments), lean=rule == "straight")


def _mesh(surfaces: list[Surface], caps: bool) -> SurfaceMesh:
    done, lids = finished_together(surfaces, Finish(bool(caps), triangles=True), all_lids=True)
    faces = joined([s.grid.connectivity() for s in done], [len(s.vertices) for s in done], lids)
    return SurfaceMesh(
        np.concatenate([s.vertices for s in done]), as_indices(faces.corners).reshape(-1, 3)
    )
