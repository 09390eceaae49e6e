"""Lengths as text in the scene's units, with intervals rounded outward."""

from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

import bpy

# Blender's own formatting ignores the unit that the scene has chosen, and rounds to nearest.
_UNITS = {
    "METRIC": {
        "KILOMETERS": ("km", 1e3),
        "METERS": ("m", 1.0),
        "CENTIMETERS": ("cm", 1e-2),
        "MILLIMETERS": ("mm", 1e-3),
        "MICROMETERS": ("µm", 1e-6),
    },
    "IMPERIAL": {
        "MILES": ("mi", 1609.344),
        "FEET": ("ft", 0.3048),
        "INCHES": ("in", 0.0254),
        "THOU": ("thou", 2.54e-5),
    },
}
METRES = {symbol: size for units in _UNITS.values() for symbol, size in units.values()} | {
    "um": 1e-6,
    "usft": 1200 / 3937,  # The US survey foot.
}


def length_text(value: float, scene: bpy.types.Scene | None = None, digits: int = 4) -> str:
    """Without a scene, the bare number."""
    symbol, size = unit_for(scene, value)
    return f"{_rounded(value / size, digits, ROUND_HALF_EVEN)} {symbol}".rstrip()


def interval_text(
    lower: float, upper: float, scene: bpy.types.Scene | None = None, digits: int = 6
) -> str:
    symbol, size = unit_for(scene, upper)
    low, high = (
        _rounded(lower / size, digits, ROUND_FLOOR),
        _rounded(upper / size, digits, ROUND_CEILING),
    )
    return f"{low} to {high} {symbol}".rstrip()


def bound_text(upper: float, scene: bpy.types.Scene | None = None) -> str:
    symbol, size = unit_for(scene, upper)
    return f"{_rounded(upper / size, 3, ROUND_CEILING)} {symbol}".rstrip()


def unit_for(scene: bpy.types.Scene | None, value: float) -> tuple[str, float]:
    """The symbol, and its length in Blender units."""
    settings = scene.unit_settings if scene else None
    if not settings or settings.system not in _UNITS:
        return "", 1.0
    units = _UNITS[settings.system]
    fitting = [unit for unit in units.values() if unit[1] <= abs(value) * settings.scale_length]
    adaptive = fitting[0] if fitting else list(units.values())[-1]
    symbol, metres = units.get(settings.length_unit, adaptive)
    return symbol, metres / settings.scale_length


def _rounded(value: float, digits: int, rounding: str) -> str:
    return f"{float(Context(digits, rounding).create_decimal(value)):.{max(digits, 6)}g}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"
