import json

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    added,
    addon,
    assert_refused,
    curve,
    key_linearly,
    measured,
    mesh,
    reopened,
    run,
    stacked_squares,
    tools,
)
from shapes import cube, pyramid_and_base


def box(side=2.0, location=(0, 0, 0), name="Box"):
    return mesh(*cube(side), name=name, location=location)


def holds(interval, value):
    return interval["lower"] - 1e-6 <= value <= interval["upper"] + 1e-6 < value + 1e-4


def test_the_pyramid_with_a_limit():
    pyramid, base = (mesh(*shape) for shape in pyramid_and_base())
    report = measured(pyramid, base, limit=0.0998)
    assert holds(report["hausdorff"]["a_to_b"], 0.1)
    assert holds(report["hausdorff"]["b_to_a"], 0.1 / np.sqrt(1.01))
    assert report["hausdorff"]["a_to_b"]["point"] == pytest.approx([0, 0, 0.1])
    assert (report["passed"], measured(pyramid, base, limit=0.1)["passed"]) == (False, True)


def test_meshes_are_evaluated_and_in_world_space():
    inner, outer = box(), box()
    inner.parent = added("Parent", None)
    inner.parent.scale = (-0.5, 0.5, 0.5)
    report = measured(inner, outer)
    assert (report["minimum"]["distance"], report["minimum"]["relation"]) == (0.5, "a_inside_b")
    outer.modifiers.new("Twice", "ARRAY").relative_offset_displace = (2, 0, 0)
    assert holds(measured(inner, outer)["hausdorff"], np.sqrt(4.5**2 + 0.5))


def test_loose_edges_points_and_curves():
    ends = [(0, 0, 0), (4, 0, 0)]
    cloud = mesh(ends)
    for line in (mesh(ends, edges=[(0, 1)]), curve(ends)):
        assert holds(measured(line, cloud)["hausdorff"], 2)
    whiskered = mesh([*SQUARE, (0, 0, 3)], [range(4)])
    assert holds(measured(whiskered, mesh(SQUARE, [range(4)]))["hausdorff"], 3)


def test_a_bevelled_curve_counts_once_and_as_its_surface():
    pipe = curve([(0, 0, 0), (4, 0, 0)])
    pipe.data.bevel_depth = 0.5
    assert holds(measured(pipe, curve([(0, 0, 0), (4, 0, 0)]))["hausdorff"]["a_to_b"], 0.5)
    (solid,) = addon("bridge.solids").read_solids([pipe], bpy.context.evaluated_depsgraph_get())
    assert len(solid.triangles) == 2 * len(pipe.to_mesh().polygons)


def test_several_objects_and_instances_against_the_active_one():
    kit = bpy.data.collections.new("Kit")
    kit.objects.link(bpy.data.objects.new("Part", box(1).data))
    placed = added("Placed", None, (0, 5, 0))
    placed.instance_type, placed.instance_collection = "COLLECTION", kit
    run("measure", box(1, (3, 0, 0), "Near"), placed, box(1, name="Reference"))
    reports = [json.loads(entry.report) for entry in bpy.context.scene.split_tweak.measurements]
    assert [(r["a"], r["b"], r["minimum"]["distance"]) for r in reports] == [
        ("Near", "Reference", 2),
        ("Placed", "Reference", 4),
    ]


def test_the_worst_frame():
    mover = box(1)
    key_linearly(mover, "location", {1: 3, 4: 6, 9: 2}, index=0)
    report = measured(mover, box(1), frame_start=1, frame_end=10, limit=5.5)
    assert holds(report["hausdorff"], 6)
    assert report["frames"] == {
        "first": 1,
        "last": 10,
        "worst": 4,
        "closest": 9,
        "closest_distance": pytest.approx(1, abs=1e-14),
    }
    assert (report["passed"], bpy.context.scene.frame_current) == (False, 1)
    assert not bpy.context.scene.split_tweak.measurements[0].is_stale()
    tools.frame_witnesses(pair="A_TO_B")
    assert bpy.context.scene.frame_current == 4


def test_a_measurement_knows_when_it_is_out_of_date(tmp_path):
    rings = stacked_squares()
    measured(run("loft", *rings), box())

    def is_stale():
        bpy.context.view_layer.update()
        return bpy.context.scene.split_tweak.measurements[0].is_stale()

    added("Bystander", None)
    assert not is_stale()
    rings[1].location.z = 2
    assert is_stale()
    rings[1].location.z = 1
    assert not is_stale()
    objects = reopened(tmp_path / "measured.blend")
    assert not is_stale()
    objects["Box"].data.vertices[0].co.x = -2
    assert is_stale()


