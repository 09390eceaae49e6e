"""A native loft is the live one, vertex for vertex, and stays so with the add-on off."""

import bpy
import numpy as np
import pytest
from noding import evaluated, from_sources, hair, modified, values
from scenes import (
    SQUARE,
    add_spline,
    addon,
    addon_disabled,
    assert_refused,
    circle,
    curve,
    editing,
    mesh,
    run,
    stacked_squares,
    three_triangles,
    vertices,
)
from scipy.spatial import KDTree

from split_tweak.core import loft

ACROSS = ["SAME", "NO_OVERSHOOT", "BSPLINE", "SPACING_AWARE", "NO_OVERSHOOT", "STRAIGHT"]


def described(obj):
    """Rows that stand for its faces and its sharp edges, in any order."""
    data = evaluated(obj)
    points = values(data, "position")
    faces = [(*own.center, *np.multiply(own.normal, own.area)) for own in data.polygons]
    sharp = [points[list(own.vertices)].mean(axis=0) for own in data.edges if own.use_edge_sharp]
    return points, np.array(faces), np.reshape(sharp, (-1, 3))


def assert_native_is_the_same(live, slack=1e-5):
    before = described(live)
    assert run("make_native", live) == live and not live.split_tweak.tool
    with addon_disabled():
        for ours, theirs in zip(before, described(live), strict=True):
            assert ours.shape == theirs.shape
            if len(ours):
                assert KDTree(ours).query(theirs)[0].max() < slack * np.ptp(before[0])


def random_sections(random, closed, kind, equal):
    count, found = random.integers(4, 7), []
    for number in random.permutation(random.integers(3, 7)):
        turns = np.linspace(0, 2 * np.pi if closed else 2.5, count + (not equal) * number, False)
        points = np.column_stack([np.cos(turns), np.sin(turns), 0 * turns + 1.5 * number])
        points = points * (random.uniform(0.6, 1.5), 1, 1) + random.normal(0, 0.08, points.shape)
        points = np.roll(points, closed * random.integers(4), axis=0)[:: random.choice([1, -1])]
        found.append(curve(points, closed, kind))
    return found


