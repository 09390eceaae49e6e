"""Blender properties that a type checker can see.

Blender wants `levels: IntProperty(...)`, a call in the place of a type. On a `Properties` class one
writes `levels: int = props.integer(...)`, which is turned into that when the class is made.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import (
    Any,
    ClassVar,
    Generic,
    NamedTuple,
    Protocol,
    TypeAlias,
    TypedDict,
    TypeVar,
    Unpack,
    cast,
)

import bpy

T = TypeVar("T")
Group = TypeVar("Group")
Group_co = TypeVar("Group_co", covariant=True)
# Identifier, label and tooltip; then perhaps an icon, and the number that files store.
Item: TypeAlias = tuple[str, str, str] | tuple[str, str, str, int] | tuple[str, str, str, str, int]


class Options(TypedDict, total=False):
    animatable: bool  # Not unless it is asked for: a keyed setting must not change the faces.
    absent: bool | int | float | str  # For a new setting: its value in a recipe from before it.
    hidden: bool  # From the redo panel and from presets.
    update: Callable[[Any, bpy.types.Context], None]
    get: Callable[[Any], bool]
    set: Callable[[Any, bool], None]
    subtype: str
    min: float
    max: float
    soft_min: float
    soft_max: float
    step: float
    precision: int


class Declared(NamedTuple):
    kind: str  # The name of a function of `bpy.props`.
    arguments: dict[str, object]
    absent: object = None

    @property
    def is_animatable(self) -> bool:
        return self.arguments["options"] == {"ANIMATABLE"}

    @property
    def is_shown(self) -> bool:
        return "SKIP_SAVE" not in cast(set[str], self.arguments["options"])

    def for_blender(self) -> object:
        return getattr(bpy.props, self.kind)(**self.arguments)


class Properties:
    """A base for operators and property groups, and for groups of settings that they share."""

    declared: ClassVar[dict[str, Declared]]  # With those of its bases, which come first.

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        own = {name: value for name, value in vars(cls).items() if isinstance(value, Declared)}
        for name in own:
            delattr(cls, name)
        cls.declared = {}
        for base in reversed(cls.__mro__[1:]):
            cls.declared |= vars(base).get("declared", {})
        cls.declare(own)

    @classmethod
    def declare(cls, more: Mapping[str, Declared]) -> None:
        cls.declared |= more
        cls.__annotations__ = {name: own.for_blender() for name, own in cls.declared.items()}


Properties.__annotations__ = {}  # Blender would take those of a base for properties too.


class Attached(Generic[T]):
    """A property that is added to a type of Blender's, or of ours, while the add-on is on."""

    def __init__(self, owner: type[bpy.types.bpy_struct], name: str, declaration: T) -> None:
        self.owner, self.name, self.declared = owner, name, cast(Declared, declaration)

    def of(self, holder: bpy.types.bpy_struct) -> T:
        return cast(T, getattr(holder, self.name))

    def set(self, holder: bpy.types.bpy_struct, value: T) -> None:
        setattr(holder, self.name, value)

    def is_set(self, holder: bpy.types.bpy_struct) -> bool:
        """Merely reading a group would create it."""
        return holder.is_property_set(self.name)

    def unset(self, holder: bpy.types.bpy_struct) -> None:
        holder.property_unset(self.name)


class Entries(Protocol[Group_co]):
    def add(self) -> Group_co: ...
    def clear(self) -> None: ...
    def remove(self, index: int, /) -> None: ...
    def move(self, index: int, to: int, /) -> None: ...
    def __getitem__(self, index: int, /) -> Group_co: ...
    def __iter__(self) -> Iterator[Group_co]: ...
    def __len__(self) -> int: ...


def switch(name: str = "", tip: str = "", default: bool = False, **more: Unpack[Options]) -> bool:
    return _declared("BoolProperty", name, tip, more, default=default)


def integer(name: str = "", tip: str = "", default: int = 0, **more: Unpack[Options]) -> int:
    return _declared("IntProperty", name, tip, more, default=default)


def number(name: str = "", tip: str = "", default: float = 0, **more: Unpack[Options]) -> float:
    return _declared("FloatProperty", name, tip, more, default=default)


def length(name: str, tip: str, default: float = 0, **more: Unpack[Options]) -> float:
    return _declared("FloatProperty", name, tip, more, default=default, subtype="DISTANCE")


def angle(name: str, tip: str, default: float = 0, **more: Unpack[Options]) -> float:
    return _declared("FloatProperty", name, tip, more, default=default, subtype="ANGLE")


def vector(
    name: str = "", tip: str = "", default: Sequence[float] = (0, 0, 0), **more: Unpack[Options]
) -> Sequence[float]:
    return _declared("FloatVectorProperty", name, tip, more, default=default, size=len(default))


def text(name: str = "", tip: str = "", default: str = "", **more: Unpack[Options]) -> str:
    return _declared("StringProperty", name, tip, more, default=default)


def choice(
    name: str, tip: str, items: Iterable[Item], default: str | None = None, **more: Unpack[Options]
) -> str:
    """By default the first item."""
    listed = tuple(items)
    return _declared("EnumProperty", name, tip, more, items=listed, default=default or listed[0][0])


def an_object(name: str = "", tip: str = "", **more: Unpack[Options]) -> bpy.types.Object | None:
    return _declared("PointerProperty", name, tip, more, type=bpy.types.Object)


def group(kind: type[Group]) -> Group:
    return _declared("PointerProperty", "", "", {}, type=kind)


def entries(kind: type[Group], **more: Unpack[Options]) -> Entries[Group]:
    return _declared("CollectionProperty", "", "", more, type=kind)


def _declared(kind: str, name: str, tip: str, more: Options, **own: object) -> Any:
    """Typed as its value, which is what an instance has in its place."""
    arguments: dict[str, object] = {**more, **own, "description": tip}
    options = {"ANIMATABLE"} if arguments.pop("animatable", False) else set()
    if arguments.pop("hidden", False):
        options |= {"HIDDEN", "SKIP_SAVE"}
    if "get" in arguments:  # It only shows another one.
        options |= {"SKIP_SAVE"}
    if arguments.get("subtype") == "FILE_PATH" and bpy.app.version >= (4, 5):
        options |= {"PATH_SUPPORTS_BLEND_RELATIVE"}
    arguments["options"] = options
    absent = arguments.pop("absent", None)
    return Declared(kind, (arguments | {"name": name}) if name else arguments, absent)
