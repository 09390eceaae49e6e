"""A short text that changes when a value does, and is the same on every machine."""

import dataclasses
import hashlib

import bpy
import numpy as np
from mathutils import Vector
from numpy.typing import NDArray

_ROW = 4093


def digest(*values: object) -> str:
    hasher = hashlib.blake2b(digest_size=12)
    _feed(hasher, values)
    return hasher.hexdigest()


def _feed(hasher: hashlib.blake2b, value: object) -> None:
    if isinstance(value, np.ndarray):
        hasher.update(repr(value.shape).encode())
        hasher.update(_condensed(np.ascontiguousarray(value).reshape(-1).view(np.uint8)))
    elif isinstance(value, str | int | float):  # Most are, and the next test is slow.
        hasher.update(f"{value},".encode(errors="replace"))
    elif dataclasses.is_dataclass(value):
        _feed(hasher, [getattr(value, field.name) for field in dataclasses.fields(value)])
    elif isinstance(value, list | tuple | Vector):
        hasher.update(b"[")
        for item in value[:]:
            _feed(hasher, item)
        hasher.update(b"]")
    else:
        # A data-block goes by its name, as its text holds an address.
        shown = value.name_full if isinstance(value, bpy.types.ID) else value
        hasher.update(f"{shown},".encode(errors="replace"))


def _condensed(data: NDArray[np.uint8]) -> bytes:
    """A large array as its row and column sums. Stored digests depend on this.

    Hashing all of a large result would take longer than rebuilding it: `make bench ONLY=tricks`.
    """
    if len(data) < 8 * _ROW:
        return data.tobytes()
    body = len(data) - len(data) % (8 * _ROW)
    table = data[:body].view(np.uint64).reshape(-1, _ROW)
    return b"".join(
        [table.sum(axis=0).tobytes(), table.sum(axis=1).tobytes(), data[body:].tobytes()]
    )
