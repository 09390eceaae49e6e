"""From a pose that is nearly right to the best one near it: point-to-plane ICP, robustly."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...progress import Steps
from ..shape import Shape
from .sketch import Sketch
from .voting import poses_taking


def placed(points: Floats, poses: Floats) -> Floats:
    return points @ poses[..., :3, :3].swapaxes(-1, -2) + poses[..., None, :3, 3]


def scale_of(poses: Floats) -> Floats:
    return np.linalg.norm(poses[..., 0, :3], axis=-1)


def settled_roughly(
    poses: Floats, points: Floats, target: Sketch, reaches: tuple[float, ...], scales: bool
) -> tuple[Floats, Floats]:
    """Many poses at once, and how well each then fits, from 0 to 1. Reaches are in cells."""
    first_scales = scale_of(poses)
    for reach in (*reaches, 0.0):
        moved = placed(points, poses)
        at, is_near = target.nearest(moved)
        offsets, normals = moved - target.points[at], target.normals[at]
        heights = np.einsum("...i,...i", offsets, normals)
        aside = np.maximum(np.einsum("...i,...i", offsets, offsets) - (1.5 * target.cell) ** 2, 0)
        squared = np.where(is_near, heights**2 + aside, np.inf) / target.cell**2
        if reach:
            poses = (
                _step(moved, normals, heights, _weights(squared / reach**2), scales, 1e-3) @ poses
            )
    # Shrinking fits anything, so it must earn nothing.
    is_sane = np.abs(np.log(scale_of(poses) / first_scales)) < 0.25
    return poses, _weights(squared / reaches[-1] ** 2).mean(axis=-1) * is_sane


@dataclass(frozen=True)
class Fit:
    pose: Floats
    reach: float  # Points that are further off have had no say.
    errors: Floats  # Of each point.
    firmness: float  # Against the motion that is resisted least. On a plane it is 0.


def settled(
    pose: Floats,
    points: Floats,
    target: Shape,
    sketch: Sketch,
    reach: float,
    scales: bool,
    rounds: int,
) -> Steps[Fit]:
    """The reach closes in on the noise, but slowly, so that no side of a box is given up early."""
    floor = 2e-3 * sketch.cell
    for _ in range(rounds):
        moved = placed(points, pose)
        normals, heights, errors = yield from contacts(moved, target, sketch)
        weights = _weights((errors / reach) ** 2)
        step = _step(moved[None], normals[None], heights[None], weights[None], scales, 1e-9)[0]
        pose, motion = step @ pose, float(np.abs(placed(moved, step) - moved).max())
        noise = float(np.median(errors[weights > 0])) if weights.any() else reach
        before, reach = reach, min(reach, max(reach / 4, 7 * noise, 3 * motion, floor))
        if reach > 0.8 * before and motion < max(0.05 * noise, 1e-4 * floor):
            break
    rows, _, _ = _jacobian(moved[None], normals[None], weights[None], scales)
    stiffness = (rows[0].T * weights) @ rows[0] / (weights.sum() or 1)
    return Fit(pose, reach, errors, float(np.linalg.eigvalsh(stiffness)[0]))


def contacts(points: Floats, target: Shape, sketch: Sketch) -> Steps[tuple[Floats, Floats, Floats]]:
    """For each point a normal, its height along that, and how far off it is."""
    rows = np.ascontiguousarray(points.T)
    distances, found = yield from target.nearest(rows)
    faces = target.faces[found]
    offsets = points - faces.nearest_points(rows).T
    normals = np.where(
        distances[:, None] > 1e-12, offsets / (distances[:, None] + 1e-300), faces.axes[2].T
    )
    if not target.is_cloud:
        return normals, np.einsum("ni,ni->n", offsets, normals), distances
    # Between the points of a cloud is surface too.
    at, is_near = sketch.nearest(points - offsets)
    normals = np.where(is_near[:, None], sketch.normals[at], normals)
    heights = np.einsum("ni,ni->n", offsets, normals)
    return normals, heights, np.maximum(np.abs(heights), distances - sketch.cell)


def _weights(squared: Floats) -> Floats:
    """Tukey's."""
    return np.maximum(1 - squared, 0) ** 2


def _jacobian(
    points: Floats, normals: Floats, weights: Floats, scales: bool
) -> tuple[Floats, Floats, Floats]:
    """(pose, point, motion), about each pose's centre and in its radius, which come with it."""
    shares = (weights + 1e-12) / (weights + 1e-12).sum(axis=1, keepdims=True)
    centres = shares[:, None] @ points
    spokes = points - centres
    radii = np.sqrt(np.einsum("pni,pni,pn->p", spokes, spokes, shares)) + 1e-30
    spokes /= radii[:, None, None]
    growth = [(spokes * normals).sum(axis=2, keepdims=True)] if scales else []
    return (
        np.concatenate([normals, np.cross(spokes, normals), *growth], axis=2),
        centres[:, 0],
        radii,
    )


def _step(
    points: Floats, normals: Floats, heights: Floats, weights: Floats, scales: bool, damping: float
) -> Floats:
    rows, centres, radii = _jacobian(points, normals, weights, scales)
    weighted = rows.swapaxes(1, 2) * weights[:, None]
    ridge = (damping * weights.sum(axis=1) + 1e-12)[:, None, None] * np.eye(rows.shape[2])
    moves = -np.linalg.solve(weighted @ rows + ridge, weighted @ heights[..., None])[..., 0]
    # Cayley's formula gives a true rotation for a step of any size.
    half = np.cross(np.eye(3), (moves[:, 3:6] / (2 * radii[:, None]))[:, None])
    linear = np.linalg.solve(np.eye(3) - half, np.eye(3) + half)
    if scales:
        linear *= np.exp(np.clip(moves[:, 6] / radii, -0.1, 0.1))[:, None, None]
    return poses_taking(centres, centres + moves[:, :3], linear)
