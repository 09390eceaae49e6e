"""Blender's nodes as functions."""

from __future__ import annotations

from typing import Any, cast

import bpy

from .graph import Given, Number, Value, kind_of, math, node


def _data(*values: Given) -> str:
    return {"VECTOR": "FLOAT_VECTOR", "RGBA": "FLOAT_COLOR"}.get(kind := kind_of(*values), kind)


def position() -> Value:
    return node("InputPosition")[0]


def index() -> Value:
    return node("InputIndex")[0]


def attribute(name: str, kind: str = "FLOAT") -> Value:
    return node("InputNamedAttribute", {"Name": name}, data_type=kind)[0]


def has_attribute(geometry: Value, name: str) -> Value:
    return sample(geometry, node("InputNamedAttribute", {"Name": name})["Exists"], 0)


def where(condition: Value, then: Given, otherwise: Given) -> Value:
    """For geometry, only the side that is chosen is computed."""
    inputs = {"Switch": condition, "True": then, "False": otherwise}
    return node("Switch", inputs, input_type=kind_of(then, otherwise))[0]


def least(a: Number, b: Number) -> Value:
    return math("MINIMUM", a, b)


def most(a: Number, b: Number) -> Value:
    return math("MAXIMUM", a, b)


def clipped(value: Value, low: Number, high: Number) -> Value:
    return least(most(value, low), high)


def rounded(value: Value) -> Value:
    return math("ROUND", value)


def vector(x: Number = 0, y: Number = 0, z: Number = 0) -> Value:
    return node("ShaderNodeCombineXYZ", {0: x, 1: y, 2: z})[0]


def xyz(value: Value) -> tuple[Value, Value, Value]:
    parts = node("ShaderNodeSeparateXYZ", {0: value})
    return parts[0], parts[1], parts[2]


def length(value: Value) -> Value:
    return math("LENGTH", value)


def unit(value: Value) -> Value:
    return math("NORMALIZE", value)


def dot(a: Value, b: Given) -> Value:
    return math("DOT_PRODUCT", a, b)


def cross(a: Value, b: Value) -> Value:
    return math("CROSS_PRODUCT", a, b)


def perpendicular(direction: Value) -> Value:
    """As near to +Z as can be, or else to +Y."""
    up = where(abs(xyz(direction)[2]) > 1 - 1e-6, (0, 1, 0), (0, 0, 1))
    return unit(up - direction * dot(up, direction))


def at(value: Value, number: Value) -> Value:
    """The value that another point has."""
    return node("FieldAtIndex", {"Value": value, "Index": number}, data_type=_data(value))[0]


def on(domain: str, value: Value) -> Value:
    """Evaluated there, and averaged for where it is used."""
    return node("FieldOnDomain", {0: value}, data_type=_data(value), domain=domain)[0]


def sample(geometry: Value, value: Value, number: Number, domain: str = "POINT") -> Value:
    """The value that an element of another geometry has; 0 if there is no such element."""
    inputs = {"Geometry": geometry, "Value": value, "Index": number}
    return node("SampleIndex", inputs, data_type=_data(value), domain=domain)[0]


def summed(value: Value, group: Number = 0, which: str = "Total") -> Value:
    """Over the points of a group: the "Total", or the "Trailing" sum of those before."""
    inputs = {"Value": value, "Group ID|Group Index": group}
    return node("AccumulateField", inputs, data_type=_data(value))[which]


def statistic(which: str, geometry: Value, value: Value, domain: str = "POINT") -> Value:
    inputs = {"Geometry": geometry, "Attribute": value}
    kind = "FLOAT_VECTOR" if kind_of(value) == "VECTOR" else "FLOAT"
    return node("AttributeStatistic", inputs, data_type=kind, domain=domain)[which]


def size(geometry: Value, component: str, which: str = "Point") -> Value:
    return node("AttributeDomainSize", {0: geometry}, component=component)[f"{which} Count"]


def capture(geometry: Value, domain: str = "POINT", **values: Value) -> list[Value]:
    """The geometry, and then the values as they are on it now, whatever becomes of it."""
    made = node("CaptureAttribute", {"Geometry": geometry}, domain=domain)
    names = [name.replace("_", " ").title() for name in values]
    items = cast(bpy.types.GeometryNodeCaptureAttribute, made.made).capture_items
    for name, value in zip(names, values.values(), strict=True):
        items.new(cast(Any, kind_of(value)), name)
    made.feed(dict(zip(names, values.values(), strict=True)))
    return [made["Geometry"], *(made[name] for name in names)]


def stored(
    geometry: Value, name: str, value: Value, domain: str = "POINT", kind: str = ""
) -> Value:
    inputs: dict[str, Given] = {"Geometry": geometry, "Name": name, "Value": value}
    return node("StoreNamedAttribute", inputs, data_type=kind or _data(value), domain=domain)[0]


def placed(geometry: Value, places: Value, selection: Value | None = None) -> Value:
    return node("SetPosition", {0: geometry, "Position": places, "Selection": selection})[0]


def moved(geometry: Value, offset: Value) -> Value:
    return node("SetPosition", {0: geometry, "Offset": offset})[0]


def joined(*parts: Value) -> Value:
    made = node("JoinGeometry")
    for part in reversed(parts):  # Each link goes on top of those before it.
        made.feed({0: part})
    return made[0]


def parted(geometry: Value, selection: Value, domain: str = "POINT") -> tuple[Value, Value]:
    """What is selected, and the rest."""
    made = node("SeparateGeometry", {0: geometry, "Selection": selection}, domain=domain)
    return made[0], made[1]


def place_in_curve() -> Value:
    return node("SplineParameter")["Index"]


def point_count() -> Value:
    return node("SplineLength")["Point Count"]


def is_cyclic() -> Value:
    return node("InputSplineCyclic")[0]


def closed_if(curves: Value, closed: Value) -> Value:
    return node("SetSplineCyclic", {0: curves, "Cyclic": closed})[0]


def as_type(curves: Value, kind: str, selection: Value | None = None) -> Value:
    return node("CurveSplineType", {0: curves, "Selection": selection}, spline_type=kind)[0]


def along(value: Value, steps: Number) -> Value:
    """The value that many points further along the curve; past its end, the point's own."""
    other = node("OffsetPointInCurve", {"Offset": steps})
    return at(value, where(other["Is Valid Offset"], other["Point Index"], index()))


def is_inner() -> Value:
    """Whether a point has two neighbours."""
    return is_cyclic() | ~node("CurveEndpointSelection")[0]
