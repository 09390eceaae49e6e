"""Blender data to arrays and back. Differences between Blender versions end here."""

import atexit
import sys

import bpy


def _let_the_wheel_exit() -> None:
    """The bpy wheel hangs or crashes at exit if anything still leads to `bpy`.

    Our classes outlive their modules, in `typing`'s caches and in Blender 4.2, and lead there
    through their globals. Python empties those only for a module that is alive, so keep each so.
    """
    root = __name__.rsplit(".", 2)[0]
    for name, module in list(sys.modules.items()):
        if name.startswith(root):
            vars(module)["_itself"] = module


if not bpy.app.binary_path:
    atexit.register(_let_the_wheel_exit)
