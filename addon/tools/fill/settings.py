"""The settings of a fill."""

from ...bridge import props
from ...kit.settings import levels_setting
from ...live.recipe import Settings

BOOLEANS = ("UNION", "INTERSECTION", "DIFFERENCE")
KEEP_ITEMS = (
    ("ALL", "All Faces", "Every bounded face", 1),
    ("EVEN_ODD", "Alternate", "Faces inside an odd number of outlines: the even-odd rule", 2),
    (
        "NON_ZERO",
        "By Direction",
        "Faces that the outlines wind around, as in fonts: the non-zero rule",
        3,
    ),
    ("UNION", "Union", "What is inside any of the objects", 4),
    ("INTERSECTION", "Intersection", "What is inside all of the objects", 5),
    ("DIFFERENCE", "Difference", "What is inside the active object and no other", 6),
)


class FillSettings(Settings):
    keep: str = props.choice("Keep", "Which faces to fill", KEEP_ITEMS)
    gap: float = props.length(
        "Gap",
        "Join each loose end to the nearest end or line within this distance",
        min=0,
        step=0.1,
        precision=4,
    )
    levels: int = levels_setting(
        "How finely Bézier and NURBS spans are followed. Each level doubles it", 4
    )
    thickness: float = props.length("Thickness", "Make a slab of it", step=1)
    merge: bool = props.switch("Merge Faces", "Join adjacent faces into one region")
    triangles: bool = props.switch("Triangles", "Make triangles in place of n-gons")
    colors: bool = props.switch("Colors", "Color adjacent faces differently", True)
