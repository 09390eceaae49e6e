"""In which order the directions that leave a node lie round it."""

from itertools import combinations

import numpy as np

from ...arrays import Floats
from ...geometry import lengths, perpendicular, unit


def tour(ways: Floats) -> list[int]:
    """The directions from each to the nearest. The root favours short steps with one long one."""
    if len(ways) == 3:
        return [0, 1, 2]
    for a, b in combinations(range(4), 2) if len(ways) == 4 else ():
        c, d = sorted({0, 1, 2, 3} - {a, b})
        # However sharply a section turns round a guide, as at a wing's edge, it crosses that.
        if (
            ways[a] @ ways[b] < -0.8
            and abs(unit(ways[c] - ways[d]) @ unit(ways[a] - ways[b])) < 0.5
        ):
            return [a, c, b, d]
    for a, b, c, d in ((0, 1, 2, 3), (0, 2, 1, 3), (0, 3, 1, 2)) if len(ways) == 4 else ():
        if _cross_squarely(*ways[[a, b, c, d]]):
            return [a, c, b, d]
    if around := _round_a_flat_cone(ways):
        return around
    costs = np.sqrt(lengths(ways[:, None] - ways)).tolist()

    def starting(first: int) -> tuple[float, list[int]]:
        tour, left, total = [first], set(range(len(ways))) - {first}, 0.0
        while left:
            step, nearest = min((costs[tour[-1]][other], other) for other in left)
            total += step
            tour.append(nearest)
            left.remove(nearest)
        return total + costs[tour[-1]][first], tour

    return min(map(starting, range(min(len(ways), 32))))[1]


def _cross_squarely(a: Floats, b: Floats, c: Floats, d: Floats) -> bool:
    """Whether a-b and c-d are the diagonals of a kite, however thin: the nose of a flat fish."""
    if abs(unit(b - a) @ unit(d - c)) > 0.5:
        return False
    shares = np.linalg.lstsq(np.column_stack([b - a, c - d]), c - a, rcond=None)[0]
    # Any four directions that are far apart pass, as the edges of a tetrahedron do.
    is_thin = min(lengths(b - a), lengths(d - c)) < 0.7 * max(lengths(b - a), lengths(d - c))
    return bool(is_thin and np.abs(shares - 0.5).max() < 0.35)


def _round_a_flat_cone(ways: Floats) -> list[int] | None:
    """There an upper direction is nearest to a lower one. So make it round, and look again."""
    if len(ways) < 6 or lengths(ways.mean(axis=0)) < 0.5:
        return None
    axis = unit(ways.mean(axis=0))
    seen = ways @ np.array([perpendicular(axis), np.cross(axis, perpendicular(axis))]).T
    rounded, (width, thickness), _ = np.linalg.svd(seen - seen.mean(axis=0), full_matrices=False)
    angles, radii = np.arctan2(*rounded.T), lengths(rounded)
    gaps = np.diff(np.sort(angles), append=angles.min() + 2 * np.pi)
    is_ring = radii.min() > 0.7 * radii.max() and gaps.max() < 3 * gaps.min()
    return angles.argsort().tolist() if is_ring and thickness > 0.02 * width else None
