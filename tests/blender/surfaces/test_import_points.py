import bpy
import numpy as np
import pytest
from scenes import run, tools, vertices, volume

X = (1 - np.cos(np.linspace(0, np.pi, 18))) / 2
# A symmetric four-digit airfoil of 12%, which is open at its trailing edge.
HALF = 0.6 * (0.2969 * X**0.5 - 0.126 * X - 0.3516 * X**2 + 0.2843 * X**3 - 0.1015 * X**4)
TOP, BOTTOM = (
    [f" {x:.5f}  {side * y:.5f}" for x, y in zip(X, HALF, strict=True)] for side in (1, -1)
)
AIRFOILS = {
    "selig": ["NACA 0012", *TOP[::-1], *BOTTOM[1:]],
    "untitled": [*TOP[::-1], *BOTTOM[1:], ""],
    "numeric title": ["63 412", *TOP[::-1], *BOTTOM],
    "lednicer": ["Profil à 12 %, NACA", " 18.  18.", "", *TOP, "", *BOTTOM],
    "notes": ["MH 16", *(f"{line}\t " for line in [*TOP[::-1], *BOTTOM[1:]]), "RE 100,000"],
    "commas": [line.replace(".", ",") for line in [*TOP[::-1], *BOTTOM[1:]]],
    "untitled lednicer": ["18 18", *TOP, *BOTTOM],
}
POINTS = np.array(
    [[(0, 0, 0), (1.5, 2, 0), (3, 0, 0)], [(0, 0, 1.25), (1.5, 3, 1.25), (3, 0, 1.25)]]
)
ROWS = [(n, *point) for n, own in enumerate(POINTS.tolist()) for point in own]
TABLES = {
    "labelled": "station,x,y,z\n" + "\n".join(",".join(map(str, row)) for row in ROWS),
    "headerless": "\n".join(",".join(map(str, row)) for row in ROWS),
    "german": "sep=;\nRumpf, 2. Entwurf;;;\n;;;\nSpant;X;Y;Z\r\n"
    + "\r\n".join(";".join(map(str, row)).replace(".", ",") for row in ROWS),
    "gaps": "\n\n".join("\n".join("\t".join(map(str, point)) for point in own) for own in POINTS),
    "reordered": '"No","Z (mm)","X (mm)","Y (mm)","Name"\n'
    + "\n".join(
        f'{i},{1000 * z},"{1000 * x:,}",{1000 * y},Süd {n}' for i, (n, x, y, z) in enumerate(ROWS)
    ),
}


def imported(path, text, encoding="utf-8", **settings):
    path.write_bytes(text.encode(encoding))
    assert tools.import_points(filepath=str(path), **settings) == {"FINISHED"}
    return bpy.context.object


@pytest.mark.parametrize("layout", AIRFOILS)
def test_a_wing_is_watertight_with_a_sharp_trailing_edge(layout, tmp_path):
    text = "\r\n".join(AIRFOILS[layout])
    root, tip = (
        imported(tmp_path / name, text, "cp1252", scale=2) for name in ("root.dat", "TIP.DAT")
    )
    assert len(root.data.splines[0].bezier_points) == 34
    tip.location.y = 5
    wing = run("loft", root, tip, caps=True, rule_across="NO_OVERSHOOT")
    assert volume(wing) == pytest.approx(0.0822 * 4 * 5, rel=3e-3)  # The formula's integral.
    points = vertices(wing)
    creases = [
        points[e.vertices[:],]
        for e in wing.data.edges
        if e.use_edge_sharp and np.ptp(points[e.vertices[:], 1]) > 0.1
    ]
    assert np.array(creases)[..., [0, 2]] == pytest.approx(
        np.broadcast_to((2, 0), (8, 2, 2)), abs=1e-6
    )
    assert not wing.split_tweak.warnings


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", TABLES)
def test_tables_as_spreadsheets_save_them(layout, encoding, tmp_path):
    splines = imported(tmp_path / "table.csv", TABLES[layout], encoding).data.splines
    assert np.array(
        [[point.co[:] for point in own.bezier_points] for own in splines]
    ) == pytest.approx(POINTS)


def test_a_smooth_curve_does_not_cross_the_centre_plane(tmp_path):
    line = imported(tmp_path / "keel.csv", "x,y\n0,0\n1,0\n2,0\n3,0.4\n4,0.5\n5,0")
    assert vertices(line)[:, 1].min() == 0


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.csv", "x,y,z\n1,2,3\n4,five,6", "'a.csv': Line 3 has 'five' in column 2"),
        ("a.csv", "x;y\n1,234;2\n4;5", "Line 2 has '1,234', which can be read in two ways"),
        ("a.csv", "x,y\n1,2\n3,1e999", "Line 3"),
        ("a.csv", "", "no rows"),
        ("a.dat", "Title\n0 0\n1 1\n2 0\n3 1\n4 2", "do not run round an airfoil"),
    ],
)
def test_a_bad_file_is_named_with_its_line(name, text, message, tmp_path):
    with pytest.raises(RuntimeError, match=message):
        imported(tmp_path / name, text)
    assert not bpy.data.objects
