"""Seeing how a curve comes about."""

from ...kit.feature import Subject
from . import overlays

SUBJECT = Subject("study", "Learn", (overlays.FEATURE,), starts_folded=True)
