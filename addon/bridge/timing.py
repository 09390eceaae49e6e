"""Keys whose values are ours and whose timing is the animator's.

An action remembers the keys as we wrote them. So we can tell keys that were moved, scaled or pushed
down from keys that were changed, and give them new values where they now are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias

import bpy
import numpy as np

from ...core.animation.keys import survivors
from ...core.arrays import Floats, Indices
from .arrays import read, read_indices, write
from .digest import digest
from .keyframes import Animatable, action_with, ensured, keep_copy, replace_keys, set_looping
from .strips import all_curves, channel_holders, fit_strips, stop_sharing_any

_WRITTEN = "split_tweak_written"
_LOOKS, _BEZIER = ("interpolation", "easing", "type"), 2
Concerns: TypeAlias = Callable[[bpy.types.FCurve], bool]


class Channel(NamedTuple):
    """A property's keys: `values` and `slopes` are (time, index). With no slopes, linear."""

    path: str
    times: Floats
    values: Floats
    slopes: Floats | None = None
    loop: bool = False
    group: str = ""

    @property
    def table(self) -> Floats:
        slopes = 0 * self.values if self.slopes is None else self.slopes
        loops = np.full(len(self.times), self.loop, float)
        return np.column_stack([self.times, self.values, slopes, loops]).astype(np.float32)


class _Found(NamedTuple):
    """The curves of one property."""

    curves: list[bpy.types.FCurve]

    @property
    def action(self) -> bpy.types.Action:
        return action_with(self.curves[0])

    @property
    def _name(self) -> str:
        """A point's keys go by their group, since Blender renumbers points as they come and go."""
        group, path = self.curves[0].group, self.curves[0].data_path
        return (
            digest(group.name, path.rpartition(".")[2])
            if group and "points[" in path
            else digest(path)
        )

    @property
    def written(self) -> Floats | None:
        stored = self.action.get(_WRITTEN, {}).get(self._name)
        width = 2 + 2 * len(self.curves)
        is_whole = stored is not None and not len(stored) % width
        return np.array(stored, np.float32).reshape(-1, width) if is_whole else None

    def note(self, table: Floats) -> None:
        if self.action.get(_WRITTEN) is None:
            self.action[_WRITTEN] = {}
        self.action[_WRITTEN][self._name] = table.ravel().tolist()
        self.action[_WRITTEN][f"{self._name} handles"] = self._handles()

    def move_to(self, path: str) -> None:
        notes, before = self.action.get(_WRITTEN, {}), self._name
        for curve in self.curves:
            curve.data_path = path
        for suffix in (own for own in ("", " handles") if before + own in notes):
            notes[self._name + suffix] = notes.pop(before + suffix)

    def _handles(self) -> str:
        """Their count and a digest of their heights, which no retiming changes."""
        each = [own.keyframe_points for own in self.curves]
        heights = [read(own, f"handle_{s}", 2)[:, 1] for own in each for s in ("left", "right")]
        return f"{len(each[0])} {digest(heights)}"

    def has_own_handles(self) -> bool:
        now, before = self._handles(), self.action[_WRITTEN].get(f"{self._name} handles", "")
        is_smooth = any(
            _BEZIER in read_indices(own.keyframe_points, "interpolation") for own in self.curves
        )
        return is_smooth and now != before and now.split()[:1] == before.split()[:1]

    def is_kept_in(self, other: bpy.types.Action) -> bool:
        def state(curve: bpy.types.FCurve) -> str:
            keys = curve.keyframe_points
            parts = [read(keys, own, 2) for own in ("co", "handle_left", "handle_right")]
            return digest(
                curve.data_path, curve.array_index, parts, read_indices(keys, "interpolation")
            )

        path = self.curves[0].data_path
        theirs = {state(own) for own in all_curves(other) if own.data_path == path}
        return theirs >= set(map(state, self.curves))

    def keys(self) -> Floats | None:
        """(key, frame and values), if the curves have their keys on the same frames."""
        each = [read(curve.keyframe_points, "co", 2) for curve in self.curves]
        if not len(each[0]) or any(not np.array_equal(own[:, 0], each[0][:, 0]) for own in each):
            return None
        return np.column_stack([each[0][:, 0], *(own[:, 1] for own in each)])

    def origins(self) -> Indices | None:
        """Which of the written keys each present one is. None if any has another value."""
        written, keys = self.written, self.keys()
        if written is None or keys is None:
            return None
        values = written[:, 1 : keys.shape[1]]
        if (found := survivors(values, keys[:, 1:])) is not None:
            return found
        found = survivors(values, keys[::-1, 1:])  # Scaled by a negative factor.
        return None if found is None else found[::-1]

    def is_as_written(self) -> bool:
        written, keys = self.written, self.keys()
        return (
            written is not None
            and keys is not None
            and np.array_equal(written[:, : keys.shape[1]], keys)
        )


def curves_of(owner: Animatable | None, concerns: Concerns) -> list[bpy.types.FCurve]:
    """In its action and in its NLA strips."""
    return [own for holder in channel_holders(owner) for own in holder.fcurves if concerns(own)]


