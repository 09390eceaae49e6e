"""The faces of a loft, from its refined columns.

They are made on a lattice, where a vertex stands at (row, column), so that a seam or a tip is
welded by its numbers, never by how near it is to something else. Only then are they put in place.
"""

from __future__ import annotations

from .fields import (
    along,
    at,
    capture,
    cross,
    dot,
    index,
    joined,
    length,
    most,
    on,
    parted,
    perpendicular,
    place_in_curve,
    placed,
    point_count,
    position,
    rounded,
    sample,
    size,
    statistic,
    stored,
    summed,
    vector,
    where,
    xyz,
)
from .graph import Value, node, step, subgroup
from .loft_rows import curve_number

_UV_MAP = "UVMap"


@subgroup("value")
def _from_columns(columns: Value, value: Value) -> Value:
    """The value that belongs to a place on the lattice"""
    step("Its point")
    row, column, _ = xyz(position())
    rows = size(columns, "CURVE") / (count := size(columns, "CURVE", "Spline"))
    return sample(columns, value, rounded(column) % count * rows + rounded(row) % rows)


@subgroup("mesh")
def _sheet(
    columns: Value, rows: Value, count: Value, loops: Value, ring: Value, lengths: Value
) -> Value:
    """Quads on the lattice, with UVs by mean length. A closed direction has its seam twice"""
    step("The mean step to the next column, and to the next row")
    beside = at(position(), (index() + rows) % (rows * count))
    is_last = curve_number().equals(count - 1) & ~loops
    u = summed(length(beside - position()) * ~is_last, curve_number()) / rows
    v = summed(length(along(position(), 1) - position()), place_in_curve()) / count
    columns, before, whole = capture(
        columns,
        before=vector(
            summed(u, place_in_curve(), "Trailing"), summed(v, curve_number(), "Trailing")
        ),
        whole=vector(summed(u, place_in_curve()), summed(v, curve_number())),
    )
    step("The lattice")
    width = count + loops
    grid = node("MeshGrid", {"Vertices X": rows + ring, "Vertices Y": width})[0]
    row, column = index() // width, index() % width
    grid = placed(node("FlipFaces", {0: grid})[0], vector(row, column))
    step("UVs")
    whole = sample(columns, whole, 0)
    uv = _from_columns(columns, before) + whole * vector(column // count, row // rows)
    return stored(grid, _UV_MAP, on("POINT", where(lengths, uv, uv / whole)), "CORNER", "FLOAT2")


@subgroup("mesh")
def _cap(columns: Value, corners: Value, start: Value, stride: Value, lengths: Value) -> Value:
    """One face on the lattice, from a start in equal strides, with UVs in its own plane"""
    step("The face, where it will be")
    face = node("MeshCircle", {"Vertices": corners}, fill_type="NGON")[0]
    face, lattice = capture(face, lattice=start + stride * index())
    face = placed(placed(face, lattice), _from_columns(columns, position()))
    step("Project it")
    normal = sample(face, node("InputNormal")[0], 0, "FACE")
    up = perpendicular(normal)
    flat = vector(dot(position(), cross(up, normal)), dot(position(), up))
    low, high = statistic("Min", face, flat), statistic("Max", face, flat)
    width, height, _ = xyz(high - low)
    uv = (flat - (low + high) / 2) / where(lengths, 1, most(width, height)) + 0.5
    return placed(stored(face, _UV_MAP, uv, "CORNER", "FLOAT2"), lattice)


@subgroup("mesh")
def _caps(columns: Value, rows: Value, count: Value, loops: Value, lengths: Value) -> Value:
    """On the first and last row if the rows are loops, and else on the first and last column"""
    step("Each runs against the faces beside it")
    corners, stride = where(loops, count, rows), where(loops, (0, -1, 0), (1, 0, 0))
    first = where(loops, vector(0, count - 1), (0, 0, 0))
    last = vector(rows - 1, where(loops, 0, count - 1))
    ends = (first, stride), (last, stride * -1)
    return joined(*(_cap(columns, corners, start, way, lengths) for start, way in ends))


@subgroup("inward")
def _faces_inward(mesh: Value, is_cap: Value) -> Value:
    """By the sign of the volume, or for a flat surface by whether it faces down"""
    step("Each face's share of the volume")
    area = node("InputNormal")[0] * node("InputMeshFaceArea")[0]
    arm = position() - statistic("Mean", mesh, position())
    volume = statistic("Sum", mesh, dot(arm, area), "FACE")
    bulk = statistic("Sum", mesh, length(arm) * length(area), "FACE")
    step("Decide")
    upward = statistic("Sum", mesh, dot(area, (1e-4, -1e-2, 1)) * ~is_cap, "FACE")
    return where(abs(volume) > 1e-5 * bulk, volume, upward) < 0


@subgroup("mesh")
def _creased(mesh: Value, columns: Value, marks: Value, is_cap: Value) -> Value:
    """Sharp edges along creases (the marks' X), down corners (their Y) and round caps"""
    step("What the two ends of an edge have")
    crease, corner, _ = xyz(on("POINT", _from_columns(columns, marks)))
    ends = node("InputMeshEdgeVertices")
    is_in_row = xyz(ends["Position 1"] - ends["Position 2"])[0].equals(0)
    step("Mark it")
    is_sharp = where(is_in_row, crease > 0.9, corner > 1e-6) | (on("FACE", is_cap * 1) > 0)
    return stored(mesh, "sharp_edge", is_sharp, "EDGE")


@subgroup("mesh")
def faces(
    columns: Value,
    marks: Value,
    loops: Value,
    ring: Value,
    first_tip: Value,
    last_tip: Value,
    caps: Value,
    flip: Value,
    lengths: Value,
) -> Value:
    """Quads between columns. With Loops each row is closed, and with Ring each column"""
    step("Quads, and the caps of a tube")
    rows, count = sample(columns, point_count(), 0), size(columns, "CURVE", "Spline")
    is_tube = (loops | ring) & ~(loops & ring)
    lids, is_cap = capture(_caps(columns, rows, count, loops, lengths), "FACE", cap=index() > -1)
    mesh = joined(_sheet(columns, rows, count, loops, ring, lengths), where(is_tube, lids, None))
    step("Weld seams and tips")
    row, column, _ = xyz(position())
    is_tip = (first_tip & (row < 0.5)) | (last_tip & (row > rows - 1.5))
    mesh = placed(mesh, vector(row % rows, column % count * ~is_tip))
    is_rim = node("InputMeshEdgeNeighbors")[0] < 2
    welded = node("MergeByDistance", {0: mesh, "Selection": is_rim, "Distance": 0.1})[0]
    mesh = where(loops | ring | first_tip | last_tip, welded, mesh)
    step("Into place")
    mesh = _creased(mesh, columns, marks, is_cap & caps)
    mesh = placed(mesh, _from_columns(columns, position()))
    step("Outward")
    is_inward = (loops | ring) & _faces_inward(mesh, is_cap)
    mesh = where((is_inward * 1).equals(flip), mesh, node("FlipFaces", {0: mesh})[0])
    return where(caps | ~is_tube, mesh, parted(mesh, is_cap, "FACE")[1])
