"""Checking a PLY file, and mending what Blender's importer would refuse or misread."""

from __future__ import annotations

import io
import re
import struct
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats, Indices, Mask, as_indices, index_range
from ...core.errors import InputError

_NAMES = {
    "i1": "char int8",
    "u1": "uchar uint8",
    "i2": "short int16",
    "u2": "ushort uint16",
    "i4": "int int32",
    "u4": "uint uint32",
    "f4": "float float32",
    "f8": "double float64",
}
_TYPES = {name: kind for kind, names in _NAMES.items() for name in names.split()}
_ORDERS = {"ascii": "=", "binary_little_endian": "<", "binary_big_endian": ">"}


@dataclass
class _Element:
    name: str
    count: int
    # Each with its name, its type, and for a list the type of its length.
    properties: list[tuple[str, str, str]] = field(default_factory=list)
    body: bytes = b""

    def header(self) -> list[str]:
        kinds = [
            " ".join(_NAMES[own].split()[0] for own in (size, kind) if own)
            for _, kind, size in self.properties
        ]
        lines = [
            f"property {'list ' if size else ''}{kind} {name}"
            for (name, _, size), kind in zip(self.properties, kinds, strict=True)
        ]
        return [f"element {self.name} {self.count}", *lines]


class Ply:
    def __init__(self, data: bytes) -> None:
        found = re.search(rb"end_header[ \t]*(?:\r\n|\n|\r|$)", data)
        if not found or data.lstrip()[:3].lower() != b"ply":
            raise InputError("It is not a valid .ply file")
        self._first_line = data.count(b"\n", 0, found.end()) + 1
        self._format, self._elements = _header(data[: found.start()])
        self._order, self._is_text = _ORDERS[self._format], self._format == "ascii"
        vertices = next((own for own in self._elements if own.name == "vertex"), None)
        if vertices is None or not {"x", "y", "z"} <= {
            name for name, _, size in vertices.properties if not size
        }:
            raise InputError(
                f"It declares no vertices with x, y and z for its data on line {self._first_line}"
            )
        self._vertices, self._corners = vertices, index_range(0)
        self._split(data[found.end() :])
        self._table = self._vertex_table()
        self.positions: Floats = np.column_stack([self._table[axis] for axis in "xyz"]).astype(
            float
        )
        if len(wrong := self._corners[(self._corners < 0) | (self._corners >= vertices.count)]):
            raise InputError(
                f"It has a face with vertex {wrong[0] + 1}, but only {vertices.count} vertices"
            )

    @property
    def is_cloud(self) -> bool:
        return not any(
            own.count for own in self._elements if own.name in ("face", "tristrips", "edge")
        )

    def has_position(self) -> Mask:
        """Scanners write NaN where they saw nothing, which no face may use."""
        found = (np.abs(self.positions) < 1e38).all(axis=1)
        if len(wrong := self._corners[~found[self._corners]]):
            place = (
                f"on line {self._first_line + wrong.min()}"
                if self._is_text
                else f"at number {wrong.min()}"
            )
            raise InputError(f"It has a vertex that is not three finite numbers {place}")
        return found

    def with_positions(self, positions: Floats, kind: str = "f4") -> bytes:
        """And with 0 in the place of any other number that is none."""
        properties = [
            (name, kind if name in ("x", "y", "z") else own, "")
            for name, own, size in self._vertices.properties
            if not size
        ]
        table = np.empty(len(positions), [(name, self._order + own) for name, own, _ in properties])
        for name, _, _ in properties:
            values = (
                positions[:, "xyz".index(name)] if name in ("x", "y", "z") else self._table[name]
            )
            table[name] = np.nan_to_num(values, posinf=0, neginf=0)
        body = io.BytesIO()
        if self._is_text:
            np.savetxt(
                body,
                table,
                [{"f4": "%.9g", "f8": "%.17g"}.get(own, "%d") for _, own, _ in properties],
            )
        vertices = _Element(
            "vertex", len(table), properties, body.getvalue() if self._is_text else table.tobytes()
        )
        elements = [
            vertices,
            *(own for own in self._elements if own.name in ("face", "tristrips", "edge")),
        ]
        lines = [
            "ply",
            f"format {self._format} 1.0",
            *(line for own in elements for line in own.header()),
            "end_header\n",
        ]
        return b"".join(["\n".join(lines).encode(), *(own.body for own in elements)])

    def _split(self, body: bytes) -> None:
        """Gives each element its part, and notes the corners of the faces."""
        rows, at = [row for row in body.splitlines() if row.strip()] if self._is_text else [], 0
        for element in self._elements:
            try:
                if self._is_text:
                    own = rows[at : at + element.count]
                    element.body, at = b"\n".join([*own, b""]), at + element.count
                    corners = (
                        _text_corners(own, element) if element.name == "face" else index_range(0)
                    )
                else:
                    size, corners = self._binary_rows(element, memoryview(body)[at:])
                    element.body, at = body[at : at + size], at + size
            except (struct.error, IndexError, ValueError):
                at = len(body) + 1
            if at > (len(rows) if self._is_text else len(body)):
                raise InputError(
                    f"It is cut short or damaged in its {element.count:,} {element.name} rows"
                )
            if element.name == "face":
                self._corners = corners

    def _binary_rows(self, element: _Element, body: memoryview) -> tuple[int, Indices]:
        """Their size, and the items of the first list of each."""
        lists = [name for name, kind, size in element.properties if size and kind[0] != "f"]
        fields: list[tuple[str, str, tuple[int, ...]]] = []
        items: list[int] = []
        at = 0
        for row in range(element.count):
            for name, kind, size in element.properties:
                count = (
                    struct.unpack_from(self._order + np.dtype(size).char, body, at)[0]
                    if size
                    else 1
                )
                at += int(size[1]) if size else 0
                if name in lists[:1]:
                    items += struct.unpack_from(
                        f"{self._order}{count}{np.dtype(kind).char}", body, at
                    )
                at += count * int(kind[1])
                if not row:
                    fields += [(f"{name} count", self._order + size, ())] if size else []
                    fields.append((name, self._order + kind, (count,)))
            # Most files have rows of one length, which can be read at once.
            if not row and at * element.count <= len(body):
                table = np.frombuffer(body, fields, element.count)
                if all(np.ptp(table[name]) == 0 for name, _, shape in fields if not shape):
                    return at * element.count, as_indices(table[lists[0]].ravel() if lists else [])
        return at, as_indices(items)

    def _vertex_table(self) -> NDArray[np.void]:
        element = self._vertices
        if any(size for _, _, size in element.properties):
            raise InputError("It has lists on its vertices, which Blender cannot read")
        if not self._is_text or not element.count:
            return np.frombuffer(
                element.body, [(name, self._order + kind) for name, kind, _ in element.properties]
            )
        fields, text = (
            [(name, "f8") for name, _, _ in element.properties],
            _NO_NUMBER.sub(b"nan", element.body),
        )
        try:
            return np.loadtxt(
                io.BytesIO(text), fields, comments=None, usecols=range(len(fields)), ndmin=1
            )
        except ValueError as error:
            row = next(
                (
                    n
                    for n, own in enumerate(text.splitlines())
                    if not _has_numbers(own, len(fields))
                ),
                0,
            )
            raise InputError(
                f"It has a vertex that is not three finite numbers on line {self._first_line + row}"
            ) from error


