"""Bézier splines and patches."""

from ...kit.feature import Subject
from . import arc, fit_bezier, patch, smoothness

SUBJECT = Subject(
    "bezier",
    "Bézier",
    (fit_bezier.FEATURE, arc.FEATURE, patch.FEATURE, smoothness.FEATURE),
    starts_folded=True,
)
