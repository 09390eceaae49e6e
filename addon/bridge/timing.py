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
from .arrays import read
from .digest import digest
from .keyframes import Animatable, action_with, ensured, keep_copy, replace_keys, set_looping
from .strips import channel_holders, stop_sharing_any

_WRITTEN = "split_tweak_written"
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
        return survivors(written[:, 1 : keys.shape[1]], keys[:, 1:])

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
    for action in dict.fromkeys(own.action for own, plan in plans if plan.loses_work):
        keep_copy(action)
    home = present[0].action if present else None
    for path in wanted.keys() - {own.curves[0].data_path for own in present}:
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
    return _Plan(channel, retimed, False)


def _write(owner: Animatable, found: _Found, channel: Channel, keys: Channel) -> None:
    curves = []
    for index, values in enumerate(keys.values.T):
        curves.append(curve := ensured(owner, keys.path, index, keys.group, found.action))
        if found.written is None or bool(found.written[0, -1]) != keys.loop:
            set_looping(curve, keys.loop)
        replace_keys(
            curve, keys.times, values, None if keys.slopes is None else keys.slopes[:, index]
        )
    _Found(curves).note(channel.table)
