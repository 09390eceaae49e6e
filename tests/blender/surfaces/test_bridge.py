import bmesh
import bpy
import numpy as np
import pytest
from scenes import area, editing, mesh, tools, vertices, volume
from scipy.spatial.transform import Rotation


def stub(count, turn=0.0, inward=True):
    """A closed pipe of radius 1 whose open end is at the angle `turn` of a bend of radius 3."""
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    rim = np.column_stack([3 + np.cos(angles), np.sin(angles), 0 * angles])
    points = np.vstack([rim, rim + np.array([0, 0, -1 if inward else 1])])
    faces = [(n, n + count, (n + 1) % count + count, (n + 1) % count) for n in range(count)]
    faces.append(range(2 * count - 1, count - 1, -1))
    return Rotation.from_euler("y", -turn).apply(points), [
        tuple(f)[:: 1 if inward else -1] for f in faces
    ]


def together(*parts):
    firsts = np.cumsum([0, *(len(points) for points, _ in parts)]).tolist()
    faces = [
        [first + n for n in face]
        for first, (_, own) in zip(firsts, parts, strict=False)
        for face in own
    ]
    return mesh(np.vstack([points for points, _ in parts]), faces)


def bridged(obj, faces=None, **settings):
    with editing(obj):
        bpy.ops.mesh.select_mode(type="FACE" if faces else "EDGE")
        bpy.ops.mesh.select_all(action="DESELECT")
        edited = bmesh.from_edit_mesh(obj.data)
        for item in (
            filter(faces, edited.faces) if faces else (e for e in edited.edges if not e.is_manifold)
        ):
            item.select_set(True)
        assert tools.bridge(**settings) == {"FINISHED"}
    return obj


@pytest.mark.parametrize("counts", [(24, 24), (24, 17), (16, 40)])
@pytest.mark.parametrize("turn", [np.pi / 2, 1, np.pi])
def test_an_elbow_is_round_and_welded(counts, turn):
    pipes = together(stub(counts[0]), stub(counts[1], turn, inward=False))
    before = len(pipes.data.vertices)
    points = vertices(bridged(pipes, segments_across=12))[before:]
    assert len(points) == 11 * max(counts)
    radii = np.hypot(np.hypot(points[:, 0], points[:, 2]) - 3, points[:, 1])
    assert radii == pytest.approx(1, abs=0.07 if turn > 2 else 0.025)
    assert volume(pipes) == pytest.approx(np.pi * (2 + 3 * turn), rel=0.035)


def test_it_leaves_along_the_faces_in_a_scaled_object():
    (lower, faces), upper = stub(16), stub(16, inward=False)
    lower[16:, :2] = (lower[16:, :2] - (3, 0)) * 1.5 + (3, 0)
    cones = together((lower, faces), (upper[0] + (0, 0, 3), upper[1]))
    cones.scale = 2, 2, -1
    first = vertices(bridged(cones, segments_across=200))[64:80] / (2, 2, -1)
    assert (1 - np.hypot(first[:, 0] - 3, first[:, 1])) / first[:, 2] == pytest.approx(
        0.5, abs=0.05
    )
    assert volume(cones) > 0


def test_regions_of_faces_make_a_handle_or_a_tunnel():
    for is_chosen, sign in (
        (lambda c: c.z > 0.99 and abs(c.y) < 0.3 and 0.3 < abs(c.x) < 0.7, 1),
        (lambda c: abs(c.z) > 0.99 and max(abs(c.x), abs(c.y)) < 0.3, -1),
    ):
        bpy.ops.mesh.primitive_cube_add()
        with editing(box := bpy.context.object):
            bpy.ops.mesh.subdivide(number_cuts=7)
        bridged(box, faces=lambda face, is_chosen=is_chosen: is_chosen(face.calc_center_median()))
        assert sign * (volume(box) - 8) > 0.05
        assert len(box.data.vertices) - len(box.data.edges) + len(box.data.polygons) == 0


@pytest.mark.parametrize(("degrees", "width"), [(55, 11), (80, 11), (70, 21)])
def test_a_handle_on_a_ball_stays_outside_it(degrees, width):
    bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=5)
    ball, places = (
        bpy.context.object,
        Rotation.from_euler("y", [[0], [degrees]], True).apply((0, 0, 1)),
    )
    bridged(ball, faces=lambda face: (places @ face.normal[:]).max() > np.cos(np.radians(width)))
    assert np.linalg.norm(vertices(ball), axis=1).min() > 0.98


def test_bare_loops_are_chained_and_borders_are_paired():
    points = np.vstack(
        [stub(count)[0][:count] + np.array([0, 0, z]) for count, z in ((12, 0), (12, 4), (9, 2))]
    )
    edges = [
        (first + n, first + (n + 1) % count)
        for first, count in ((0, 12), (12, 12), (24, 9))
        for n in range(count)
    ]
    tube = bridged(mesh(points, edges=edges), segments_across=6)
    assert area(tube) == pytest.approx(8 * np.pi, rel=0.04)
    assert all(
        np.dot(face.normal.xy, np.subtract(face.center.xy, (3, 0))) > 0
        for face in tube.data.polygons
    )

    middle = stub(8)
    parts = (
        (middle[0] + (0, 0, 3), middle[1][:-1]),
        stub(8),
        (stub(8, inward=False)[0] + (0, 0, 5), stub(8, inward=False)[1]),
    )
    assert volume(bridged(together(*parts))) == pytest.approx(7 * 2 * np.sqrt(2))


def test_open_chains_and_concentric_loops_stay_flat():
    lines = mesh(
        [(0, 0, 0), (2, 0, 0), (2, 3, 0), (1, 3, 0), (0, 3, 0)], edges=[(0, 1), (2, 3), (3, 4)]
    )
    assert area(bridged(lines)) == pytest.approx(6)
    square = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)])
    rings = mesh(
        [*square, *(2 * square[::-1])],
        edges=[(f + n, f + (n + 1) % 4) for f in (0, 4) for n in range(4)],
    )
    assert area(bridged(rings, segments_across=2)) == pytest.approx(12)


def test_shape_keys_get_the_new_vertices_in_place():
    pipes = together(stub(8), stub(8, 1, inward=False))
    pipes.shape_key_add()
    for point in pipes.shape_key_add().data:
        point.co.y += 1
    basis, lifted = (
        [point.co[:] for point in key.data] for key in bridged(pipes).data.shape_keys.key_blocks
    )
    assert np.subtract(lifted, basis) == pytest.approx(
        np.broadcast_to((0, 1, 0), (len(basis), 3)), abs=1e-5
    )


def test_a_bad_selection_changes_nothing():
    pipe = together(stub(8))
    with pytest.raises(RuntimeError, match="'Mesh': Select two or more separate loops"):
        bridged(pipe)
    assert len(pipe.data.polygons) == 9
