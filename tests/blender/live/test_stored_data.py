"""Files that a release saved must open whole in every later one. Never remake a file in data/."""

import json
from pathlib import Path

import bpy
import gallery
import numpy as np
import pytest
from scenes import addon, addon_disabled, at, run, vertices
from scipy.spatial import KDTree

DATA = Path(__file__).parents[2] / "data"
FILES = sorted(DATA.glob("recipes_*.blend"))


@pytest.fixture(params=FILES, ids=lambda path: path.stem)
def results(request):
    bpy.ops.wm.open_mainfile(filepath=str(request.param), load_ui=False)
    bpy.context.view_layer.update()
    return addon("live.recipe").results()


def test_the_gallery_has_every_tool():
    assert set(gallery.RECIPES) == set(addon("live.tool").LIVE_TOOLS)
    assert FILES


def test_every_result_rebuilds_the_same(results):
    since = {"tube", "network", "ride"} if results[0].split_tweak.format == 1 else set()
    assert {obj.split_tweak.tool for obj in results} == set(gallery.RECIPES) - since
    with addon_disabled():
        bpy.ops.wm.revert_mainfile()
        saved = {obj.name: vertices(obj) for obj in bpy.data.objects}
    bpy.ops.wm.revert_mainfile()
    for obj in addon("live.recipe").results():
        obj.hide_set(False)
        run("rebuild", obj, overwrite=True)
        assert len(vertices(obj)) == len(saved[obj.name]), obj.name
        assert KDTree(saved[obj.name]).query(vertices(obj))[0].max() < 1e-5, obj.name


def test_every_result_stays_live(results):
    for obj in results:
        before, recipe = vertices(obj), obj.split_tweak
        for source in recipe.sources:
            source.object.delta_scale = (1.5, 1.5, 1.5)
        if not recipe.sources:
            setattr(
                recipe.settings,
                *{"add_arc": ("radius", 2), "implicit_surface": ("resolution", 9)}[recipe.tool],
            )
        assert not np.array_equal(vertices(obj), before), obj.name
        assert not recipe.problem


def test_digests_are_those_that_were_stored(results):
    for obj in results:
        stored = obj.data.split_tweak
        before = stored.topology, stored.extras
        obj.hide_set(False)
        run("rebuild", obj, overwrite=True)
        assert (stored.topology, stored.extras) == before or obj.data.shape_keys, obj.name


def test_results_that_were_saved_on_windows_keep_their_faces():
    """Each has a vertex group, which would stop it if its faces seemed to have changed."""
    bpy.ops.wm.open_mainfile(filepath=str(DATA / "windows/recipes_format_1.blend"), load_ui=False)
    found = addon("live.recipe").results()
    assert len(found) == 5
    for obj in found:
        before, recipe = vertices(obj), obj.split_tweak
        if recipe.tool == "implicit_surface":
            recipe.settings.formula += " * 1"
        elif recipe.tool == "relief":
            recipe.settings.depth *= 2
        else:
            recipe.sources[0].object.delta_location.z = 1
        assert recipe.tool == "implicit_surface" or not np.array_equal(vertices(obj), before)
        assert (recipe.problem, obj.vertex_groups[0].weight(0)) == ("", 1), obj.name


def test_the_bake_and_the_measurement_are_whole(results):
    (measurement,) = bpy.context.scene.split_tweak.measurements
    assert (json.loads(measurement.report)["minimum"]["distance"], measurement.is_stale()) == (
        1,
        False,
    )
    (baked,) = [obj for obj in bpy.data.objects if obj.name.endswith("Baked")]
    assert at(baked, 6)[:, 2].max() == pytest.approx(1.5)
    assert run("bake_animation", baked, frame_end=11) == baked
