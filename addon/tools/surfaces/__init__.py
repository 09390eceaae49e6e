"""Surfaces from curves."""

from ...kit.feature import Subject
from . import (
    bridge,
    cylindrical,
    flaws,
    import_points,
    loft,
    presets,
    revolve,
    ruled,
    sweep,
    sweep_rails,
    tube,
)

SUBJECT = Subject(
    "surfaces",
    "Surfaces",
    (
        loft.FEATURE,
        sweep.FEATURE,
        sweep_rails.FEATURE,
        tube.FEATURE,
        revolve.FEATURE,
        ruled.FEATURE,
        cylindrical.FEATURE,
        bridge.FEATURE,
        presets.FEATURE,
        import_points.FEATURE,
        flaws.FEATURE,
    ),
)
