"""The faces of crossing lines in a plane."""

from ...kit.feature import Subject
from . import fill, overlays

SUBJECT = Subject("fill", "Fill", (fill.FEATURE, overlays.FEATURE), starts_folded=True)
