"""What Smooth Curve and Loft share: where their curves come from, and the rule for them."""

from __future__ import annotations

import math as numbers
from typing import NamedTuple

from ..bridge.marks import ATTRIBUTE, SHARP, THROUGH
from .fields import along, attribute, capture, dot, index, joined, length, position, unit
from .graph import Group, Number, Value, math, node, step, subgroup
from .library import OBJECT_INPUTS

UNEVEN = -2  # Stands for that rule among the softnesses, which end above it.
RULE_TIP = (
    "Soft is the cubic B-spline, Through Points the 4-point rule and Balanced Jarek's. "
    "Through Uneven Points never doubles back where points crowd"
)


def rule_items(softness: Value) -> dict[str, Number]:
    return {
        "Soft": 1,
        "Through Points": 0,
        "Balanced": 0.5,
        "Custom": softness,
        "Through Uneven Points": UNEVEN,
    }


def softness_input(group: Group, name: str) -> Value:
    tip = "For Custom. 0 is the 4-point rule, 0.5 Jarek's, 1 the cubic B-spline and 1.5 the quintic"
    return group.setting(name, "FLOAT", tip, 0.5, min_value=-1.9, max_value=5.9)


def levels_input(group: Group, name: str) -> Value:
    tip = "How often to split and tweak. Each level doubles the points"
    return group.setting(name, "INT", tip, 3, min_value=0, max_value=10)


def rule_inputs(group: Group) -> tuple[Value, Value]:
    """The softness, and the levels."""
    step("The rule")
    menu = group.input("Shape", "MENU", RULE_TIP, force_non_field=True)
    items = rule_items(softness_input(group, "Softness"))
    return group.choice(menu, items, "Balanced"), levels_input(group, "Levels")


class Points(NamedTuple):
    sharp: Value
    through: Value
    through_all: Value
    trim: Value


def point_inputs(group: Group) -> Points:
    group.panel("Points", is_open=False)
    chosen = group.input("Sharp", "BOOLEAN", "Points that stay corners, beside those marked so")
    angle = group.setting(
        "Corner Angle",
        "FLOAT",
        "A point is sharp where the polygon turns by this much or more. 180° for none",
        numbers.pi,
        subtype="ANGLE",
        min_value=0,
        max_value=numbers.pi,
    )
    through_all = group.setting(
        "Through All", "BOOLEAN", "Pass through every control point, by any rule", False
    )
    trim = group.setting(
        "Trim Ends", "BOOLEAN", "Drop the first and last span of open curves, as the paper", False
    )
    step("Marks")
    mark = attribute(ATTRIBUTE, "INT")
    sharp = chosen | mark.equals(SHARP) | _turns_by(angle)
    return Points(sharp, through_all | mark.equals(THROUGH), through_all, trim)


@subgroup("sharp")
def _turns_by(angle: Value) -> Value:
    """Whether the polygon turns by the angle or more at a point"""
    step("The edges before and after")
    onward = unit(along(position(), 1) - position())
    cosine = dot(along(onward, -1), onward)
    step("Compare")
    return (cosine < math("COSINE", angle) + 1e-6) & (angle < numbers.pi - 1e-4)


def edge_length() -> Value:
    return length(along(position(), 1) - position())


@subgroup("curves")
def as_curves(geometry: Value) -> Value:
    """Curves, and the loose and border edges of meshes, in the order of their instances"""
    step("All in one")
    geometry, order = capture(geometry, "INSTANCE", order=index() + 1)
    parts = node("SeparateComponents", {0: node("RealizeInstances", {0: geometry})[0]})
    step("Edges become curves")
    is_line = node("InputMeshEdgeNeighbors")[0] < 2
    lines = node("MeshToCurve", {0: parts["Mesh"], "Selection": is_line})[0]
    step("A lone vertex of another object is a tip")
    is_tip = node("InputMeshVertexNeighbors")[0].equals(0) & (order > 0)
    dots = node("MeshToPoints", {0: parts["Mesh"], "Selection": is_tip})[0]
    tips = node("PointsToCurves", {0: dots, "Curve Group ID": index()})[0]
    inputs = {0: joined(parts["Curve"], lines, tips), "Sort Weight": order}
    return node("SortElements", inputs, domain="CURVE")[0]


def source_inputs(group: Group, is_open: bool) -> Value:
    """The curves of a collection and of single objects, where they lie in the scene."""
    group.panel("Sources", is_open)
    collection = group.input("Collection", "COLLECTION", "Its curves and mesh edges are used too")
    by_name = group.setting(
        "By Name", "BOOLEAN", "Take its objects by name, and not as they were added to it", True
    )
    group.panel("Source Objects", is_open=False)
    objects = [
        group.input(name, "OBJECT", "Its curves and mesh edges are used too, in this order")
        for name in OBJECT_INPUTS
    ]
    step("Other objects")
    members = node(
        "CollectionInfo", {0: collection, "Separate Children": by_name}, transform_space="RELATIVE"
    )
    return joined(
        members[0], *(_eight_objects(*objects[n : n + 8]) for n in range(0, len(objects), 8))
    )


@subgroup("instances")
def _eight_objects(
    a: Value, b: Value, c: Value, d: Value, e: Value, f: Value, g: Value, h: Value
) -> Value:
    """Each as an instance, where it lies"""
    step("In order")
    infos = [
        node("ObjectInfo", {0: own, "As Instance": True}, transform_space="RELATIVE")
        for own in (a, b, c, d, e, f, g, h)
    ]
    return joined(*(own["Geometry"] for own in infos))


def is_uneven(softness: Value) -> Value:
    return softness.equals(UNEVEN).named("For uneven points")
