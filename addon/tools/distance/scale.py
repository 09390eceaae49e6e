"""Which colour a distance gets."""

from typing import NamedTuple

import numpy as np

from ....core.arrays import Floats
from ....core.geometry import interpolated
from ...bridge.colours import ABOVE, BELOW, WITHIN, linear

# All stay apart for colour-blind eyes. The first samples viridis (van der Walt and Smith).
_RISING = ["3b528b", "2c728e", "21918c", "28ae80", "5ec962", "addc30", "fde725"]
_DIVERGING = ["123f8c", "3f83c6", "a3cbe8", "f4f4f2", "f8c389", "e17c22", "933b05"]


class Scale(NamedTuple):
    """What lies beyond `low` or `high` has the colour of that end."""

    low: float
    high: float
    signed: bool
    limit: float | None = None  # With one, all within it has one colour.

    def colours(self, values: Floats) -> Floats:
        """Linear RGBA. On a signed scale equal distances are equally strong."""
        reach = max(-self.low, self.high) or 1.0
        if self.limit is not None:
            excess = (np.abs(values) - self.limit) / (max(reach - self.limit, 0) or 1.0)
            beyond = np.where(values[:, None] > 0, _ramp(ABOVE, excess), _ramp(BELOW, excess))
            return np.where(excess[:, None] > 0, beyond, linear(*WITHIN))
        if self.signed:
            return _ramp(_DIVERGING, (1 + values / reach) / 2)
        return _ramp(_RISING, (values - self.low) / (self.high - self.low or 1.0))


def _ramp(codes: list[str], shares: Floats) -> Floats:
    stops = np.array([linear(code) for code in codes])
    return interpolated(np.clip(shares, 0, 1), np.linspace(0, 1, len(stops)), stops)
