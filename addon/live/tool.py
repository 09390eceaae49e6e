"""What a live tool provides, and a result as its tool sees it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, Literal, NamedTuple, TypeAlias, TypeVar, cast

import bpy

from ..bridge.context import Context, current
from ..bridge.objects import Geometry, geometry_of
from ..bridge.written import Written, written_on
from .recipe import FORMAT, Recipe, Settings, is_result, recipe_of

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems

    from ...core.arrays import Floats
    from ...core.curves.smoothing import Polygon
    from ..bridge.output import Output


S = TypeVar("S", bound=Settings)
Input = TypeVar("Input")


@dataclass(frozen=True)
class Result(Generic[S]):
    """An object with a recipe that this release understands."""

    object: bpy.types.Object
    tool: LiveTool[S, Any]

    @property
    def name(self) -> str:
        return self.object.name

    @property
    def recipe(self) -> Recipe:
        return recipe_of(self.object)

    @property
    def settings(self) -> S:
        return cast(S, self.recipe.settings)

    @property
    def data(self) -> Geometry:
        return geometry_of(self.object)

    @property
    def written(self) -> Written:
        return written_on(self.data)


@dataclass(frozen=True)
class Building(Result[S]):
    """A result while its tool builds it, in a space that is the world's but for the `frame`."""

    surroundings: object
    frame: Floats  # From that space to the world.
    space: Floats  # From the result's own space to that one.


class OwnData(NamedTuple):
    """What a tool keeps on a recipe beside its settings. Any field makes a change rebuild it."""

    arrangement: Sequence[object] = ()  # How the parts of the sources are ordered and turned.
    options: Sequence[object] = ()  # Settings that each source has for itself.
    is_due: bool = False  # The tool has been asked to work something out afresh.


class LiveTool(ABC, Generic[S, Input]):
    """Makes a result from its sources, in world space. `build` must depend on nothing else."""

    name: str  # Of the operator, and of the recipe's settings.
    label: str
    icon: IconItems
    settings: type[S]
    result_type: Literal["MESH", "CURVE"] = "MESH"
    least_sources = 1
    keys_other_objects = False  # Its rebuild can move objects that other results follow.

    @abstractmethod
    def read(
        self, source: bpy.types.Object, result: Result[S], depsgraph: bpy.types.Depsgraph
    ) -> Input:
        """What the tool needs of one source, as plain data."""

    @abstractmethod
    def build(self, result: Building[S], inputs: list[Input]) -> Output: ...

    @abstractmethod
    def draw_settings(self, layout: bpy.types.UILayout, settings: S) -> None:
        """For the redo panel and the sidebar alike."""

    def draw_extras(self, layout: bpy.types.UILayout, result: Result[S]) -> None:
        """For the sidebar alone."""

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        """Give a new result its transform."""
        import numpy as np

        places = [source.matrix_world.translation[:] for source in sources]
        result.location = np.mean(places, axis=0)

    def transformed(self, read: Input, matrix: Floats) -> Input | None:
        """For a tool whose lengths and directions must go along when all is moved together."""
        return None

    def curves(self, settings: S, inputs: list[Input]) -> list[Polygon] | None:
        """The exact curves behind a curve result, for the surfaces that are made from it."""
        return None

    def own_data(self, recipe: Recipe) -> OwnData:
        return OwnData()

    def forget_source(self, recipe: Recipe, index: int) -> None:
        """Bring its own data in line, now that the source at this place in the list is gone."""

    def look_around(self, result: Result[S], depsgraph: bpy.types.Depsgraph) -> object:
        """Anything else that `build` depends on, which then finds it as the `surroundings`."""
        return None

    def keys_digest(self, result: Result[S]) -> str:
        """Of the shape keys or keyframes that a rebuild replaces; empty if there are none."""
        from ..bridge.shape_keys import motion_digest

        return motion_digest(result.data)

    def adopt_keys(self, result: Result[S]) -> None:
        """Note which keys an earlier release wrote, before the user can retime them."""

    def keys_own_transform(self, settings: S) -> bool:
        """If so it builds in the space of the result's location, and not in the result's own."""
        return False

    def unsteady_setting(self, settings: S) -> str | None:
        """The label of a setting in use that lets the topology change as the sources move."""
        return None

    @property
    def is_bakeable(self) -> bool:
        return not self.keys_other_objects

    def result(self, obj: bpy.types.Object | None) -> Result[S] | None:
        """The object as a result of this tool, if it is one."""
        found = result_of(obj)
        return Result(found.object, self) if found and found.tool.name == self.name else None


class SourcelessTool(LiveTool[S, None]):
    """One that builds from its settings alone, at the 3D cursor."""

    def read(
        self, source: bpy.types.Object, result: Result[S], depsgraph: bpy.types.Depsgraph
    ) -> None:
        return None

    def place(self, result: bpy.types.Object, sources: list[bpy.types.Object]) -> None:
        result.location = current().scene.cursor.location
        stand_free(result)


AnyTool: TypeAlias = LiveTool[Any, Any]
LIVE_TOOLS: dict[str, AnyTool] = {}
SHOWN_RESULT = "split_tweak_result"  # A member that the Recipe panel adds to the context.


def result_of(obj: bpy.types.Object | None) -> Result[Settings] | None:
    """None for an ordinary object, one converted to another type, and one of a newer release."""
    tool = tool_of(obj) if obj and is_result(obj) else None
    return Result(obj, tool) if obj and tool and obj.type == tool.result_type else None


def has_keyed_transform(obj: bpy.types.Object) -> bool:
    """Whether it is a result whose tool keys its transform."""
    result = result_of(obj)
    return bool(result and result.tool.keys_own_transform(result.settings))


def shown_result(context: Context) -> bpy.types.Object | None:
    """The one in whose recipe a button is, or else the active object."""
    return getattr(context, SHOWN_RESULT, context.object)


def tool_of(result: bpy.types.Object) -> AnyTool | None:
    recipe = recipe_of(result)
    return LIVE_TOOLS.get(recipe.tool) if recipe.format <= FORMAT else None


def stand_free(result: bpy.types.Object) -> None:
    """For a tool that builds in the result's own space."""
    recipe = recipe_of(result)
    recipe.stay_on_sources = False
    recipe.anchor = [float(row == column) for row in range(4) for column in range(4)]


def take_space_of(source: bpy.types.Object, result: bpy.types.Object) -> None:
    location, rotation, scale = source.matrix_world.decompose()
    result.location = location
    if min(map(abs, scale[:])) > 1e-6 * max(map(abs, scale[:])):
        result.rotation_euler, result.scale = rotation.to_euler(), scale
