"""The timing is the animator's."""

from pathlib import Path

import bpy
import numpy as np
import pytest
from scenes import (
    SQUARE,
    added,
    addon,
    addon_disabled,
    assert_refused,
    at,
    curve,
    key_linearly,
    mesh,
    run,
    stacked_squares,
)

HEIGHTS = [0, 2, 1, 3.0]


def curves(owner):
    return addon("bridge.timing").curves_of(owner, bool)


def scale_keys(owner, factor):
    """About frame 1. As in the dope sheet, keys snap to frames, and merge there."""
    for fcurve in curves(owner):
        for key in fcurve.keyframe_points:
            for part in (key.co, key.handle_left, key.handle_right):
                part.x = 1 + (part.x - 1) * factor
        for key in reversed(fcurve.keyframe_points[:]) if factor < 1 else ():
            if key.co.x % 1:
                fcurve.keyframe_points.remove(key, fast=True)
        fcurve.update()


def push_down(owner, scale):
    animation = owner.animation_data
    animation.nla_tracks.new().strips.new("Take", 1, animation.action).scale = scale
    animation.action = None


RETIMINGS = {
    "scaled": (lambda owner: scale_keys(owner, 2), 2),
    "squeezed": (lambda owner: scale_keys(owner, 0.5), 0.5),
    "pushed down": (lambda owner: push_down(owner, 3), 3),
}


def poses():
    return [
        mesh(SQUARE, [range(4)], name=f"P{n}", location=(0, 0, z)) for n, z in enumerate(HEIGHTS)
    ]


@pytest.mark.parametrize("how", RETIMINGS)
@pytest.mark.parametrize(
    "settings",
    [{}, {"key_poses": True}, {"space": "TURNING"}, {"space": "TURNING", "key_poses": True}],
)
def test_retimed_poses_follow_edits_and_keep_their_timing(how, settings):
    made, (retime, factor) = poses(), RETIMINGS[how]
    result = run("animate_poses", *made, rule="FOUR_POINT", frame_end=49, **settings)
    for owner in [result.data.shape_keys, *([result] if "space" in settings else [])]:
        retime(owner)
    made[1].location.z = 7
    assert at(result, 1 + 16 * factor)[:, 2] == pytest.approx(7, abs=1e-4)
    for own in made:  # New faces.
        own.modifiers.new("Finer", "SUBSURF").subdivision_type = "SIMPLE"
    assert at(result, 1 + 32 * factor)[:, 2] == pytest.approx([1] * 9, abs=1e-4)
    run("rebuild", result, overwrite=True)
    assert at(result, 1 + 16 * factor)[:, 2] == pytest.approx(7, abs=1e-4)
    assert not result.split_tweak.problem and not any(a.use_fake_user for a in bpy.data.actions)


@pytest.mark.parametrize("how", RETIMINGS)
@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
def test_a_retimed_path_follows_edits_and_keeps_its_timing(how, kind):
    edge, (retime, factor) = curve([(0, 0, 0), (1, 0, 0)], kind=kind), RETIMINGS[how]
    controls = run("add_point_paths", edge, loop=False, points=2, frame_end=21)
    retime(edge.data)
    controls.data.splines[0].points[1].co.z = 4
    bpy.context.view_layer.update()
    for frame, height in ((11, 2), (21, 4)):
        assert at(edge, 1 + (frame - 1) * factor)[-1, 2] == pytest.approx(height, abs=1e-4)


def test_keys_that_must_go_are_kept_in_a_copy():
    result = run("animate_poses", *poses(), frame_end=49)
    scale_keys(result.data.shape_keys, 2)
    result.split_tweak.animate_poses.frame_end = 25
    (copy,) = [own for own in bpy.data.actions if own.use_fake_user]
    assert copy.frame_range[1] == 97 and at(result, 25)[0, 2] == pytest.approx(3)


def test_the_first_releases_results_can_be_retimed():
    bpy.ops.wm.open_mainfile(
        filepath=str(Path(__file__).parents[2] / "data/recipes_format_1.blend")
    )
    found = {obj.split_tweak.tool: obj for obj in addon("live.recipe").results()}
    posed, path = found["animate_poses"], found["point_path"]
    for owner in (posed.data.shape_keys, path.parent.data):
        scale_keys(owner, 2)
    for result in (posed, path):
        result.split_tweak.sources[-1].object.scale = 2, 2, 2
    assert np.ptp(at(posed, 7)) == pytest.approx(2 * np.ptp(at(posed, 1)) * 2)
    assert not posed.split_tweak.problem and not path.split_tweak.problem
    assert curves(path.parent.data)[0].range()[1] == 9


