"""The tools as Geometry Nodes modifiers, which work without the add-on."""

from ...kit.feature import Subject
from . import add_modifier, make_native

SUBJECT = Subject(
    "modifiers", "Modifiers", (add_modifier.FEATURE, make_native.FEATURE), starts_folded=True
)
