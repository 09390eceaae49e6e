import bpy
import numpy as np
import pytest
from scenes import added, addon, assert_refused, curve, run, vertices, volume

LINE = [(-1, 0, 5), (1, 0, 5)]


def reach(obj, axis=2):
    return vertices(obj)[:, axis].min(), vertices(obj)[:, axis].max()


@pytest.mark.parametrize(
    ("mode", "expected"), [("PULL", (0, 0.3)), ("PUSH", (-0.3, 0)), ("ETCH", (-0.3, 0))]
)
def test_a_stroke_on_a_sheet_with_a_margin(mode, expected):
    result = run("relief", curve(LINE), mode=mode, radius=0.5, depth=0.3)
    assert reach(result) == pytest.approx(expected, abs=0.005)
    assert (reach(result, 0), reach(result, 1)) == (
        pytest.approx((-1.7, 1.7)),
        pytest.approx((-0.7, 0.7)),
    )
    points = vertices(result)
    assert not points[np.abs(points[:, 1]) > 0.5001, 2].any()
    assert all(face.normal.z > 0 for face in result.data.polygons)


def test_pressure_layers_and_live_edits():
    light, dot = curve(LINE, name="A"), curve([(0, 1, 0)], name="B")
    for point in light.data.splines[0].points:
        point.radius = 0.5
    result = run("relief", light, dot, added("Empty Layer", bpy.data.curves.new("", "CURVE")))
    result.split_tweak.layers[1].mode = "PUSH"
    assert reach(result) == pytest.approx((-0.1, 0.05), abs=0.001)
    result.split_tweak.layers[1].mode, dot.location.y = "SAME", -1
    assert reach(result) == pytest.approx((0, 0.15), abs=0.001)


def test_grease_pencil_layers_are_listed():
    source = curve(LINE)
    run("relief", source)
    source.select_set(True)
    bpy.context.view_layer.objects.active = source
    bpy.context.scene.objects["Relief"].select_set(False)
    bpy.ops.object.convert(target="GPENCIL" if bpy.app.version < (4, 3) else "GREASEPENCIL")
    drawing = next(obj for obj in bpy.data.objects if "PENCIL" in obj.type)
    drawing.data.layers.new("Blank")
    result = run("relief", drawing, mode="ETCH", furrow="U")
    assert [bool(layer.name) for layer in result.split_tweak.layers] == [True]
    assert reach(result)[0] < -0.005


def test_a_solid_in_another_plane_with_a_stroke_off_the_sheet():
    result = run(
        "relief", curve([(9, 0, 9), (10, 0, 9)]), plane="XZ", size=(2, 3), solid=True, base=0.5
    )
    assert (volume(result), reach(result, 1)) == (pytest.approx(3), pytest.approx((0, 0.5)))
    assert_refused("radius must be", "relief", curve(LINE), radius=0)
    assert_refused("million radii", "relief", curve(LINE), radius=1e-7)


def test_a_height_image():
    run("relief", curve(LINE), falloff="LINEAR", margin=0, radius=1)
    run("relief_image", bpy.context.object, pixels=80)
    image = bpy.data.images["Relief Height"]
    column = np.array(image.pixels).reshape(40, 80, 4)[:, 40, 0] * image["white"]
    assert column == pytest.approx(0.1 * (1 - np.abs(np.arange(40) - 19.5) / 20), abs=1e-6)


@pytest.mark.parametrize("keep", [True, False])
def test_a_pen_stroke_shows_at_once_and_is_then_kept_or_taken_back(keep):
    result = run("relief", curve(LINE), size=(4, 4), solid=True)
    stroke = addon("tools.relief.pen_stroke").PenStroke(
        addon("live.tool").result_of(result), bpy.context, "PUSH", 2.0
    )
    for x in (-1, 0, 1):
        stroke.move(x, 1, 0.5)
    sheet = vertices(result)
    assert sheet[np.linalg.norm(sheet[:, :2] - (0, 1), axis=1).argmin(), 2] == pytest.approx(
        -0.05, abs=0.002
    )
    stroke.finish(bpy.context, keep)
    assert reach(result) == pytest.approx((-0.15 if keep else -0.1, 0.1), abs=0.001)
    assert ("Relief Push" in bpy.data.objects, result.split_tweak.problem) == (keep, "")


def test_text_is_drawn_by_its_outlines_and_followed():
    text = added("Text", bpy.data.curves.new("Text", "FONT"))
    text.data.body = "I"
    result = run("relief", text, radius=0.02, margin=0)
    assert reach(result) == pytest.approx((0, 0.1), abs=0.002)
    text.data.body = "Ill"
    bpy.context.view_layer.update()
    right = max(vertex.co.x for vertex in text.to_mesh().vertices)
    assert reach(result, 0)[1] == pytest.approx(right + 0.02, abs=1e-4)
