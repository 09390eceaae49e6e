"""Curves from tables of points, as spreadsheets and airfoil collections have them."""

from __future__ import annotations

import codecs
import csv
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Indices, as_indices, index_range
from ..errors import InputError
from ..geometry import lengths
from .bezier import BezierCurve, catmull_rom
from .smoothing import Polygon

_METRES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "in": 0.0254, "ft": 0.3048}
_AXIS = re.compile(
    r"(?:(?:pos|position|coord|point)[ _.]*)?([xyz])(?:/c|[ _-]*coord\w*)?(?:[ _(\[]+(\w+)[)\]]?)?",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([ed][+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    curves: list[Floats]  # Each (n, 3).
    metres: float | None  # In one of its units, if its header names that.


def decoded(data: bytes) -> str:
    """Numbers are the same in every code page, so a wrong guess can only spoil a title."""
    for mark, name in (
        (codecs.BOM_UTF32_LE, "utf-32"),
        (codecs.BOM_UTF16_LE, "utf-16"),
        (codecs.BOM_UTF16_BE, "utf-16"),
    ):
        if data.startswith(mark):
            return data.decode(name, "replace")
    if b"\0" in data[:4]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def rows_of(text: str) -> list[Row]:
    """With decimal points and without comments. An empty line is a row without cells."""
    lines = text.replace("\u2212", "-").rstrip("\x1a").splitlines()
    lines = ["" if line.lstrip().startswith(("#", "sep=")) else line for line in lines]
    body = [line for line in lines if re.search(r"\d", line)]
    body = body[len(body) // 2 :]  # Titles may have any marks.
    mark = next(
        (
            own
            for own in ";\t|,"
            if body and all(own in line for line in body[: 1 + len(body) // 2])
        ),
        None,
    )
    if mark == "," and all(
        re.fullmatch(r"\s*(\S+\s+)+\S+\s*", line) and not re.search(r",\s|\s,|\.|\"", line)
        for line in body
    ):
        mark = None  # Blanks part the numbers, and the commas are decimal.
    try:
        table = (
            list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
            if mark
            else [line.split() for line in lines]
        )
    except csv.Error as error:
        raise InputError(f"It is not a table: {error}") from error
    rows = [Row(n, [cell.strip() for cell in cells]) for n, cells in enumerate(table, 1)]
    return _with_decimal_points([row if any(row.cells) else Row(row.line, []) for row in rows])


def _with_decimal_points(rows: list[Row]) -> list[Row]:
    cells = {
        cell
        for row in rows
        for cell in row.cells
        if re.fullmatch(r"[+-]?[\d.,]+(e[+-]?\d+)?", cell, re.IGNORECASE)
    }
    commas = [cell for cell in cells if "," in cell]
    if any(not _GROUPED.fullmatch(cell) for cell in commas):
        change = {cell: cell.replace(".", "").replace(",", ".") for cell in commas}
        dotted = [cell for cell in cells if "." in cell and "," not in cell]
    else:
        change, dotted = {cell: cell.replace(",", "") for cell in commas}, []
        dotted = [] if any("." in cell for cell in cells) else commas
    if (
        doubtful := next(
            ((row.line, cell) for row in rows for cell in row.cells if cell in set(dotted)), None
        )
        if dotted
        else None
    ):
        raise InputError(
            f"Line {doubtful[0]} has '{doubtful[1]}', which can be read in two ways: "
            "save it with decimal points and no separator of thousands"
        )
    return [Row(row.line, [change.get(cell, cell) for cell in row.cells]) for row in rows]


def is_number(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell))


def numbers_of(row: Row, columns: Iterable[int]) -> list[float]:
    found = []
    for column in columns:
        cell = row.cells[column] if column < len(row.cells) else ""
        if not is_number(cell) or not np.isfinite(value := float(cell.lower().replace("d", "e"))):
            raise InputError(
                f"Line {row.line} has '{cell[:30]}' in column {column + 1}, not a number"
            )
        found.append(value)
    return found


def table_of(rows: list[Row]) -> Table:
    """A curve begins where a column beside x, y and z changes, or else after a gap."""
    headers = [(n, found) for n, row in enumerate(rows) if (found := _axes_in(row))]
    first = next(
        (
            n
            for n, row in enumerate(rows)
            if sum(map(is_number, row.cells)) >= 2 and (not headers or n > headers[0][0])
        ),
        None,
    )
    if first is None:
        raise InputError("It has no rows of two or three numbers")
    repeated = {n for n, _ in headers}
    body = [
        row if n not in repeated else Row(row.line, []) for n, row in enumerate(rows) if n >= first
    ]
    filled = [row for row in body if row.cells]
    axes = headers[0][1] if headers else _guessed_axes(filled[0])
    points = np.zeros((len(filled), 3))
    points[:, list(axes)] = [numbers_of(row, axes.values()) for row in filled]
    starts = _starts_by_label(
        filled, set(axes.values()), rows[headers[0][0]].cells if headers else []
    )
    if starts is None:
        starts = 1 + np.flatnonzero(np.diff(as_indices([row.line for row in filled])) > 1)
        starts = (
            starts if len(starts) < len(filled) - 1 else starts[:0]
        )  # Not if it is double-spaced.
    return Table(np.split(points, starts), _unit_in(rows[headers[0][0]]) if headers else None)


def _axes_in(row: Row) -> dict[int, int]:
    """The column of each axis, if this is a header."""
    matches = ((column, _AXIS.fullmatch(cell)) for column, cell in enumerate(row.cells))
    found = [("xyz".index(match[1].lower()), column) for column, match in matches if match]
    if len(dict(found)) < len(found):
        raise InputError(f"Line {row.line} names an axis twice: put the curves below one another")
    return dict(found) if len(found) >= 2 else {}


def _guessed_axes(row: Row) -> dict[int, int]:
    columns = [column for column, cell in enumerate(row.cells) if is_number(cell)]
    if len(columns) > 4 or (len(columns) == 4 and not float(row.cells[columns[0]]).is_integer()):
        raise InputError(
            f"Line {row.line} has {len(columns)} numbers: add a header that names x, y and z"
        )
    return dict(enumerate(columns[-3:]))


def _unit_in(header: Row) -> float | None:
    units = {
        match[2].lower() for cell in header.cells if (match := _AXIS.fullmatch(cell)) and match[2]
    }
    if len(units) > 1:
        raise InputError(f"Line {header.line} mixes the units {' and '.join(sorted(units))}")
    return _METRES.get(units.pop()) if units else None


def _starts_by_label(rows: list[Row], axes: set[int], header: list[str]) -> Indices | None:
    """By the first other column that keeps each of its values for several rows."""
    for column in (n for n in range(max(len(header), len(rows[0].cells))) if n not in axes):
        cells = [row.cells[column].casefold() if column < len(row.cells) else "" for row in rows]
        # An empty cell continues the one above, as a merged one does.
        above = np.maximum.accumulate(index_range(len(cells)) * [bool(cell) for cell in cells])
        labels = np.array(cells)[above]
        starts = 1 + np.flatnonzero(labels[1:] != labels[:-1])
        if len(starts) and 2 * len(set(labels)) <= len(rows):
            if len(set(labels)) > len(starts):
                return starts
            if all(map(is_number, labels)) and (np.diff(labels.astype(float)) == 1).mean() > 0.5:
                return 1 + np.flatnonzero(
                    np.diff(labels.astype(float)) < 0
                )  # Points, counted anew.
            line = rows[int(starts[len(set(labels)) - 1])].line
            raise InputError(
                f"Column {column + 1} returns to an earlier value by line {line}: "
                "keep each curve's rows together, or remove that column"
            )
    return None


def spline_through(points: Floats, corner_angle: float, sharp: Sequence[int] = ()) -> BezierCurve:
    """Closed if it ends where it began. In no axis does it swing past its points."""
    closed = len(points) > 3 and np.array_equal(points[0], points[-1])
    polygon = Polygon(points, closed, sharp=as_indices(sharp)).without_repeats()
    corners = np.union1d(polygon.sharp, np.flatnonzero(polygon.turns() >= corner_angle))
    curve = catmull_rom(polygon.points, closed, corners, np.sqrt(lengths(polygon.edges)))
    after, before = polygon.edges, np.roll(polygon.edges, 1, axis=0)
    going, coming = curve.right - curve.knots, curve.knots - curve.left
    room = np.minimum(
        np.abs(after) / (np.abs(going) + 1e-300), np.abs(before) / (np.abs(coming) + 1e-300)
    )
    shares = np.minimum(room, 1) * (before * after > 0)
    shares[corners if closed else np.union1d(corners, [0, len(shares) - 1])] = 1
    return BezierCurve(
        curve.knots, curve.knots - shares * coming, curve.knots + shares * going, closed
    )
