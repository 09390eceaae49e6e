"""Pictures of an arrangement's circuits, as in the paper's figure 8."""

import numpy as np

from ..arrays import Floats
from ..geometry import row_dots, unit
from .arrangement import Arrangement


def sidewalk(arrangement: Arrangement, circuit: int, width: float) -> Floats:
    """(n, 2): a closed line `width` to the left of a circuit, squared off round dead ends."""
    points = arrangement.circuit(circuit)
    leaving = unit(np.roll(points, -1, axis=0) - points)
    arriving = np.roll(leaving, 1, axis=0)
    before, after = (way[:, ::-1] * (-1, 1) for way in (arriving, leaving))
    straightness = row_dots(arriving, leaving)[:, None]
    mitre = (before + after) / np.maximum(1 + straightness, 0.1)
    is_hairpin = (straightness < -0.5) & (row_dots(before, leaving)[:, None] <= 1e-9)
    offsets = np.where(is_hairpin, [before + arriving, after - leaving], mitre)
    return (points + width * offsets).swapaxes(0, 1).reshape(-1, 2)


def tree_lines(arrangement: Arrangement, most: int) -> list[tuple[int, int, str]]:
    """The inclusion tree in reading order: each circuit, its indent, and what it bounds."""
    face_of = {circuit: face for face, circuit in enumerate(arrangement.outer_circuits.tolist())}
    lines: list[tuple[int, int, str]] = []
    waiting = [(-1, 0)]
    while waiting and len(lines) < most:
        circuit, indent = waiting.pop()
        text = f"face {face_of[circuit]}" if circuit in face_of else "hole"
        lines.append((circuit, indent, "the plane" if circuit < 0 else text))
        children = np.flatnonzero(arrangement.parents == circuit)[:most]
        waiting += [(int(child), indent + 1) for child in children[::-1]]
    return lines
