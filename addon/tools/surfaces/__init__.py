"""Surfaces from curves."""

from ...kit.feature import Subject
from . import cylindrical, loft, presets, revolve, ruled, sweep, sweep_rails

SUBJECT = Subject(
    "surfaces",
    "Surfaces",
    (
        loft.FEATURE,
        sweep.FEATURE,
        sweep_rails.FEATURE,
        revolve.FEATURE,
        ruled.FEATURE,
        cylindrical.FEATURE,
        presets.FEATURE,
    ),
)
