"""A glTF file as its own JSON, to change a few things in it and leave all else as it is."""

from __future__ import annotations

import base64
import json
import os
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote, unquote

import numpy as np
from numpy.typing import NDArray

from ...core.arrays import Floats
from ...core.errors import InputError

Json: TypeAlias = dict[str, Any]
Table: TypeAlias = NDArray[Any]  # (element, component), of whatever type the file has.

_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT2": 4, "MAT3": 9, "MAT4": 16}
_COMPRESSIONS = "KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"
_VERTICES, _INDICES = 34962, 34963


class Gltf:
    def __init__(self, path: Path) -> None:
        self.path, self._blob, data = path, b"", path.read_bytes()
        try:
            if data.startswith(b"glTF"):
                (size,) = struct.unpack_from("<I", data, 12)
                data, self._blob = data[20 : 20 + size], data[28 + size :]
            self.json: Json = json.loads(data.decode("utf-8-sig").rstrip("\0"))
            self.json["asset"]["version"]
        except (ValueError, struct.error, KeyError, TypeError) as error:
            raise InputError(f"It is not a valid {path.suffix.lower()} file") from error
        self._buffers: dict[int, bytes] = {}
        self._new: dict[int, Table] = {}

    def all(self, kind: str) -> list[Json]:
        return self.json.get(kind, [])

    @property
    def is_compressed(self) -> bool:
        return any(own in _COMPRESSIONS for own in self.json.get("extensionsUsed", []))

    def table(self, number: int) -> Table:
        """Of an accessor, as it is stored."""
        if number in self._new:
            return self._new[number]
        accessor = self.json["accessors"][number]
        kind, shape = accessor["componentType"], (accessor["count"], _WIDTHS[accessor["type"]])
        found = (
            self._read(accessor, kind, shape)
            if "bufferView" in accessor
            else np.zeros(shape, _TYPES[kind])
        )
        if sparse := accessor.get("sparse"):
            places = self._read(
                sparse["indices"], sparse["indices"]["componentType"], (sparse["count"], 1)
            )
            found[places[:, 0]] = self._read(sparse["values"], kind, (sparse["count"], shape[1]))
        return found

    def numbers(self, number: int) -> Floats:
        """Of an accessor, as they are meant."""
        found = self.table(number)
        is_scaled = self.json["accessors"][number].get("normalized")
        return (
            np.maximum(found / np.iinfo(found.dtype).max, -1) if is_scaled else found.astype(float)
        )

    def put(self, table: Table, free: list[int], normalized: bool = False) -> int:
        """A new accessor, with one of the numbers that are `free` while they last."""
        accessors = self.json["accessors"]
        if not free:
            free.append(len(accessors))
            accessors.append({})
        kind = next(code for code, name in _TYPES.items() if np.dtype(name) == table.dtype)
        shape = next(name for name, width in _WIDTHS.items() if width == table.shape[1])
        bounds = {"min": table.min(axis=0).tolist(), "max": table.max(axis=0).tolist()}
        accessors[number := free.pop()] = {
            "componentType": kind,
            "count": len(table),
            "type": shape,
            **bounds,
        }
        accessors[number] |= {"normalized": True} if normalized else {}
        self._new[number] = table
        return number

    def roots(self) -> list[Json]:
        children = {child for node in self.all("nodes") for child in node.get("children", [])}
        return [node for number, node in enumerate(self.all("nodes")) if number not in children]

    def world_matrices(self, scales: dict[int, Floats] | None = None) -> list[Floats]:
        """Of every node, at rest but for the `scales` of some."""
        nodes, found = self.all("nodes"), {}
        changes = {id(nodes[n]): {"scale": own} for n, own in (scales or {}).items()}
        waiting = [(node, np.eye(4)) for node in self.roots()]
        for node, above in waiting:
            found[id(node)] = above @ _local_matrix(node | changes.get(id(node), {}))
            waiting += [
                (nodes[n], found[id(node)])
                for n in node.get("children", [])
                if id(nodes[n]) not in found
            ]
        return [found.get(id(node), np.eye(4)) for node in nodes]

    def move(self, by: Floats) -> None:
        """All of it. A node that only holds others, and may be turned, hands the move down."""
        nodes, waiting = self.all("nodes"), [(node, by) for node in self.roots()]
        for node, own in waiting:
            matrix = _local_matrix(node)
            if node.get("children") and "mesh" not in node and not matrix[:3, 3].any():
                waiting += [
                    (nodes[n], np.linalg.pinv(matrix[:3, :3]) @ own) for n in node["children"]
                ]
            elif "matrix" in node:
                node["matrix"][12:15] = (matrix[:3, 3] + own).tolist()
            else:
                node["translation"] = (matrix[:3, 3] + own).tolist()

    def save(self, path: Path, repack: bool = True, absolute: bool = False) -> None:
        """With one buffer. To `repack` leaves out the data that no accessor needs any more."""
        saved, blob = json.loads(json.dumps(self.json)), bytearray()
        views: list[Json] = []

        def added(data: bytes, view: Json) -> int:
            views.append({**view, "buffer": 0, "byteOffset": len(blob), "byteLength": len(data)})
            blob.extend(data + bytes(-len(data) % 4))
            return len(views) - 1

        copies: dict[int, int] = {}
        others = {key: value for key, value in saved.items() if key != "accessors" or not repack}
        for holder in _holders_of("bufferView", others):
            if (old := holder["bufferView"]) not in copies:
                copies[old] = added(self._view(old), saved["bufferViews"][old])
            holder["bufferView"] = copies[old]
        targets = dict(self._targets())
        for number, accessor in enumerate(saved.get("accessors", []) if repack else []):
            data, view = _packed(self.table(number), targets.get(number))
            saved["accessors"][number] = {
                k: v for k, v in accessor.items() if k not in ("sparse", "byteOffset")
            }
            saved["accessors"][number]["bufferView"] = added(data, view)
        for image in saved.get("images", []):
            if not re.match(r"\w\w+:", image.get("uri", "data:")):
                image["uri"] = _link(
                    self.path.resolve().parent / unquote(image["uri"]), path, absolute
                )
        saved |= {"bufferViews": views, "buffers": [{"byteLength": len(blob)}]}
        _write(saved, bytes(blob), path)

    def check_spares(self, target: Path) -> None:
        """A .gltf gets a .bin beside it, which must not be one of this file's own."""
        own = [
            self.path.parent / unquote(b["uri"])
            for b in self.all("buffers")
            if not b.get("uri", "data:").startswith("data:")
        ]
        beside = target.with_suffix(".bin")
        if (
            target.suffix.lower() == ".gltf"
            and beside.exists()
            and any(beside.samefile(n) for n in own)
        ):
            raise InputError(f"'{beside}' belongs to the input: name another file")

    def _targets(self) -> Iterator[tuple[int, int]]:
        for primitive in (own for mesh in self.all("meshes") for own in mesh["primitives"]):
            yield from ((number, _VERTICES) for number in accessors_of(primitive))
            yield primitive.get("indices", -1), _INDICES

    def _view(self, number: int) -> bytes:
        view = self.json["bufferViews"][number]
        if (buffer := view["buffer"]) not in self._buffers:
            uri = self.json["buffers"][buffer].get("uri")
            if (
                uri
                and not uri.startswith("data:")
                and not (self.path.parent / unquote(uri)).is_file()
            ):
                raise InputError(f"It needs the file '{unquote(uri)}', which is missing")
            self._buffers[buffer] = (
                self._blob
                if uri is None
                else base64.b64decode(uri.partition(",")[2])
                if uri.startswith("data:")
                else (self.path.parent / unquote(uri)).read_bytes()
            )
        data = self._buffers[buffer][view.get("byteOffset", 0) :][: view["byteLength"]]
        if len(data) < view["byteLength"]:
            raise InputError("It is cut short")
        return data

    def _read(self, holder: Json, kind: int, shape: tuple[int, int]) -> Table:
        size = np.dtype(_TYPES[kind]).itemsize
        stride = self.json["bufferViews"][holder["bufferView"]].get("byteStride") or size * shape[1]
        return np.ndarray(
            shape,
            _TYPES[kind],
            self._view(holder["bufferView"]),
            holder.get("byteOffset", 0),
            (stride, size),
        ).copy()


