import bpy
import numpy as np
import pytest
from mathutils import Vector
from scenes import (
    SQUARE,
    added,
    addon,
    addon_disabled,
    assert_refused,
    at,
    curve,
    editing,
    key_linearly,
    mesh,
    run,
    select,
    stacked_squares,
    tools,
    vertices,
)

from split_tweak.core import refine

HEIGHTS = np.array([0, 2, 1, 3.0])


def fcurves(owner):
    return addon("bridge.keyframes").fcurves_of(owner)


def place(obj, time):
    bpy.context.scene.frame_set(int(time), subframe=time % 1)
    return np.array(obj.matrix_world.translation)


@pytest.fixture
def poses():
    names = ["pose 1", "Pose 2", "Pose 10", "pose 11"]
    made = [
        mesh(SQUARE + np.array([0, 0, z]), [range(4)], name=n)
        for n, z in zip(names, HEIGHTS, strict=True)
    ]
    return made[::-1]


@pytest.mark.parametrize("rule", ["FOUR_POINT", "JAREK", "BSPLINE"])
def test_poses_are_the_control_polygon_in_time(poses, rule):
    result = run("animate_poses", *poses, rule=rule, frame_start=1, frame_end=13)
    assert [key.name for key in result.data.shape_keys.key_blocks] == [
        "Basis",
        "pose 1",
        "Pose 2",
        "Pose 10",
        "pose 11",
    ]
    expected = refine(HEIGHTS[:, None], 3, rule.lower(), snap=True)[:, 0]
    with addon_disabled():
        assert [at(result, time)[0, 2] for time in np.linspace(1, 13, 25)] == pytest.approx(
            expected, abs=1e-5
        )


@pytest.mark.parametrize("count", [2, 4])
def test_looping_poses_repeat_without_a_jump(poses, count):
    result = run("animate_poses", *poses[-count:], rule="FOUR_POINT", loop=True, frame_end=12)
    times = 1 + np.arange(2 * count + 1) * 12 / count
    assert [at(result, time)[0, 2] for time in times] == pytest.approx(
        np.resize(HEIGHTS[:count], len(times)), abs=1e-5
    )


def test_poses_stay_live_and_can_be_reordered(poses, rebuilds):
    result = run("animate_poses", *poses, rule="FOUR_POINT", frame_end=13)
    poses[-2].data.vertices[0].co.z = 7
    assert at(result, 5)[:2, 2] == pytest.approx([7, 2], abs=1e-5)
    at(result, 8)
    assert rebuilds == [result.name]
    tools.move_section(direction="DOWN")
    assert at(result, 1)[0, 2] == pytest.approx(7, abs=1e-5)
    assert (
        len(result.data.shape_keys.key_blocks),
        len(bpy.data.actions),
        len(bpy.data.shape_keys),
    ) == (5, 1, 1)
    result.shape_key_add(name="Mine")
    poses[0].location.z = 1
    at(result, 1)
    assert "keys" in result.split_tweak.problem
    assert "Mine" in result.data.shape_keys.key_blocks


def test_results_as_poses_side_by_side():
    rings = [*stacked_squares(), *stacked_squares()]
    rings[3].location.z = 3
    for ring in rings[2:]:
        ring.location.x = 10
    result = run(
        "animate_poses",
        run("loft", *rings[:2]),
        run("loft", *rings[2:]),
        space="LOCAL",
        frame_end=11,
    )
    assert np.ptp(at(result, 6), axis=0)[2] == pytest.approx(2)
    assert np.abs(vertices(result)[:, 0]).max() < 1.2
    assert result.data.uv_layers
    key_linearly(rings[3], "location", {1: 3, 11: 5}, index=2)
    assert np.ptp(at(result, 6)[:, 2]) == pytest.approx(2.5)
    assert np.ptp(at(run("bake_animation", result, frame_end=11), 6)[:, 2]) == pytest.approx(
        2.5, abs=1e-3
    )


def test_poses_of_another_topology_are_refused(poses):
    assert_refused("two or more", "animate_poses", poses[0])
    assert_refused(
        "'Z' .4 vertices. is not joined like",
        "animate_poses",
        *poses,
        mesh(SQUARE, [(0, 2, 1, 3)], name="Z"),
    )
    assert_refused("must come after", "animate_poses", *poses, frame_start=300)


def test_moving_at_the_curves_own_pace_or_at_constant_speed():
    points = np.array([(0, 0, 0), (1, 1, 0), (5, 0, 0), (6, 0, 2)], float)
    path, rider = run("smooth_curve", curve(points), rule="FOUR_POINT"), added("Rider", None)
    run("move_along", rider, path, frame_end=49)
    times = np.linspace(1, 49, 97)
    assert np.array([place(rider, t) for t in times]) == pytest.approx(
        refine(points, 5, 0), abs=1e-3
    )
    run("move_along", rider, path, frame_end=49, constant_speed=True)
    steps = np.linalg.norm(np.diff([place(rider, t) for t in times], axis=0), axis=1)
    assert np.ptp(steps) < 0.03 * steps.mean()
    assert len(bpy.data.actions) == 1


