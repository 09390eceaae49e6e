"""What Blender's OBJ, STL and PLY importers would silently misread is mended or refused."""

import codecs
import re
from pathlib import Path

from ...core.errors import InputError

# Any float that single precision holds.
_NUMBER = rb"[-+]?(?:\d+\.?\d*|\.\d+)(?:e(?:-\d+|\+?0*(?:[0-2]?\d|3[0-7])))?"
_BAD_VERTEX = re.compile(
    rb"^[ \t]*(?:v|vertex)(?=[ \t])(?!(?:(?:[ \t]|\\\r?\n)+%s){3}(?![^\s#]))" % _NUMBER, re.I | re.M
)
_BAD_ROW = re.compile(rb"nan|inf|\d,\d", re.I)


def vetted(data: bytes, path: Path) -> bytes:
    suffix = path.suffix.lower()
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16", errors="replace").encode()
    elif suffix == ".stl" and b"\0" in data[:4096]:
        size = 84 + 50 * int.from_bytes(data[80:84], "little")
        if len(data) < size:
            raise InputError(f"'{path}' is cut short: it has {len(data):,} of {size:,} bytes")
        return data[:size]
    elif suffix == ".ply" and b"format binary" in data[:256]:
        return data
    data = data.removeprefix(codecs.BOM_UTF8)
    if b"\n" not in data:
        data = data.replace(b"\r", b"\n")
    if suffix == ".stl":
        data = data.lower()
        if b"endsolid" not in data:
            raise InputError(f"'{path}' is cut short: it has no endsolid")
    is_ply = suffix == ".ply"
    if (
        bad := _BAD_ROW.search(data, data.find(b"end_header"))
        if is_ply
        else _BAD_VERTEX.search(data)
    ):
        line = data.count(b"\n", 0, bad.end()) + 1
        raise InputError(f"'{path}' has a vertex that is not three finite numbers on line {line}")
    return data


def check_face_count(data: bytes, path: Path, imported: int) -> None:
    """The importers skip a face with a missing vertex, just as they do a harmless duplicate."""
    if path.suffix.lower() == ".obj" and imported < data.count(b"\nf "):
        count = len(re.findall(rb"^[ \t]*v[ \t]", data, re.M))
        faces = b" ".join(re.findall(rb"^f[ \t]([^#\n]*)", data, re.M))
        furthest = max(map(abs, map(int, re.findall(rb"(?<![/\d-])-?\d+", faces))), default=0)
    elif path.suffix.lower() == ".ply" and (found := _ascii_ply_faces(data, imported)):
        count, furthest = found
    else:
        return
    if furthest > count:
        raise InputError(f"'{path}' has a face with vertex {furthest}, but only {count} vertices")


def _ascii_ply_faces(data: bytes, imported: int) -> tuple[int, int] | None:
    """The number of vertices and the highest that a face uses, from 1, if faces went missing."""
    header, _, body = data.partition(b"end_header")
    sizes = {name: int(count) for name, count in re.findall(rb"element (\w+) (\d+)", header)}
    if b"format ascii" not in header or imported >= sizes.get(b"face", 0):
        return None
    rows = [
        row.split()
        for row in body.strip().splitlines()[sizes.get(b"vertex", 0) :][: sizes[b"face"]]
    ]
    used = (
        int(word)
        for row in rows
        if row[0].isdigit()
        for word in row[1 : 1 + int(row[0])]
        if word.isdigit()
    )
    return sizes.get(b"vertex", 0), max(used, default=0) + 1
