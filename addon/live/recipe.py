"""The stored form of a result. docs/file-format.md describes it; a change needs a migration."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import cast, dataclass_transform

import bpy

from ..bridge import props
from ..bridge.context import Context, typed
from ..bridge.objects import is_deleted
from ..bridge.written import forget_written
from .dependencies import release

FORMAT = 2
# A line of `Recipe.figures` that begins so is a warning.
_WARNING = "Warning: "

# Each is called with a result whose recipe has been edited.
edit_listeners: list[Callable[[bpy.types.Object, Context], None]] = []
_quiet_depth = 0


@contextmanager
def quietly() -> Iterator[None]:
    """Recipes can be changed in here without setting off rebuilds."""
    global _quiet_depth
    _quiet_depth += 1
    try:
        yield
    finally:
        _quiet_depth -= 1


def is_quiet() -> bool:
    return _quiet_depth > 0


def edited(part: bpy.types.bpy_struct, context: bpy.types.Context) -> None:
    """The `update` of everything in a recipe that the result depends on."""
    if isinstance(part.id_data, bpy.types.Object):
        announce_edit(part.id_data, typed(context))


def announce_edit(obj: bpy.types.Object, context: Context) -> None:
    for listener in edit_listeners:
        listener(obj, context)


@dataclass_transform(kw_only_default=True)
class Settings(props.Properties):
    """A live tool's settings: the arguments of its operator, and a part of each result's recipe.

    An instance holds just the values that it was given. The order of the settings, with those of
    the last base first, is part of the digests in stored files.
    """

    def __init__(self, **given: object) -> None:
        vars(self).update(given)

    @classmethod
    def values_of(cls, stored: Settings) -> list[object]:
        """For a digest, which a new setting must leave as it was while it is not in use."""
        values = {name: getattr(stored, name) for name in cls.declared}
        released = [values[name] for name, own in cls.declared.items() if own.absent is None]
        added = [
            (name, values[name])
            for name, own in cls.declared.items()
            if own.absent not in (None, values[name])
        ]
        return [*released, *added]

    @classmethod
    def as_property_group(cls, name: str) -> type[bpy.types.PropertyGroup]:
        stored = type(name, (props.Properties, bpy.types.PropertyGroup), {})
        live = {
            key: own._replace(
                arguments=own.arguments
                | {"update": edited}
                | ({} if own.absent is None else {"default": own.absent})
            )
            for key, own in cls.declared.items()
        }
        cast(type[props.Properties], stored).declare(live)
        return stored


def _stay_toggled(recipe: Recipe, context: bpy.types.Context) -> None:
    recipe.anchor_here()
    edited(recipe, context)


def _carrying_toggled(recipe: Recipe, context: bpy.types.Context) -> None:
    recipe.carrying = ""
    edited(recipe, context)


class Source(props.Properties, bpy.types.PropertyGroup):
    """`name` is the object's last known one, for when it is gone."""

    object: bpy.types.Object | None = props.an_object("Source", update=edited)


class Recipe(props.Properties, bpy.types.PropertyGroup):
    """Each live tool attaches its settings under its name, and any other data that it keeps."""

    format: int = props.integer()
    tool: str = props.text()
    sources: props.Entries[Source] = props.entries(Source)
    target: bpy.types.Object | None = props.an_object(
        "Target", "A mesh that the result is laid on", update=edited
    )
    live: bool = props.switch(
        "Live", "Rebuild whenever a source changes. Press to pause", True, update=edited
    )
    stay_on_sources: bool = props.switch(
        "Stay on Sources",
        "Keep the result where its sources are. Turn off to move it aside",
        True,
        update=_stay_toggled,
    )
    moves_once: bool = props.switch(
        "Move with Sources",
        "When it is moved together with its sources, or by their parent, do not move it twice",
        update=_carrying_toggled,
    )
    reads_modifiers: bool = props.switch(
        "Use Modifiers",
        "Read the curves that Geometry Nodes, Mirror, Array and rigs make of the sources",
        update=edited,
    )
    anchor: Sequence[float] = props.vector(default=[0] * 16)
    carrying: str = props.text()  # What `carrying.py` last saw.
    problem: str = props.text()
    render_problem: str = props.text()
    figures: str = props.text()
    flaws: str = props.text()  # JSON: places in its own space where it crosses itself.
    idle: str = props.text()  # The names of the settings that do nothing to this result.
    gave_way: bool = props.switch()  # A bake has taken its place in renders.
    baked_from: bpy.types.Object | None = props.an_object()

    @property
    def is_carried(self) -> bool:
        return self.moves_once and not self.stay_on_sources

    def anchor_here(self) -> None:
        """Where the result is now, it lies on its sources."""
        matrix = cast(bpy.types.Object, self.id_data).matrix_world
        self.anchor = [matrix[row][column] for row in range(4) for column in range(4)]
        self.carrying = ""

    @property
    def settings(self) -> Settings:
        return getattr(self, self.tool)

    @property
    def source_objects(self) -> list[bpy.types.Object]:
        """Those that still exist."""
        return [source.object for source in self.sources if source.object]

    @property
    def followed(self) -> list[bpy.types.Object]:
        """Its sources and its target."""
        return [*self.source_objects, *filter(None, [self.target])]

    @property
    def figure_lines(self) -> list[str]:
        return [line for line in self.figures.splitlines() if not line.startswith(_WARNING)]

    @property
    def warnings(self) -> list[str]:
        lines = self.figures.splitlines()
        return [line.removeprefix(_WARNING) for line in lines if line.startswith(_WARNING)]

    def note(self, figures: Iterable[str], warnings: Iterable[str] = ()) -> None:
        self.figures = "\n".join([*figures, *(_WARNING + warning for warning in warnings)])

    def add_source(self, source: bpy.types.Object) -> None:
        entry = self.sources.add()
        entry.name, entry.object = source.name, source


CLASSES = (Source, Recipe)
RECIPE = props.Attached(bpy.types.Object, "split_tweak", props.group(Recipe))


def recipe_of(obj: bpy.types.Object) -> Recipe:
    return RECIPE.of(obj)


def is_result(obj: bpy.types.Object | None) -> bool:
    return obj is not None and RECIPE.is_set(obj) and bool(recipe_of(obj).tool)


def results(objects: Iterable[bpy.types.Object | None] | None = None) -> list[bpy.types.Object]:
    """Those of the objects, by default all, that carry a recipe."""
    return [o for o in (bpy.data.objects if objects is None else objects) if o and is_result(o)]


def baked_from(obj: bpy.types.Object | None) -> bpy.types.Object | None:
    """The result that this is a bake of, while that lives."""
    source = recipe_of(obj).baked_from if obj and RECIPE.is_set(obj) else None
    return source if is_result(source) and not is_deleted(source) else None


def bakes_of(result: bpy.types.Object) -> list[bpy.types.Object]:
    return [obj for obj in bpy.data.objects if baked_from(obj) == result and not is_deleted(obj)]


def upstream(result: bpy.types.Object) -> list[bpy.types.Object]:
    """What it follows, what those follow, and so on."""
    found = [result]
    for obj in found:
        found += (
            [s for s in dict.fromkeys(recipe_of(obj).followed) if s not in found]
            if is_result(obj)
            else ()
        )
    return found[1:]


def drop_recipe(obj: bpy.types.Object) -> None:
    RECIPE.unset(obj)
    release(obj)
    if isinstance(obj.data, bpy.types.Mesh | bpy.types.Curve) and obj.data.users == 1:
        forget_written(obj.data)
