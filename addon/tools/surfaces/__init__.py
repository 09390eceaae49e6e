"""Surfaces from curves."""

from ...kit.feature import Subject
from . import (
    bridge,
    cylindrical,
    flaws,
    import_points,
    loft,
    network,
    network_cells,
    network_marks,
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
        network.FEATURE,
        network_cells.FEATURE,
        network_marks.FEATURE,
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
