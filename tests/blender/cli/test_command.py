import base64
import csv
import io
import json
import re
import subprocess
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest
from commands import COMMAND, command, distance, write_obj
from scenes import MODULE, addon, assert_refused, mesh
from shapes import cube, pyramid_and_base

LOPSIDED = (
    np.array([(0, 0, 0), (3, 0, 0), (0, 2, 0), (0.5, 0.3, 1)]),
    [(0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)],
)


@pytest.fixture
def pair(tmp_path):
    return [
        write_obj(tmp_path / f"{name}.obj", shape)
        for name, shape in zip("ab", pyramid_and_base(), strict=True)
    ]


def test_the_installed_command_prints_json_alone(pair):
    done = subprocess.run(
        [*COMMAND, "distance", *pair, "--json", "--tolerance", "1e-8", "--max", "0.0998"],
        capture_output=True,
    )
    hausdorff = json.loads(done.stdout)["hausdorff"]
    assert (
        hausdorff["lower"]
        <= np.float32(0.1).item()
        <= hausdorff["upper"]
        <= hausdorff["lower"] + 1e-8
    )
    assert (done.returncode, done.stderr) == (1, b"")


def test_exit_codes(pair):
    assert [command("distance", *pair, "--max", limit)[0] for limit in (0.2, 0.0998, -1)] == [
        0,
        1,
        2,
    ]
    status, report = distance(*pair, "--max", 0.2, "--seconds", 0)
    assert (status, report["converged"], report["passed"]) == (2, False, None)
    assert command("distance", pair[0])[0] == 2
    assert "Fail: beyond 0.0998" in command("distance", *pair, "--max", 0.0998)[1]


def test_one_model_in_every_format_measures_nothing(tmp_path):
    obj = mesh(*LOPSIDED, name="Wedge: Ü", location=(1, 2, 3))
    obj.rotation_euler = (0.3, 0.2, 0.1)
    exporters = {
        "m.obj": bpy.ops.wm.obj_export,
        "m.STL": bpy.ops.wm.stl_export,
        "m.ply": bpy.ops.wm.ply_export,
        "m.fbx": bpy.ops.export_scene.fbx,
    }
    if bpy.app.version >= (4, 3):  # 4.2 crashes at exit after a glTF export.
        exporters["m.glb"] = bpy.ops.export_scene.gltf
    for name, export in exporters.items():
        export(filepath=str(tmp_path / name))
    bpy.ops.wm.obj_export(filepath=str(tmp_path / "z.obj"), up_axis="Z", forward_axis="Y")
    mesh(*cube(), name="Other")
    obj.hide_viewport = True
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "m.blend"))
    for name in [*exporters, "z.obj"]:
        for other in ("m.STL", "m.blend:wedge: ü"):
            assert distance(tmp_path / name, tmp_path / other)[1]["hausdorff"]["upper"] < 2e-5, name
    assert (
        distance(tmp_path / "m.obj", tmp_path / "m.ply", "--up", "z")[1]["hausdorff"]["lower"] > 1
    )
    assert "it has 'Other'" in distance(tmp_path / "m.obj", tmp_path / "m.blend:None")[1]["error"]


def test_a_likely_unit_factor_is_named(tmp_path):
    files = [write_obj(tmp_path / f"{side}.obj", cube(side)) for side in (1, 25.4)]
    assert distance(*files)[1]["notes"] == [
        "B is 25.4 times the size of A: are they in millimetres and inches?"
    ]


@pytest.mark.parametrize(
    "encode",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r").encode(),
        lambda text: text.replace("\n", "\r\n").rstrip().encode(),
    ],
)
def test_text_as_other_programs_save_it(pair, tmp_path, encode):
    (tmp_path / "saved.obj").write_bytes(encode(pair[0].read_text(encoding="utf-8")))
    assert distance(tmp_path / "saved.obj", pair[0])[1]["hausdorff"]["upper"] < 1e-5


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("gone.obj", None, "does not exist"),
        ("notes.txt", b"v 0 0 0", "no known format"),
        ("blank.obj", b"", "is empty"),
        ("nan.obj", b"v 0 0 0\nv nan 0 0\n", "not three finite numbers on line 2"),
        ("comma.obj", b"v 0,5 0 0\n", "on line 1"),
        ("huge.obj", b"v 0 0 1e39\n", "on line 1"),
        ("short.obj", b"v 0 0 0\nv 1 0\n", "on line 2"),
        ("index.obj", b"v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\nf 1/1 2/1 9/1\n", "vertex 9"),
        ("cut.stl", b"\0" * 80 + b"\2\0\0\0" + b"\0" * 60, "cut short"),
        ("cut_text.stl", b"solid a\nfacet normal 0 0 1\n", "cut short"),
        ("nan.ply", b"ply\nformat ascii 1.0\nend_header\n0 nan 0\n", "on line 4"),
        *(
            (f"junk.{kind}", b"junk\0" * 40, "junk")
            for kind in ("obj", "stl", "ply", "glb", "fbx", "blend")
        ),
    ],
)
def test_bad_files(pair, tmp_path, name, content, message):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    status, report = distance(pair[0], tmp_path / name)
    assert status == 2
    assert name in report["error"]
    assert message in report["error"]


