"""An origin that suits the Mirror modifier."""

import bpy
import numpy as np

from ...core.arrays import Floats
from ...core.geometry import box_diagonal, transformed
from ..bridge.arrays import positions
from ..bridge.fingerprints import spline_places
from ..bridge.objects import geometry_of

# As shares of the result's size: how near to a plane it must come, and how far it may bulge past.
_TOUCH, _BULGE = 1e-3, 0.05


def origin_for_mirror(result: bpy.types.Object) -> Floats:
    """The present one, but on each of the world's planes that the result ends on."""
    origin, data = np.array(result.location, float), geometry_of(result)
    if any(result.rotation_euler[:]):
        return origin
    if isinstance(data, bpy.types.Mesh):
        points = positions(data)
    else:
        points = np.concatenate([spline_places(spline) for spline in data.splines])
    if not len(points):
        return origin
    points = transformed(points, np.array(result.matrix_basis, float))
    size = box_diagonal(points)
    touches = np.abs(points).min(axis=0) <= _TOUCH * size
    is_beside = np.minimum(-points.min(axis=0), points.max(axis=0)) <= _BULGE * size
    return np.where(touches & is_beside, 0.0, origin)
