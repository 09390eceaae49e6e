"""What the add-on costs someone who is not using it."""

import argparse
import os
import subprocess
import sys
import tempfile
from itertools import count

from timing import blender, race, table, versus

_START = """
import time, bpy
start = time.perf_counter()
import split_tweak
split_tweak.register()
if {everything}:
    import pkgutil, importlib
    for package in ("split_tweak.core", "split_tweak.addon"):
        path = importlib.import_module(package).__path__
        for found in pkgutil.walk_packages(path, package + "."):
            if ".cli" not in found.name:
                importlib.import_module(found.name)
print("Seconds", time.perf_counter() - start)
split_tweak.unregister()
"""


def start(everything: bool, cache: str) -> float:
    settings = os.environ | {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
    code = _START.format(everything=everything)
    printed = subprocess.check_output([sys.executable, "-c", code], env=settings, text=True)
    return float(printed.partition("Seconds")[2].split()[0])


def run(options: argparse.Namespace) -> None:
    table("Idle", "Case", "Ours", "Peer", "Ratio")
    with tempfile.TemporaryDirectory() as cache:
        times = [min(start(everything, cache) for _ in range(5)) for everything in (False, True)]
    versus("Starting, or also loading every module", *times)

    with blender() as bpy:
        scene, frames = bpy.context.scene, count()
        mover = bpy.data.objects.new("Mover", None)
        for frame in (1, 100):
            mover.location.x = frame
            mover.keyframe_insert("location", frame=frame)
        for _ in range(5000):
            scene.collection.objects.link(mover.copy())
        handlers = bpy.app.handlers.frame_change_post
        ours = handlers[:]

        def play(with_handlers: list[object]) -> None:
            handlers[:] = with_handlers
            scene.frame_set(next(frames) % 100)

        times = race(lambda: play([]), lambda: play(ours))
        versus("A frame of 5,000 animated objects, or without our handler", *times[::-1])
