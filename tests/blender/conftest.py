"""Builds the zip and installs it into the real bpy, in a scratch profile."""

import atexit
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PROFILE = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
os.environ["BLENDER_USER_RESOURCES"] = PROFILE.name

import bpy  # noqa: E402
from scenes import MODULE, addon  # noqa: E402


def pytest_sessionfinish(session, exitstatus):
    """The 4.2 wheel crashes as it shuts down after a glTF export, so it is spared that."""

    def leave():
        sys.stdout.flush()
        sys.stderr.flush()
        PROFILE.cleanup()
        os._exit(int(exitstatus))

    if bpy.app.version < (4, 3):
        atexit.register(leave)


@pytest.fixture(scope="session", autouse=True)
def extension():
    archive = str(Path(PROFILE.name, "split_tweak.zip"))
    tool = [sys.executable, ROOT / "scripts/extension_tool.py"]
    subprocess.run([*tool, "build", "--source-dir", ROOT, "--output-filepath", archive], check=True)
    bpy.ops.extensions.package_install_files(
        filepath=archive, repo="user_default", enable_on_install=True
    )
    yield archive
    bpy.ops.wm.read_homefile(use_empty=True)
    bpy.ops.preferences.addon_disable(module=MODULE)


@pytest.fixture(autouse=True)
def empty_scene(capfd):
    bpy.ops.wm.read_homefile(use_empty=True)
    yield
    # Blender only prints what a handler raises.
    printed = capfd.readouterr()
    assert "bl_ext" not in printed.err.partition("Traceback")[2].replace(PROFILE.name, "bl_ext")
    assert "Split&Tweak: internal error" not in printed.err


@pytest.fixture
def rebuilds(monkeypatch):
    """The names of the objects whose geometry has been written, in order."""
    module, names = addon("live.rebuild"), []
    rebuild = module.rebuild

    def counted(result, *arguments):
        changed = rebuild(result, *arguments)
        if changed and result.object.users_collection:  # Not the first build.
            names.append(result.name)
        return changed

    monkeypatch.setattr(module, "rebuild", counted)
    return names
