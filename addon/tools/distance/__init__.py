"""How far one object is from another."""

from ...kit.feature import Subject
from . import heat_map, measure

SUBJECT = Subject("distance", "Distance", (measure.FEATURE, heat_map.FEATURE))
