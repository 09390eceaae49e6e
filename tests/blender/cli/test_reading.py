import json
import sys

import bpy
import numpy as np
import pytest
from commands import command, distance, write_obj
from scenes import addon, key_linearly, mesh
from shapes import cube

SURVEY = np.array([500_000.123, 5_400_000.456, 300.789])
POINTS = np.array([(1.5, 2.25, 3.0), (-4.0, 5.5, 6.125), (7.0, 8.0, -9.75)])


def read(path):
    return addon("files.reading").read_file(str(path))


def ply(shape, order="", extra=""):
    """`order` is < or > for a binary file."""
    vertices, faces = shape
    kind = {"": "ascii", "<": "binary_little_endian", ">": "binary_big_endian"}[order]
    names = ["x", "y", "z", *extra.split()]
    head = [f"ply \nformat {kind} 1.0  \nelement vertex {len(vertices)}"]
    head += [f"property double {name} " for name in names]
    head += [f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header \n"]
    table = np.column_stack([vertices, np.full((len(vertices), len(names) - 3), np.nan)])
    if order:
        rows = [
            table.astype(order + "f8").tobytes(),
            *(b"\3" + own.astype(order + "i4").tobytes() for own in faces),
        ]
    else:
        rows = [
            (" ".join(map(str, own)) + "\n").encode()
            for own in [*table.tolist(), *([3, *f] for f in faces)]
        ]
    return "\n".join(head).encode() + b"".join(rows)


def written(folder, name, shape):
    vertices, faces = shape
    path = folder / name
    if path.suffix == ".obj":
        return write_obj(path, shape)
    if path.suffix == ".ply":
        path.write_bytes(ply(shape, {"l": "<", "b": ">"}.get(name[0], ""), "nx"))
        return path
    if path.suffix == ".off":
        lines = [
            "OFF # A box",
            f"{len(vertices)} {len(faces)} 0",
            *("{} {} {}".format(*v) for v in vertices),
        ]
        lines += ["3 {} {} {} 255 0 0".format(*own) for own in faces]
    else:
        facet = "facet normal 0 0 0\nouter loop\n" + "vertex {} {} {}\n" * 3 + "endloop\nendfacet"
        lines = ["solid", *(facet.format(*own.ravel()) for own in vertices[faces]), "endsolid"]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path


MESHES = ["a.obj", "a.ply", "little.ply", "big.ply", "a.off", "a.stl"]


@pytest.mark.parametrize("name", MESHES)
def test_survey_coordinates_keep_their_digits(tmp_path, name):
    a, b = (
        written(tmp_path, n, cube(2, np.add(SURVEY, (0, y, 0))))
        for n, y in ((name, 0), ("x.ply", 0.013))
    )
    status, report = distance(a, b, "--max", 0.012)
    assert (status, report["hausdorff"]["lower"]) == (1, pytest.approx(0.013, abs=1e-8))
    assert report["hausdorff"]["a_to_b"]["point"][1] == pytest.approx(SURVEY[1] - 1, abs=1e-8)


@pytest.mark.parametrize("name", MESHES[:-1])
def test_unused_vertices_are_left_out_with_a_note(tmp_path, name):
    corners, faces = cube()
    file = read(written(tmp_path, name, (np.vstack([corners, (9, 9, 9)]), faces)))
    assert (file.solid.vertices.max(), "1 unused vertex" in file.notes[0]) == (1, True)


def test_a_point_that_an_obj_draws_counts(tmp_path):
    path = write_obj(tmp_path / "a.obj", cube())
    path.write_bytes(path.read_bytes() + b"v 9 9 9\np -1\n")
    assert read(path).solid.vertices.max() == 9


@pytest.mark.parametrize("order", ["", "<", ">"])
def test_text_and_binary_ply_are_checked_alike(tmp_path, capfd, order):
    (corners, faces), path = cube(), tmp_path / "a.ply"
    holed = np.vstack([(np.nan, 0, 0), corners[1:]])
    for data, cause in (
        (ply((corners, faces), order)[:-20], "cut short"),
        (ply((corners, faces + 1), order), "vertex 9, but only 8"),
        (ply((holed, faces), order), "not three finite numbers"),
    ):
        path.write_bytes(data)
        assert (command("distance", path, path)[0], cause in capfd.readouterr().err) == (2, True)
    path.write_bytes(ply((holed, faces[:0]), order))
    assert (len(read(path).solid.vertices), "without a position" in read(path).notes[0]) == (
        7,
        True,
    )


@pytest.mark.parametrize(
    ("name", "head", "row", "encoding"),
    [
        ("a.xyz", "", "{} {} {} 255 0 0", "ascii"),
        ("a.XYZ", "//X Y Z\n", "  {}\t{}\t{}", "ascii"),
        ("a.pts", "3\n", "{} {} {} -1204 9 9 9", "ascii"),
        ("a.csv", "Name,Z (mm),X (mm),Y (mm)\n", '"P, 1",{2},{0},{1}', "utf-8-sig"),
        ("a.csv", "sep=;\nPunkt;Rechtswert;Hochwert;Höhe\n", "7;{};{};{};;", "cp1252"),
        ("a.csv", "x\ty\tz\n", "{}\t{}\t{}", "utf-16"),
        ("a.csv", "Name,X,Y,Z\n", "#50,{},{},{}", "ascii"),
        ("a.csv", "Nom X,Nom Y,Nom Z,Actual X,Actual Y,Actual Z\n", "0,0,0,{},{},{}", "ascii"),
        ("a.xyz", "Point ID X Y Z I\n", "7 {} {} {} 9", "ascii"),
        ("a.xyz", "ID X Y Z Return Number\n", "7 {} {} {} 9", "ascii"),
        ("a.csv", ",0,1,2\n", "7,{},{},{}", "ascii"),
        ("a.csv", "0,1,2\n", "{},{},{}", "ascii"),
        ("a.csv", "Normals:0,Normals:1,Points:0,Points:1,Points:2\n", "0,1,{},{},{}", "ascii"),
    ],
)
def test_clouds_as_text(tmp_path, name, head, row, encoding):
    text = head + "".join(row.format(*own) + "\r\n" for own in POINTS)
    (tmp_path / name).write_bytes((text.replace(".", ",") if ";" in row else text).encode(encoding))
    assert read(tmp_path / name).solid.vertices.tolist() == POINTS.tolist()


def test_what_a_table_leaves_open_is_told(tmp_path, capfd):
    def table(text):
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        return tmp_path / "a.csv"

    assert "'u', 'v', 'w' are taken" in read(table("u,v,w,t\n1.5,2,3,4\n")).notes[0]
    assert read(table("E (US ft),N (ftUS),H (usft)\n1,2,3\n")).metres == 1200 / 3937
    assert read(table("52,1.5,2.5,3.5\n17,4.5,5.5,6.5\n")).solid.vertices[1, 0] == 4.5
    assert len(read(table("P,x,y,z\nA,1,2,3\nB,4,5,6\nTotal,5,7,9\n")).solid.vertices) == 2
    assert "1 point without" in read(table("x,y,z\n,2,3\n4,5,6\n")).notes[0]
    assert read(table("X (µm),Y (µm),Z (µm)\n1,2,3\n")).metres == 1e-6
    assert read(table("X (m),Y (m),Z (km)\n1,2,0.25\n")).solid.vertices.tolist() == [[1, 2, 250]]
    cut = table("1,2,30.5,9\n1,3,30.5,9\n1,4,3")
    assert (command("distance", cut, cut)[0], "cut short" in capfd.readouterr().err) == (2, True)


@pytest.mark.parametrize("suffix", [".gltf", ".glb", ".fbx", ".usda", ".usdz", ".abc"])
def test_what_is_written_is_read(tmp_path, suffix):
    mesh(cube()[0] * (1, 2, 3), cube()[1], location=(1, 2, 3))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert command("simplify", tmp_path / "a.blend", tmp_path / f"b{suffix}", "--max", 0.01)[0] == 0
    assert distance(tmp_path / "a.blend", tmp_path / f"b{suffix}", "--max", 1e-4)[0] == 0


def test_an_animated_file_is_measured_at_rest(tmp_path):
    key_linearly(mesh(*cube()), "location", {0: 0, 2: 8}, 0)
    bpy.ops.export_scene.gltf(
        filepath=str(path := tmp_path / "a.gltf"), export_format="GLTF_SEPARATE"
    )
    document = json.loads(path.read_bytes())
    document["nodes"][0]["translation"] = [0.5, 0, 0]
    path.write_text(json.dumps(document), encoding="utf-8")
    assert (read(path).solid.vertices[:, 0].max(), "at rest" in read(path).notes[0]) == (1.5, True)


def test_units(tmp_path):
    metres, millimetres = (write_obj(tmp_path / f"{n}.obj", cube(n)) for n in (2, 2002))
    assert "millimetres and metres" in distance(metres, millimetres)[1]["notes"][0]
    report = distance(metres, millimetres, "--units", "m,mm")[1]
    assert report["hausdorff"]["lower"] == pytest.approx(np.sqrt(3))
    patch = tmp_path / "patch.obj"
    patch = write_obj(
        patch, (cube(2002 * 1.5**0.5 / 25.4)[0] * (1, 1, 0) + (0, 0, 1001), cube()[1])
    )
    assert distance(patch, millimetres)[1]["notes"] == []


@pytest.mark.parametrize("suffix", [".las", ".laz"])
def test_las(tmp_path, suffix):
    laspy = pytest.importorskip("laspy")
    header = laspy.LasHeader()
    header.offsets, header.scales = SURVEY.round(), np.full(3, 0.001)
    cloud = laspy.LasData(header)
    cloud.xyz = POINTS + SURVEY
    cloud.write(tmp_path / f"a{suffix}")
    assert read(tmp_path / f"a{suffix}").solid.vertices == pytest.approx(
        POINTS + SURVEY, abs=1e-6, rel=0
    )


def test_e57_scans_are_in_their_poses(tmp_path):
    pye57 = pytest.importorskip("pye57")
    file = pye57.E57(str(tmp_path / "a.e57"), mode="w")
    columns = {f"cartesian{axis}": own.copy() for axis, own in zip("XYZ", POINTS.T, strict=True)}
    file.write_scan_raw(
        columns, rotation=np.array([0, 0, 0, 1.0]), translation=np.array([10, 0, 0.0])
    )
    file.close()
    assert read(tmp_path / "a.e57").solid.vertices == pytest.approx(
        POINTS * (-1, -1, 1) + (10, 0, 0)
    )


def test_3mf_items_are_in_their_places(tmp_path):
    lib3mf = pytest.importorskip("lib3mf")
    wrapper = lib3mf.get_wrapper()
    model, (corners, faces) = wrapper.CreateModel(), cube()
    box = model.AddMeshObject()
    box.SetGeometry(
        [lib3mf.Position((*own,)) for own in corners.tolist()],
        [lib3mf.Triangle((*own,)) for own in faces.tolist()],
    )
    model.AddBuildItem(box, wrapper.GetTranslationTransform(5, 0, 0))
    model.SetUnit(lib3mf.ModelUnit.Inch)
    model.QueryWriter("3mf").WriteToFile(str(tmp_path / "a.3mf"))
    file = read(tmp_path / "a.3mf")
    assert (file.solid.vertices.max(), len(file.solid.triangles), file.metres) == (6, 12, 0.0254)


def test_a_missing_extra_is_named(tmp_path, monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "laspy", None)
    (path := tmp_path / "a.las").write_bytes(b"LASF")
    assert (command("distance", path, path)[0], "formats]" in capfd.readouterr().err) == (2, True)
