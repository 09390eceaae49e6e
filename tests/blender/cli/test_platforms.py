"""What differs between Windows, macOS and Linux: consoles, names of files, and open files."""

import json
import os
import subprocess
import sys
import unicodedata
from contextlib import contextmanager

import bpy
import numpy as np
import pytest
from commands import COMMAND, command, distance, write_obj
from scenes import assert_refused, mesh, run, vertices
from shapes import cube

# No one code page holds all of it.
NAME = "Größe 模型 №1"


def in_a_terminal(*arguments):
    """The exit code, with a terminal for standard output: on Windows, a console."""
    if sys.platform == "win32":
        return subprocess.call([*COMMAND, *arguments], creationflags=subprocess.CREATE_NO_WINDOW)
    screen, terminal = os.openpty()
    with os.fdopen(screen, "rb"), os.fdopen(terminal, "wb"):
        return subprocess.call([*COMMAND, *arguments], stdout=terminal)


@contextmanager
def held_open(path):
    """As a spreadsheet holds its file on Windows. Elsewhere, a file that cannot be opened."""
    if sys.platform == "win32":
        import _winapi

        handle = _winapi.CreateFile(str(path), _winapi.GENERIC_READ, 0, 0, 3, 0, 0)
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
    else:
        with pytest.MonkeyPatch.context() as patch:
            plain = type(path).open

            def refusing(own, *more, **options):
                if own == path:
                    raise PermissionError(13, "Permission denied")
                return plain(own, *more, **options)

            patch.setattr(type(path), "open", refusing)
            yield


@pytest.fixture
def box(tmp_path):
    return write_obj(tmp_path / "box.obj", cube())


def test_importers_that_print_work_in_a_terminal(tmp_path, box):
    mesh(*cube())
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "box.fbx"))
    other = box
    if bpy.app.version >= (4, 3):  # 4.2 crashes at exit after a glTF export.
        other = tmp_path / "box.glb"
        bpy.ops.export_scene.gltf(filepath=str(other))
    assert in_a_terminal("distance", tmp_path / "box.fbx", other, "--max", "1e-4") == 0


def test_both_streams_are_utf_8_whatever_the_code_page(tmp_path, box):
    done = subprocess.run(
        [*COMMAND, "distance", box, tmp_path / f"{NAME}.obj", "--json"],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
    )
    assert NAME in done.stderr.decode()
    assert NAME in json.loads(done.stdout)["error"]


@pytest.mark.parametrize("suffix", [".obj", ".stl", ".ply", ".fbx", ".blend"])
def test_any_letters_in_a_path(tmp_path, box, suffix):
    (tmp_path / NAME).mkdir()
    target = tmp_path / NAME / f"{NAME}{suffix}"
    assert command("simplify", box, target, "--max", 1e-3)[0] == 0
    assert distance(target, box)[1]["hausdorff"]["upper"] < 1e-5
    target.unlink()  # Windows would refuse if it were still open.


def test_an_object_is_found_however_its_accents_are_composed(tmp_path, box):
    mesh(*cube(), name="Größe? <1/2>")
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    name = unicodedata.normalize("NFD", "größe? <1/2>")
    assert distance(f"{tmp_path / 'a.blend'}:{name}", box)[1]["hausdorff"]["upper"] < 1e-5


def test_an_input_is_never_overwritten_under_another_name(tmp_path, box):
    alias, before = tmp_path / "BOX.obj", box.read_bytes()
    if not alias.exists():  # Where letter case counts, a second link does the same.
        alias.hardlink_to(box)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert command("simplify", box, alias, "--max", 0.1)[0] == 2
    for arguments in (
        (box, box, "--html", alias),
        (tmp_path, tmp_path, "--per-vertex", box),
        (f"{tmp_path / 'a.blend'}:Box", box, "--html", tmp_path / "a.blend"),
    ):
        assert "is the input" in distance(*arguments)[1]["error"]
    assert box.read_bytes() == before


def test_a_target_that_is_open_elsewhere_is_refused_at_once(tmp_path, box, capfd):
    target = write_obj(tmp_path / "out.obj", cube(1))
    before = target.read_bytes()
    with held_open(target):
        assert command("simplify", box, target, "--max", 0.1) == (2, "")
        assert "another program" in distance(box, box, "--per-vertex", target)[1]["error"]
    assert target.read_bytes() == before


def test_a_failed_command_leaves_no_empty_target(tmp_path):
    assert command("simplify", tmp_path / "gone.obj", tmp_path / "out.obj", "--max", 1)[0] == 2
    assert not list(tmp_path.iterdir())


def test_a_grid_file_is_let_go_and_found_by_a_windows_path(tmp_path):
    (tmp_path / "grids").mkdir()
    path = tmp_path / "grids" / "slope.npy"
    np.save(path, np.zeros(3))
    assert_refused("not a 3D grid", "implicit_surface", filepath=str(path))
    np.save(path, np.indices((2, 2, 2))[2] - 0.25)
    surface = run("implicit_surface", filepath=str(path).replace("/", "\\"))
    assert vertices(surface)[:, 2] == pytest.approx(0.25)
    path.unlink()


def test_a_quote_that_windows_left_open_is_named(tmp_path):
    assert "backslash before" in distance(tmp_path, f'{tmp_path}" --max 0.1')[1]["error"]
