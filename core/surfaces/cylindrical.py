"""Cylindrical surfaces."""

import numpy as np

from ..arrays import Floats
from ..checks import refuse_oversize
from ..errors import InputError
from .grid import Grid
from .rows import Density, column_count, sampled
from .sections import Section
from .surface import Surface


def cylindrical(profile: Section, density: Density, direction: Floats, steps: int) -> Surface:
    """What a curve sweeps out as it moves straight by `direction`."""
    if profile.is_point or not direction.any():
        raise InputError(f"{profile.name} sweeps out nothing: it needs two points and a direction")
    refuse_oversize(column_count([profile], density) * (steps + 1))
    points, corners = sampled(profile, density)
    shares = np.linspace(0, 1, steps + 1)
    grid = Grid(
        steps + 1, len(points), profile.curve.closed, False, sharp_columns=tuple(corners.tolist())
    )
    return Surface(
        grid,
        np.array([points[:, :3], points[:, :3] + direction]),
        np.column_stack([1 - shares, shares]),
    )
