"""Surfaces that are drawn with strokes."""

from ...kit.feature import Subject
from . import height_image, pen, relief, two_views

SUBJECT = Subject(
    "relief",
    "Relief",
    (relief.FEATURE, pen.FEATURE, two_views.FEATURE, height_image.FEATURE),
    starts_folded=True,
)
