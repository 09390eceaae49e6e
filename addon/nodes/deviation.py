"""The Deviation modifier: a heat map that is sampled at the vertices."""

from __future__ import annotations

from typing import cast

import bpy

from ..bridge.colours import ABOVE, BELOW, WITHIN, colour_material, linear
from .fields import (
    capture,
    cross,
    dot,
    length,
    most,
    on,
    placed,
    position,
    size,
    stored,
    unit,
    where,
)
from .graph import Group, Value, node, step, subgroup
from .library import COLOURS, DISTANCE


def deviation() -> bpy.types.NodeTree:
    about = (
        "A heat map of the distance from another object, sampled at the vertices. "
        "A peak inside a face goes unseen: Measure gives the guarantee"
    )
    with Group("Deviation", about) as group:
        geometry = group.input("Geometry", "GEOMETRY", "The mesh whose vertices are measured")
        reference = group.input("Reference", "OBJECT", "The mesh or cloud to measure from")
        group.panel("Sampled at Vertices Only")
        lengths = {"subtype": "DISTANCE", "min_value": 0}
        limit = group.setting("Limit", "FLOAT", "All within it is green", 0.01, **lengths)
        tip = "The distance of the strongest color. 0 for three times the limit"
        reach = group.setting("Range", "FLOAT", tip, 0, **lengths)
        tip = "Count distances behind the reference's faces as negative, and show them blue"
        signed = group.setting("Signed", "BOOLEAN", tip, False)
        tip = "Shows the colors in Material Preview and in renders"
        shown = colour_material("Deviation", COLOURS, glow=0.5)
        material = group.input("Material", "MATERIAL", tip, default_value=shown)

        step("The reference")
        other = node("ObjectInfo", {0: reference})
        target = node("RealizeInstances", {0: other["Geometry"]})[0]
        own = node("ObjectInfo", {0: node("SelfObject")[0]})["Transform"]
        step("The distance of each vertex, in the world's units")
        found, sign, is_valid = _distance(target, other["Transform"], _by(own, position()))
        mesh, distance = capture(geometry, distance=found * where(signed, sign, 1))
        step("Its color")
        colour = _colour(distance, limit, where(reach > limit, reach, 3 * limit))
        mesh = stored(stored(mesh, DISTANCE, distance), COLOURS, colour)
        mesh = node("SetMaterial", {0: mesh, "Material": material})[0]
        group.output(geometry=where(is_valid, mesh, geometry))
    return group.tree


def _by(matrix: Value, point: Value) -> Value:
    return node("FunctionNodeTransformPoint", {"Vector": point, "Transform": matrix})[0]


@subgroup("distance", "sign", "is_valid")
def _distance(target: Value, matrix: Value, point: Value) -> tuple[Value, Value, Value]:
    """From a point in the world to the target, which the matrix places there"""
    step("Does the matrix keep shapes?")
    x, y, z = (
        node("FunctionNodeTransformDirection", {"Direction": axis, "Transform": matrix})[0]
        for axis in ((1, 0, 0), (0, 1, 0), (0, 0, 1))
    )
    volume, scale = dot(cross(x, y), z), ((dot(x, x) + dot(y, y) + dot(z, z)) / 3) ** 0.5
    misfit = abs(length(x) - scale) + abs(length(y) - scale) + abs(length(z) - scale)
    is_even = misfit + (abs(dot(x, y)) + abs(dot(y, z)) + abs(dot(z, x))) / scale < 1e-5 * scale
    step("If so the point goes to the target, whose search tree Blender then keeps between edits")
    inverse = node("FunctionNodeInvertMatrix", {0: matrix})[0]
    target = where(is_even, target, placed(target, _by(matrix, position())))
    point = where(is_even, _by(inverse, point), point)
    step("The nearest face, or else edge, or else point")
    nearest = [
        node("Proximity", {0: target, "Sample Position": point}, target_element=kind)["Position"]
        for kind in ("FACES", "EDGES", "POINTS")
    ]
    has_faces, has_edges = (size(target, "MESH", which) > 0 for which in ("Face", "Edge"))
    offset = point - where(has_faces, nearest[0], where(has_edges, nearest[1], nearest[2]))
    step("The side: by the face that it is over, and else by the vertices")
    face, blend = (
        node(
            "SampleNearestSurface",
            {0: target, "Value": on(domain, node("InputNormal")[0]), "Sample Position": point},
            data_type="FLOAT_VECTOR",
        )[0]
        for domain in ("FACE", "POINT")
    )
    side = dot(offset, where(abs(dot(unit(offset), face)) > 0.99, face, blend))
    is_behind = side * where(is_even, 1, volume) < 0
    is_valid = size(target, "MESH") + size(target, "POINTCLOUD") > 0
    return length(offset) * where(is_even, scale, 1), 1 - 2 * is_behind, is_valid


@subgroup("color")
def _colour(distance: Value, limit: Value, reach: Value) -> Value:
    """One color within the limit, and a ramp on each side of it"""
    step("How far beyond")
    excess = (abs(distance) - limit) / most(reach - limit, 1e-12)
    step("The ramps")
    beyond = where(distance > 0, _ramp(ABOVE, excess), _ramp(BELOW, excess))
    return where(excess > 0, beyond, _ramp(WITHIN, excess))


def _ramp(codes: list[str], share: Value) -> Value:
    made = node("ShaderNodeValToRGB", {0: share})
    stops = cast(
        bpy.types.ColorRamp, cast(bpy.types.ShaderNodeValToRGB, made.made).color_ramp
    ).elements
    stops.remove(stops[1])
    for number, code in enumerate(codes):
        (stops.new(number / (len(codes) - 1)) if number else stops[0]).color = linear(code)
    return made[0]