def _by_property(owner: Animatable | None, concerns: Concerns) -> list[_Found]:
    found = defaultdict(list)
    for curve in curves_of(owner, concerns):
        found[action_with(curve), curve.data_path].append(curve)
    return [_Found(sorted(own, key=lambda curve: curve.array_index)) for own in found.values()]


def is_only_retimed(owner: Animatable | None, concerns: Concerns) -> bool:
    return all(own.origins() is not None for own in _by_property(owner, concerns))


def adopt(owner: Animatable | None, concerns: Concerns) -> None:
    """Take the keys that an earlier release wrote, and that are still as it left them, for ours."""
    for found in _by_property(owner, concerns):
        if (
            found.written is None
            and (keys := found.keys()) is not None
            and found.action.is_editable
        ):
            loop = any(own.type == "CYCLES" for own in found.curves[0].modifiers)
            found.note(Channel("", keys[:, 0], keys[:, 1:], loop=loop).table)


def redirect(owner: Animatable, paths: dict[str, str]) -> None:
    """Our keys for each property become those of another, as when a shape key is renamed."""
    stop_sharing_any(owner)
    for found in _by_property(owner, lambda own: own.data_path in paths):
        found.move_to(paths[found.curves[0].data_path])


def rewrite(
    owner: Animatable, channels: Iterable[Channel], concerns: Concerns, insist: bool = True
) -> None:
    """In place of the curves that it concerns. An action that loses any of the user's is copied.

    Unless we `insist`, keys that would be written as they were last time are left as they are now.
    """
    stop_sharing_any(owner)
    wanted, present = {own.path: own for own in channels}, _by_property(owner, concerns)
    # An action that was put over ours in the NLA is the animator's alone.
    ours = {own.action for own in present if own.written is not None}
    present = [own for own in present if own.action in ours] or present
    plans = [(own, _plan(own, wanted.get(own.curves[0].data_path), insist)) for own in present]
    for found in (own for own, plan in plans if plan.loses_work):
        if not any(
            found.is_kept_in(own)
            for own in bpy.data.actions
            if own.use_fake_user and own != found.action
        ):
            keep_copy(found.action)
    ranges = {own.action: own.action.curve_frame_range[:] for own in present}
    homes: list[bpy.types.Action | None] = [*ranges] or [None]
    for home in homes:
        for path in wanted.keys() - {
            own.curves[0].data_path for own in present if own.action == home
        }:
            channel = wanted[path]
            indices = range(channel.values.shape[1])
            curves = [ensured(owner, path, index, channel.group, home) for index in indices]
            plans.append((_Found(curves), _Plan(channel, channel, False)))
    for found, plan in plans:
        if plan.channel is None:
            holder = next(
                own for own in channel_holders(owner) if found.curves[0] in own.fcurves[:]
            )
            for curve in found.curves:
                holder.fcurves.remove(curve)
        elif plan.keys:
            _write(owner, found, plan.channel, plan.keys)
    for action, before in ranges.items():
        fit_strips(owner, action, before)


class _Plan(NamedTuple):
    channel: Channel | None  # None removes the curves.
    keys: Channel | None  # It, in the animator's timing. None leaves the curves alone.
    loses_work: bool


def _plan(found: _Found, channel: Channel | None, insist: bool) -> _Plan:
    written, keys = found.written, found.keys()
    if channel is None or written is None:
        return _Plan(channel, channel, not found.is_as_written())
    if not insist and np.array_equal(written, channel.table):
        return _Plan(channel, None, False)
    origins, is_same_range = found.origins(), np.array_equal(written[:, 0], channel.table[:, 0])
    if origins is None or keys is None or not is_same_range:
        return _Plan(channel, channel, not found.is_as_written())
    frames, slopes = keys[:, 0].astype(float), channel.slopes
    if slopes is not None:
        pace = np.gradient(channel.times[origins]) / np.gradient(frames) if len(frames) > 1 else 1
        slopes = slopes[origins] * np.reshape(pace, (-1, 1))
    retimed = channel._replace(times=frames, values=channel.values[origins], slopes=slopes)
    return _Plan(channel, retimed, found.has_own_handles())


def _write(owner: Animatable, found: _Found, channel: Channel, keys: Channel) -> None:
    curves = []
    for index, values in enumerate(keys.values.T):
        curves.append(curve := ensured(owner, keys.path, index, keys.group, found.action))
        points = curve.keyframe_points
        is_same = keys is not channel and len(points) == len(keys.times)
        looks = {name: read_indices(points, name) for name in _LOOKS if is_same}
        if found.written is None or bool(found.written[0, -1]) != keys.loop:
            set_looping(curve, keys.loop)
        replace_keys(
            curve, keys.times, values, None if keys.slopes is None else keys.slopes[:, index]
        )
        for name, values in looks.items():
            write(curve.keyframe_points, name, values, np.int32)
    _Found(curves).note(channel.table)