@pytest.mark.parametrize("facing", ["UPRIGHT", "FREE"])
def test_a_camera_faces_along_a_loop_under_a_moving_parent(facing):
    bpy.ops.curve.primitive_nurbs_circle_add(radius=2)
    path, camera = bpy.context.object, added("Camera", bpy.data.cameras.new("Camera"))
    camera.parent = added("Parent", None, (1, 2, 3))
    camera.parent.rotation_euler = (1, 0, 2)
    run("move_along", camera, path, frame_end=24, facing=facing, constant_speed=True)
    for time in (1, 7.5, 24, 24.5, 25, 25.5, 40):
        here, ahead = place(camera, time - 0.01), place(camera, time + 0.01)
        turn = camera.matrix_world.to_3x3()
        assert (turn @ Vector((0, 0, -1))).dot(Vector(ahead - here).normalized()) > 0.9995
        assert (turn @ Vector((0, 1, 0))).z == pytest.approx(1, abs=1e-4)
        assert np.linalg.norm(ahead - here) == pytest.approx(0.02 * 4 * np.pi / 24, rel=0.02)


def test_a_users_keys_are_kept_in_a_copy_and_others_are_untouched():
    rider, twin = added("Rider", None), added("Twin", None)
    key_linearly(rider, "location", {1: 5, 9: 6}, index=0)
    key_linearly(rider, "scale", {1: 1, 9: 2}, index=0)
    twin.animation_data_create().action = rider.animation_data.action
    if hasattr(twin.animation_data, "action_slot"):
        twin.animation_data.action_slot = rider.animation_data.action_slot
    run("move_along", rider, curve([(0, 0, 0), (0, 1, 0)]), frame_end=9)
    assert (place(rider, 9).tolist(), rider.scale.x, twin.location.x) == ([0, 1, 0], 2, 6)
    assert [action.use_fake_user for action in bpy.data.actions if "before" in action.name] == [
        True
    ]


def test_smoothing_keys_of_any_property():
    lamp = added("Lamp", bpy.data.lights.new("Lamp", "POINT"))
    key_linearly(lamp.data, "energy", dict(zip((1, 9, 17, 25), 10 + HEIGHTS, strict=True)))
    key_linearly(lamp, "location", {1: 0, 11: 1, 12: 0, 90: 1}, index=0)
    run("smooth_keys", lamp, levels=3)
    (energy,), (uneven,) = fcurves(lamp.data), fcurves(lamp)
    expected = refine(10 + HEIGHTS[:, None], 3, snap=True)[:, 0]
    assert [energy.evaluate(frame) for frame in range(1, 26)] == pytest.approx(expected, abs=1e-5)
    frames = [key.co.x for key in uneven.keyframe_points]
    assert (len(frames), frames[0], frames[-1], np.diff(frames).min() > 0) == (25, 1, 90, True)
    assert sum("before" in action.name for action in bpy.data.actions) == len(bpy.data.actions) / 2
    assert_refused("No property", "smooth_keys", lamp, only="colour")


def test_smoothing_a_cycle_leaves_no_kink():
    bob = added("Bob", None)
    key_linearly(bob, "location", {0: 1, 8: -1, 16: 1}, index=2)
    fcurves(bob)[0].modifiers.new("CYCLES")
    run("smooth_keys", bob, rule="BSPLINE")
    assert [fcurves(bob)[0].evaluate(frame) for frame in (0, 8, 16)] == pytest.approx(
        [1 / 3, -1 / 3, 1 / 3]
    )


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_each_control_point_follows_its_own_path(kind):
    bpy.context.scene.frame_end = 8
    edge = curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)], kind=kind, location=(0, 0, 1))
    sheet = run("loft", edge, curve([(0, 1, 0), (1, 1, 0), (2, 1, 0)]), levels=0, corners="ALL")
    run("add_point_paths", edge, rule="FOUR_POINT")
    controls = sorted(bpy.context.selected_objects, key=lambda obj: obj.location.x)
    path = addon("live.changes").results_of(controls[2])[0]
    path.split_tweak.point_path.rule = "BSPLINE"

    def expected(number, rule):
        return refine(vertices(controls[number]), 1, rule, closed=True, snap=True)

    def nearest(point, frame):
        return np.linalg.norm(at(sheet, frame) - point, axis=1).min()

    for number, rule in enumerate(["four_point", "four_point", "bspline"]):
        assert (
            max(nearest(point, frame) for frame, point in enumerate(expected(number, rule), 9))
            < 1e-5
        )
    bpy.context.scene.frame_set(1)
    controls[0].location.z += 5
    assert vertices(sheet)[:, 2].max() == pytest.approx(6)
    edge.location.z += 1
    assert vertices(sheet)[:, 2].max() == pytest.approx(7)
    assert_refused("no path yet", "add_point_paths", edge)


def test_a_path_finds_its_point_again_and_guards_hand_keys():
    edge = curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    select(edge)
    bpy.ops.object.mode_set(mode="EDIT")
    edge.data.splines[0].points[2].select = True
    tools.add_point_paths(loop=False, points=2, frame_end=11)
    controls = bpy.context.object
    with editing(edge):
        bpy.ops.curve.select_all(action="SELECT")
        bpy.ops.curve.subdivide()
    controls.data.splines[0].points[1].co.z = 1
    bpy.context.view_layer.update()
    assert at(edge, 6)[:, 2] == pytest.approx([0, 0, 0, 0, 0.5])
    fcurves(edge.data)[2].keyframe_points[3].co.y = 9
    controls.location.z = 1
    bpy.context.view_layer.update()
    assert "would lose your keys" in bpy.data.objects["Point Path"].split_tweak.problem
