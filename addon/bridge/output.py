"""What a live tool builds: geometry that is ready to be written into a result's data."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar, Self

import bpy
import numpy as np

from ...core.arrays import Floats


@dataclass(frozen=True, kw_only=True)
class Output(ABC):
    figures: Sequence[str] = ()  # Lines for the panel.
    warnings: Sequence[str] = ()
    idle_settings: Sequence[str] = ()  # Those that would do nothing to it.
    # The attributes that `write` replaces even when the faces stay.
    rewrites: ClassVar[tuple[str, ...]] = ()
    is_shaded_evenly: ClassVar[bool] = False
    has_shape_keys: ClassVar[bool] = False  # Then `write` deals with those that are there.

    @property
    @abstractmethod
    def topology(self) -> str:
        """Equal for outputs that differ only in where their points are; empty if none can be."""

    @abstractmethod
    def transformed(self, matrix: Floats) -> Self: ...

    @abstractmethod
    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        """Returns the `geometry_digest` of what it wrote."""

    @property
    def inspected_faces(self) -> int:
        """How many `flaws` has to look at."""
        return 0

    def flaws(self) -> Floats:
        """(n, 3) places where it passes through itself or folds back."""
        return np.zeros((0, 3))

    def former_topologies(self) -> list[str]:
        """What `topology` may have been for this very output when an earlier release stored it."""
        return []

    def is_shown_by(self, result: bpy.types.Object) -> bool:
        """Whether its data is what `write` would make of it, as near as single precision tells."""
        return False
