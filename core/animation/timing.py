"""A key for each pose: a densely sampled motion as a few cubic spans, on frames of their own."""

import re
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError


@dataclass(frozen=True)
class Timing:
    frames: Floats  # Of each pose, and for a loop of its return to the first.
    loop: bool
    easing: str  # At rest at its "ENDS", at "EVERY" pose, or at "NONE".

    @classmethod
    def of(
        cls, count: int, first: int, last: int, listed: str, loop: bool, easing: str
    ) -> "Timing":
        """On the `listed` frames, or else on whole ones that are spread evenly."""
        frames = np.linspace(first, last + loop, count + loop)
        frames = np.floor(frames + 0.5) if last + loop - first >= len(frames) - 1 else frames
        if listed.strip():
            try:
                frames[:count] = np.array(words := re.findall(r"[^\s,;]+", listed), float)
            except ValueError:
                words = []
            if len(words) != count or not np.isfinite(frames).all():
                raise InputError(f"Frames needs {count} numbers, one for each pose, not '{listed}'")
            frames[count:] += frames[0] - first
            if (np.diff(frames) < 0.1).any():
                raise InputError(
                    f"The frames '{listed}' must rise, and in a loop stay within its range"
                )
        return cls(frames, loop, easing)

    def keys(self, samples: Floats) -> tuple[Floats, Floats]:
        """The values and slopes at the poses, from equally many samples of each span."""
        stride = (len(samples) - 1) // (len(self.frames) - 1)
        rates = np.gradient(samples, axis=0, edge_order=2 if stride > 1 else 1)[::stride] * stride
        durations = np.gradient(self.frames)
        if self.loop:
            durations[[0, -1]] = durations[[0, -1]].mean()
        rates /= durations[:, None]
        if self.easing == "EVERY":
            rates[:] = 0
        elif self.easing == "ENDS" and not self.loop:
            rates[[0, -1]] = 0
        return samples[::stride], rates