def test_each_pose_has_one_key_on_a_frame_of_its_own():
    made = poses()
    result = run(
        "animate_poses", *made, frame_end=48, through_all=True, easing="ENDS", hide_poses=True
    )
    assert all(own.hide_render and own.hide_get() for own in made)
    keys, settings = result.data.shape_keys, result.split_tweak.animate_poses
    assert {tuple(k.co.x for k in own.keyframe_points) for own in curves(keys)} == {(1, 17, 32, 48)}
    assert at(result, 1.2)[0, 2] < 0.002 and abs(at(result, 24.5)[0, 2] - 1.5) < 0.2
    for fcurve in curves(keys):
        fcurve.keyframe_points[1].co_ui.x = 8
    settings.easing = "EVERY"
    with addon_disabled():
        assert [at(result, t)[0, 2] for t in (1, 8, 32, 48)] == pytest.approx(HEIGHTS, abs=1e-5)
        assert at(result, 20)[0, 2] == pytest.approx(1.5, abs=1e-5)
    result.split_tweak.animate_poses.pose_frames = "1, 5 6;60"
    assert [at(result, t)[0, 2] for t in (1, 5, 6, 60)] == pytest.approx(HEIGHTS, abs=1e-5)
    for own in made:
        own.hide_set(False)
    assert_refused("needs 4 numbers", "animate_poses", *made, pose_frames="1, x")
    assert_refused("must rise", "animate_poses", *made, pose_frames="1 9 5 20")


