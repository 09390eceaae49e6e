"""Files that a release saved must open whole in every later one. Never remake a file in data/."""

import json
from pathlib import Path

import bpy
import gallery
import numpy as np
import pytest
from scenes import addon, addon_disabled, at, run, vertices
from scipy.spatial import KDTree

FILES = sorted((Path(__file__).parents[1] / "data").glob("*.blend"))


@pytest.fixture(params=FILES, ids=lambda path: path.stem)
def results(request):
    bpy.ops.wm.open_mainfile(filepath=str(request.param), load_ui=False)
    bpy.context.view_layer.update()
    return addon("live.changes").results()


def test_the_gallery_has_every_tool():
    assert set(gallery.RECIPES) == set(addon("live.tool").LIVE_TOOLS)
    assert FILES


def test_every_result_rebuilds_the_same(results):
    assert {obj.split_tweak.tool for obj in results} == set(gallery.RECIPES)
    with addon_disabled():
        bpy.ops.wm.revert_mainfile()
        saved = {obj.name: vertices(obj) for obj in bpy.data.objects}
    bpy.ops.wm.revert_mainfile()
    for obj in addon("live.changes").results():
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


def test_the_bake_and_the_measurement_are_whole(results):
    (measurement,) = bpy.context.scene.split_tweak.measurements
    assert (json.loads(measurement.report)["minimum"]["distance"], measurement.is_stale()) == (
        1,
        False,
    )
    (baked,) = [obj for obj in bpy.data.objects if obj.name.endswith("Baked")]
    assert at(baked, 6)[:, 2].max() == pytest.approx(1.5)
    assert run("bake_animation", baked, frame_end=11) == baked
