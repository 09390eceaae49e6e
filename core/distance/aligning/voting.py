"""Poses by the votes of point pairs, after Drost, Ulrich, Navab and Ilic.

Two points with normals have a length and three angles that no motion changes. A like pair on the
target says where the first point goes, and how far the shape turns about its normal.
"""

from itertools import permutations, product

import numpy as np
from numpy.typing import NDArray

from ...arrays import Floats, Indices, Mask, index_range, run_starts
from ...graphs import ranges
from .sketch import Sketch

_LENGTHS, _TILTS, _TURNS = 32, 7, 24
_MOST_ALIKE = 120  # A common pair, as on a plane, says little.
_VOTERS, _PEAKS, _PARTNERS = 48, 4, 500


class Ballot:
    """The pairs of a target, sorted by what they look like."""

    def __init__(self, target: Sketch, longest: float) -> None:
        self._target, self._frames = target, _frames(target.normals)
        self._step = max(min(target.cell, longest / 12), longest / _LENGTHS)
        random = np.random.default_rng(0)
        firsts = random.permutation(index_range(len(target.points)))
        keys, angles, flips = self._pairs(target, self._frames, firsts, firsts[: 2 * _PARTNERS], 1)
        # Shuffled, so that the first few of a common kind are a fair sample of it.
        order = (index_range(keys.size) * 1_000_003) % keys.size
        order = order[keys.ravel()[order].argsort(kind="stable")]
        counts = np.bincount(keys.ravel(), minlength=1 << 16)
        self._starts, self._counts = run_starts(counts), np.minimum(counts, _MOST_ALIKE)
        self._counts[-1] = 0
        self._points = firsts[order // keys.shape[1]]
        self._angles, self._flips = angles.ravel()[order], flips.ravel()[order]

    def poses(self, source: Sketch, scale: float) -> Floats:
        order = np.random.default_rng(0).permutation(index_range(len(source.points)))
        frames, voters, found = _frames(source.normals), order[:_VOTERS], []
        pairs = self._pairs(source, frames, voters, order[:_PARTNERS], scale)
        for keys, angles, flips in zip(*pairs, strict=True):
            counts = self._counts[keys]
            alike = ranges(self._starts[keys], counts)
            is_over = self._flips[alike] ^ flips.repeat(counts)
            turns = self._angles[alike] - np.where(is_over, -1, np.float32(1)) * angles.repeat(
                counts
            )
            turns = (turns * (_TURNS / (2 * np.pi)) + 2 * _TURNS).astype(np.int64) % _TURNS
            choices = (2 * self._points[alike] + is_over) * _TURNS + turns
            votes = np.bincount(choices, minlength=_PEAKS)
            found.append(votes.argpartition(-_PEAKS)[-_PEAKS:])
        rest, turns = np.divmod(np.concatenate(found), _TURNS)
        (points, is_over), voters = np.divmod(rest, 2), voters.repeat(_PEAKS)
        angles, signs = (turns + 0.5) * (2 * np.pi / _TURNS), 1.0 - 2 * is_over
        cos, sin, zero = np.cos(angles), np.sin(angles), 0 * angles
        spins = np.array([[cos, -sin * signs, zero], [sin, cos * signs, zero], [zero, zero, signs]])
        linear = self._frames[points].swapaxes(1, 2) @ spins.transpose(2, 0, 1) @ frames[voters]
        return poses_taking(source.points[voters], self._target.points[points], scale * linear)

    def _pairs(
        self, sketch: Sketch, frames: Floats, firsts: Indices, seconds: Indices, scale: float
    ) -> tuple[NDArray[np.uint16], Floats, Mask]:
        """(first, second): the key, the bearing about the normal, and if that has been flipped."""
        frames, points = (
            frames[firsts].astype(np.float32),
            (sketch.points - sketch.centre) * (scale / self._step),
        )
        points, normals = points.astype(np.float32), sketch.normals.astype(np.float32)
        x, y, z = (frames @ points[seconds].T - frames @ points[firsts, :, None]).swapaxes(0, 1)
        u, v, w = (frames @ normals[seconds].T).swapaxes(0, 1)
        lengths = np.sqrt(x * x + y * y + z * z) + np.float32(1e-9)
        # Normals have no sign, so each is taken to lean along the line from first to second.
        lean, other = z / lengths, (x * u + y * v + z * w) / lengths
        signs = np.copysign(np.float32(1), lean * other)
        twist = np.arctan2(signs * (y * u - x * v) / lengths, signs * (w - lean * other))
        keys = np.floor(lengths)
        for own in (lean, other):
            keys = keys * _TILTS + np.floor(
                np.arcsin(np.minimum(np.abs(own), 0.9999)) * (_TILTS * 2 / np.pi)
            )
        keys = keys * _TURNS + np.floor(twist * (_TURNS / (2 * np.pi)) + (_TURNS + 0.5)) % _TURNS
        is_used = (lengths > 1.5) & (lengths < _LENGTHS + 8)
        return np.where(is_used, keys, 65535).astype(np.uint16), np.arctan2(y, x), z < 0


def poses_by_axes(source: Sketch, target: Sketch, scale: float) -> Floats:
    """Centre on centre: unturned, and with their principal axes matched in every way."""
    own, other = (np.linalg.eigh(np.cov(s.points.T, bias=True))[1] for s in (source, target))
    swaps = [
        np.eye(3)[[*p]] * s for p in permutations(range(3)) for s in product((1.0, -1.0), repeat=3)
    ]
    turns = np.array([np.eye(3), *(other @ swaps @ own.T)])
    return poses_taking(source.centre, target.centre, scale * turns[np.linalg.det(turns) > 0])


def poses_taking(points: Floats, to: Floats, linear: Floats) -> Floats:
    poses = np.tile(np.eye(4), (len(linear), 1, 1))
    poses[:, :3, :3], poses[:, :3, 3] = linear, to - (linear @ points[..., None])[..., 0]
    return poses


def _frames(normals: Floats) -> Floats:
    """(n, axis, xyz): right-handed, with the normal last."""
    across = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    return np.stack([across, np.cross(normals, across), normals], axis=1)
