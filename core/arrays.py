"""Names for the kinds of array that the core passes around."""

from typing import Any, TypeAlias

from numpy.typing import NDArray

# The names tell the reader; NumPy's stubs differ too much between versions to check the widths.
Floats: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[Any]
Mask: TypeAlias = NDArray[Any]
