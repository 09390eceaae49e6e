"""Aligning from start to finish."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats, index_range
from ...errors import InputError
from ...progress import Steps, drain, stage
from ..sampling import spread_over
from ..shape import Shape
from ..space import MeshLike, Space, as_rows
from .settling import Fit, contacts, placed, scale_of, settled, settled_roughly
from .sketch import Sketch, cell_for
from .voting import Ballot, poses_by_axes

_SAMPLES, _CELLS = 40_000, 4_500
_RIVALS = 12
_NEAR = 0.01  # Of the smaller shape's size.
_LOOSE = 1.5e-3  # A firmness.
# Of the scale at which both would be equally large, since either may be partial.
_SCALES = 1.0, 0.87, 0.75, 0.65, 0.56, 0.48, 0.41, 1.15, 1.33, 1.54


@dataclass(frozen=True)
class Alignment:
    """`matrix` (4 x 4) takes A onto B.

    `overlap` is the share of the smaller shape that is then within 1% of its size of the other, and
    `residual` the RMS distance of that part. If it `is_ambiguous`, other poses fit as well.
    """

    matrix: Floats
    residual: float
    overlap: float
    scale: float
    is_poor: bool
    is_ambiguous: bool


def align(a: MeshLike, b: MeshLike, *, scale: bool = False, refine: bool = False) -> Alignment:
    """Move A onto B from any pose. Either may be a cloud, partial, noisy, and have strays.

    `scale` allows one uniform factor. To `refine` only improves the present placement. Of poses
    that fit equally well, the one that moves A least is taken. A is never mirrored.
    """
    return drain(align_steps(a, b, scale, refine))


class _Body:
    """A shape in a space of its own, with samples of it in random order."""

    def __init__(self, mesh: MeshLike, name: str) -> None:
        points, triangles = as_rows(mesh, name)
        self.space = Space.around(points)
        if not self.space.diagonal:
            raise InputError(f"{name} is a single point, which cannot be aligned")
        self.shape = Shape(self.space.enter(points), triangles)
        samples = spread_over(self.shape, _SAMPLES).T
        chosen = np.random.default_rng(0).permutation(index_range(len(samples)))[:_SAMPLES]
        self.samples = samples[chosen]
        self.cell = cell_for(self.samples, _CELLS)
        self.sketch = Sketch.of(self.samples, self.cell)

    @property
    def to_world(self) -> Floats:
        matrix = np.diag([*[self.space.unit] * 3, 1.0])
        matrix[:3, 3] = self.space.centre
        return matrix

    @property
    def area(self) -> float:
        return len(self.sketch.points) * (self.cell * self.space.unit) ** 2


def align_steps(a: MeshLike, b: MeshLike, scales: bool, refine: bool) -> Steps[Alignment]:
    source = _Body(a, "Mesh A")
    yield 0.05
    target = _Body(b, "Mesh B")
    yield 0.1
    # The part goes onto the whole, and of two wholes a cloud onto a mesh.
    onto_a_cloud = target.shape.is_cloud and not source.shape.is_cloud
    excess = 1.0 if scales else source.area / target.area
    is_swapped = excess > (
        0.5 if onto_a_cloud else 1.3 if target.shape.is_cloud == source.shape.is_cloud else 2
    )
    source, target = (target, source) if is_swapped else (source, target)
    present = np.linalg.inv(target.to_world) @ source.to_world
    if refine:
        starts, reach = (
            [present],
            2 * target.cell + 3 * (yield from _usual_gap(source, target, present)),
        )
    else:
        starts, reach = (yield from _likely_poses(source, target, present, scales)), 2 * target.cell
    points, fits = source.sketch.samples, []
    for number, start in enumerate(starts):
        steps = settled(
            start, points[:1500], target.shape, target.sketch, reach, scales, 60 if refine else 16
        )
        fits.append((yield from stage(steps, *[0.6 + 0.3 * number / len(starts)] * 2)))
    equals = _best_of(fits, points[:200], present, target.cell)
    may_have_more = len(equals) > _RIVALS / 2  # So many that some may not have been tried.
    if len(equals) > 1:
        equals = yield from stage(_by_small_features(equals, points, target), 0.9, 0.9)
    steps = settled(
        equals[0].pose, points[:12_000], target.shape, target.sketch, equals[0].reach, scales, 8
    )
    fit = yield from stage(steps, 0.9, 1.0)

    near = _NEAR * 3.5 * source.sketch.radius * float(scale_of(fit.pose))
    errors = fit.errors[fit.errors <= max(near, target.cell / 4 * target.shape.is_cloud)]
    residual = float(np.sqrt(np.mean((errors if len(errors) else fit.errors) ** 2)))
    overlap = len(errors) / len(fit.errors)
    matrix = target.to_world @ fit.pose @ np.linalg.inv(source.to_world)
    factor = float(scale_of(matrix)) if is_swapped else 1.0
    matrix = np.linalg.inv(matrix) if is_swapped else matrix
    matrix[3] = 0, 0, 0, 1
    # What is smaller than the gaps of a cloud fits it anywhere.
    is_speck = target.shape.is_cloud and near / _NEAR < 3 * target.cell
    is_poor = is_speck or overlap < 0.4 or (overlap < 0.9 and residual > 0.4 * near)
    return Alignment(
        matrix,
        residual * target.space.unit / factor,
        overlap,
        float(scale_of(matrix)) if scales else 1.0,
        is_poor,
        not is_poor and (len(equals) > 1 or may_have_more or fit.firmness < _LOOSE),
    )


def _usual_gap(source: _Body, target: _Body, pose: Floats) -> Steps[float]:
    points = placed(source.sketch.samples[:500], pose)
    if np.abs(points).max() > 100:
        raise InputError("They are too far apart to refine the placement: align from any pose")
    distances, _ = yield from stage(target.shape.nearest(np.ascontiguousarray(points.T)), 0.1, 0.6)
    return float(np.median(distances))


def _likely_poses(
    source: _Body, target: _Body, present: Floats, scales: bool
) -> Steps[list[Floats]]:
    own, other, points = source.sketch, target.sketch, source.sketch.samples
    sizes = [float(scale_of(present))]
    sizes += [other.radius / (own.radius or 1) * share for share in _SCALES] if scales else []
    longest = min(3.5 * own.radius * max(sizes), 3.5 * other.radius) + other.cell
    ballot = Ballot(other.thinned(2.0), longest)
    found, scores = [], []
    for number, size in enumerate(sizes):
        yield 0.2 + 0.4 * number / len(sizes)
        # Normals agree only if they come from patches of one size.
        like = Sketch.of(points, float(np.clip(other.cell / size, own.cell, 4 * own.cell)))
        poses = np.concatenate(
            [[present], poses_by_axes(own, other, size), ballot.poses(like.thinned(1.5), size)]
        )
        poses, fits = settled_roughly(poses, points[:150], other, (3, 3, 2, 2, 1), scales)
        poses = poses[_distinct(poses, fits, points[:20], other.cell)[: 3 * _RIVALS]]
        # A scale is judged by its own size, or the smallest would win.
        tight = 0.5 * min(size * own.radius / other.radius, 1) if scales else 0.5
        poses, fits = settled_roughly(
            poses, points[:600], other, (2, 1, 1, 2 * tight, tight or 0.5), scales
        )
        found.append(poses)
        scores.append(fits)
    poses, fits = np.concatenate(found), np.concatenate(scores)
    best = [
        n for n in _distinct(poses, fits, points[:20], other.cell) if fits[n] >= 0.9 * fits.max()
    ]
    best.sort(key=lambda n: (fits[n] < 0.97 * fits.max(), _apart(poses[n], present, points[:20])))
    return list(poses[list(dict.fromkeys([int(fits.argmax()), *best]))[:_RIVALS]])


def _distinct(poses: Floats, fits: Floats, points: Floats, cell: float) -> list[int]:
    """The best first, without any that is much like a better one."""
    order, moved, found = (-fits).argsort(kind="stable"), placed(points, poses), []
    while len(order):
        found.append(int(order[0]))
        order = order[np.abs(moved[order] - moved[order[0]]).max(axis=(1, 2)) > cell]
    return found


def _best_of(fits: list[Fit], points: Floats, present: Floats, cell: float) -> list[Fit]:
    """Those that fit as well as any and differ, the nearest to the present placement first."""
    sizes = [float(scale_of(own.pose)) for own in fits]
    reach = min(own.reach / size for own, size in zip(fits, sizes, strict=True))
    costs = [
        np.minimum(own.errors / size / reach, 1) ** 2 for own, size in zip(fits, sizes, strict=True)
    ]
    found: list[Fit] = []
    for own in sorted(_as_good_as_any(fits, costs), key=lambda f: _apart(f.pose, present, points)):
        if all(_apart(own.pose, other.pose, points) > cell for other in found):
            found.append(own)
    return found


def _by_small_features(fits: list[Fit], points: Floats, target: _Body) -> Steps[list[Fit]]:
    """A hole or a notch that a few points miss tells the poses of a symmetric part apart."""
    reach = max(2 * max(own.reach for own in fits), target.cell / 2 * target.shape.is_cloud)
    costs = []
    for own in fits:
        *_, errors = yield from contacts(placed(points, own.pose), target.shape, target.sketch)
        costs.append(1.0 * (errors > reach))
    return _as_good_as_any(fits, costs)


def _as_good_as_any(fits: list[Fit], costs: list[Floats]) -> list[Fit]:
    """Those whose costs, point by point, exceed the least by no more than chance."""
    best = min(costs, key=np.sum)
    return [
        own
        for own, cost in zip(fits, costs, strict=True)
        if (cost - best).sum() <= 2.5 * np.linalg.norm(cost - best) + 0.5
    ]


def _apart(pose: Floats, other: Floats, points: Floats) -> float:
    return float(np.sqrt(((placed(points, pose) - placed(points, other)) ** 2).sum(axis=1).mean()))
