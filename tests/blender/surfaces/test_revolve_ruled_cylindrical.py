import numpy as np
import pytest
from scenes import (
    SQUARE,
    assert_refused,
    at,
    curve,
    first_click,
    key_linearly,
    run,
    vertices,
    volume,
)

SOLID = {"corners": "ALL", "caps": True}


POINTS = np.array([(0, 0, 0), (1, 2, 0), (2, 0, 1), (3, 2, 0), (5, 1, 0)], float)


def disc(steps, angle=2 * np.pi):
    return steps * np.sin(angle / steps) / 2


@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("angle", [2 * np.pi, -1.0])
def test_a_revolved_rectangle_has_clean_poles(closed, angle):
    profile = curve([(0, 0, 0), (1, 0, 0), (1, 0, 2), (0, 0, 2)], closed, location=(3, 4, 5))
    profile.rotation_euler = (1, 2, 3)
    result = run("revolve", profile, angle=angle, levels=1, **SOLID)
    assert volume(result) == pytest.approx(2 * disc(32, abs(angle)), rel=1e-5)
    assert min(face.area for face in result.data.polygons) > 1e-3
    assert result.data.uv_layers


def test_revolving_about_any_axis_with_caps():
    ring = run(
        "revolve", curve(SQUARE / 2, True), direction=(0, 1, 0), center=(-2, 0, 0), angle=1, **SOLID
    )
    assert volume(ring) == pytest.approx((2.5**2 - 1.5**2) * disc(32, 1))
    assert volume(
        run("revolve", curve([(0, 1, 0), (3, 1, 0)]), axis="X", caps=True)
    ) == pytest.approx(3 * disc(32))
    assert_refused("lies on the axis", "revolve", curve([(0, 0, 0), (0, 0, 1)]))
    assert_refused("20,000,000", "revolve", curve(POINTS), steps=10**7)


def test_ruled_and_cylindrical_surfaces():
    frustum = run(
        "ruled", curve(SQUARE, True), curve(SQUARE[::-1] / 2, True, location=(0, 0, 3)), **SOLID
    )
    assert volume(frustum) == pytest.approx(7)
    assert_refused("two curves, not 1", "ruled", curve(SQUARE))
    prism = run("cylindrical", curve(SQUARE, True), direction=(1, 1, -2), steps=3, **SOLID)
    assert volume(prism) == pytest.approx(8)
    prism.split_tweak.cylindrical.direction.z = -2.00002
    assert volume(prism) == pytest.approx(8.00008, abs=1e-5)
    key_linearly(prism.split_tweak.cylindrical, "direction", {1: 1, 11: 2}, index=2)
    assert at(run("bake_animation", prism, frame_end=11), 6)[:, 2].max() == pytest.approx(1.5)


@pytest.mark.parametrize("kind", ["POLY", "BEZIER"])
@pytest.mark.parametrize("origin", [0, 0.5])
def test_the_first_click_closes_an_outline_that_was_drawn_by_eye(kind, origin):
    outline = np.array([(0.012, 0, 0), (1, 0, 0.2), (1, 0, 2), (-0.008, 0, 3)])
    source = curve(outline - (origin, 0, 0), kind=kind, location=(origin, 0, 0))
    solid = first_click("revolve", source)
    assert volume(solid) > 4 and abs(vertices(solid)[:, 0].mean()) < 0.01
