"""Many splines are refined and written together, and must come out as they do a few at a time."""

import bpy
import numpy as np
import pytest
from noding import hair, values
from scenes import SQUARE, add_spline, addon, assert_refused, curve, run, spline_points

from split_tweak.core import refine


def strands(seed, count=70):
    random = np.random.default_rng(seed)
    steps = [random.normal((0, 0, 0.3), 0.2, (random.integers(4, 7), 3)) for _ in range(count)]
    return [own.cumsum(axis=0) + random.uniform(-9, 9, 3) for own in steps]


@pytest.mark.parametrize(
    ("settings", "options"),
    [
        ({}, {}),
        ({"rule": "FOUR_POINT", "ends": "TRIM"}, {"rule": "four_point", "ends": "trim"}),
        ({"rule": "BLEND", "blend": 1.5, "snap": True}, {"rule": 1.5, "snap": True}),
        ({"rule": "SPACING_AWARE", "ends": "TRIM"}, {"spacing_aware": True, "ends": "trim"}),
    ],
)
def test_each_strand_is_what_refine_gives(settings, options):
    polygons, random = strands(0), np.random.default_rng(1)
    marks = [random.choice(3, len(own), p=(0.8, 0.1, 0.1)) for own in polygons]
    closed = (random.random(len(polygons)) < 0.4).tolist()
    source = hair(polygons, closed, split_tweak_mark=np.concatenate(marks))
    result = run("smooth_curve", source, levels=2, **settings)
    for _ in ("made", "moved"):
        for number, (own, mark) in enumerate(zip(polygons, marks, strict=True)):
            sharp, through = (np.flatnonzero(mark == kind) for kind in (1, 2))
            right = refine(own, 2, closed=closed[number], sharp=sharp, through=through, **options)
            assert spline_points(result, number) == pytest.approx(right, abs=1e-5)
            assert result.data.splines[number].use_cyclic_u == closed[number]
        polygons[0][1, 0] += 1
        source.data.attributes["position"].data[1].vector.x += 1
        source.data.update_tag()
    assert not result.split_tweak.problem


def test_a_hand_edit_of_one_among_many_is_kept():
    source = hair(strands(0))
    result = run("smooth_curve", source)
    result.data.splines[50].points[3].radius = 7
    source.location.x += 1
    bpy.context.view_layer.update()
    assert "hand edits" in result.split_tweak.problem
    assert result.data.splines[50].points[3].radius == 7


def test_a_faulty_one_is_named():
    polygons = strands(0)
    short = hair([*polygons, polygons[0][:3]])
    assert_refused("Spline 71 of 'Hair' has too few", "smooth_curve", short, ends="TRIM")
    still = hair([*polygons, np.zeros((3, 3))])
    assert_refused("Spline 71 of 'Hair.001' has no length", "tube", still)


def as_splines(polygons, kind):
    obj = curve(polygons[0], kind=kind)
    for number, own in enumerate(polygons[1:]):
        add_spline(obj, own, number % 3 == 0, kind)
    return obj


@pytest.mark.parametrize("kind", ["HAIR", "POLY", "BEZIER"])
@pytest.mark.parametrize("tool", ["sweep", "tube", "smooth_curve"])
def test_they_give_what_they_give_one_by_one(tool, kind, monkeypatch):
    polygons = strands(2)
    radii = np.linspace(1, 2, sum(map(len, polygons)))
    paths = (
        hair(polygons, radius=radii, tilt=radii) if kind == "HAIR" else as_splines(polygons, kind)
    )
    paths.scale = 1, -1, 2
    profiles = [curve(SQUARE / own, True, location=(50, 0, own)) for own in (9, 20)]
    objects, settings = {
        "sweep": ([*profiles, paths], {"twist": 2, "caps": True, "uv_lengths": kind == "POLY"}),
        "tube": ([paths], {"taper": 0.5, "triangles": True, "segments": 5}),
        "smooth_curve": ([paths], {"corners": "ANGLE", "through_all": True}),
    }[tool]
    together = run(tool, *objects, levels=2, **settings)
    if tool != "smooth_curve":
        result = addon("live.tool").result_of(together)
        output = addon("live.rebuild").output_now(result, bpy.context.evaluated_depsgraph_get())
        assert output.sheaves
    together.split_tweak.live = False
    monkeypatch.setattr(addon("bridge.strands"), "MANY", 1000)
    apart = run(tool, *objects, levels=2, **settings)
    if tool == "smooth_curve":
        for number in range(len(polygons)):
            expected = spline_points(apart, number)
            assert spline_points(together, number) == pytest.approx(expected, abs=1e-5)
        return
    assert output.former_topologies() == [apart.data.split_tweak.topology]
    for name in {"position", "UVMap", ".corner_vert", "sharp_edge"} & {
        *apart.data.attributes.keys()
    }:
        ours, theirs = values(together.data, name), values(apart.data, name)
        ours, theirs = (ours.sum(), theirs.sum()) if name == "sharp_edge" else (ours, theirs)
        assert np.allclose(ours, theirs, 0, 1e-4), name
