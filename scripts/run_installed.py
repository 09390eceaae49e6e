"""Installs the zip into a scratch Blender profile and runs its command: ZIP ARGUMENT..."""

import importlib
import os
import sys
import tempfile
from pathlib import Path

MODULE = "bl_ext.user_default.split_tweak"

with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
    os.environ["BLENDER_USER_RESOURCES"] = profile
    import bpy

    bpy.ops.extensions.package_install_files(
        filepath=str(Path(sys.argv[1]).resolve()), repo="user_default", enable_on_install=True
    )
    try:
        status = importlib.import_module(f"{MODULE}.addon.cli.launch").blender_command(sys.argv[2:])
    finally:
        bpy.ops.preferences.addon_disable(module=MODULE)
sys.exit(status)
