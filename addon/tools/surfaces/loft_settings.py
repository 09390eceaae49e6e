"""The settings of Loft."""

from __future__ import annotations

from ...bridge import props
from ...kit.settings import RULE_ITEMS, blend_setting
from ...kit.surface_settings import (
    TwoWaySettings,
    holes_setting,
)
from .network import crossing_tolerance_setting


def _end_setting(name: str) -> str:
    items = (
        ("FREE", "Free", "As the shape across the sections leads", 0),
        ("SQUARE", "Square", "At a right angle to the section. A tip is rounded", 1),
        ("FACES", "Along Faces", "Continue the faces that a mesh's border belongs to", 2),
    )
    return props.choice(name, "How the surface leaves that section", items, "FREE", absent="FREE")


def _strength_setting() -> float:
    return props.number(
        "Strength",
        "How long it keeps that direction",
        1,
        min=0,
        soft_max=3,
        animatable=True,
        absent=1,
    )


class LoftSettings(TwoWaySettings):
    closed: bool = props.switch("Closed", "Join the last section to the first")
    rule_across: str = props.choice(
        "Shape",
        "The rule from section to section",
        (
            ("SAME", "Same", "The rule along the sections", 0),
            (
                "NO_OVERSHOOT",
                "No Overshoot",
                "Smoothly through each section, and never past them",
                7,
            ),
            *RULE_ITEMS,
            ("STRAIGHT", "Straight", "Straight from each section to the next", 6),
        ),
    )
    blend_across: float = blend_setting()
    holes: bool = holes_setting()
    abreast: bool = props.switch(
        "Side by Side",
        "Join open sections where they lie beside each other, as waterlines of any length",
        absent=False,
    )
    start: str = _end_setting("Start")
    start_strength: float = _strength_setting()
    end: str = _end_setting("End")
    end_strength: float = _strength_setting()
    guides: bool = props.switch(
        "Guides",
        "Curves that cross the sections are guides, which it passes through too",
        True,
        absent=False,
    )
    tolerance: float = crossing_tolerance_setting()
