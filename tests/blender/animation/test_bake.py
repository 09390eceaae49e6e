import bpy
import numpy as np
import pytest
from scenes import (
    addon_disabled,
    assert_refused,
    at,
    curve,
    key_linearly,
    reopened,
    run,
    stacked_squares,
    three_triangles,
)


@pytest.fixture
def rising():
    rings = stacked_squares()
    key_linearly(rings[1], "location", {1: 1, 11: 2}, index=2)
    bpy.context.scene.frame_end = 11
    return run("loft", *rings)


def test_a_bake_plays_without_the_addon(rising, tmp_path):
    bpy.context.scene.frame_set(4)
    baked = run("bake_animation", rising)
    assert (baked.type, len(baked.data.shape_keys.key_blocks)) == ("MESH", 2)
    assert (rising.hide_render, baked.hide_render, bpy.context.scene.frame_current) == (
        True,
        False,
        4,
    )
    with addon_disabled():
        baked = reopened(tmp_path / "baked.blend")["Loft Baked"]
        heights = [at(baked, time)[:, 2].max() for time in (6, 1, 11, 3.25)]
    assert heights == pytest.approx([1.5, 1, 2, 1.225])


def test_a_turning_section_is_baked_within_the_tolerance():
    triangles = three_triangles()
    key_linearly(triangles[0], "rotation_euler", {1: 0, 20: 1}, index=0)
    torus = run("loft", *triangles, closed=True)
    baked = run("bake_animation", torus, frame_start=1, frame_end=20, tolerance=1e-4)
    assert len(baked.data.shape_keys.key_blocks) == 3  # The basis, a sine and a cosine.
    for time in (1, 7, 12.3, 15.5, 20):
        assert np.linalg.norm(at(baked, time) - at(torus, time), axis=1).max() < 1e-4
    coarse = run("bake_animation", baked, frame_start=1, frame_end=20, tolerance=0.2)
    assert (coarse, len(coarse.data.shape_keys.key_blocks)) == (baked, 2)
    assert (len(bpy.data.meshes), len(bpy.data.actions)) == (2, 2)


@pytest.mark.parametrize("bevel", [0, 0.1])
def test_a_curve_is_baked_as_it_is_drawn(bevel):
    source = curve([(0, 0, 0), (1, 1, 0), (2, 0, 0)], location=(5, 0, 0))
    source.data.bevel_depth = bevel
    key_linearly(source.data.splines[0].points[2], "co", {1: 0, 11: 1}, index=2)
    result = run("smooth_curve", source)
    baked = run("bake_animation", result, frame_end=11)
    assert at(baked, 6) == pytest.approx(at(result, 6), abs=3e-4)
    assert at(baked, 6)[:, 2].max() == pytest.approx(0.5, abs=bevel + 1e-5)
    assert bool(baked.data.polygons) == bool(bevel)


def test_a_bake_that_was_worked_on_is_kept(rising):
    first = run("bake_animation", rising)
    first.shape_key_add(name="Mine")
    second = run("bake_animation", first)
    assert second != first
    assert "Mine" in first.data.shape_keys.key_blocks


def test_bad_input(rising):
    assert_refused("must come after", "bake_animation", rising, frame_start=5, frame_end=5)
    assert_refused("limit of 100,000", "bake_animation", rising, frame_end=500_000)
    assert_refused("does not change", "bake_animation", rising, frame_start=20, frame_end=25)
    rising.split_tweak.loft.corners = "ANGLE"
    assert_refused("Corners: By Angle", "bake_animation", rising)


@pytest.mark.parametrize("work", ["material", "group", "attribute", "place"])
def test_any_work_on_a_bake_is_kept(rising, work):
    first = run("bake_animation", rising)
    {
        "material": lambda: first.data.materials.append(bpy.data.materials.new("Mine")),
        "group": first.vertex_groups.new,
        "attribute": first.data.uv_layers.new,
        "place": lambda: setattr(first, "location", (9, 0, 0)),
    }[work]()
    assert run("bake_animation", first) != first


def test_a_second_bake_follows_a_moved_result_and_shares_no_action(rising):
    baked = run("bake_animation", rising)
    for obj in (rising, *(entry.object for entry in rising.split_tweak.sources)):
        obj.location.x += 4
    assert at(run("bake_animation", baked), 6) == pytest.approx(at(rising, 6), abs=1e-4)
    key_linearly(rising, "location", {1: 0, 11: 1}, index=1)
    keyed = run("bake_animation", baked)
    assert at(keyed, 6) == pytest.approx(at(rising, 6), abs=1e-4)
    assert keyed.animation_data.action != rising.animation_data.action


@pytest.mark.parametrize("tool", ["revolve", "cylindrical", "ruled"])
def test_revolved_cylindrical_and_ruled_surfaces_are_baked(tool):
    profile = curve([(1, 0, 0), (2, 0, 1)])
    key_linearly(profile.data.splines[0].points[1], "co", {1: 2, 11: 3}, 0)
    others = [curve([(1, 1, 0), (1, 1, 1)])] * (tool == "ruled")
    baked = run("bake_animation", run(tool, profile, *others), frame_end=11)
    with addon_disabled():
        assert at(baked, 6)[:, 0].max() == pytest.approx(2.5, abs=1e-3)
