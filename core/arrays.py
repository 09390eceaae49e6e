"""Names for the kinds of array that the core passes around.

Whole numbers are 64 bits wide everywhere. NumPy 1 on Windows defaults to 32, where a product or a
shift of two indices wraps round without a word, so no array here may take NumPy's default.
"""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Double precision, but for the trees and for Blender's own data.
Floats: TypeAlias = NDArray[np.floating[Any]]
Indices: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Complex: TypeAlias = NDArray[np.complexfloating[Any, Any]]  # Points of the plane.
# Of a mesh on its way from or to Blender, which stores 32 bits: widen them before any arithmetic.
StoredIndices: TypeAlias = NDArray[np.int32] | Indices
# For a function that returns the kind of array that it is given.
Kind = TypeVar("Kind", bound=np.generic)

Whole: TypeAlias = int | np.integer[Any]


def index_range(first: Whole, stop: Whole | None = None, step: Whole = 1) -> Indices:
    """Like `range`."""
    if stop is None:
        first, stop = 0, first
    return np.arange(first, stop, step, dtype=np.int64)


def as_indices(numbers: ArrayLike) -> Indices:
    """Fractions are cut off, and a mask becomes 0 and 1."""
    return np.asarray(numbers, dtype=np.int64)


def whole_numbers(values: ArrayLike) -> Indices | None:
    """A caller's numbers, of whatever width; None unless they are an array of integers."""
    try:
        array = np.asarray(values)
    except ValueError:  # Rows of unequal length.
        return None
    return as_indices(array) if array.dtype.kind in "iu" or not array.size else None


def running_total(counts: StoredIndices | Mask) -> Indices:
    return np.cumsum(counts, dtype=np.int64)


def run_starts(sizes: StoredIndices | Mask) -> Indices:
    """Where each run begins when runs of these sizes are laid end to end."""
    return running_total(sizes) - sizes
