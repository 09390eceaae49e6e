"""OBJ and STL as text: what Blender's importers would silently misread is mended or refused."""

import codecs
import re

import numpy as np

from ...core.arrays import Floats, Indices, as_indices
from ...core.errors import InputError

# Any float that single precision holds.
_NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:e(?:-\d+|\+?0*(?:[0-2]?\d|3[0-7])))?"
_BAD_VERTEX = re.compile(
    rb"^[ \t]*(?:v|vertex)(?=[ \t])(?!(?:(?:[ \t]|\\\r?\n)+%s){3}(?![^\s#]))" % _NUMBER, re.I | re.M
)
_VERTEX = re.compile(rb"^([ \t]*(?:v|vertex))((?:[ \t]+%s){3})" % _NUMBER, re.I | re.M)


def is_binary_stl(data: bytes) -> bool:
    return b"\0" in data[:4096] and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))


def plain_text(data: bytes) -> bytes:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data else data.replace(b"\r", b"\n")


def vetted(data: bytes, is_stl: bool) -> bytes:
    if is_stl and is_binary_stl(data):
        size = 84 + 50 * int.from_bytes(data[80:84], "little")
        if len(data) < size:
            raise InputError(f"It is cut short: it has {len(data):,} of {size:,} bytes")
        return data[:size]
    data = plain_text(data).lower() if is_stl else plain_text(data)
    if is_stl and b"endsolid" not in data:
        raise InputError("It is cut short: it has no endsolid")
    if bad := _BAD_VERTEX.search(data):
        line = data.count(b"\n", 0, bad.end()) + 1
        raise InputError(f"It has a vertex that is not three finite numbers on line {line}")
    return re.sub(rb"\\\r?\n", b" ", data)


def vertex_count(text: bytes) -> int:
    return len(re.findall(rb"^[ \t]*v[ \t]", text, re.M))


def positions_in(text: bytes) -> Floats:
    return np.array(b"".join(own for _, own in _VERTEX.findall(text)).split(), float).reshape(-1, 3)


def with_positions(text: bytes, positions: Floats, pattern: str = "%.9g") -> bytes:
    rows, line = iter(positions.tolist()), f" {pattern}".encode() * 3
    return _VERTEX.sub(lambda found: found[1] + line % tuple(next(rows)), text)


def listed_points(text: bytes) -> Indices:
    """The vertices of an OBJ's `p` lines, which Blender's importer passes over."""
    found, count, at = [], 0, 0
    for line in re.finditer(rb"^[ \t]*p[ \t]([^#\n]*)", text, re.M):
        count, at = count + vertex_count(text[at : line.start()]), line.start()
        found += [n - 1 if n > 0 else count + n for n in map(int, re.findall(rb"-?\d+", line[1]))]
    if found and not 0 <= min(found) <= max(found) < vertex_count(text):
        raise InputError(f"It has a point with vertex {max(found) + 1}, which it lacks")
    return as_indices(found)


def check_faces(text: bytes, imported: int) -> None:
    """The importer skips a face with a missing vertex, just as it does a harmless duplicate."""
    if imported < text.count(b"\nf "):
        faces = b" ".join(re.findall(rb"^f[ \t]([^#\n]*)", text, re.M))
        furthest = max(map(abs, map(int, re.findall(rb"(?<![/\d-])-?\d+", faces))), default=0)
        if furthest > (count := vertex_count(text)):
            raise InputError(f"It has a face with vertex {furthest}, but only {count} vertices")