@contextmanager
def damaged_gltf() -> Iterator[None]:
    try:
        yield
    except (KeyError, IndexError, TypeError) as error:
        raise InputError(f"It is not a valid glTF file: {error}") from error


def accessors_of(primitive: Json) -> list[int]:
    """Those of its vertices."""
    return [
        n for own in (primitive["attributes"], *primitive.get("targets", [])) for n in own.values()
    ]


def _local_matrix(node: Json) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    *vector, w = np.array(node.get("rotation", (0, 0, 0, 1)), float)
    turn = np.cross(np.eye(3), vector)
    matrix = np.eye(4)
    matrix[:3, :3] += 2 * (w * turn + turn @ turn) / (np.dot(vector, vector) + w * w or 1)
    matrix[:3, :3] *= node.get("scale", 1.0)
    matrix[:3, 3] = node.get("translation", 0.0)
    return matrix


def _holders_of(key: str, value: object) -> Iterator[Json]:
    if isinstance(value, dict) and isinstance(value.get(key), int):
        yield value
    children = (
        [own for name, own in value.items() if name != "extras"]
        if isinstance(value, dict)
        else value
    )
    for child in children if isinstance(children, list) else ():
        yield from _holders_of(key, child)


def _packed(table: Table, target: int | None) -> tuple[bytes, Json]:
    """A vertex must begin on a multiple of four bytes."""
    view: Json = {"target": target} if target else {}
    if target == _VERTICES and (spare := -table[0].nbytes % 4):
        table = np.pad(table, [(0, 0), (0, spare // table.itemsize)])
        view["byteStride"] = table[0].nbytes
    return table.tobytes(), view


def _link(file: Path, holder: Path, absolute: bool) -> str:
    """Windows has no relative path from one drive to another."""
    with suppress(ValueError):
        file = file if absolute else Path(os.path.relpath(file, holder.resolve().parent))
    return quote(file.as_posix(), safe="/:")


def _write(saved: Json, blob: bytes, path: Path) -> None:
    if not blob:
        del saved["bufferViews"], saved["buffers"]
    if path.suffix.lower() == ".gltf":
        if blob:
            saved["buffers"][0]["uri"] = quote(path.with_suffix(".bin").name)
            path.with_suffix(".bin").write_bytes(blob)
        path.write_text(json.dumps(saved, indent=1), encoding="utf-8")
        return
    text = json.dumps(saved, separators=(",", ":")).encode()
    text += b" " * (-len(text) % 4)
    body = struct.pack("<I4s", len(text), b"JSON") + text
    body += struct.pack("<I4s", len(blob), b"BIN\0") + blob if blob else b""
    path.write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(body)) + body)
