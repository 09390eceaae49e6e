"""The faces of crossing lines in a plane."""

from ...kit.feature import Subject
from . import fill, import_svg, overlays

SUBJECT = Subject(
    "fill", "Fill", (fill.FEATURE, import_svg.FEATURE, overlays.FEATURE), starts_folded=True
)
