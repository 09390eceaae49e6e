"""Point clouds as text: XYZ, PTS and CSV, as scanners and spreadsheets save them."""

import csv
import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.arrays import Floats
from ...core.curves.tables import decoded
from ...core.errors import InputError
from .headings import heading_in, words_of

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|[+-]?(nan|inf)", re.I)
_COMMENT = re.compile(r"\s*(#(?!\d+[,;\t])|//|%|sep=)")  # A point may be named #50.
_SUMMARY = re.compile(r'[\s"]*(totals?|summe|sum|mean|average)[\s":]*[,;\t]', re.I)
_LOOKED_AT = 200


class Cloud(NamedTuple):
    points: Floats
    metres: float | None  # In one of its units, if it says.
    notes: list[str]


def cloud_in(data: bytes) -> Cloud:
    text = unicodedata.normalize("NFKC", decoded(data)).replace("\u2212", "-").rstrip("\x1a")
    lines = text.splitlines()
    table = _Table(lines)
    # A PTS file gives the count of each scan on a line of its own.
    numbers = [
        n
        for n, line in enumerate(lines)
        if n >= table.first
        and (bare := line.strip(' \t,;"'))
        and not bare.isdigit()
        and not (0 in table.columns and bare[0] == "#")
        and not _COMMENT.match(bare)
    ]
    while len(numbers) > 1 and _SUMMARY.match(lines[numbers[-1]]):
        table.notes.append(f"line {numbers.pop() + 1} sums up the others, and is left out")
    widths = [table.width_of(lines[n]) for n in numbers[-_LOOKED_AT:]]
    if len(widths) > 2 and widths[-1] < min(widths[:-1]) and not text[-1].isspace():
        raise InputError(f"It is cut short in line {numbers[-1] + 1}")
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
    points *= table.factors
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
            if len(re.findall(r"\d+", own)) > 2 and not _COMMENT.match(own)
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
        self.factors = np.ones(3)  # Into the unit of x.
        self.notes: list[str] = []
        rows = [self._cells(self.with_points(line)) for line in lines[:_LOOKED_AT]]
        counts = [
            0 if _COMMENT.match(line) else sum(map(_is_number, own))
            for line, own in zip(lines, rows, strict=False)
        ]
        if max(counts, default=0) < 3:
            raise InputError("It has no rows of three numbers")
        self.first = next(n for n, count in enumerate(counts) if count >= 3)
        rows = [own for own, count in zip(rows, counts, strict=True) if count >= 3]
        self.width = len(rows[0])
        named = (self._named(line, rows) for line in lines[: self.first][::-1])
        columns = next(filter(None, named), None)
        if not columns and _numbers_its_columns(rows):
            self.first += 1
            columns = [rows[0].index(name) for name in "012"]
        self.is_named = bool(columns)
        self.columns = columns or self._guessed(rows)
        while self.first and self._is_damaged_point(lines[self.first - 1]):
            self.first -= 1
        titles = self._cells(lines[self.first - 1]) if self.first else []
        if not columns and len(titles) == self.width and max(counts) > 3:
            names = ", ".join(f"'{titles[n]}'" for n in self.columns)
            self.notes.append(f"its heading names no x, y and z, so {names} are taken for them")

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

    def width_of(self, line: str) -> int:
        return len(self._cells(line))

    def _is_damaged_point(self, line: str) -> bool:
        """Above the first whole row, it must not pass for a title."""
        cells = self._cells(self.with_points(line))
        is_row = len(cells) == self.width > max(self.columns) and not _COMMENT.match(line)
        return is_row and sum(_is_number(cells[n]) for n in self.columns) == 2

    def _named(self, line: str, rows: list[list[str]]) -> list[int] | None:
        bare = line.lstrip("#/% ")
        cells = self._cells(bare) if self.mark else words_of(bare)
        if not (heading := heading_in(cells)):
            return None
        if all(heading.metres):
            self.metres = heading.metres[0]
            self.factors = np.array(heading.metres, float) / (self.metres or 1)
        # Names of two words make a heading longer than its rows: the decimals tell where x is.
        excess = 0 if self.mark else min(len(cells) - self.width, *heading.columns)
        shift = max(
            range(max(excess, 0) + 1),
            key=lambda by: (
                max(heading.columns) - by < self.width,
                sum(
                    "." in row[n - by] for row in rows for n in heading.columns if n - by < len(row)
                ),
            ),
        )
        return [column - shift for column in heading.columns]

    def _guessed(self, rows: list[list[str]]) -> list[int]:
        columns = [n for n, cell in enumerate(rows[0]) if _is_number(cell)]
        firsts = [own[columns[0]] for own in rows if len(own) > columns[0]]
        is_count = len(columns) > 3 and len(firsts) > 1 and all(map(str.isdigit, firsts))
        has_decimals = [any("." in "".join(own[n : n + 1]) for own in rows) for n in columns[1:4]]
        is_count = is_count and (
            (has_decimals[0] and all(int(a) < int(b) for a, b in pairwise(firsts)))
            or (all(has_decimals) and len(set(firsts)) > 0.9 * len(firsts))
        )
        if is_count:
            self.notes.append(
                "its first column counts the points, so the next three are x, y and z"
            )
        return columns[is_count:][:3]


def _numbers_its_columns(rows: list[list[str]]) -> bool:
    """Whether the first row is the heading 0, 1, 2, which pandas writes for want of names."""
    names = rows[0][not rows[0][0] :]
    return names == [str(n) for n in range(len(names))] and (
        names != rows[0] or (len(rows) > 1 and all("." in "".join(own) for own in rows[1:]))
    )


def _is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))
