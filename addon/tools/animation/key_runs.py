"""The stretches of an F-curve that Smooth Keys may change, and writing them back."""

import bpy
import numpy as np

from ....core.animation.keys import free_runs, holds, smoothed_keys
from ....core.arrays import Floats
from ....core.checks import finite_points
from ....core.curves.smoothing import Smoothing
from ...bridge.arrays import read, read_flags, read_indices
from ...bridge.keyframes import replace_keys, replace_range

_LINEAR, _BEZIER, _FREE, _VECTOR = 1, 2, 0, 2


def has_selection(fcurves: list[bpy.types.FCurve]) -> bool:
    """Some keys, but not all. Those on one frame do not count: inserting keys leaves them so."""
    keys = [own.keyframe_points for own in fcurves]
    frames = np.concatenate([read(own, "co", 2)[:, 0] for own in keys])
    is_selected = np.concatenate([read_flags(own, "select_control_point") for own in keys])
    return not is_selected.all() and len(np.unique(frames[is_selected])) > 1


def smoothed_runs(
    fcurve: bpy.types.FCurve, smoothing: Smoothing, levels: int, only_selected: bool
) -> list[Floats]:
    points = fcurve.keyframe_points
    keys = finite_points(read(points, "co", 2), f"'{fcurve.data_path}'")
    left, right = (read_indices(points, f"handle_{side}_type") for side in ("left", "right"))
    before, after = (read(points, f"handle_{side}", 2) - keys for side in ("left", "right"))
    with np.errstate(all="ignore"):
        kinks = np.abs(before[:, 1] / before[:, 0] - after[:, 1] / after[:, 0])
    usual = np.ptp(keys[:, 1]) / np.ptp(keys[:, 0])
    is_broken = (left == _FREE) & (right == _FREE) & (kinks > usual / 4)
    is_corner = (left == _VECTOR) | (right == _VECTOR) | is_broken
    # A cut, a bounce or any other easing of Blender's is meant as it is.
    is_kept = ~np.isin(read_indices(points, "interpolation"), (_LINEAR, _BEZIER))
    if only_selected:
        is_selected = read_flags(points, "select_control_point")
        is_kept |= ~(is_selected & np.roll(is_selected, -1))
    is_held = np.pad(holds(keys), 1)
    return [
        smoothed_keys(
            keys[first : last + 1],
            smoothing,
            levels,
            last - first + 1 == len(keys) and not is_corner.any() and _loops(fcurve, keys),
            (is_held[first] and not is_corner[first], is_held[last + 1] and not is_corner[last]),
        )
        for first, last in free_runs(keys, is_corner, is_kept)
    ]


def _loops(fcurve: bpy.types.FCurve, keys: Floats) -> bool:
    modes = [m.mode_after for m in fcurve.modifiers if isinstance(m, bpy.types.FModifierCycles)]
    return "REPEAT_OFFSET" in modes or ("REPEAT" in modes and keys[0, 1] == keys[-1, 1])


def write_runs(fcurve: bpy.types.FCurve, runs: list[Floats]) -> None:
    """The keys at the ends of a run stay, and so does the curve beyond them."""
    points = fcurve.keyframe_points
    keys = read(points, "co", 2)
    ends = np.abs(np.array([run[[0, -1], 0] for run in runs])[..., None] - keys[:, 0]).argmin(
        axis=2
    )
    is_whole = ends.tolist() == [[0, len(keys) - 1]]
    if is_whole and not np.allclose(runs[0][[0, -1]], keys[[0, -1]]):  # A loop has no ends.
        replace_keys(fcurve, runs[0][:, 0], runs[0][:, 1])
        return
    for number in np.unique(ends).tolist():
        for side in ("handle_left_type", "handle_right_type"):
            if getattr(points[number], side) != "VECTOR":  # Or it would follow its new neighbours.
                setattr(points[number], side, "FREE")
    for run, (first, last) in reversed(list(zip(runs, ends.tolist(), strict=True))):
        points[first].interpolation = "LINEAR"
        for number in range(last - 1, first, -1):
            points.remove(points[number], fast=True)
        replace_range(fcurve, run[1:-1, 0], run[1:-1, 1])
