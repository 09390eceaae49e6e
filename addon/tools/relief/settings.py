"""What a relief stores: its settings, and how it reads each layer of strokes."""

from collections.abc import Sequence

import bpy

from ...bridge import props
from ...kit.section_list import SourceRow
from ...live.recipe import Recipe, Settings, edited

MODES = (
    ("PULL", "Pull", "Add mass: raise the sheet", 1),
    ("PUSH", "Push", "Add air: lower the sheet", 2),
    ("ETCH", "Etch", "Cut a furrow", 3),
    ("DETAIL", "Detail", "Leave the height, and refine the sheet here", 4),
)
# The columns are the sheet's x, y and height, in the world.
PLANES = {
    "XY": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "XZ": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "YZ": ((0, 0, 1), (1, 0, 0), (0, 1, 0)),
}


def _length(name: str, tip: str, default: float, animatable: bool = False) -> float:
    return props.length(name, tip, default, animatable=animatable, min=0, step=1, precision=3)


class ReliefSettings(Settings):
    mode: str = props.choice(
        "Mode", "What a stroke does, unless its layer says otherwise", MODES[:3]
    )
    radius: float = _length("Radius", "How far to either side a stroke reaches", 0.2)
    depth: float = _length("Depth", "How far a stroke at full pressure moves the sheet", 0.1, True)
    falloff: str = props.choice(
        "Falloff",
        "How a pull or a push blends into the sheet",
        (
            ("SMOOTH", "Smooth", "Level at the top and at the foot", 1),
            ("BELL", "Bell", "A narrower crest and a long foot", 2),
            ("ROUND", "Round", "A half pipe", 3),
            ("LINEAR", "Linear", "A ridge", 4),
            ("FLAT", "Flat", "A plateau", 5),
        ),
    )
    furrow: str = props.choice(
        "Furrow",
        "The cross-section of an etched line",
        (
            ("V", "V", "As by a graver", 1),
            ("U", "U", "As by a gouge", 2),
            ("SQUARE", "Square", "As by a mill", 3),
        ),
    )
    plane: str = props.choice(
        "Plane",
        "The plane that the sheet lies in",
        [
            *((name, name, "Through the world's origin", n) for n, name in enumerate(PLANES, 1)),
            ("OWN", "The Drawing's", "The one that fits the strokes best", 4),
        ],
    )
    fit: bool = props.switch("Fit Strokes", "Let the sheet cover the strokes, with a margin", True)
    margin: float = _length("Margin", "Flat sheet left around the strokes", 0.2)
    size: Sequence[float] = props.vector(
        "Size", "Of a sheet that does not fit itself", (4, 4), subtype="XYZ", min=0
    )
    center: Sequence[float] = props.vector(
        "Center", "Of a sheet that does not fit itself", (0, 0), subtype="XYZ"
    )
    slope: float = props.angle(
        "Slope", "Refine wherever the sheet is steeper than this", 0.35, min=0, max=1.55
    )
    budget: int = props.integer(
        "Triangles",
        "The most triangles that the sheet may have",
        200_000,
        min=8,
        max=4_000_000,
        soft_max=1_000_000,
    )
    solid: bool = props.switch("Solid", "Close it with walls and a base, for printing")
    base: float = _length("Base", "The thickness under the lowest point", 0.1)
    filled: bool = props.switch(
        "Fill Outlines",
        "Raise or lower all that closed outlines enclose, as for text",
        absent=False,
    )
    edge: str = props.choice(
        "Edge",
        "How a filled region meets the sheet. Radius is the width of that",
        (("BEVEL", "Bevelled", "A straight slope", 0), ("ROUND", "Rounded", "A quarter circle", 1)),
        absent="BEVEL",
    )


class LayerEntry(SourceRow, bpy.types.PropertyGroup):
    """How a relief reads one source, or the Grease Pencil layer of this name in it."""

    mode: str = props.choice(
        "Mode",
        "What these strokes do",
        (("SAME", "Same", "The relief's own mode", 0), *MODES),
        update=edited,
    )
    size: float = props.number("Size", "A factor on the radius", 1, min=0.01, update=edited)
    strength: float = props.number("Strength", "A factor on the depth", 1, update=edited)


# The matrix of the drawing's own plane, as last found; 0 before that.
OWN_PLANE = props.Attached(Recipe, "own_plane", props.vector(default=[0] * 16))
LAYERS = props.Attached(Recipe, "layers", props.entries(LayerEntry))
