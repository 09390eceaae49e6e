"""Bézier curves of any degree and tensor-product patches.

A curve's control points are (..., degree + 1, d), and a patch's are (..., rows, columns, d).
Leading axes hold any number of them.
"""

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats
from ..errors import InputError


def bernstein(degree: int, t: ArrayLike) -> Floats:
    """(..., degree + 1): each control point's weight. The recurrence is stable at any degree."""
    t = np.asarray(t, np.float64)
    weights = np.zeros((degree + 1, *t.shape))
    weights[0] = 1
    for count in range(1, degree + 1):
        raised = weights[:count] * t
        weights[:count] -= raised
        weights[1 : count + 1] += raised
    return np.moveaxis(weights, 0, -1)


def bezier_points(controls: ArrayLike, t: ArrayLike) -> Floats:
    """(..., len(t), d), or (..., d) for one t."""
    controls = _checked(controls, -2)
    return bernstein(controls.shape[-2] - 1, t) @ controls


def patch_points(net: ArrayLike, u: ArrayLike, v: ArrayLike) -> Floats:
    """(..., len(u), len(v), d): u runs from row to row, and v along the rows."""
    along = bezier_points(_checked(net, -3), np.atleast_1d(v))
    return bezier_points(along.swapaxes(-2, -3), np.atleast_1d(u)).swapaxes(-2, -3)


def bezier_derivative(controls: ArrayLike, axis: int = -2) -> Floats:
    """The control points of the derivative. For a patch, axis -3 is u and -2 is v."""
    controls = _checked(controls, axis)
    degree = controls.shape[axis] - 1
    return degree * np.diff(controls, axis=axis) if degree else 0 * controls


def bezier_split(controls: ArrayLike, t: float, axis: int = -2) -> tuple[Floats, Floats]:
    """The control points of the parts before and after t."""
    rounds = de_casteljau(np.moveaxis(_checked(controls, axis), axis, 0), t)
    return np.stack([r[0] for r in rounds], axis), np.stack([r[-1] for r in rounds[::-1]], axis)


def de_casteljau(controls: Floats, t: float) -> list[Floats]:
    """Each round of the construction, along the first axis, down to the point on the curve."""
    rounds = [controls]
    while len(rounds[-1]) > 1:
        rounds.append(np.add((1 - t) * rounds[-1][:-1], t * rounds[-1][1:]))
    return rounds


def _checked(controls: ArrayLike, axis: int) -> Floats:
    try:
        array = np.asarray(controls, np.float64)
    except (TypeError, ValueError) as error:
        raise InputError("The control points are not a rectangular array of numbers") from error
    if array.ndim < max(2, -axis, axis + 2) or not array.shape[axis]:
        raise InputError(f"Control points of the shape {array.shape} are too few axes or points")
    if not np.isfinite(array).all():
        raise InputError("A control point has a NaN or infinite coordinate")
    return array
