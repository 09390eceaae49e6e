import numpy as np
import pytest

from split_tweak.core import InputError, implicit_surface
from split_tweak.core.implicit.formula import parse
from split_tweak.core.implicit.marching import level_set
from split_tweak.core.meshes.check import examine


def findings(triangles):
    return examine(np.ravel(triangles), np.full(len(triangles), 3))


def volume(vertices, triangles):
    return np.linalg.det(vertices[triangles]).sum() / 6


@pytest.mark.parametrize(
    ("formula", "expected", "genus"),
    [
        ("x^2 + Y**2 + z² = 1", 4 * np.pi / 3, 0),
        ("torus(1.2, 0.5)", 2 * np.pi**2 * 1.2 * 0.25, 1),
        ("difference(box(2.1, 2.1, 2.1), sphere(0.8))", 2.1**3 - 4 * np.pi / 3 * 0.512, 0),
        ("exp(-1) - blob(1.5, 0.2, 0, 0)", 4.5 * np.pi, 0),
    ],
)
def test_implicit_surfaces_are_closed_and_face_outward(formula, expected, genus):
    vertices, triangles = implicit_surface(formula)
    found = findings(triangles)
    assert (found.faults, found.boundary_loops, found.genus) == ("", 0, genus)
    assert volume(vertices, triangles) == pytest.approx(expected, rel=0.006)
    assert len(np.unique(vertices.astype(np.float32), axis=0)) == len(vertices)


def test_noise_meets_every_case_and_still_gives_a_closed_manifold():
    values = np.pad(
        np.random.default_rng(0).integers(-2, 2, (20, 21, 22)).astype(np.float32),
        1,
        constant_values=1,
    )
    found = findings(level_set(values)[1])
    assert (found.faults, found.boundary_loops) == ("", 0)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-x^2", -4),
        ("2y + xz - 2(x+1)(y)", -2),
        ("sin(x)cos(y) + 2pi x^2y", np.sin(2) * np.cos(3) + 24 * np.pi),
        ("2|x - z||y| + ||x| - 7| + xabs(-|y|)", 29),
        ("2^3^2", 512),
        ("x - y - z", -6),
        ("x / y * z", 10 / 3),
        ("2^-1 + .5e1", 5.5),
        ("blend(x, y, 2)", 2 - 1 / 8),
        ("+".join(["x"] * 900), 1800),
    ],
)
def test_formulas(formula, value):
    assert parse(formula).evaluate(2.0, 3.0, 5.0) == pytest.approx(value)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("x + * y", r"position 5 \('\*'\)"),
        ("x 2", "position 3 .* operator such as"),
        ("1/2x", "position 4 .* not clear"),
        ("e^2x", "what the exponent is"),
        ("|x", "closing bar"),
        ("1/x", "no surface"),
        ("spere(1)", "position 1 .* is it sphere"),
        ("x + box(1)", r"position 5 .* box\(width"),
        ("(x", "position 3 .the end"),
        ("", "position 1"),
        ("__import__('os')", "not known"),
        ("x.real", "position 2"),
        ("(" * 50 + "x", "more than 40 deep"),
        ("x" * 2001, "limit is 2,000"),
        ("9^9^9^9", "no surface"),
        ("sqrt(-1)", "no surface"),
    ],
)
def test_a_mistake_is_shown_with_its_position(formula, message):
    with pytest.raises(InputError, match=message):
        implicit_surface(formula, resolution=4)


@pytest.mark.parametrize("resolution", [32, 33])
@pytest.mark.parametrize(
    ("formula", "misfit", "expected"),
    [
        ("z = 1/x", lambda x, y, z: x * z - 1, 2 * 4 * 2.2642),
        ("z = sqrt(1-x^2-y^2)", lambda x, y, z: x * x + y * y + z * z - 1, 2 * np.pi),
        ("z = tan(2x)", lambda x, y, z: np.sin(2 * x - np.arctan(z)), None),
        ("z = log(x)", lambda x, y, z: np.exp(z) - x, None),
    ],
)
def test_a_pole_or_the_edge_of_a_domain_is_no_surface(formula, misfit, expected, resolution):
    vertices, triangles = implicit_surface(formula, resolution=resolution)
    assert np.abs(misfit(*vertices.T)).max() < 0.1
    a, b, c = vertices[triangles.T]
    area = np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2
    assert area == pytest.approx(expected, rel=0.08) if expected else area > 10


def test_a_jump_is_still_a_wall():
    vertices, _ = implicit_surface("sign(x - 0.3)", resolution=16)
    assert np.abs(vertices[:, 0] - 0.3).max() < 0.13


@pytest.mark.parametrize(
    ("formula", "pole"),
    [
        ("z = -ln(x)", lambda x, y: x),
        ("z = 1/sqrt(x)", lambda x, y: x),
        ("z = x^-0.5", lambda x, y: x),
        ("z = 1/sqrt(1-x^2)", lambda x, y: 1 - x * x),
        ("z = 1/(xy)", lambda x, y: x * y),
        ("z = ln|x|", lambda x, y: x),
    ],
)
def test_a_pole_on_the_grid_is_no_wall(formula, pole):
    x, y, _ = implicit_surface(formula)[0].T
    assert np.abs(pole(x, y)).min() > 0.1


def test_one_missing_value_leaves_no_slit():
    x, _, z = implicit_surface("z = sin(x)/x")[0].T
    assert np.abs(x).min() < 0.01 and z == pytest.approx(np.sinc(x / np.pi), abs=0.01)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("sin²(x) + cos^2(x)", 1),
        ("arctan(y)", np.pi / 4),
        ("sec(x)cos(x) + cot(x)tan(x) + csc(x)sin(x)", 3),
        ("2ln|z|", 2 * np.log(2)),
    ],
)
def test_formulas_as_textbooks_write_them(text, value):
    assert parse(text).evaluate(0.3, 1.0, -2.0) == pytest.approx(value)
