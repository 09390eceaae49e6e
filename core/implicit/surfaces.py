"""From a formula, or a saved grid of values, to a mesh."""

from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Indices
from ..checks import finite_points
from ..errors import InputError
from .formula import Term, parse
from .gaps import on_zeros, without_slits
from .marching import CLEARANCE, level_set

MAX_RESOLUTION = 512
# Samples times the formula's symbols: about half a minute's work.
_MAX_WORK = 2e10
_HUGE = 1e30


def implicit_surface(
    formula: str, low: ArrayLike = (-2, -2, -2), high: ArrayLike = (2, 2, 2), resolution: int = 64
) -> tuple[Floats, Indices]:
    """The vertices and triangles of `formula` = 0 in a box, facing away from where it is negative.

    `resolution` is the number of cells a side. A pole, or the edge of where the formula has a
    value, is no surface.
    """
    return Field.of_formula(formula, low, high, resolution).surface()


@dataclass(frozen=True)
class Field:
    values: Floats  # (x, y, z), finite
    origin: Floats
    spacing: Floats
    undefined: int  # How many values were NaN.
    formula: Term | None = None

    @classmethod
    def of_formula(cls, text: str, low: ArrayLike, high: ArrayLike, resolution: int) -> "Field":
        formula, box = parse(text), finite_points([low, high], "The box")  # type: ignore[arg-type]
        if box.shape != (2, 3) or (box[0] >= box[1]).any():
            raise InputError("The box's high corner must be above its low one in x, y and z")
        if not isinstance(resolution, int | np.integer) or not 2 <= resolution <= MAX_RESOLUTION:
            raise InputError(f"The resolution must be from 2 to {MAX_RESOLUTION}, not {resolution}")
        count = resolution + 1
        if formula.operations * count**3 > _MAX_WORK:
            raise InputError(f"The formula is too long for {resolution} cells a side: lower that")
        x, y, z = np.linspace(box[0], box[1], count).T
        spacing = (box[1] - box[0]) / resolution
        evaluate = without_slits(formula.evaluate, spacing)
        values, slab = np.empty((count,) * 3, np.float32), max(1, (1 << 16) // count**2)
        with np.errstate(all="ignore"):
            for start in range(0, count, slab):
                values[start : start + slab] = evaluate(
                    x[start : start + slab, None, None], y[:, None], z
                )
        field = cls._made_finite(values, box[0], spacing)
        return replace(field, formula=evaluate)

    @classmethod
    def of_file(cls, path: Path, spacing: Floats, level: float) -> "Field":
        """A .npy array indexed by x, y and z, with its first value at the origin."""
        if not (spacing > 0).all():
            raise InputError("The spacing must be above zero")
        grid = _saved_grid(path)
        values = np.empty(grid.shape, np.float32)
        with np.errstate(all="ignore"):
            np.subtract(grid, level, out=values, dtype=np.float64, casting="unsafe")
        return cls._made_finite(values, np.zeros(3), spacing)

    @classmethod
    def _made_finite(cls, values: Floats, origin: Floats, spacing: Floats) -> "Field":
        undefined = 0
        if not np.isfinite(values).all():
            undefined = np.count_nonzero(np.isnan(values))
            np.nan_to_num(values, copy=False, nan=_HUGE, posinf=_HUGE, neginf=-_HUGE)
        return cls(values, origin, spacing, undefined)

    def surface(self, close: bool = False) -> tuple[Floats, Indices]:
        """`close` caps it where it leaves the box, or the formula's domain."""
        values = np.pad(self.values, 1, constant_values=_HUGE) if close else self.values
        vertices, triangles = level_set(values)
        if not len(triangles):
            sign = "negative" if self.values.flat[0] < 0 else "zero, positive or undefined"
            raise InputError(
                f"There is no surface in the box: the value is {sign} all over it. "
                "It may lie beyond Low and High"
            )
        vertices -= close
        if self.formula:
            vertices, triangles = self._without_gaps(self.formula, vertices, triangles, close)
        return self.origin + vertices * self.spacing, triangles

    def _without_gaps(
        self, formula: Term, steps: Floats, triangles: Indices, close: bool
    ) -> tuple[Floats, Indices]:
        """`steps` are the vertices in the grid's own units, each on an edge of it."""
        inner = np.flatnonzero(((steps >= 0) & (steps <= len(self.values) - 1)).all(axis=1))
        starts, ends = (
            np.ascontiguousarray((self.origin + own(steps[inner]) * self.spacing).T)
            for own in (np.floor, np.ceil)
        )
        is_searched, places, is_pole, is_edge = on_zeros(formula, starts, ends)
        searched = inner[is_searched]
        corners = np.floor(steps[searched])
        shares = ((places.T - self.origin) / self.spacing - corners).clip(CLEARANCE, 1 - CLEARANCE)
        steps[searched] = np.where(steps[searched] > corners, corners + shares, corners)
        is_false = np.zeros(len(steps), bool)
        is_false[searched] = (is_pole | is_edge) & (not close)
        if not is_false.any():
            return steps, triangles
        if not len(triangles := triangles[~is_false[triangles].any(axis=1)]):
            raise InputError("There is no surface in the box: the formula is nowhere zero")
        used, triangles = np.unique(triangles, return_inverse=True)
        return steps[used], triangles.reshape(-1, 3)


def _saved_grid(path: Path) -> Floats:
    """Mapped, so that a huge file is refused unread."""
    try:
        grid = np.lib.format.open_memmap(path, mode="r")  # type: ignore[no-untyped-call]
    except (OSError, ValueError, EOFError, OverflowError) as error:
        raise InputError(f"'{path}' cannot be read as a .npy array of numbers: {error}") from None
    if grid.ndim != 3 or grid.dtype.kind not in "fiub" or min(grid.shape) < 2:
        fault = f"holds {grid.dtype} of the shape {grid.shape}, not a 3D grid of numbers"
    elif grid.size > (MAX_RESOLUTION + 1) ** 3:
        fault = f"has more than {MAX_RESOLUTION + 1} cubed values"
    else:
        return grid
    del grid  # The error would keep it mapped, and Windows would not let the user mend the file.
    raise InputError(f"'{path}' {fault}")
