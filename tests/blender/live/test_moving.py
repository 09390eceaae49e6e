"""Results as the interface makes them, which are moved as any object is."""

import bpy
import gallery
import numpy as np
import pytest
from mathutils import Euler, Matrix
from scenes import added, at, curve, key_linearly, reopened, run, select, stacked_squares, vertices
from scipy.spatial import KDTree

MOVE = Matrix.LocRotScale((3, -2, 1), Euler((0.3, 0.5, 1.1)), (2, 2, 2))
WITH_SOURCES = [
    t for t in gallery.RECIPES if t not in ("point_path", "ride", "add_arc", "implicit_surface")
]


def moved(points, matrix=MOVE):
    return points @ np.array(matrix)[:3, :3].T + matrix.translation


def move(*objects, matrix=MOVE):
    for obj in objects:
        obj.matrix_world = matrix @ obj.matrix_world
    bpy.context.view_layer.update()


def assert_at(result, points):
    assert not result.split_tweak.problem
    assert vertices(result) == pytest.approx(points, abs=2e-4)


def movable(tool):
    operator, sources, settings = gallery.RECIPES[tool]
    return run(operator, *sources(), **settings, movable=True)


@pytest.fixture
def rings():
    return stacked_squares()


@pytest.fixture
def tube(rings):
    return run("loft", *rings, levels=1, movable=True)


@pytest.mark.parametrize("tool", WITH_SOURCES)
def test_alone_it_moves_as_any_object(tool, rebuilds):
    result = movable(tool)
    before = vertices(result)
    move(result)
    assert_at(result, moved(before))
    assert not rebuilds


@pytest.mark.parametrize("tool", WITH_SOURCES)
def test_with_its_sources_it_moves_once(tool):
    result, rigid = movable(tool), Matrix.LocRotScale((3, -2, 1), Euler((0.3, 0.5, 1.1)), None)
    before = vertices(result)
    move(result, *result.split_tweak.source_objects, matrix=rigid)
    # A relief's adaptive sheet may split other triangles.
    gaps = KDTree(moved(before, rigid)).query(vertices(result))[0]
    assert gaps.max() < (0.5 if tool == "relief" else 2e-4)
    assert np.median(gaps) < 2e-4


@pytest.mark.parametrize("tool", ["sweep", "sweep_rails", "revolve", "cylindrical", "fill", "loft"])
def test_squashed_and_mirrored_by_a_shared_parent_it_does_as_its_mesh_would(tool):
    result, parent = movable(tool), added("Parent", None)
    if tool == "fill":
        result.split_tweak.settings.thickness = 0.5
    before = vertices(result)
    select(result, *result.split_tweak.source_objects, parent)
    bpy.ops.object.parent_set()
    parent.scale = 3, -1, 0.5
    assert_at(result, before * (3, -1, 0.5))


def test_put_aside_it_still_follows(rings, tube):
    tube.location.x += 10
    rings[1].location.z = 3
    assert vertices(tube).max(axis=0) == pytest.approx((11.125, 1.125, 3), abs=1e-5)
    move(tube, *rings, matrix=Matrix.Translation((0, 5, 0)))
    assert vertices(tube).max(axis=0) == pytest.approx((11.125, 6.125, 3), abs=1e-5)


@pytest.mark.parametrize("is_paused", [False, True])
def test_a_drag_with_its_sources_adds_up_and_can_be_cancelled(rings, tube, is_paused):
    before, starts = vertices(tube), {obj: obj.matrix_world.copy() for obj in (tube, *rings)}
    tube.split_tweak.live = not is_paused
    for step in (*np.linspace(0.001, 3, 40), 0):
        matrix = Matrix.Translation((step, 0, 0)) @ Matrix.Rotation(step, 4, "Y")
        for obj, start in starts.items():
            obj.matrix_world = matrix @ start
        assert_at(tube, moved(before, matrix))
    tube.split_tweak.live = True
    assert_at(tube, before)


def test_a_shared_parent_moves_it_once_also_in_playback(rings, tube, tmp_path):
    before, parent = vertices(tube), added("Parent", None, (1, 2, 3))
    select(tube, *rings, parent)
    bpy.ops.object.parent_set()
    move(parent)
    assert_at(tube, moved(before))
    key_linearly(parent, "delta_location", {1: 0, 11: 10}, index=2)
    tube = reopened(tmp_path / "parented.blend")["Loft"]
    for frame in (11, 2, 7):
        assert at(tube, frame) == pytest.approx(
            moved(before) + np.array([0, 0, frame - 1]), abs=2e-4
        )


@pytest.mark.parametrize("leader", ["result", "source"])
def test_one_may_be_the_parent_of_the_others(rings, tube, leader):
    before, order = vertices(tube), [*rings, tube] if leader == "result" else [tube, *rings]
    select(*order)
    bpy.ops.object.parent_set()
    move(order[-1])
    assert_at(tube, moved(before))