def test_markers_and_framing():
    report = measured(box(1), box(1, (3, 0, 0)))
    lines = [
        s.points for s in addon("tools.distance.framing").markers(bpy.context) if s.kind == "LINES"
    ]
    assert [np.linalg.norm(a - b) for a, b in lines] == pytest.approx([3, 3, 2])
    tools.frame_witnesses(pair="MINIMUM")
    view = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D").spaces.active
    assert view.region_3d.view_location[:] == pytest.approx(
        (1.5, *report["minimum"]["point_a"][1:])
    )


def test_lengths_are_in_scene_units_and_intervals_round_outward():
    units, scene = addon("bridge.units"), bpy.context.scene
    assert units.interval_text(0.12345678, 0.12345711, scene) == "0.123456 to 0.123458 m"
    scene.unit_settings.length_unit = "MILLIMETERS"
    assert units.length_text(0.25, scene) == "250 mm"
    scene.unit_settings.scale_length = 0.001
    assert units.length_text(0.25, scene) == "0.25 mm"
    scene.unit_settings.system, scene.unit_settings.scale_length = "IMPERIAL", 1
    scene.unit_settings.length_unit = "ADAPTIVE"
    assert units.length_text(0.0508, scene) == "2 in"


def test_a_signed_heat_map_of_a_slope():
    slope = mesh([(-1, -1, -1), (1, -1, 2), (1, 1, 2), (-1, 1, -1)], [range(4)])
    floor = mesh(SQUARE * 10, [range(4)])
    added("Camera", bpy.data.cameras.new("Camera"))
    bpy.context.scene.camera = bpy.data.objects["Camera"]
    before = set(bpy.data.objects)
    heat = run("heat_map", slope, floor, signed=True)
    values = np.array([item.value for item in heat.data.attributes["distance"].data])
    heights = np.array([(heat.matrix_world @ v.co).z for v in heat.data.vertices])
    assert values == pytest.approx(heights, abs=1e-6)
    scene = bpy.context.scene
    assert addon("tools.distance.heat_map").range_text(scene) == "-1 m to 2 m"
    stored = scene.split_tweak_heat
    labels = [
        text
        for _, text in addon("tools.distance.legend").legend_labels(stored.low, stored.high, scene)
    ]
    assert (labels[0], labels[-1], "0 m" in labels) == ("-1 m", "2 m", True)
    assert (len(slope.data.vertices), len(slope.data.color_attributes), slope.hide_render) == (
        4,
        0,
        True,
    )
    tools.remove_heat_map()
    assert (set(bpy.data.objects), len(bpy.data.meshes)) == (before, 2)
    assert (slope.hide_render, slope.visible_get()) == (False, True)


def test_a_heat_map_shows_the_peak_inside_a_face():
    pyramid, base = (mesh(*shape) for shape in pyramid_and_base())
    heat = run("heat_map", base, pyramid)
    peak = max(item.value for item in heat.data.attributes["distance"].data)
    assert peak == pytest.approx(0.1 / np.sqrt(1.01), abs=1e-5)


def test_a_mirrored_reference_keeps_its_inside():
    outer = box()
    outer.scale.x = -1
    run("heat_map", box(1), outer, signed=True)
    assert bpy.context.scene.split_tweak_heat.high == pytest.approx(-0.5)


@pytest.mark.parametrize("tool", ["measure", "heat_map"])
def test_bad_input(tool):
    assert_refused("two or more", tool, box())
    assert_refused("'Void' is empty", tool, box(), mesh([], name="Void"))
    assert_refused("'Odd' has a NaN", tool, box(), mesh([(0, 0, np.nan)], name="Odd"))
    assert not bpy.context.scene.split_tweak.measurements


def colour_modes():
    areas = (area for area in bpy.context.window_manager.windows[0].screen.areas)
    return {a.spaces.active.shading.color_type for a in areas if a.type == "VIEW_3D"}


@pytest.mark.parametrize("how", ["button", "delete", "script"])
def test_however_a_heat_map_goes_all_is_as_before(how):
    originals, before = [mesh(*cube(size)) for size in (1, 2, 3)], colour_modes()
    run("heat_map", *originals)
    assert colour_modes() == {"VERTEX"} != before
    if how == "button":
        tools.remove_heat_map()
    elif how == "delete":
        bpy.ops.object.delete()
    else:
        for copy, shown in zip(bpy.context.selected_objects, (1, 3), strict=True):
            bpy.data.objects.remove(copy)
            bpy.context.view_layer.update()
            assert sum(not obj.hide_render for obj in originals) == shown
    assert set(bpy.context.scene.objects) == set(originals)
    assert not any(obj.hide_render or obj.hide_get() for obj in originals)
    assert colour_modes() == before
    run("heat_map", *originals)
