"""Which columns of a table a heading names as x, y and z, and in what units."""

import re
from typing import NamedTuple

from ..bridge.units import METRES

_NAMES = (
    "x|e|east|easting|rechtswert|points:0",
    "y|n|north|northing|hochwert|points:1",
    "z|h|el|elev|elevation|height|alt|altitude|höhe|points:2",
)
_MEASURED = r"(?:act(?:ual)?|meas(?:ured)?)"
# The second is for the report of a measuring machine, which has the nominal positions too.
_PATTERNS = (
    r"(?:(?:pos|position|coord|points?|pt)[ _.:]*)?(?:{0})(?:[ _-]*coord\w*)?",
    rf"(?:{_MEASURED}[ _.:]*(?:{{0}})|(?:{{0}})[ _.:]*{_MEASURED})",
)
_UNIT = r"(?:[ _(\[]+((?:us[ _-](?:survey )?)?\w+)[)\]]?)?"
_SURVEY_FOOT = re.compile(r"us[ _-]?(survey )?(ft|f[eo]+t)|ft_?us|sft")


class Heading(NamedTuple):
    columns: list[int]
    metres: list[float | None]  # In a unit of each.


def heading_in(cells: list[str]) -> Heading | None:
    for pattern in _PATTERNS[::-1]:
        found = [own for names in _NAMES if (own := _column(cells, pattern, names))]
        if len(found) == 3:
            return Heading([column for column, _ in found], [_metres(unit) for _, unit in found])
    return None


def words_of(line: str) -> list[str]:
    """Of a heading that blanks part. A unit belongs to the word before it."""
    return re.findall(r"\S+(?:\s+[(\[][\w ]+[)\]])?", line)


def _column(cells: list[str], pattern: str, names: str) -> tuple[int, str] | None:
    for name in names.split("|"):
        for number, cell in enumerate(cells):
            if match := re.fullmatch(pattern.format(name) + _UNIT, cell, re.I):
                return number, (match[1] or "").lower()
    return None


def _metres(unit: str) -> float | None:
    return METRES.get("usft" if _SURVEY_FOOT.fullmatch(unit) else unit.replace("\u03bc", "u"))
