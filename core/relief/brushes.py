"""The cross-section of a stroke."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats

# From the distance to the stroke, as a share of its radius, to the share of its depth.
PROFILES: dict[str, Callable[[Floats], Floats]] = {
    "SMOOTH": lambda d: 1 - d * d * (3 - 2 * d),
    "BELL": lambda d: (1 - d * d) ** 4.0,
    "ROUND": lambda d: np.sqrt(1 - d * d),
    "LINEAR": lambda d: 1 - d,
    "FLAT": lambda d: np.minimum(1, 10 * (1 - d)),  # A wall needs some width to be triangulated.
}


@dataclass(frozen=True)
class Brush:
    radius: float
    depth: float  # Negative to push or to etch.
    profile: str
