"""The Smooth Curve group against `core.refine`, with the add-on off."""

import bpy
import numpy as np
import pytest
from noding import evaluated, from_sources, hair, modified, values
from scenes import SQUARE, addon_disabled, assert_refused, curve, mesh, run, vertices

from split_tweak.core import refine

RULES = {
    "Soft": {"rule": "bspline"},
    "Through Points": {"rule": "four_point"},
    "Balanced": {"rule": "jarek"},
    "Custom": {"rule": 1.3},
    "Through Uneven Points": {"spacing_aware": True},
}


@pytest.mark.parametrize("seed", range(20))
def test_random_hair_agrees_with_the_core(seed):
    random, shape = np.random.default_rng(seed), list(RULES)[seed % 5]
    levels, trim, snap = int(random.integers(6)), seed % 3 == 1, seed % 4 == 1
    strands = [random.uniform(-1, 1, (random.integers(4, 9), 5)) + np.eye(5)[3] * 9 for _ in "abcd"]
    marks = [random.choice(2 + seed % 2, len(own)) * random.choice(2, len(own)) for own in strands]
    closed, points = (random.random(4) < 0.5).tolist(), np.concatenate(strands)
    obj = hair(
        [own[:, :3] for own in strands],
        closed,
        radius=points[:, 3],
        tilt=points[:, 4],
        split_tweak_mark=np.concatenate(marks),
    )
    inputs = {"Softness": 1.3, "Levels": levels, "Trim_Ends": trim, "Exact_Points": snap}
    modified(obj, "Smooth Curve", Shape=shape, **inputs)
    expected = [
        refine(
            own,
            levels,
            closed=is_closed,
            ends="trim" if trim else "pin",
            sharp=np.flatnonzero(mark == 1),
            through=np.flatnonzero(mark == 2),
            snap=snap,
            **RULES[shape],
        )
        for own, is_closed, mark in zip(strands, closed, marks, strict=True)
    ]
    with addon_disabled():
        data = evaluated(obj)
        found = np.column_stack([values(data, name) for name in ("position", "radius", "tilt")])
        assert [own.points_length for own in data.curves] == [len(own) for own in expected]
        assert values(data, "cyclic").tolist() == closed
    assert found == pytest.approx(np.concatenate(expected), abs=1e-5)


def test_its_defaults_are_the_cores_and_other_attributes_come_along():
    obj = run("add_modifier", hair([SQUARE], warmth=[0.0, 8, 16, 24]), kind="SMOOTH_CURVE")
    data = evaluated(obj)
    assert values(data, "position") == pytest.approx(refine(SQUARE, 3), abs=1e-6)
    assert (
        values(data, "warmth") == pytest.approx(np.arange(25)) and "radius" not in data.attributes
    )


def test_mesh_edges_stay_edges():
    obj = run("add_modifier", mesh(SQUARE, [range(4)]), kind="SMOOTH_CURVE")
    found, expected = vertices(obj), refine(SQUARE, 3, closed=True)
    assert len(evaluated(obj).edges) == 32
    assert np.sort(found, axis=0) == pytest.approx(np.sort(expected, axis=0), abs=1e-6)


def test_a_branch_stays_joined():
    star = mesh([(0, 0, 0), *SQUARE], edges=[(0, 1), (0, 2), (0, 3), (0, 4)])
    data = evaluated(run("add_modifier", star, kind="SMOOTH_CURVE"))
    assert (len(data.vertices), len(data.edges)) == (33, 32)


def test_corners_by_angle():
    points = [(0, 0, 0), (1, 0.1, 0), (2, 0, 0), (2, 2, 0), (2.1, 3, 0)]
    obj = from_sources("Smooth Curve", curve(points), Corner_Angle=1.0, As_Edges=True)
    assert vertices(obj) == pytest.approx(refine(points, 3, sharp=[2]), abs=1e-6)


def test_a_bevel_becomes_its_tube():
    cable = curve([(0, 0, 0), (1, 0, 0), (3, 0, 0)])
    cable.data.bevel_depth, cable.data.bevel_resolution = 0.25, 2
    for point in cable.data.splines[0].points:
        point.radius = 2
    run("add_modifier", cable, kind="SMOOTH_CURVE")
    found = vertices(cable)
    assert len(found) == 17 * 8 and np.hypot(*found.T[1:]) == pytest.approx(0.5, abs=1e-6)


def test_what_would_give_garbage_is_refused():
    ribbon = curve(SQUARE, name="Ribbon")
    ribbon.data.extrude = 1
    assert_refused("'Ribbon' has Extrude", "add_modifier", ribbon, kind="SMOOTH_CURVE")
    bpy.ops.mesh.primitive_cube_add()
    assert_refused("'Cube' has no loose", "add_modifier", bpy.context.object, kind="LOFT")
    assert not ribbon.modifiers
