"""What a tool hands to the add-on, and what a folder of tools does."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import bpy

from ..bridge import props
from ..bridge.context import Context
from ..live.changes import Changes
from ..live.tool import AnyTool
from .generate import Generate
from .operators import Action

if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import IconItems

    from ...core.arrays import Floats


Colour: TypeAlias = tuple[float, float, float, float]


class Button(NamedTuple):
    operator: type[Action]
    icon: IconItems


class Stroke(NamedTuple):
    """Something to draw over the viewport: points, or lines from pairs of points."""

    kind: Literal["POINTS", "LINES"]
    points: Floats
    colour: Colour
    size: float = 2.0

    @classmethod
    def through(cls, points: Floats, closed: bool, colour: Colour, size: float = 2.0) -> Stroke:
        from ...core.geometry import chain

        return cls("LINES", points[chain(len(points), closed).ravel()], colour, size)


class Box(NamedTuple):
    """A rectangle on the viewport, in pixels."""

    left: float
    right: float
    bottom: float
    top: float
    colour: Colour


class Label(NamedTuple):
    text: str
    x: float
    y: float
    size: float


@dataclass(frozen=True, kw_only=True)
class Feature:
    classes: tuple[type, ...] = ()
    buttons: tuple[Button, ...] = ()
    live_tools: tuple[AnyTool, ...] = ()
    attached: tuple[props.Attached[Any], ...] = ()
    # Drawn under the buttons of its panel.
    panel_body: Callable[[bpy.types.UILayout, Context], None] | None = None
    overlay: Callable[[Context], Iterable[Stroke]] | None = None
    flat_overlay: Callable[[Context], Iterable[Box | Label]] | None = None
    on_change: Callable[[Changes], None] | None = None
    on_recipe_edit: Callable[[bpy.types.Object, Context], None] | None = None
    # Called when objects may have come to the scene or gone from it.
    on_census: Callable[[bpy.types.Scene], None] | None = None

    @classmethod
    def generating(
        cls,
        operator: type[Generate[Any]],
        *also: type,
        attached: tuple[props.Attached[Any], ...] = (),
    ) -> Feature:
        """The usual case: an operator that makes a live result, with its button."""
        return cls(
            classes=(*also, operator),
            buttons=(Button(operator, operator.tool.icon),),
            live_tools=(operator.tool,),
            attached=attached,
        )


class Subject(NamedTuple):
    """A folder of tools, which is a panel of the sidebar."""

    key: str
    title: str
    features: tuple[Feature, ...]
    starts_folded: bool = False

    @property
    def buttons(self) -> list[Button]:
        return [button for feature in self.features for button in feature.buttons]
