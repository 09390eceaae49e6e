import bpy
import numpy as np
import pytest
from scenes import added, addon, addon_disabled, at, key_linearly, mesh, reopened, run, vertices
from scipy.spatial import ConvexHull
from shapes import cube


@pytest.fixture
def poses():
    first, second = mesh(*cube(), name="A"), mesh(*cube(), name="B", location=(4, 0, 0))
    second.rotation_euler.z = np.pi
    return first, second


def assert_turns_through(result, poses):
    for time in (1, 3.3, 6, 8.5, 11):
        assert ConvexHull(at(result, time)).volume == pytest.approx(8, rel=1e-5)
    for frame, pose in zip((1, 11), poses, strict=True):
        assert at(result, frame) == pytest.approx(vertices(pose), abs=1e-5)


@pytest.mark.parametrize("movable", [False, True])
def test_half_a_turn_keeps_the_volume_also_without_the_add_on(poses, movable, tmp_path, rebuilds):
    result = run("animate_poses", *poses, space="TURNING", frame_end=11, movable=movable)
    assert_turns_through(result, poses)
    assert not rebuilds
    assert not bpy.context.scene.render.use_lock_interface
    with addon_disabled():
        objects = reopened(tmp_path / "turning.blend")
        assert_turns_through(objects["Animated Poses"], (objects["A"], objects["B"]))


@pytest.mark.parametrize("movable", [False, True])
def test_it_follows_its_poses_and_can_be_switched_off_again(poses, movable):
    result = run("animate_poses", *poses, frame_end=11, movable=movable)
    bpy.context.scene.frame_set(4)
    result.split_tweak.settings.space = "TURNING"
    poses[1].location.y, poses[1].rotation_euler.x = 3, 1
    assert_turns_through(result, poses)
    bpy.context.scene.frame_set(8)
    result.split_tweak.settings.space = "WORLD"
    assert not addon("bridge.keyframes").fcurves_of(result)
    assert at(result, 6) == pytest.approx(sum(map(vertices, poses)) / 2, abs=1e-5)


def test_a_parent_of_all_moves_it_once(poses):
    result = run("animate_poses", *poses, space="TURNING", frame_end=11, movable=True)
    parent = added("Parent", None)
    for obj in (result, *poses):
        obj.parent = parent
    parent.location.z, parent.rotation_euler.y = 5, 1
    assert_turns_through(result, poses)


def test_put_aside_it_stays_so_through_switching_and_parenting(poses):
    result, parent = run("animate_poses", *poses, frame_end=11, movable=True), added("Parent", None)
    result.location.y += 5
    bpy.context.view_layer.update()
    result.split_tweak.settings.space = "TURNING"
    for obj in (result, *poses):
        obj.parent = parent
        bpy.context.view_layer.update()
    parent.location.z = 2
    assert at(result, 11) == pytest.approx(vertices(poses[1]) + np.array([0, 5, 0]), abs=1e-5)


def test_scaled_with_its_poses_it_grows_once(poses):
    result = run("animate_poses", *poses, space="TURNING", frame_end=11, movable=True)
    for obj in (result, *poses):
        obj.scale = 2, 2, 2
    assert ConvexHull(at(result, 6)).volume == pytest.approx(64, rel=1e-5)


def test_keys_made_by_hand_are_not_replaced(poses):
    result = run("animate_poses", *poses, frame_end=11)
    key_linearly(result, "location", {1: 0, 5: 1}, index=2)
    result.split_tweak.settings.space = "TURNING"
    assert result.split_tweak.problem.endswith("your keys")
    assert len(addon("bridge.keyframes").fcurves_of(result)) == 1
