import numpy as np
import pytest
from scipy.spatial import ConvexHull, KDTree
from shapes import cube, grid_triangles, sheet

from split_tweak.core import HalfEdgeMesh, InputError, refine, subdivide
from split_tweak.core.meshes.check import examine
from split_tweak.core.meshes.half_edges import following
from split_tweak.core.meshes.subdivision import subdivided


def findings(triangles):
    return examine(np.ravel(triangles), np.full(len(triangles), 3))


def ball(count, seed=0):
    points = np.random.default_rng(seed).normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    faces = ConvexHull(points).simplices
    return points, np.where(np.linalg.det(points[faces])[:, None] > 0, faces, faces[:, ::-1])


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


def test_findings():
    _, box = cube()
    assert (findings(box).faults, findings(box).genus, findings(box[2:]).boundary_loops) == (
        "",
        0,
        1,
    )
    assert np.sort(findings([*box, (0, 1, 8)]).fins).tolist() == [[0, 1]]
    bowtie = findings([*box, *(box + 7)])
    assert (bowtie.pinched.tolist(), bowtie.parts, bowtie.genus) == ([7], 2, None)
    assert findings([*box[:5], box[5, ::-1], *box[6:]]).flipped.tolist() == [5]
    moebius = findings([(n, (n + 1) % 5, (n + 2) % 5) for n in range(5)])
    assert (moebius.is_manifold, moebius.genus, moebius.boundary_loops, len(moebius.flipped)) == (
        True,
        None,
        1,
        5,
    )


@pytest.mark.parametrize("seed", range(6))
def test_edits_keep_a_manifold(seed):
    mesh, random = (
        HalfEdgeMesh(*(ball(12, seed) if seed % 2 else sheet(8, seed))),
        np.random.default_rng(seed),
    )
    done = set()
    for _ in range(300):
        edit = random.choice(["flip", "split", "collapse"], p=(0.3, 0.15, 0.55))
        before = mesh.triangles
        try:
            getattr(mesh, edit)(int(random.choice(np.flatnonzero(mesh.tails >= 0))))
            done.add(edit)
        except InputError:
            assert np.array_equal(mesh.triangles, before)
        found, paired = findings(mesh.triangles), np.flatnonzero(mesh.twins >= 0)
        assert (found.faults, found.genus, found.parts) == ("", 0, 1)
        assert found.boundary_loops == len(mesh.boundary_loops()) == 1 - seed % 2
        assert np.array_equal(mesh.tails[mesh.twins[paired]], mesh.tails[following(paired)])
        vertex = random.choice(mesh.triangles.ravel())
        assert {vertex, *mesh.neighbours(vertex)} == set(
            mesh.triangles[(mesh.triangles == vertex).any(axis=1)].flat
        )
    assert len(done) == 3


@pytest.mark.parametrize("mesh", [ball(60), ball(4), sheet(40, 1)])
def test_loop_agrees_with_libigl(mesh):
    igl = pytest.importorskip("igl")
    theirs, faces = igl.loop(mesh[0], mesh[1].astype(np.int64), 2)
    ours, triangles = subdivide(*mesh, levels=2)
    assert KDTree(ours[triangles].mean(axis=1)).query(theirs[faces].mean(axis=1))[0].max() < 1e-12


def test_the_butterfly_keeps_its_vertices_and_reproduces_cubics():
    x, y = np.mgrid[:9, :9].reshape(2, -1) - 4.0
    vertices, _ = subdivide(
        np.column_stack([x, y, x**3 - 2 * x * y * y]), grid_triangles(9, 9), 1, "butterfly"
    )
    x, y, z = vertices[np.abs(vertices[:, :2]).max(axis=1) <= 2.5].T
    assert z == pytest.approx(x**3 - 2 * x * y * y)
    tetrahedron = (
        np.array([(1, 1, 1), (1, -1, -1), (-1, 1, -1), (-1, -1, 1.0)]),
        [(0, 1, 2), (0, 3, 1), (0, 2, 3), (1, 3, 2)],
    )
    assert np.abs(subdivide(*tetrahedron, 1, "butterfly")[0][4:]).max(axis=1) == pytest.approx(
        4 / 3
    )
    points, faces = ball(200)
    finer, _ = subdivide(points, faces, 2, "butterfly")
    assert np.array_equal(finer[:200], points)
    assert np.abs(np.linalg.norm(finer, axis=1) - 1).mean() < 0.01
    volumes = [
        volume(*subdivide(points, faces, 2, scheme)) for scheme in ("loop", "blend", "butterfly")
    ]
    assert volumes == sorted(volumes)


@pytest.mark.parametrize("s", [0, 0.5, 1])
def test_boundaries_and_creases_follow_the_curve_rules(s):
    vertices, triangles = sheet(20, 2)
    (border,) = HalfEdgeMesh(vertices, triangles).boundary_loops()
    assert (
        KDTree(subdivide(vertices, triangles, 2, s)[0])
        .query(refine(vertices[border], 2, s, True))[0]
        .max()
        < 1e-12
    )
    corners, box = cube()
    is_edge = np.abs(corners[box] - corners[box[:, [1, 2, 0]]]).sum(axis=2) == 2
    finer, faces, sharp = subdivided(corners, box, is_edge, 2, s)
    assert (volume(finer, faces), sharp.sum()) == (pytest.approx(8), 24 * 4)


def test_what_needs_a_manifold_refuses_anything_else():
    corners, box = cube()
    for build in (subdivide, HalfEdgeMesh):
        with pytest.raises(InputError, match="1 fin"):
            build(np.vstack([corners, (5, 5, 5)]), [*box, (0, 1, 8)])
    with pytest.raises(InputError, match="20,000,000"):
        subdivide(corners, box, 12)
