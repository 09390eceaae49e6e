"""What a live tool provides."""

from abc import ABC, abstractmethod
from typing import Any

import bpy
import numpy as np

from ..bridge.keyframes import motion_digest
from ..bridge.output import Output

# A line of figures that begins so is shown as a warning.
WARNING = "Warning: "


class LiveTool(ABC):
    """Makes a result from its sources, in world space. `build` must depend on nothing else."""

    name: str  # Of the operator, and of the recipe's settings.
    label: str
    icon: str
    result_type: str  # MESH or CURVE
    settings: type  # A plain class of Blender properties.
    keys_other_objects = False  # Its rebuild can move objects that other results follow.

    @abstractmethod
    def read(self, source: Any, recipe: Any, depsgraph: bpy.types.Depsgraph) -> Any:
        """What the tool needs of one source, as plain data."""

    @abstractmethod
    def build(self, recipe: Any, inputs: list[Any]) -> Output: ...

    @abstractmethod
    def draw_settings(self, layout: Any, settings: Any) -> None:
        """For the redo panel and the sidebar alike."""

    def place(self, result: Any, sources: list[Any]) -> None:
        """Give a new result its transform."""
        result.location = np.mean([source.matrix_world.translation for source in sources], axis=0)

    def draw_extras(self, layout: Any, recipe: Any) -> None:  # noqa: B027
        """For the sidebar alone."""

    def curves(self, recipe: Any, inputs: list[Any]) -> list[Any] | None:
        """The exact curves behind a curve result, for the surfaces that are made from it."""
        return None

    def outside_state(self, recipe: Any) -> Any:
        """Of anything else that `build` reads, such as a file."""
        return None

    def keys_digest(self, result: Any) -> str:
        """Of the shape keys or keyframes that a rebuild replaces; empty if there are none."""
        return motion_digest(result.data)

    def unsteady_settings(self, recipe: Any) -> list[str]:
        """The labels of the settings in use that let the topology change as the sources move."""
        return []


class SourcelessTool(LiveTool):
    """One that builds from its settings alone, at the 3D cursor."""

    def read(self, source: Any, recipe: Any, depsgraph: bpy.types.Depsgraph) -> None:
        return None

    def place(self, result: Any, sources: list[Any]) -> None:
        result.location = bpy.context.scene.cursor.location
        stand_free(result)


def stand_free(result: Any) -> None:
    """For a tool that builds in the result's own space."""
    result.split_tweak.stay_on_sources = False
    result.split_tweak.anchor = [float(row == column) for row in range(4) for column in range(4)]


def take_space_of(source: Any, result: Any) -> None:
    location, rotation, scale = source.matrix_world.decompose()
    result.location = location
    if min(map(abs, scale)) > 1e-6 * max(map(abs, scale)):
        result.rotation_euler, result.scale = rotation.to_euler(), scale


LIVE_TOOLS: dict[str, LiveTool] = {}
