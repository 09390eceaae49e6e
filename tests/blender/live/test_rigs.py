"""A source is what the user sees, also when a rig bends it."""

import bpy
import numpy as np
import pytest
from scenes import SQUARE, added, addon, curve, run, straight_sided, vertices
from scipy.spatial import KDTree


def rigged(sources):
    bpy.ops.object.armature_add()
    rig = bpy.context.object
    rig.data.bones[0].envelope_distance = rig.data.bones[0].head_radius = 50
    rig.data.bones[0].tail_radius = 50
    for own in sources:
        modifier = own.modifiers.new("Rig", "ARMATURE")
        modifier.object, modifier.use_bone_envelopes = rig, True
        modifier.use_apply_on_spline = False
    return rig.pose.bones[0]


def rings(kind):
    made = [
        straight_sided(SQUARE, True) if kind == "VECTOR" else curve(SQUARE, True, kind)
        for _ in "ab"
    ]
    made[1].location.z = 1
    return made


@pytest.mark.parametrize("kind", ["POLY", "BEZIER", "VECTOR"])
def test_a_loft_follows_an_armature(kind):
    sources = rings(kind)
    bone, loft = rigged(sources), run("loft", *sources)
    before = vertices(loft)
    bone.location.x, bone.rotation_quaternion = 2, (0.8, 0.6, 0, 0)
    bpy.context.view_layer.update()
    matrix = np.array(bone.matrix @ bone.bone.matrix_local.inverted())
    assert vertices(loft) == pytest.approx(before @ matrix[:3, :3].T + matrix[:3, 3], abs=1e-4)
    assert not loft.split_tweak.warnings


def test_a_loft_follows_a_lattice_that_bends():
    sources, cage = rings("BEZIER"), added("Cage", bpy.data.lattices.new("Cage"))
    cage.scale = 4, 4, 4
    cage.data.points[0].co_deform.z -= 0.5
    for own in sources:
        own.modifiers.new("Bend", "LATTICE").object = cage
        own.modifiers[0].use_apply_on_spline, own.data.resolution_u = False, 8
    loft = run("loft", *sources, levels=3)
    assert KDTree(vertices(loft)).query(vertices(sources[0]))[0].max() < 0.01


def test_what_cannot_be_followed_is_named_and_mended_by_a_click():
    sources = rings("NURBS")
    loft = run("loft", *sources)
    before = vertices(loft)
    rigged(sources).location.x = 2
    bpy.context.view_layer.update()
    assert "'Rig' on 'Curve', which needs Apply on Spline" in addon("live.stopped").why_stopped(
        loft
    )
    run("follow_deformers", loft)
    assert vertices(loft) - before == pytest.approx(np.tile((2, 0, 0), (len(before), 1)), abs=1e-5)
    assert not addon("live.stopped").why_stopped(loft)


def test_a_rig_under_a_mirror_is_named_whatever_its_setting():
    sources = rings("POLY")
    for own in sources:
        own.modifiers.new("Mirror", "MIRROR").use_axis = False, False, False
    rigged(sources)
    loft = run("follow_deformers", run("loft", *sources))
    assert "must be moved above 'Mirror'" in loft.split_tweak.warnings[0]


def bumped(source):
    cage = added("Cage", bpy.data.lattices.new("Cage"))
    cage.data.points_u, cage.scale = 9, (0.5, 1, 1)
    for point in cage.data.points[:][4::9]:
        point.co_deform.z += 1
    source.modifiers.new("Bump", "LATTICE").object = cage
    source.modifiers[0].use_apply_on_spline, source.data.resolution_u = False, 32


@pytest.mark.parametrize("closed", [False, True])
def test_a_bend_inside_one_span_is_followed_with_the_same_faces(closed):
    points = [(-2, 0, 0), (2, 0, 0), (3, 1, 0)][: 2 + closed]
    sources = [curve(points, closed, "BEZIER", location=(0, 0, z)) for z in (0, -3)]
    loft = run("loft", *sources, levels=5)
    count = len(vertices(loft))
    bumped(sources[0])
    shown = vertices(sources[0])
    assert shown[:, 2].max() > 0.3 and len(vertices(loft)) == count
    assert KDTree(vertices(loft)).query(shown)[0].max() < 1e-4


@pytest.mark.parametrize("tool", ["revolve", "tube", "relief"])
def test_other_tools_follow_such_a_bend_too(tool):
    source = curve([(-2, 0, 0), (2, 0, 0)], kind="BEZIER")
    bumped(source)
    assert vertices(run(tool, source))[:, 2].max() > 0.9 * vertices(source)[:, 2].max() > 0.3


def test_make_native_names_the_setting_that_a_rig_needs():
    sources = rings("BEZIER")
    rigged(sources)
    with pytest.raises(RuntimeError, match=r"'Rig' on 'Curve'.*Apply on Spline"):
        run("make_native", run("loft", *sources))
