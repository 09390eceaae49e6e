"""The curves of a network as dense polylines, in one table that is asked by share of length."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ...arrays import Floats, Indices, Mask, as_indices
from ...errors import PlacedError
from ...geometry import arc_lengths, box_diagonal, unit, with_closing_point
from ..sections import Section

_POINTS = 512  # At least so many stand for a wire, which leaves a circle 2e-5 of its radius off.
_NUDGE = 1 / _POINTS


@dataclass(frozen=True)
class Wires:
    names: list[str]
    closed: Mask
    lengths: Floats
    corners: list[Floats]  # For each wire, the shares at which it has a kink.
    keys: Floats  # Twice the wire's number, plus the share.
    rows: Floats  # (xyz, point)
    # (way/start, wire): a share s is read at start + way * s. None while all run as they came.
    turns: Floats | None = None

    @classmethod
    def of(cls, sections: list[Section]) -> "Wires":
        lines, keys, corners, lengths = [], [], [], []
        for number, section in enumerate(sections):
            levels = max(2, (_POINTS // max(section.curve.spans, 1)).bit_length())
            points, kinks = section.row(0 if section.is_point else levels)
            lines.append(
                with_closing_point(points[:, :3], section.curve.closed or section.is_point)
            )
            along = arc_lengths(lines[-1])
            shares = along / along[-1] if along[-1] else np.linspace(0, 1, len(along))
            keys.append(2 * number + shares)
            corners.append(shares[kinks])
            lengths.append(along[-1])
        return cls(
            [section.name for section in sections],
            np.array([section.curve.closed for section in sections], bool),
            np.array(lengths, float),
            corners,
            np.concatenate(keys),
            np.ascontiguousarray(np.concatenate(lines).T),
        )

    @property
    def size(self) -> float:
        return box_diagonal(self.rows.T)

    def at(self, wires: Indices, shares: Floats) -> Floats:
        """The two broadcast. A closed wire goes round and round, and an open one stops."""
        if self.turns is not None:
            shares = self.turns[0, wires] * shares + self.turns[1, wires]
        keys = 2 * wires + np.where(self.closed[wires], shares % 1, np.clip(shares, 0, 1))
        return np.stack([np.interp(keys, self.keys, row) for row in self.rows], axis=-1)

    def turned(self, wire: int, way: float, start: float) -> "Wires":
        """With that wire read from another start, or the other way. Each may be turned once."""
        turns = (
            np.array([1 + 0 * self.lengths, 0 * self.lengths])
            if self.turns is None
            else self.turns.copy()
        )
        turns[:, wire], corners = (way, start), list(self.corners)
        corners[wire] = np.sort((way * (corners[wire] - start) + 1e-9) % 1) - 1e-9
        return replace(self, turns=turns, corners=corners)

    def tangents(self, wires: Indices, shares: Floats) -> Floats:
        return unit(self.at(wires, shares + _NUDGE) - self.at(wires, shares - _NUDGE))

    def named(self, wires: ArrayLike, most: int = 4) -> str:
        """A strut, which is -1, has no name."""
        names = [self.names[wire] for wire in np.unique(as_indices(wires)) if wire >= 0]
        if len(names) > most:
            names[most - 1 :] = [f"{len(names) - most + 1} more"]
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def fault(message: str, places: Floats) -> PlacedError:
    return PlacedError(message, places.reshape(-1, 3).tolist())
