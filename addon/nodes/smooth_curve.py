"""The Smooth Curve modifier."""

from __future__ import annotations

import bpy

from ..bridge.marks import ATTRIBUTE
from .fields import (
    as_type,
    attribute,
    capture,
    has_attribute,
    index,
    joined,
    most,
    on,
    placed,
    position,
    sample,
    size,
    stored,
    vector,
    where,
    xyz,
)
from .graph import Group, Value, node, step, subgroup
from .rule import refine
from .sources import as_curves, edge_length, is_uneven, point_inputs, rule_inputs, source_inputs


def smooth_curve() -> bpy.types.NodeTree:
    about = "A smooth curve from control points or mesh edges, by splitting and tweaking them"
    with Group("Smooth Curve", about) as group:
        geometry = group.input("Geometry", "GEOMETRY", "Curves, or loose and border edges")
        softness, levels = rule_inputs(group)
        points = point_inputs(group)
        snap = group.setting("Exact Points", "BOOLEAN", "Put each point on the limit curve", False)
        others = source_inputs(group, is_open=False)
        group.panel("Mesh", is_open=False)
        radius = group.setting(
            "Tube Radius",
            "FLOAT",
            "Make tubes, whose radius is this times the curve's. 0 for none",
            0,
            subtype="DISTANCE",
            min_value=0,
        )
        sides = group.setting("Sides", "INT", "Round a tube", 12, min_value=3, max_value=512)
        caps = group.setting("Caps", "BOOLEAN", "Close the ends of tubes", False)
        material = group.input("Material", "MATERIAL", "Of the tubes")
        as_edges = group.setting(
            "As Edges", "BOOLEAN", "Give mesh edges, as it does for a mesh, and not curves", False
        )

        step("The control polygons")
        polygons = as_type(as_curves(joined(geometry, others)), "POLY")
        polygons, gap, sharp = capture(polygons, gap=edge_length(), sharp=points.sharp)

        def refined(curves: Value) -> Value:
            rule = levels, softness, is_uneven(softness), gap
            return refine(curves, *rule, sharp, points.through, points.trim, snap)

        step("Split and tweak")
        curves = refined(polygons)
        step("Radius and tilt follow the same rule, as the X and Y of a copy")
        copy = refined(placed(polygons, vector(attribute("radius"), attribute("tilt"))))
        radii, tilts, _ = xyz(sample(copy, position(), index()))
        for name, values in (("radius", most(radii, 0)), ("tilt", tilts)):
            curves = where(has_attribute(polygons, name), stored(curves, name, values), curves)
        unmarked = node("RemoveAttribute", {0: curves, "Name": ATTRIBUTE})[0]
        curves = where(has_attribute(polygons, ATTRIBUTE), unmarked, curves)

        step("Curves, edges or tubes")
        edges = node("CurveToMesh", {0: curves})[0]
        is_end = node("InputMeshVertexNeighbors")[0].equals(1)
        branched = node("MergeByDistance", {0: edges, "Selection": is_end, "Distance": 1e-6})[0]
        lines = where(size(geometry, "MESH") > 0, branched, where(as_edges, edges, curves))
        group.output(
            geometry=where(radius > 0, _tubes(curves, radius, sides, caps, material), lines)
        )
    return group.tree


@subgroup("mesh")
def _tubes(curves: Value, radius: Value, sides: Value, caps: Value, material: Value) -> Value:
    """A round tube along each curve"""
    step("A circle along the curves")
    circle = node("CurvePrimitiveCircle", {"Resolution": sides, "Radius": radius})[0]
    curves, u = capture(curves, u=node("SplineParameter")["Factor"])
    circle, v = capture(circle, v=node("SplineParameter")["Factor"])
    tubes = node("CurveToMesh", {0: curves, "Profile Curve": circle, "Fill Caps": caps})
    if "Scale" in tubes.made.inputs:  # Before Blender 4.5 the radius counts by itself.
        tubes.feed({"Scale": where(has_attribute(curves, "radius"), attribute("radius"), 1)})
    step("UVs. In a face across a seam, 0 stands for 1")
    u, v = (own + (own.equals(0) & (on("FACE", own) > 0.26)) for own in (u, v))
    mapped = stored(tubes[0], "UVMap", vector(u, v), "CORNER", "FLOAT2")
    return node("SetMaterial", {0: mapped, "Material": material})[0]
