"""What a module in `tools` hands to the add-on."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from ...core.arrays import Floats
from ..live.tool import LiveTool

Colour = tuple[float, float, float, float]


@dataclass(frozen=True)
class Button:
    panel: str  # A key of `ui.sidebar.PANELS`.
    operator: Any
    icon: str


@dataclass(frozen=True)
class Stroke:
    """Something to draw over the viewport: points, or lines from pairs of points."""

    kind: str  # POINTS or LINES
    points: Floats
    colour: Colour
    size: float = 2.0


@dataclass(frozen=True)
class Feature:
    classes: tuple[type, ...]
    buttons: tuple[Button, ...] = ()
    live_tools: tuple[LiveTool, ...] = ()
    # Drawn under the buttons of the named panel, from (layout, context).
    panel_body: tuple[str, Callable[[Any, Any], None]] | None = None
    overlay: Callable[[Any], Iterable[Stroke]] | None = None
    # (Blender type, attribute, property group)
    attachments: tuple[tuple[type, str, type], ...] = ()
    on_change: Callable[[set[int] | None], None] | None = None

    @classmethod
    def of_live_tools(
        cls, panel: str, *operators: Any, also: tuple[type, ...] = (), **more: Any
    ) -> "Feature":
        """The usual case: operators that each make a live result, with a button each."""
        buttons = tuple(Button(panel, operator, operator.tool.icon) for operator in operators)
        return cls(
            (*also, *operators), buttons, tuple(operator.tool for operator in operators), **more
        )
