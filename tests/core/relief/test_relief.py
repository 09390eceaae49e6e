import numpy as np
import pytest
from shapes import naive_distances, polyline

from split_tweak.core.meshes.check import examine
from split_tweak.core.relief.brushes import PROFILES, Brush
from split_tweak.core.relief.marks import Canvas, Mark, heights_at
from split_tweak.core.relief.sheet import Area, relief_sheet

BOX = np.array([(-2, -1.5), (2, 1.5)])
BRUSH = Brush(0.3, 0.2, "SMOOTH")


def line(count, brush=BRUSH, y=0.013):
    return Mark(np.linspace((-1, y, 1), (1, y, 1), count), brush)


def sheet(*marks, areas=(), slope=0.3, budget=50_000, box=BOX):
    return relief_sheet(
        list(marks), list(areas), box, marks[0].brush.radius if marks else 0.3, slope, budget
    )


@pytest.mark.parametrize("profile", PROFILES)
@pytest.mark.parametrize("count", [2, 7, 2000])
def test_a_stroke_reaches_its_depth_and_no_further_however_sampled(profile, count):
    points = np.array([(0.123, 0), (0.123, 0.15), (0, 0.3001), (1.3001, 0)])
    halfway = {"SMOOTH": 0.5, "BELL": 0.75**4, "ROUND": 0.75**0.5, "LINEAR": 0.5, "FLAT": 1}[
        profile
    ]
    assert heights_at(points, [line(count, Brush(0.3, 0.2, profile), 0)]) == pytest.approx(
        [0.2, 0.2 * halfway, 0, 0]
    )


@pytest.mark.parametrize("seed", range(4))
def test_strokes_add_up_as_brute_force_says(seed):
    random = np.random.default_rng(seed)
    points, expected, marks = random.uniform(-2, 2, (1500, 2)), 0, []
    for count in (1, 5, 30):
        path, brush = (
            random.normal(size=(count, 2)),
            Brush(random.uniform(0.05, 1), random.normal(), "LINEAR"),
        )
        marks.append(Mark(np.column_stack([path, np.full(count, 0.5)]), brush))
        distances = naive_distances(
            np.pad(points, [(0, 0), (0, 1)]), polyline(path.repeat(2, axis=0))
        )
        expected += 0.5 * brush.depth * np.maximum(1 - distances / brush.radius, 0)
    assert heights_at(points, marks) == pytest.approx(expected, abs=1e-12)


def test_a_pen_moving_step_by_step_makes_the_same_mark():
    random = np.random.default_rng(0)
    points, path = random.uniform(-1, 1, (3000, 2)), random.uniform((-1, -1, 0), 1, (12, 3))
    canvas, heights = Canvas(points, BRUSH.radius), np.zeros(len(points))
    for end in range(len(path)):
        moved, rises = canvas.press(Mark(path[max(end - 1, 0) : end + 1], BRUSH))
        heights[moved] += rises
    assert heights == pytest.approx(heights_at(points, [Mark(path, BRUSH)]))


@pytest.mark.parametrize("budget", [8, 100, 3000, 50_000])
def test_the_sheet_keeps_its_budget_and_has_no_cracks(budget):
    found = sheet(
        line(5), Mark(np.array([(0.5, 0.4, 1.0)]), Brush(0.3, -0.1, "FLAT")), budget=budget
    )
    assert len(found.triangles) <= budget
    assert found.is_starved == (budget < 50_000)
    borders = examine(found.triangles.ravel(), np.full(len(found.triangles), 3)).borders
    assert np.linalg.norm(np.diff(found.points[borders], axis=1), axis=2).sum() == pytest.approx(14)


@pytest.mark.parametrize(("depth", "radius"), [(0.2, 0.3), (0.002, 0.3), (0.02, 0.02)])
def test_the_solid_has_the_volume_of_its_ridge(depth, radius):
    found = sheet(line(2, Brush(radius, depth, "SMOOTH")))
    assert found.heights.max() == pytest.approx(depth, rel=0.01)
    vertices, triangles = found.solid(0.5)
    checked = examine(triangles.ravel(), np.full(len(triangles), 3))
    assert (checked.faults, checked.boundary_loops, checked.genus) == ("", 0, 0)
    ridge = depth * (2 * radius + 0.3 * np.pi * radius**2)
    assert np.linalg.det(vertices[triangles]).sum() / 6 - 6 == pytest.approx(ridge, rel=0.01)


def test_refinement_follows_the_slope_and_the_marked_areas():
    def finest_near(found, place):
        corners = found.points[found.triangles]
        nearest = np.linalg.norm(corners.mean(axis=1) - place, axis=1).argmin()
        return np.linalg.norm(corners[nearest, 0] - corners[nearest, 1])

    area = Area(np.array([(-1.8, 0.7), (-1, 0.7), (-1, 1.3), (-1.8, 1.3)]), True, 0.3)
    found = sheet(line(2), areas=[area])
    assert finest_near(found, (0, 0.16)) <= 0.3 / 5
    assert finest_near(found, (-1.4, 1)) <= 0.3 / 16
    assert finest_near(found, (1.4, 1)) > 0.1
    assert len(sheet(line(2), slope=9).triangles) < len(sheet(line(2)).triangles)


def test_a_hairline_has_the_same_profile_as_any_stroke():
    random, radius = np.random.default_rng(0), 1e-5
    points = random.uniform(-1, 1, (500, 2)) * (1, 2 * radius)
    mark = Mark(np.array([(-1.0, 0, 1), (1, 0, 1)]), Brush(radius, 0.1, "LINEAR"))
    expected = 0.1 * np.maximum(1 - np.abs(points[:, 1]) / radius, 0)
    assert heights_at(points, [mark]) == pytest.approx(expected, abs=1e-9)
