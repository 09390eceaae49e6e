"""Runs Blender's own extension builder and validator, from inside the bpy wheel."""

import runpy
import sys
import tempfile
from importlib.metadata import distribution
from pathlib import Path

from bundle import stage

wheel = Path(str(distribution("bpy").locate_file("bpy")))
tool = next(wheel.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as staged:
    if "build" in sys.argv and "--source-dir" in sys.argv:
        place = sys.argv.index("--source-dir") + 1
        stage(Path(sys.argv[place]), Path(staged))
        sys.argv[place] = staged
    runpy.run_path(str(tool), run_name="__main__")
