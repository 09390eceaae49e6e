"""Circular arcs as cubic spans."""

import math

import numpy as np

from ..arrays import Floats, index_range
from ..checks import positive
from ..errors import InputError
from .bezier import BezierCurve

MAX_PIECES = 10_000


def radial_error(sweep: Floats | float) -> Floats:
    """How far one span strays from an arc of radius 1, when it meets it at its ends and middle."""
    excess = 4 / 27 * np.sin(np.divide(sweep, 4)) ** 6 / np.cos(np.divide(sweep, 4)) ** 2
    return excess / (1 + np.sqrt(1 + excess))


def joined_arcs(arcs: list[tuple[float, float]], tolerance: float) -> tuple[BezierCurve, float]:
    """Each (radius, sweep) leaves smoothly from the last, and the largest radial error.

    The first is centred on the origin and begins on +X. A positive sweep turns left.
    """
    positive(tolerance, "The tolerance")
    place, heading = complex(arcs[0][0]), 1j * math.copysign(1, arcs[0][1])
    segments, error = [], 0.0
    for radius, sweep in arcs:
        positive(radius, "The radius")
        counts = np.arange(
            np.ceil(positive(abs(sweep), "The sweep") / np.pi - 1e-6) or 1,
            MAX_PIECES + 1,
            dtype=float,
        )
        counts = counts[radius * radial_error(abs(sweep) / counts) <= tolerance]
        if not len(counts):
            raise InputError(f"The arc needs more than {MAX_PIECES:,} pieces: raise the tolerance")
        step = sweep / counts[0]
        spoke = -1j * heading * radius * math.copysign(1, sweep)
        spokes = spoke * np.exp(1j * step * index_range(counts[0] + 1))
        knots, handles = place - spoke + spokes, 4j / 3 * np.tan(step / 4) * spokes
        segments.append(
            np.column_stack([knots[:-1], (knots + handles)[:-1], (knots - handles)[1:], knots[1:]])
        )
        place, heading = knots[-1], heading * np.exp(1j * sweep)
        error = max(error, radius * float(radial_error(abs(step))))
    flat = np.concatenate(segments)
    is_circle = len(arcs) == 1 and abs(abs(arcs[0][1]) - 2 * np.pi) < 1e-6
    return BezierCurve.of_segments(
        np.stack([flat.real, flat.imag, 0 * flat.real], -1), is_circle
    ), error