def test_a_wave_runs_along_a_flag_whose_paths_share_their_range():
    edge = curve([(x, 0, 0) for x in range(5)], name="Flag")
    controls = run("add_point_paths", edge, frame_end=16, waves_along=1, together=True)
    assert {own.name for own in bpy.context.scene.collection.objects} == {"Flag"}
    for period in (16, 32):
        addon("live.changes").results_of(controls)[0].split_tweak.point_path.frame_end = period
        bpy.context.view_layer.update()
        heights = np.array([at(edge, frame)[:, 2] for frame in range(1, 1 + period)])
        assert np.ptp(heights) > 0.1
        for point in range(1, 5):
            late = np.roll(heights[:, 0], point * period // 4)
            assert heights[:, point] == pytest.approx(late, abs=1e-5)


def test_a_baked_loop_loops_and_no_other_bake_does():
    rings = stacked_squares()
    live = run("loft", *rings, levels=1)
    run("add_point_paths", rings[1], frame_end=12)
    expected = [at(live, time) for time in (12.5, 16, 40)]
    baked = run("bake_animation", live, frame_end=12)
    assert np.array([at(baked, time) for time in (12.5, 16, 40)]) == pytest.approx(
        np.array(expected), abs=1e-3
    )
    rings = stacked_squares()
    key_linearly(rings[1], "location", {1: 1, 6: 2, 12: 1}, index=2)
    once = run("bake_animation", run("loft", *rings, levels=1), frame_end=12)
    assert at(once, 18)[:, 2].max() == pytest.approx(1)


def place(obj, time):
    bpy.context.scene.frame_set(int(time), subframe=time % 1)
    return obj.matrix_world.translation[:]


def test_a_second_trip_leaves_the_first_and_other_keys():
    rider = added("Rider", None)
    key_linearly(rider, "rotation_euler", {-9: 2, 120: 1}, index=0)
    run("move_along", rider, curve(SQUARE, True), frame_end=50, facing="UPRIGHT")
    first = [place(rider, time) for time in (1, 20, 50)]
    run("move_along", rider, curve([(0, 0, 5), (0, 49, 5)]), frame_start=51, frame_end=100)
    assert [place(rider, time) for time in (1, 20, 50)] == first
    assert place(rider, 61) == pytest.approx((0, 10, 5), abs=1e-5)
    place(rider, 120)
    assert rider.matrix_world.to_euler().x == pytest.approx(1) and len(bpy.data.actions) == 1


def test_a_ride_follows_its_curve_and_eases():
    rider, path = added("Rider", None), curve([(0, 0, 0), (0, 9, 0)])
    assert run("move_along", rider, path, frame_end=41, follow=True, easing="BOTH") == path
    # A quarter of the time at half speed at each end, so full speed is 9 in 30 frames.
    assert [place(rider, t)[1] for t in (1, 6, 11, 21, 41)] == pytest.approx(
        [0, 0.375, 1.5, 4.5, 9], abs=1e-5
    )
    path.data.splines[0].points[1].co.z = 3
    bpy.context.view_layer.update()
    assert place(rider, 41) == pytest.approx((0, 9, 3))
    ride = bpy.data.objects["Rider Ride"].split_tweak
    ride.ride.frame_end = 21
    assert curves(rider)[0].range()[1] == 21
    curves(rider)[0].keyframe_points[3].co.y = 5
    path.location.x = 1
    bpy.context.view_layer.update()
    assert "your keys" in ride.problem and curves(rider)[0].keyframe_points[3].co.y == 5


def test_interpolation_stays_and_changed_handles_are_copied_once():
    edge = curve([(0, 0, 0), (1, 0, 0), (2, 0, 0)])
    controls = run("add_point_paths", edge, frame_end=8, together=True)
    for own in curves(edge.data):
        own.keyframe_points[2].interpolation = "CONSTANT"
    controls.location.z = 1
    bpy.context.view_layer.update()
    assert {own.keyframe_points[2].interpolation for own in curves(edge.data)} == {"CONSTANT"}
    assert len(bpy.data.actions) == 1
    for own in curves(edge.data):
        own.keyframe_points[4].handle_left.y = 9
    addon("live.changes").results_of(controls)[0].split_tweak.point_path.waves_along = 1
    assert len(bpy.data.actions) == 2


def test_a_strip_grows_with_the_range():
    result = run("animate_poses", *poses(), frame_end=49, key_poses=True)
    push_down(result.data.shape_keys, 1)
    result.split_tweak.animate_poses.frame_end = 97
    assert at(result, 97)[0, 2] == pytest.approx(3)


def test_one_ride_leaves_the_next_alone():
    rider = added("Rider", None)
    for y, frames in ((0, (1, 10)), (5, (10, 20))):
        path = curve([(0, y, 0), (1, y, 0)])
        run("move_along", rider, path, frame_start=frames[0], frame_end=frames[1], follow=True)
    first = bpy.data.objects["Rider Ride"].split_tweak
    first.ride.frame_end = 15
    assert "overlap" in first.problem
    first.ride.frame_end = 5
    assert place(rider, 10) == (0, 5, 0) and not first.problem


@pytest.mark.parametrize("how", RETIMINGS)
@pytest.mark.parametrize("key_poses", [False, True])
def test_a_renamed_pose_keeps_its_timing(how, key_poses):
    made, (retime, factor) = poses(), RETIMINGS[how]
    result = run("animate_poses", *made, rule="FOUR_POINT", frame_end=49, key_poses=key_poses)
    retime(result.data.shape_keys)
    made[1].name, made[1].location.z = "Crouch", 7
    heights = [at(result, 1 + 16 * factor * n)[0, 2] for n in range(4)]
    assert heights == pytest.approx([0, 7, 1, 3], abs=1e-4)
    assert len(bpy.data.actions) == 1


def test_keys_that_were_reversed_stay_so():
    edge = curve([(0, 0, 0), (1, 0, 0)])
    controls = run("add_point_paths", edge, loop=False, points=2, frame_end=21)
    for fcurve in curves(edge.data):
        for key in fcurve.keyframe_points:
            key.co.x = 22 - key.co.x
        fcurve.update()
    controls.data.splines[0].points[1].co.z = 4
    bpy.context.view_layer.update()
    assert [at(edge, frame)[-1, 2] for frame in (1, 6, 21)] == pytest.approx([4, 3, 0], abs=1e-4)


def test_rides_in_the_nla_follow_their_curves_there():
    rider, paths = added("Rider", None), [curve([(0, y, 0), (1, y, 0)]) for y in (0, 5)]
    for path, first in zip(paths, (1, 11), strict=True):
        run("move_along", rider, path, frame_start=first, frame_end=first + 9, follow=True)
    push_down(rider, 2)
    paths[0].location.z = 3
    bpy.context.view_layer.update()
    assert rider.animation_data.action is None and len(bpy.data.actions) == 1
    assert [place(rider, time) for time in (1, 19, 39)] == [(0, 0, 3), (1, 0, 3), (1, 5, 0)]


def test_a_ride_whose_keys_were_moved_away_says_so():
    rider, path = added("Rider", None), curve([(0, 0, 0), (1, 0, 0)])
    run("move_along", rider, path, frame_end=10, follow=True)
    for key in (key for own in curves(rider) for key in own.keyframe_points):
        key.co.x += 100
    path.location.z = 3
    bpy.context.view_layer.update()
    assert "your keys" in bpy.data.objects["Rider Ride"].split_tweak.problem
    assert curves(rider)[0].range()[:] == (101, 110)
