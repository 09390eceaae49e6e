"""The properties of an element, with those that it inherits, and what their values mean."""

import math
import re
from contextlib import suppress
from typing import TypeAlias
from xml.etree.ElementTree import Element

import numpy as np
import svgelements
import tinycss2
from tinycss2.color3 import parse_color

from ....core.arrays import Floats
from .document import Document, Style, tag_of

Colour: TypeAlias = tuple[float, float, float]

PIXEL = 0.0254 / 96
_PIXELS = {
    "px": 1,
    "in": 96,
    "cm": 96 / 2.54,
    "mm": 96 / 25.4,
    "q": 24 / 25.4,
    "pt": 4 / 3,
    "pc": 16,
}
INITIAL: Style = {
    "fill": "black",
    "fill-rule": "nonzero",
    "fill-opacity": "1",
    "clip-rule": "nonzero",
    "color": "black",
    "visibility": "visible",
    "font-size": "16",
    "stroke": "none",
    "stroke-width": "1",
    "stroke-opacity": "1",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
    "stroke-miterlimit": "4",
    "stroke-dasharray": "none",
    **dict.fromkeys(("marker", "marker-start", "marker-mid", "marker-end"), "none"),
}
_VARIABLE = re.compile(r"var\(\s*(--[\w-]+)\s*(?:,((?:[^()]|\([^()]*\))*))?\)")
_RELATIVE_SHIFT = re.compile(r"translate([xy]?)\(([^)]*(?:%|em|ex)[^)]*)\)", re.I)
_GREY = 0.5, 0.5, 0.5


def style_of(document: Document, element: Element, parent: Style) -> Style:
    style = {
        name: value for name, value in parent.items() if name in INITIAL or name.startswith("--")
    }
    declared = document.declared_for(element)
    style |= {name: value for name, value in declared if name.startswith("--")}
    for name, written in declared:
        value = _with_variables(written, style)
        if value.lower() == "inherit":
            style |= {name: parent[name]} if name in parent else {}
        elif value and (name not in ("fill", "stroke") or _is_paint(value)):
            style[name] = value
    above = float(parent["font-size"])
    style["font-size"] = str(length_of(style["font-size"], above, above, above))
    return style


def inherited_style(document: Document, element: Element) -> Style:
    """From its own ancestors, and not from where it is used."""
    parent = document.parents.get(element)
    return style_of(
        document, element, INITIAL if parent is None else inherited_style(document, parent)
    )


def length_of(text: str | None, whole: float, font: float = 16, default: float = 0) -> float:
    """In user units. A percentage is of the `whole`."""
    with suppress(ValueError):
        if text and math.isfinite(value := float(text)):
            return value
    token = tinycss2.parse_one_component_value(text or "")
    if token.type == "percentage":
        return float(token.value) * whole / 100
    units = _PIXELS | {"em": font, "rem": 16, "ex": font / 2}
    is_known = token.type == "dimension" and token.lower_unit in units
    return float(token.value) * units[token.lower_unit] if is_known else default


def matrix_of(text: str, viewport: Floats, font: float) -> Floats:
    """(3, 3). A transform that cannot be read counts as none, as in a browser."""

    def in_user_units(shift: re.Match[str]) -> str:
        words = shift[2].replace(",", " ").split()
        words = ["0", *words] if shift[1].lower() == "y" else [*words, "0"]
        x, y = (length_of(word, side, font) for word, side in zip(words, viewport, strict=False))
        return f"translate({x:.17g},{y:.17g})"

    with suppress(ValueError, IndexError, TypeError):
        own = svgelements.Matrix(_RELATIVE_SHIFT.sub(in_user_units, text)).render(ppi=96)
        return np.array([[own.a, own.c, own.e], [own.b, own.d, own.f], [0, 0, 1]], float)
    return np.eye(3)


def colour_of(document: Document, style: Style, which: str) -> Colour | None:
    """Of its "fill" or its "stroke", if that leaves any paint. A gradient has its first colour."""
    value = style[which]
    if length_of(style[f"{which}-opacity"], 1, default=1) <= 0:
        return None
    if value.lower().startswith("url("):
        if (server := document.named_by(value)) is not None:
            stops = [inherited_style(document, own) for own in server if tag_of(own) == "stop"]
            return (_plain(stops[0].get("stop-color", "black")) if stops else None) or _GREY
        value = value.partition(")")[2].strip() or "none"
    return _plain(style["color"] if value.lower() == "currentcolor" else value)


def _with_variables(text: str, style: Style) -> str:
    return _VARIABLE.sub(lambda own: style.get(own[1], own[2] or "inherit"), text).strip()


def _plain(value: str) -> Colour | None:
    found = parse_color(value)
    if not isinstance(found, tuple):
        return None if value.lower() == "none" else _GREY
    red, green, blue = (min(max(float(own), 0.0), 1.0) for own in found[:3])
    return (red, green, blue) if found[3] > 0 else None


def _is_paint(value: str) -> bool:
    """Any function is, such as `url` or a kind of colour that the library lacks."""
    return (
        "(" in value
        or value.lower() == "none"
        or parse_color(value) is not None
        or bool(re.fullmatch(r"#([0-9a-f]{4}){1,2}", value, re.I))
    )
