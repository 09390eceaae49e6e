"""Smooth curves from control points."""

from ...kit.feature import Subject
from . import mark_points, simplify_curve, smooth_curve

SUBJECT = Subject(
    "curves", "Curves", (smooth_curve.FEATURE, simplify_curve.FEATURE, mark_points.FEATURE)
)