def test_keyed_with_its_sources_it_is_where_the_frame_says_however_it_is_reached(rings, tube):
    before = vertices(tube)
    key_linearly(tube, "location", {1: 0, 11: 10, 21: 10}, index=0)
    for ring in rings:
        key_linearly(ring, "location", {1: 0, 11: 10, 21: 15}, index=0)
    for frame in (21, 1, *range(2, 22), 1, 16):
        x = np.interp(frame, (1, 11, 21), (0, 10, 15))
        assert at(tube, frame) == pytest.approx(before + np.array([x, 0, 0]), abs=1e-4)


def test_keyed_alone_it_adds_its_motion_to_its_sources(rings, tube):
    key_linearly(tube, "location", {1: 0, 11: 10}, index=0)
    key_linearly(rings[1], "location", {1: 1, 11: 3}, index=2)
    for frame in (11, 3, 1):
        expected = 1.125 + frame - 1, 1.125, 1 + (frame - 1) / 5
        assert at(tube, frame).max(axis=0) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("how", ["constraint", "renamed parent"])
def test_a_shared_leader_moves_it_once_while_its_sources_move_too(rings, tube, how):
    before, leader = vertices(tube), added("Leader", None)
    for obj in (tube, *rings):
        if how == "constraint":
            obj.constraints.new("CHILD_OF").target = leader
        else:
            obj.parent = leader
    bpy.context.view_layer.update()
    key_linearly(leader, "location", {1: 0, 11: 10}, index=0)
    for ring in rings:
        key_linearly(ring, "location", {1: 0, 11: 2}, index=1)
    bpy.context.scene.frame_set(1)
    leader.name = "Renamed"
    assert at(tube, 11) == pytest.approx(before + np.array([10, 2, 0]), abs=1e-4)


def test_small_steps_far_from_the_origin_add_up_once(rings, tube):
    parent = added("Parent", None)
    for obj in (tube, *rings):
        obj.parent = parent
    bpy.context.view_layer.update()
    parent.location.x = 5000
    before = vertices(tube)
    for _ in range(100):
        for obj in (tube, *rings):
            obj.location.x += 0.002
        bpy.context.view_layer.update()
    assert vertices(tube) == pytest.approx(before + np.array([0.2, 0, 0]), abs=5e-3)


def test_moved_with_its_sources_while_it_is_disabled(rings, tube):
    before, tube.hide_viewport = vertices(tube), True
    bpy.context.view_layer.update()
    for obj in (tube, *rings):
        obj.location.x += 5
    bpy.context.view_layer.update()
    tube.hide_viewport = False
    assert_at(tube, before + np.array([5, 0, 0]))


def test_a_chain_moves_once_with_its_first_sources(rings):
    smooth = [run("smooth_curve", ring, movable=True) for ring in rings]
    tube = run("loft", *smooth, movable=True)
    before = vertices(tube)
    move(tube, *rings)
    assert_at(tube, moved(before))
    move(tube, *smooth, *rings)
    assert_at(tube, moved(moved(before)))


@pytest.mark.parametrize("with_sources", [False, True])
def test_a_duplicate_can_be_put_aside(rings, tube, with_sources):
    before = vertices(tube)
    select(*(rings if with_sources else ()), tube)
    bpy.ops.object.duplicate()
    copy = bpy.context.object
    move(*bpy.context.selected_objects)
    assert_at(copy, moved(before))
    assert_at(tube, before)


@pytest.mark.parametrize("how", ["origin", "apply"])
def test_a_new_origin_leaves_it_in_place(rings, tube, how):
    move(tube)
    before = vertices(tube)
    if how == "origin":
        bpy.ops.object.origin_set(type="ORIGIN_CURSOR")
    else:
        bpy.ops.object.transform_apply()
    assert_at(tube, before)
    tube.split_tweak.settings.smooth = False
    assert_at(tube, before)


@pytest.mark.parametrize("tool", ["loft", "sweep", "fill", "subdivide_mesh", "smooth_curve"])
def test_an_uneven_scale_can_be_applied(tool):
    result = movable(tool)
    result.scale = 1, 2, 3
    before = vertices(result)
    bpy.ops.object.transform_apply()
    assert_at(result, before)
    for source in result.split_tweak.source_objects:
        source.location.x += 1
    assert_at(result, before + np.array([1, 0, 0]))


@pytest.mark.parametrize("side", [1, -1])
def test_half_sections_mirror_into_a_whole_hull(side):
    half = np.array([(0, 0, -1), (0.8, 0, -0.8), (1, 0, 0), (1, 0, 0.5)]) * (side, 1, 1)
    origins = [(0.7 * side, 0, 0.2), (3, 1, 0), (-0.2, 2, 1)]
    sections = [curve(half + np.array([0, o[1], 0]) - o, location=o) for o in origins]
    hull = run("loft", *sections, levels=1, movable=True)
    count = len(hull.data.vertices)
    hull.modifiers.new("Mirror", "MIRROR")
    whole = vertices(hull)
    assert len(whole) == 2 * count - 5  # The keel is welded.
    assert KDTree(whole).query(whole * (-1, 1, 1))[0].max() < 1e-5


def test_a_script_still_gets_a_result_that_stays_on_its_sources(rings):
    tube = run("loft", *rings)
    before = vertices(tube)
    move(tube)
    assert_at(tube, before)
