import runpy
import sys
from pathlib import Path

import bpy
import numpy as np
import pytest

pytestmark = pytest.mark.slow
EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    "name", sorted(p.stem for p in EXAMPLES.glob("*.py") if p.stem not in ("stage", "sketches"))
)
def test_an_example_renders_in_colour(name, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["blender", "--", str(tmp_path), "120"])
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.delitem(sys.modules, "stage", raising=False)
    runpy.run_path(str(EXAMPLES / f"{name}.py"))
    pictures = [
        np.array(bpy.data.images.load(str(p)).pixels).reshape(-1, 4) for p in tmp_path.glob("*.png")
    ]
    assert all((np.ptp(pixels[:, :3], axis=1) > 0.1).mean() > 0.02 for pixels in pictures)
    assert len({pixels.tobytes() for pixels in pictures}) == (
        3 if name == "animated_surface" else 1
    )
