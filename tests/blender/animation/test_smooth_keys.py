"""Smooth Keys leaves alone what an animator meant."""

import bpy
import numpy as np
import pytest
from scenes import added, addon, assert_refused, run, tools

RULES = ["JAREK", "BSPLINE", "FOUR_POINT", "SPACING_AWARE"]


def keyed(keys):
    obj = added("Ball", None)
    for frame, obj.location.z in keys:
        obj.keyframe_insert("location", index=2, frame=frame)
    return obj, addon("bridge.keyframes").fcurves_of(obj)[0]


def values(fcurve, frames):
    return [fcurve.evaluate(frame) for frame in frames]


@pytest.mark.parametrize("rule", RULES)
def test_contacts_with_vector_handles_are_corners(rule):
    ball, fcurve = keyed([(1, 4), (10, 0.5), (18, 3), (26, 0.5), (32, 2), (38, 0.5), (42, 1)])
    for key in fcurve.keyframe_points[:][1::2]:
        key.handle_left_type = key.handle_right_type = "VECTOR"
    run("smooth_keys", ball, rule=rule)
    assert values(fcurve, (10, 26, 38)) == [0.5] * 3 and len(fcurve.keyframe_points) > 30
    assert min(values(fcurve, np.arange(1, 42, 0.25))) == 0.5


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("before", [[], [(-20, 1), (-9, 3)]])
def test_a_hold_stays(rule, before):
    ball, fcurve = keyed([*before, (1, 0), (10, 5), (60, 5), (70, 0)])
    run("smooth_keys", ball, rule=rule)
    assert values(fcurve, range(10, 61)) == pytest.approx([5] * 51, abs=1e-6)
    assert 4.85 < fcurve.evaluate(9.5) <= 5


def test_a_cut_stays():
    camera, fcurve = keyed([(1, 0), (10, 2), (20, 1), (30, 9), (40, 7), (50, 8)])
    fcurve.keyframe_points[2].interpolation = "CONSTANT"
    run("smooth_keys", camera)
    assert values(fcurve, (20, 25, 29.9, 30)) == [1, 1, 1, 9] and fcurve.evaluate(10) < 1.9


def test_only_selected_keys_change():
    ball, fcurve = keyed([(10 * n, n % 2 + n / 3) for n in range(8)])
    outside = [*range(21), *range(50, 71)]
    before, peak = values(fcurve, outside), fcurve.evaluate(30)
    for number, key in enumerate(fcurve.keyframe_points):
        key.select_control_point = number in (2, 3)
    assert_refused("three or more keys in a row", "smooth_keys", ball)
    for key in fcurve.keyframe_points[2:6]:
        key.select_control_point = True
    run("smooth_keys", ball)
    assert values(fcurve, outside) == pytest.approx(before, abs=1e-5)
    assert fcurve.evaluate(30) < peak - 0.05


def test_only_selected_bones_change():
    bpy.ops.object.armature_add(enter_editmode=True)
    bpy.ops.armature.bone_primitive_add(name="Bone2")
    bpy.ops.object.mode_set(mode="POSE")
    rig = bpy.context.object
    for bone in rig.pose.bones:
        for frame, bone.location.x in ((1, 0), (5, 1), (9, 0)):
            bone.keyframe_insert("location", index=0, frame=frame)
        (bone if hasattr(bone, "select") else bone.bone).select = bone.name == "Bone"
    tools.smooth_keys()
    counts = [len(own.keyframe_points) for own in addon("bridge.keyframes").fcurves_of(rig)]
    assert counts == [17, 3]


def test_broken_handles_and_moving_holds_stay():
    ball, fcurve = keyed([(1, 0), (10, 0.05), (12, 5), (20, 3), (30, 0), (40, 3), (50, 1)])
    contact = fcurve.keyframe_points[4]
    contact.handle_left_type = contact.handle_right_type = "FREE"
    contact.handle_left.y = contact.handle_right.y = 2
    run("smooth_keys", ball)
    assert values(fcurve, (10, 30)) == pytest.approx([0.05, 0])
