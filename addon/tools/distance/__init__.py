"""How far one object is from another."""

from ...kit.feature import Subject
from . import align, heat_map, measure, select_beyond

SUBJECT = Subject(
    "distance",
    "Distance",
    (align.FEATURE, measure.FEATURE, select_beyond.FEATURE, heat_map.FEATURE),
)
