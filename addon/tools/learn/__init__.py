"""Seeing how a curve comes about."""

from ...kit.feature import Subject
from . import overlays

SUBJECT = Subject("learn", "Learn", (overlays.FEATURE,), starts_folded=True)