def test_folders_are_compared_by_name_and_names_stay_text(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    old, new = Path("=old"), Path("new")
    for folder, name, side in ((old, "Ä&amp.obj", 1), (new, "ä&amp.OBJ", 2), (old, "lone.obj", 1)):
        folder.mkdir(exist_ok=True)
        write_obj(folder / name, cube(side))
    status, text = command("distance", old, new, "--csv", "--html", "report.html")
    lone, matched = csv.DictReader(io.StringIO(text))
    assert (status, lone["a"]) == (2, f"'{old / 'lone.obj'}")
    assert "no counterpart" in lone["error"]
    assert (float(matched["minimum"]), matched["relation"]) == (0.5, "a_inside_b")

    page = Path("report.html").read_text(encoding="utf-8")
    assert "Ä&amp;amp.obj" in page
    assert "&amp.obj" not in page
    marked_up = addon("cli.html_report").page([{"a": "<b>", "b": None, "error": "<b>"}], {})
    assert ("&lt;b&gt;" in marked_up, "<b>" in marked_up) == (True, False)  # No name on Windows.
    (source,) = re.findall(r'(?:src|href)="([^"]*)"', page)
    Path("heat.png").write_bytes(base64.b64decode(source.removeprefix("data:image/png;base64,")))
    pixels = np.array(bpy.data.images.load(str(tmp_path / "heat.png")).pixels).reshape(-1, 4)
    assert (np.ptp(pixels[:, :3], axis=1) > 0.15).mean() > 0.1


def test_per_vertex_values(pair, tmp_path):
    command("distance", *pair, "--per-vertex", tmp_path / "values.csv", "--signed")
    rows = list(csv.DictReader((tmp_path / "values.csv").read_text(encoding="utf-8").splitlines()))
    assert [float(row["distance"]) for row in rows] == pytest.approx([0, 0, 0, 0, 0.1])
    assert command("distance", *pair, "--per-vertex", pair[0])[0] == 2


@pytest.mark.slow
def test_the_demo(tmp_path):
    status, text = command("demo", tmp_path / "out", "--width", 90)
    assert (status, "576 quads" in text, text.count("Hausdorff")) == (0, True, 2)
    assert np.array(bpy.data.images.load(str(tmp_path / "out/demo.png")).pixels)[::4].std() > 0.1
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "out/demo.blend"))
    assert bpy.data.objects["Jarek Torus Baked"].data.shape_keys.animation_data.action


def test_a_verdict_that_rounding_could_overturn_is_undecided(tmp_path):
    mesh(*cube(), location=(0, 5e6, 0))
    bpy.ops.export_scene.fbx(filepath=str(tmp_path / "far.fbx"))
    files = [tmp_path / "far.fbx"] * 2
    status, report = distance(*files, "--max", 0.001)
    assert (status, report["passed"], "blur" in report["notes"][0]) == (2, None, True)


def test_stl_with_padding_or_capitals(tmp_path):
    mesh(*cube())
    for name, is_text in (("binary.stl", False), ("text.stl", True)):
        bpy.ops.wm.stl_export(filepath=str(tmp_path / name), ascii_format=is_text)
    (tmp_path / "padded.stl").write_bytes((tmp_path / "binary.stl").read_bytes() + b"\n")
    (tmp_path / "upper.stl").write_bytes((tmp_path / "text.stl").read_bytes().upper())
    assert distance(tmp_path / "padded.stl", tmp_path / "upper.stl")[1]["hausdorff"]["upper"] < 1e-5


def test_a_figure_that_fails_its_check_is_withheld(pair, monkeypatch):
    witness = sys.modules[f"{MODULE}.core.distance.witness"]
    monkeypatch.setattr(witness, "_distance_within", lambda *_: 9.0)
    assert_refused("no distance is given", "measure", mesh(*cube(1)), mesh(*cube(2)))
    assert not bpy.context.scene.split_tweak.measurements
    status, report = distance(*pair, "--max", 0.01)
    assert (status, list(report)) == (2, ["error"])