@pytest.mark.parametrize("seed", range(24))
def test_random_lofts(seed):
    random = np.random.default_rng(seed)
    closed, kind = seed % 2 == 0, ["POLY", "BEZIER"][seed // 2 % 2]
    live = run(
        "loft",
        *random_sections(random, closed, kind, equal=seed // 4 % 2),
        rule=["JAREK", "BSPLINE", "FOUR_POINT", "SPACING_AWARE"][random.integers(4)],
        rule_across=ACROSS[random.integers(6)],
        levels=int(random.integers(1, 4)),
        levels_across=int(random.integers(4)),
        caps=bool(random.integers(2)),
        flip_normals=bool(random.integers(2)),
        through_all=seed % 5 == 0,
        guides=False,
    )
    live.split_tweak.sections[1].sharp = seed % 3 == 0
    assert_native_is_the_same(live)


def square(z):
    obj = curve(SQUARE + np.array([0, 0, z]), True, "BEZIER")
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "VECTOR"
    return obj


def star(z, count):
    turns = np.linspace(0, 2 * np.pi, count, endpoint=False) + 0.1
    return curve(np.column_stack([np.cos(turns), np.sin(turns), 0 * turns + z]), True)


def path(z):
    bpy.ops.curve.primitive_nurbs_path_add(location=(0, 0, z))
    bpy.context.object.data.splines[0].points[2].co.y = z
    return bpy.context.object


def nurbs_circle(z):
    bpy.ops.curve.primitive_nurbs_circle_add(radius=1 + z, location=(0, 0, z))
    return bpy.context.object


def marked(obj):
    for point in obj.data.splines[0].points[1:]:
        point.weight_softbody = 40
    return obj


JOBS = {
    "vase": lambda: ([circle(r, (0, 0, z)) for r, z in ((1, 0), (2, 1), (0.5, 3), (1, 4))], {}),
    "torus": lambda: (three_triangles(), {"closed": True, "rule_across": "SAME"}),
    "square to circle": lambda: ([square(0), circle(1, (0, 0, 2))], {"caps": True}),
    "corners": lambda: ([star(0, 4), star(1, 6), star(3, 5)], {"corners": "ALL"}),
    "tips": lambda: (
        [curve([(0, 0, -1)]), circle(1), circle(2, (0, 0, 2)), curve([(0, 0, 4)])],
        {"caps": True},
    ),
    "rings of edges": lambda: (
        [mesh(SQUARE[::way] * r, [range(4)], location=(0, 0, r)) for r, way in ((1, 1), (2, -1))],
        {},
    ),
    "ring of arcs": lambda: (
        [curve([(2 * x, 2 * y, 0), (3 * x, 3 * y, 1), (2 * x, 2 * y, 2)]) for x, y, _ in SQUARE],
        {"closed": True, "caps": True, "rule_across": "SAME"},
    ),
    "round": lambda: ([nurbs_circle(0), nurbs_circle(1), circle(2, (0, 0, 2))], {}),
    "paths": lambda: ([path(z) for z in (0, 1, 3)], {}),
    "trimmed": lambda: (
        [curve(SQUARE * (z + 1), location=(0, 0, z)) for z in range(5)],
        {"ends": "TRIM", "rule_across": "SAME"},
    ),
    "many": lambda: ([circle(1 + z % 3, (0, 0, z * 7 % 34)) for z in range(34)], {}),
    "vertex tip": lambda: ([mesh([(0, 0, -1)]), circle(1), circle(2, (0, 0, 2))], {}),
    "marked": lambda: ([marked(star(0, 4)), circle(1, (0, 0, 2))], {}),
}


@pytest.mark.parametrize("job", JOBS)
def test_ordinary_lofts(job):
    sections, settings = JOBS[job]()
    live = run("loft", *sections, **{"rule_across": "NO_OVERSHOOT", "movable": True} | settings)
    assert_native_is_the_same(live)


def test_it_follows_as_the_live_one_does_and_keeps_its_looks():
    sections = [circle(1 + z % 3, (0, 0, z)) for z in range(10)]
    live, native = (run("loft", *sections, rule_across="NO_OVERSHOOT") for _ in range(2))
    native.data.materials.append(bpy.data.materials.new("Paint"))
    for own in (live, native):
        own.modifiers.new("Wall", "SOLIDIFY")
    uvs = values(evaluated(native), "UVMap")
    run("make_native", native)
    assert [own.type for own in native.modifiers] == ["NODES", "SOLIDIFY"]
    data = evaluated(native)
    assert {data.materials[own.material_index].name for own in data.polygons} == {"Paint"}
    assert KDTree(uvs).query(values(data, "UVMap"))[0].max() < 0.02
    sections[0].name, sections[4].scale = "Zzz", (1, 2, 1)
    assert KDTree(vertices(live)).query(vertices(native))[0].max() < 1e-4


def test_a_smooth_curve_keeps_its_tube_and_its_mirror():
    source = curve(SQUARE + 2, True, location=(1, 2, 3))
    live = run("smooth_curve", source, rule="BSPLINE", levels=2)
    live.modifiers.new("Mirror", "MIRROR")
    before = vertices(live)
    run("make_native", live)
    assert vertices(live) == pytest.approx(before, abs=1e-5)
    cable = curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    cable.data.bevel_depth = 0.5
    tube = run("make_native", run("smooth_curve", cable))
    shown = tube.evaluated_get(bpy.context.evaluated_depsgraph_get()).to_mesh()
    assert np.ptp(values(shown, "UVMap"), axis=0) == pytest.approx([1, 1])
    assert np.hypot(*vertices(tube).T[1:]) == pytest.approx(0.5, abs=1e-5)


@pytest.mark.parametrize(
    ("tool", "settings", "message"),
    [
        ("loft", {"segments": 20}, "express Segments"),
        ("loft", {"straight": True}, "Keep Polygons Straight"),
        ("loft", {"end": "SQUARE"}, "express End"),
        ("smooth_curve", {"even": True}, "Even Spacing"),
        ("smooth_curve", {"tolerance": 0.01}, "To Tolerance"),
    ],
)
def test_a_setting_that_it_lacks_is_named(tool, settings, message):
    live = run(tool, *stacked_squares(3), **settings)
    assert_refused(message, "make_native", live)
    assert live.split_tweak.tool == tool and not live.modifiers and not bpy.data.node_groups


def test_nothing_is_lost_or_changed_unasked():
    rings = stacked_squares(3)
    live = run("loft", *rings, movable=True)
    live.vertex_groups.new()
    assert_refused("lose its vertex groups", "make_native", live)
    live.vertex_groups.clear()
    rings[0].data.splines[0].points[0].weight_softbody = 70
    assert_refused("marks on 'Ring 0'", "make_native", live)
    rings[0].data.splines[0].points[0].weight_softbody = 0
    rings[1].data.bevel_depth = 0.1
    assert_refused("'Ring 1' has a bevel", "make_native", live)
    rings[1].data.bevel_depth, live.location.x = 0, 5
    assert_refused("moved off its sources", "make_native", live)
    odd = run("loft", star(0, 4), star(1, 7))
    odd.scale = 1, 5, 1
    assert_refused("would give a shape", "make_native", odd)
    line = run("smooth_curve", rings[2])
    rings[0].constraints.new("FOLLOW_PATH").target = line
    assert_refused("'Ring 0' uses its splines", "make_native", line)
    assert not bpy.data.node_groups


def test_the_group_alone_lofts_splines_objects_and_a_collection_in_that_order():
    random = np.random.default_rng(0)
    sections = [(SQUARE + random.normal(0, 0.1, (4, 3))) + np.eye(3)[2] * z for z in range(5)]
    expected = KDTree(loft(sections, levels=3).vertices)
    splines = curve(sections[0], True)
    for own in sections[1:]:
        add_spline(splines, own, True)
    objects = [curve(own, True, name=f"S{n * 5}") for n, own in enumerate(sections)]
    objects[1] = hair([sections[1]], [True])
    objects[1].name = "S5 "
    collection = bpy.data.collections.new("Sections")
    for own in objects[::-1]:
        collection.objects.link(own)
    for obj in (
        run("add_modifier", splines, kind="LOFT"),
        from_sources("Loft", *objects, As_Drawn=False),
        from_sources("Loft", Collection=collection, As_Drawn=False),
    ):
        assert len(vertices(obj)) == expected.n and expected.query(vertices(obj))[0].max() < 1e-5


def test_several_objects_get_a_loft_that_is_worked_out():
    rings = stacked_squares(3)
    rings[1].rotation_euler.x = np.pi
    live = vertices(run("loft", *rings))
    native = run("add_modifier", *rings[::-1], kind="LOFT")
    assert native.modifiers[0].type == "NODES" and not native.split_tweak.tool
    assert vertices(native) == pytest.approx(live, abs=1e-5)


def test_a_section_can_be_subdivided_and_another_added():
    rings = [circle(1, (0, 0, z)) for z in (2, 0, 1)]
    rings[1].rotation_euler = np.pi, 0, np.pi / 2
    native = run("make_native", run("loft", *rings))
    for ring in rings[1:]:
        with editing(ring):
            bpy.ops.curve.select_all(action="SELECT")
            bpy.ops.curve.subdivide(number_cuts=2)
    assert np.hypot(*vertices(native).T[:2]) == pytest.approx(1, abs=1e-3)
    heights = vertices(native)[:, 2]
    extra = circle(1, (0, 0, 2 * heights[-1] - heights[0]))
    addon("nodes.library").set_inputs(native.modifiers[0], {"Object 4": extra})
    assert np.ptp(vertices(native)[:, 2]) == pytest.approx(4)


def test_one_section_is_passed_on():
    obj = modified(hair([SQUARE]), "Loft")
    assert len(evaluated(obj).points) == 4
