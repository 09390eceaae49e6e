"""Point clouds as text: XYZ, PTS and CSV, as scanners and spreadsheets save them."""

import csv
import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.curves.tables import decoded
from ...core.errors import InputError
from ..bridge.units import METRES

_NAMES = {
    0: r"x|e|east|easting|rechtswert",
    1: r"y|n|north|northing|hochwert",
    2: r"z|h|el|elev|elevation|height|alt|altitude|höhe",
}
_HEADING = (
    r"(?:(?:pos|position|coord|points?|pt)[ _.:]*)?(?:{})(?:[ _-]*coord\w*)?"
    r"(?:[ _(\[]+(\w+)[)\]]?)?"  # Its unit.
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?(nan|inf)", re.I)
_COMMENTS = "#", "//", "%", "sep="
_LOOKED_AT = 200


class Cloud(NamedTuple):
    points: Floats
    metres: float | None  # In one of its units, if it says.
    notes: list[str]


def cloud_in(data: bytes) -> Cloud:
    lines = decoded(data).replace("\u2212", "-").rstrip("\x1a").splitlines()
    table = _Table(lines)
    # A PTS file gives the count of each scan on a line of its own.
    numbers = [
        n
        for n, line in enumerate(lines)
        if n >= table.first
        and (bare := line.strip(' \t,;"'))
        and not bare.isdigit()
        and not bare.startswith(_COMMENTS)
    ]
    rows = [table.with_points(lines[n]) for n in numbers]
    try:
        points = np.loadtxt(
            rows, delimiter=table.mark, usecols=table.columns, comments=None, quotechar='"', ndmin=2
        )
    except ValueError:
        points = np.array([table.point_in(lines[n], n + 1) for n in numbers])
    declared = sum(int(line) for line in lines if line.strip().isdigit())
    if len(points) < declared:
        raise InputError(f"It is cut short: it has {len(points):,} of {declared:,} points")
    return Cloud(points, table.metres, table.notes)


def is_cloud(data: bytes) -> bool:
    """By its first lines: a table that names x, y and z, or that has no heading at all."""
    try:
        table = _Table(decoded(data).splitlines()[:-1] or [""])
    except InputError:
        return False
    return table.is_named or not table.first


class _Table:
    """How the lines are laid out, judged by the first of them."""

    def __init__(self, lines: list[str]) -> None:
        sample = [
            own
            for own in lines[:_LOOKED_AT]
            if len(re.findall(r"\d+", own)) > 2 and not own.lstrip().startswith(_COMMENTS)
        ]
        sample = sample[len(sample) // 2 :]  # Titles may have any marks.
        self.mark = next(
            (own for own in ";\t|," if sample and all(own in line.strip() for line in sample)), None
        )
        if self.mark == "," and all(
            len(own.split()) > 2 and not re.search(r",\s|\s,|\.|\"", own) for own in sample
        ):
            self.mark = None  # Blanks part the numbers, and the commas are decimal.
        self._has_commas = any("," in cell for line in sample for cell in self._cells(line))
        self.metres: float | None = None
        self.notes: list[str] = []
        rows = [self._cells(self.with_points(line)) for line in lines[:_LOOKED_AT]]
        counts = [
            0 if line.lstrip().startswith(_COMMENTS) else sum(map(_is_number, own))
            for line, own in zip(lines, rows, strict=False)
        ]
        if max(counts, default=0) < 3:
            raise InputError("It has no rows of three numbers")
        self.first = next(n for n, count in enumerate(counts) if count >= 3)
        named = (self._named(line) for line in lines[: self.first][::-1])
        columns = next(filter(None, named), None)
        self.is_named = bool(columns)
        self.columns = columns or self._guessed(
            [own for own, count in zip(rows, counts, strict=True) if count >= 3]
        )

    def with_points(self, line: str) -> str:
        """In the place of decimal commas."""
        if not self._has_commas:
            return line
        return (
            line.replace(",", ".")
            if self.mark != ","
            else ",".join(own.replace(",", ".") for own in self._cells(line))
        )

    def point_in(self, line: str, number: int) -> list[float]:
        """An empty cell is a point without a position."""
        cells = self._cells(self.with_points(line))
        own = [cells[column] or "nan" if column < len(cells) else "" for column in self.columns]
        if not all(map(_is_number, own)):
            raise InputError(f"It has a point that is not three numbers on line {number}")
        return [float(cell) for cell in own]

    def _cells(self, line: str) -> list[str]:
        cells = (
            next(
                csv.reader(
                    [line[:10_000].replace("\0", "")], delimiter=self.mark, skipinitialspace=True
                ),
                [],
            )
            if self.mark
            else line.split()
        )
        return [cell.strip() for cell in cells]

    def _named(self, line: str) -> list[int] | None:
        cells, columns, units = self._cells(line.lstrip("#/% ")), [], set()
        if not self.mark:  # A unit belongs to the word before it.
            cells = re.findall(r"\S+(?:\s+[(\[]\w+[)\]])?", line.lstrip("#/% "))
        for names in _NAMES.values():
            found = [
                (n, match[1])
                for name in names.split("|")
                for n, cell in enumerate(cells)
                if (match := re.fullmatch(_HEADING.format(name), cell, re.I))
            ]
            if not found:
                return None
            columns.append(found[0][0])
            units.add((found[0][1] or "").lower())
        self.metres = METRES.get(units.pop()) if len(units) == 1 else None
        return columns

    def _guessed(self, rows: list[list[str]]) -> list[int]:
        columns = [n for n, cell in enumerate(rows[0]) if _is_number(cell)]
        firsts = [own[columns[0]] for own in rows if len(own) > columns[0]]
        is_count = len(columns) > 3 and len(firsts) > 1 and all(map(str.isdigit, firsts))
        is_count = (
            is_count
            and all(int(a) < int(b) for a, b in pairwise(firsts))
            and any("." in own[columns[1]] for own in rows if len(own) > columns[1])
        )
        if is_count:
            self.notes.append(
                "its first column counts the points, so the next three are x, y and z"
            )
        return columns[is_count:][:3]


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))
