"""Moving vertices as a few shapes with weights that change in time.

Refinement is linear, so a surface whose control points move in k independent ways is exactly a
weighted sum of k shapes, however many frames there are.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from ..geometry import lengths, transformed
from ..progress import Steps
from .timing import Timing

# A frame is halved at most this often where straight motion between keys would stray.
_HALVINGS = 3
_MAX_BYTES = 2 << 30


@dataclass(frozen=True)
class Motion:
    """At `times[i]` the vertices are `rest + weights[i] @ offsets`; weights are linear between."""

    rest: Floats  # (vertex, 3)
    offsets: Floats  # (shape, vertex, 3)
    times: Floats
    weights: Floats  # (time, shape)
    slopes: Floats | None = None  # Their change a frame, for cubic curves in place of lines.

    def transformed(self, matrix: Floats) -> "Motion":
        turn = np.pad(matrix[:3, :3], (0, 1)) + np.diag([0.0, 0.0, 0.0, 1.0])
        rest, offsets = transformed(self.rest, matrix), transformed(self.offsets, turn)
        return Motion(rest, offsets, self.times, self.weights, self.slopes)

    def with_unit_weights(self) -> "Motion":
        """The same motion with every weight from 0 to 1, which all file formats keep unclamped."""
        low, reach = self.weights.min(axis=0), np.ptp(self.weights, axis=0)
        return Motion(
            self.rest + np.tensordot(low, self.offsets, 1),
            self.offsets * reach[:, None, None],
            self.times,
            (self.weights - low) / np.where(reach > 0, reach, 1),
        )

    def keyed(self, timing: "Timing") -> "Motion":
        weights, slopes = timing.keys(self.weights)
        return Motion(self.rest, self.offsets, timing.frames, weights, slopes)


def record_motion(
    vertices_at: Callable[[float], Floats], first: int, last: int, tolerance: float
) -> Steps[tuple[Motion, float]]:
    """The motion in the fewest principal shapes, and its largest error at any time sampled.

    Every frame and half frame is sampled, and finer times where the motion bends.
    """
    span = _Span(vertices_at(first), tolerance / 16)
    keys: dict[float, Floats] = {first: np.zeros(0)}
    stray = 0.0
    for frame in range(first, last):
        keys[frame + 1] = span.coordinates(vertices_at(frame + 1))
        gaps = [(float(frame), frame + 1.0)]
        while gaps:
            start, end = gaps.pop()
            time = (start + end) / 2
            middle = span.coordinates(vertices_at(time))
            ends = span.padded([keys[start], keys[end]])
            off = span.furthest(middle - ends.mean(axis=0))
            if off <= tolerance / 2:
                stray = max(stray, off)
                continue
            keys[time] = middle
            if end - start > 2.0 ** (1 - _HALVINGS):
                gaps += [(time, end), (start, time)]
        yield 0.9 * (frame + 1 - first) / (last - first)

    times = sorted(keys)
    coordinates = span.padded([keys[time] for time in times])
    mean = coordinates.mean(axis=0)
    centred = coordinates - mean
    axes = np.linalg.svd(centred, full_matrices=False)[2] if centred.size else np.zeros((0, 0))
    weights, shapes = centred @ axes.T, axes @ span.basis
    count, dropped = yield from _fewest(weights, shapes, tolerance - stray - span.residual)
    motion = Motion(
        span.origin + (mean @ span.basis).reshape(-1, 3),
        shapes[:count].reshape(count, *span.origin.shape),
        np.array(times, float),
        weights[:, :count],
    )
    return motion.with_unit_weights(), span.residual + stray + dropped


def _fewest(weights: Floats, shapes: Floats, allowed: float) -> Steps[tuple[int, float]]:
    """How many of the leading shapes it takes, and how far the others move any vertex."""
    too_few, enough, error = -1, len(shapes), 0.0
    while enough - too_few > 1:
        count, worst = (too_few + enough) // 2, 0.0
        for at_time in weights[np.argsort(-lengths(weights[:, count:]))]:
            if worst > allowed or np.linalg.norm(at_time[count:]) <= worst:
                break
            left_out = at_time[count:] @ shapes[count:]
            worst = max(worst, float(lengths(left_out.reshape(-1, 3)).max()))
            yield 0.95
        if worst <= allowed:
            enough, error = count, worst
        else:
            too_few = count
    return enough, error


class _Span:
    """Orthonormal directions that hold every pose seen so far to within `precision`."""

    def __init__(self, origin: Floats, precision: float) -> None:
        self.origin, self._precision = origin, precision
        self.basis = np.zeros((0, origin.size))
        self.residual = 0.0

    def coordinates(self, vertices: Floats) -> Floats:
        offset = (vertices - self.origin).ravel()
        coordinates = self.basis @ offset
        left = offset - coordinates @ self.basis
        residual = float(lengths(left.reshape(-1, 3)).max())
        if residual <= self._precision:
            self.residual = max(self.residual, residual)
            return coordinates
        if self.basis.nbytes > _MAX_BYTES:
            raise InputError(
                f"The motion needs more than {len(self.basis)} shape keys, which is over 2 GB: "
                "raise the tolerance, or shorten the range"
            )
        left -= (self.basis @ left) @ self.basis
        self.basis = np.vstack([self.basis, left / np.linalg.norm(left)])
        return self.basis @ offset

    def padded(self, rows: list[Floats]) -> Floats:
        return np.array([np.pad(row, (0, len(self.basis) - len(row))) for row in rows])

    def furthest(self, coordinates: Floats) -> float:
        return float(lengths((coordinates @ self.basis).reshape(-1, 3)).max())