# As Windows programs print them.
_NO_NUMBER = re.compile(rb"-?1\.#\w+|-?nan\(\w+\)")


def _has_numbers(row: bytes, count: int) -> bool:
    try:
        return len([float(word) for word in row.split()[:count]]) == count
    except ValueError:
        return False


def _text_corners(rows: list[bytes], element: _Element) -> Indices:
    first = next(n for n, (_, _, size) in enumerate([*element.properties, ("", "", "u1")]) if size)
    found: list[bytes] = []
    for words in map(bytes.split, rows):
        last = first + int(words[first])
        found += words[first + 1 : last]
        found.append(words[last])
    return np.array(found).astype(np.int64)


def _header(text: bytes) -> tuple[str, list[_Element]]:
    kind, elements = "", []
    try:
        for keyword, *words in filter(
            None, (line.split() for line in text.decode("latin-1").splitlines())
        ):
            if keyword == "format":
                kind = words[0]
            elif keyword == "element":
                elements.append(_Element(words[0], int(words[1])))
            elif keyword == "property":
                size = _TYPES[words[1]] if words[0] == "list" else ""
                taken = any(words[-1] == name for name, _, _ in elements[-1].properties)
                name = f"{words[-1]}{len(elements[-1].properties)}" if taken else words[-1]
                elements[-1].properties.append(
                    (name.lower() if name in "XYZ" else name, _TYPES[words[-2]], size)
                )
    except (KeyError, IndexError, ValueError) as error:
        raise InputError(f"It has a line in its header that is not understood: {error}") from error
    if kind not in _ORDERS or any(own.count < 0 for own in elements):
        raise InputError("It is not a valid .ply file")
    return kind, elements
