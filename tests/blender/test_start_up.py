"""What the add-on costs someone who is not using it."""

import json
import subprocess
import sys

import bpy
from scenes import added, addon, key_linearly, run, stacked_squares, vertices

START = """
import json, sys, bpy, split_tweak
numpy, sys.modules["numpy"] = sys.modules.get("numpy"), None  # Importing it would now fail.
split_tweak.register()
bpy.context.scene.frame_set(2)
bpy.context.view_layer.update()
for name in dir(bpy.ops.split_tweak):
    getattr(bpy.ops.split_tweak, name).poll()
print("Loaded", json.dumps([name for name in sys.modules if name.startswith("split_tweak.core.")]))
split_tweak.unregister()
"""


def test_starting_loads_neither_numpy_nor_the_core():
    printed = subprocess.check_output([sys.executable, "-c", START], timeout=120).decode()
    assert json.loads(printed.partition("Loaded")[2].splitlines()[0]) == ["split_tweak.core.errors"]


def test_without_results_no_frame_reads_the_updates(monkeypatch):
    key_linearly(added("Mover", None), "location", {1: 0, 9: 1}, index=0)
    bpy.context.view_layer.update()
    changes, readings = addon("live.changes"), []
    plain = changes._updated_objects
    monkeypatch.setattr(changes, "_updated_objects", lambda d: readings.append(1) or plain(d))
    for frame in (2, 3):
        bpy.context.scene.frame_set(frame)
    assert not readings


def test_a_result_that_arrives_between_frames_is_followed(tmp_path):
    rings = stacked_squares()
    key_linearly(rings[1], "location", {1: 1, 11: 2}, index=2)
    run("loft", *rings)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "tube.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    scene = bpy.context.scene
    scene.frame_set(2)
    with bpy.data.libraries.load(str(tmp_path / "tube.blend")) as (stored, wanted):
        wanted.objects = stored.objects
    for obj in wanted.objects:
        scene.collection.objects.link(obj)
    scene.frame_set(11)
    assert vertices(bpy.data.objects["Loft"])[:, 2].max() == 2
