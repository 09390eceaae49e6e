"""Whatever we did not write on a result is the user's, and stops a rebuild that would lose it."""

import bpy
import gallery
import numpy as np
import pytest
from scenes import SQUARE, addon, curve, editing, mesh, run, stacked_squares, tools, vertices
from shapes import cube


def attribute(name, kind, domain, value):
    def add(obj):
        obj.data.attributes.new(name, kind, domain).data[0].value = value

    return add


def multires(obj):
    obj.modifiers.new("Multires", "MULTIRES")
    bpy.ops.object.multires_subdivide(modifier="Multires")


def setting(items, name):
    return lambda obj: setattr(
        getattr(obj.data, items)[0], name, not getattr(getattr(obj.data, items)[0], name)
    )


def custom_normals(obj):
    obj.data.normals_split_custom_set_from_vertices([(0, 0, 1)] * len(obj.data.vertices))


def ridden(obj):
    child = mesh([(0, 0, 0)])
    child.parent, child.parent_type = obj, "VERTEX"


WORK = {
    "Multires sculpt": multires,
    "face sets": attribute(".sculpt_face_set", "INT", "FACE", 2),
    "sculpt mask": attribute(".sculpt_mask", "FLOAT", "POINT", 0.5),
    "attributes": attribute(".of_another_add_on", "INT", "POINT", 7),
    "UV seams": setting("edges", "use_seam"),
    "sharp edges": setting("edges", "use_edge_sharp"),
    "shading": setting("polygons", "use_smooth"),
    "custom normals": custom_normals,
    "vertex parenting": ridden,
}


@pytest.fixture
def rings():
    return stacked_squares()


@pytest.mark.parametrize("work", WORK)
def test_it_survives_a_moved_source_and_stops_new_faces(rings, work):
    tube = run("loft", *rings, levels=1)
    WORK[work](tube)
    rings[1].location.z = 2
    assert vertices(tube)[:, 2].max() == pytest.approx(2, abs=0.2)
    count = len(tube.data.vertices)
    rings[0].data.splines[0].points.add(1)
    bpy.context.view_layer.update()
    assert work in tube.split_tweak.problem
    assert len(tube.data.vertices) == count
    tools.rebuild(overwrite=True)
    assert len(tube.data.vertices) > count


@pytest.mark.parametrize("tool", [t for t in gallery.RECIPES if t not in ("point_path", "ride")])
def test_merely_looking_at_a_result_is_no_work(tool):
    result = gallery.add(tool)
    with editing(result):
        (bpy.ops.mesh if result.type == "MESH" else bpy.ops.curve).select_all(action="SELECT")
    if result.type == "MESH":
        bpy.ops.object.mode_set(mode="SCULPT")
        bpy.ops.object.mode_set(mode="OBJECT")
    result.data.split_tweak.topology, result.data.split_tweak.inputs = "other", "other"
    run("rebuild", result)
    assert not result.split_tweak.problem


def test_shading_that_is_the_same_all_over_goes_to_new_faces(rings):
    tube = run("loft", *rings, levels=1)
    tube.data.shade_flat()
    tube.split_tweak.settings.levels = 2
    assert len(tube.data.polygons) == 64
    assert not any(face.use_smooth for face in tube.data.polygons)


def test_flipped_faces_are_work_too():
    result = run("subdivide_mesh", mesh(*cube()), levels=1)
    result.data.flip_normals()
    result.split_tweak.settings.levels = 2
    assert "flipped" in result.split_tweak.problem


@pytest.mark.parametrize("is_all_over", [False, True])
def test_shading_on_a_result_of_format_1(rings, is_all_over):
    tube = run("loft", *rings, levels=1)
    tube.data.split_tweak.layers = ""
    for face in tube.data.polygons[: None if is_all_over else 3]:
        face.use_smooth = False
    tube.split_tweak.settings.levels = 2
    assert ("shading" in tube.split_tweak.problem) != is_all_over
    assert not tube.data.polygons[0].use_smooth


def test_paint_on_a_fill_survives_a_moved_source():
    outline = curve(SQUARE, True)
    fill = run("fill", outline, colors=True)
    fill.data.color_attributes[0].data[0].color = (1, 0, 0, 1)
    for size in (2, 3):
        outline.scale.x = size
        assert vertices(fill)[:, 0].max() == pytest.approx(size)
    assert fill.data.color_attributes[0].data[0].color[:] == (1, 0, 0, 1)


def test_a_curve_keeps_the_shading_and_resolution_of_its_splines():
    source = curve(SQUARE, True)
    fitted = run("fit_bezier", source)
    fitted.data.splines[0].use_smooth, fitted.data.splines[0].resolution_u = False, 3
    source.scale.x = 2
    assert len(vertices(fitted)) == 12
    assert not fitted.data.splines[0].use_smooth


def test_a_render_at_other_levels_loses_nothing_and_says_so(tmp_path, capfd):
    source = mesh(*cube())
    source.modifiers.new("Subdivision", "SUBSURF").render_levels = 3
    result = run("subdivide_mesh", source, levels=1)
    WORK["sculpt mask"](result)
    scene, before = bpy.context.scene, vertices(result)
    scene.camera = bpy.data.objects.new("Camera", bpy.data.cameras.new("Camera"))
    scene.render.engine, scene.cycles.samples, scene.cycles.use_denoising = "CYCLES", 1, False
    scene.render.resolution_x = scene.render.resolution_y = 8
    bpy.ops.render.render()
    assert np.array_equal(vertices(result), before)
    assert result.data.attributes[".sculpt_mask"].data[0].value == 0.5
    assert "sculpt mask" in capfd.readouterr().err
    assert "In the last render" in addon("ui.notices").notices(bpy.context)[1]
