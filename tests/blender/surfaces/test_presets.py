import bpy
import pytest
from scenes import (
    run,
    vertices,
    volume,
)


@pytest.mark.parametrize(
    ("kind", "count"), [("POLYGON", 32), ("PATCH", 25 * 25), ("TUBE", 32 * 17), ("TORUS", 24 * 24)]
)
def test_presets(kind, count):
    bpy.context.scene.cursor.location = (0, 0, 5)
    controls = run("add_preset", kind=kind)
    (result,) = set(bpy.data.objects) - {controls}
    assert len(vertices(result)) == count
    assert kind != "TORUS" or volume(result) > 0
    controls.location.z += 10
    assert vertices(result)[:, 2].mean() == pytest.approx(15, abs=0.5)
