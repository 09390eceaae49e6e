"""Runs Blender's own extension builder and validator, from inside the bpy wheel."""

import runpy
from importlib.metadata import distribution
from pathlib import Path

wheel = Path(str(distribution("bpy").locate_file("bpy")))
tool = next(wheel.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py"))
runpy.run_path(str(tool), run_name="__main__")
