"""Keying an object along a curve over a range of frames. Keys outside the range stay."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import bpy
import numpy as np
from mathutils import Matrix, Quaternion

from ....core.animation.travel import Journey, eased, frame_shares, slopes
from ....core.arrays import Complex, Floats, Mask
from ....core.curves.smoothing import Polygon
from ....core.errors import InputError
from ...bridge import keyframes
from ...bridge.arrays import read, world_matrix
from ...bridge.output import Output
from ...bridge.playback import checked_frames, frame_restored, go_to
from ...bridge.splines import CurveOutput
from ...bridge.strips import fit_strips, stop_sharing_any
from ...bridge.timing import curves_of
from ...kit.settings import smoothing_by
from .ride_settings import FORWARD, RideSettings

_TRANSFORM = ("location", "rotation_quaternion", "rotation_euler", "rotation_axis_angle")
# On an action: the frames and values of the keys that we wrote, by property and index.
_OURS = "split_tweak_rides"


@dataclass(frozen=True)
class Trip:
    frames: Floats  # Of a closed curve, with one past the end.
    poses: Floats  # (frame, 4, 4), in the world, with the axes side, up and ahead.
    is_closed: bool
    turns: bool
    forward: str
    # The frames of its last keys. If those were pushed down into the NLA, it is keyed there again.
    before: tuple[float, float] | None = None

    @classmethod
    def along(cls, polygons: list[Polygon], settings: RideSettings) -> Trip:
        if len(polygons) > 1:
            name = polygons[0].name.partition(" of ")[2] or polygons[0].name
            raise InputError(f"{name} has {len(polygons)} splines: a path needs one")
        curve = polygons[0].drawn or smoothing_by(settings.rule, settings.blend).curve(polygons[0])
        journey = Journey(curve, settings.constant_speed, polygons[0].name)
        first, last = checked_frames(settings.frame_start, settings.frame_end)
        frames, shares = frame_shares(first, last, curve.closed)
        shares = eased(
            shares, settings.easing in ("IN", "BOTH"), settings.easing in ("OUT", "BOTH")
        )
        poses, turns = np.tile(np.eye(4), (len(frames), 1, 1)), settings.facing != "OFF"
        poses[:, :3, 3] = journey.places(shares)
        if turns:
            poses[:, :3, :3] = journey.axes(shares, settings.facing == "UPRIGHT").swapaxes(1, 2)
        return cls(frames, poses, curve.closed, turns, settings.forward)

    def way(self) -> CurveOutput:
        return CurveOutput([Polygon(self.poses[:, :3, 3], False)])

    def channels(self, obj: bpy.types.Object, parents: Floats | None = None) -> dict[str, Floats]:
        """The values of each property that has to be keyed. By default its parent stands still."""
        usual = "-Z" if obj.type in ("CAMERA", "LIGHT", "SPEAKER") else "-Y"
        heading = Matrix(FORWARD[usual if self.forward == "AUTO" else self.forward]).transposed()
        parents = _parent_matrix(obj) if parents is None else parents
        if obj.parent and (
            obj.parent_type != "OBJECT" or abs(np.linalg.det(parents)).min() < 1e-30
        ):
            raise InputError(
                f"'{obj.name}' hangs from a bone, a vertex or a flat parent: clear its parent"
            )
        local = np.linalg.inv(parents) @ self.poses @ np.array(heading.to_4x4())
        channels = {"location": local[:, :3, 3] - np.array(obj.delta_location)}
        turns = [Matrix(own.tolist()).decompose()[1] for own in local] if self.turns else []
        return channels | (self._rotations(obj, turns) if turns else {})

    def _rotations(self, obj: bpy.types.Object, turns: list[Quaternion]) -> dict[str, Floats]:
        """As quaternions, unless keys outside the range hold it to another mode."""
        mode = obj.rotation_mode
        path = f"rotation_{mode.lower() if len(mode) > 3 else 'euler'}"
        held = [own for own in _curves(obj, (path,), self.before) if self._is_outside(own).any()]
        before = np.array(getattr(obj, path)[:], float)
        for curve in held:
            before[curve.array_index] = curve.evaluate(self.frames[0] - 1)
        if held and path == "rotation_euler":
            start = obj.rotation_euler.copy()
            start[:] = before.tolist()
            angles = accumulate(
                turns, lambda last, own: own.to_euler(start.order, last), initial=start
            )
            return {path: np.array(list(angles)[1:], float)}
        values = np.array(turns, float)
        lead = before if held and path == "rotation_quaternion" else values[0]
        signs = np.where((values * np.vstack([lead, values[:-1]])).sum(axis=1) < 0, -1.0, 1.0)
        values *= np.cumprod(signs, dtype=float)[:, None]
        if held and path == "rotation_axis_angle":
            return {path: np.column_stack([2 * np.arccos(values[:, 0].clip(-1, 1)), values[:, 1:]])}
        return {"rotation_quaternion": values}

    def _is_outside(self, curve: bpy.types.FCurve) -> Mask:
        frames = read(curve.keyframe_points, "co", 2)[:, 0]
        return (frames < self.frames[0]) | (frames > self.frames[-1])

    def write(
        self, obj: bpy.types.Object, channels: dict[str, Floats], leaving: Sequence[float] = ()
    ) -> bpy.types.Action | None:
        """Returns a copy of the action, if keys of the user's had to go.

        Our keys on the frames that it is `leaving` go too.
        """
        paths, copy = _TRANSFORM if self.turns else _TRANSFORM[:1], None
        unshare = stop_sharing_any if _home(obj, self.before) else keyframes.stop_sharing
        unshare(obj)
        home, curves = _home(obj, self.before), _curves(obj, paths, self.before)
        action, played = home or keyframes.action_of(obj), home and home.curve_frame_range[:]
        for curve in curves if leaving else ():
            frames = read(curve.keyframe_points, "co", 2)[:, 0]
            keyframes.remove_some(curve, np.isin(frames, leaving) & _is_ours(curve))
        # A loop repeats only while nothing else is keyed.
        loops = self.is_closed and not any(self._is_outside(c).any() for c in curves)
        kept = slice(len(self.frames) - (self.is_closed and not loops))
        frames = self.frames[kept]
        if action and _has_foreign_keys(curves, frames[0], frames[-1]):
            copy = keyframes.keep_copy(action)
        for path, values in channels.items():
            for index, rates in enumerate(slopes(values, self.is_closed).T):
                curve = keyframes.ensured(obj, path, index, home=home)
                ours = read(curve.keyframe_points, "co", 2)[_is_ours(curve)]
                keyframes.set_looping(curve, loops)
                keyframes.replace_range(curve, frames, values[kept, index], rates[kept])
                ours = ours[(ours[:, 0] < frames[0]) | (ours[:, 0] > frames[-1])]
                _note(curve, np.vstack([ours, np.column_stack([frames, values[kept, index]])]))
        if "rotation_quaternion" in channels:
            obj.rotation_mode = "QUATERNION"  # Euler angles would swing wide between frames.
            keyframes.remove_keys(obj, lambda path: not home and path in _TRANSFORM[2:])
        if home and played:
            fit_strips(obj, home, played)
        return copy


def _home(obj: bpy.types.Object, frames: tuple[float, float] | None) -> bpy.types.Action | None:
    """The action that got our keys on those frames, if only the NLA plays it."""
    places = curves_of(obj, lambda own: own.data_path == "location") if frames else []
    found = [
        keyframes.action_with(own) for own in places if frames and frames[0] in _noted(own).real
    ]
    return None if keyframes.action_of(obj) in found else next(iter(found), None)


def _curves(
    obj: bpy.types.Object, paths: tuple[str, ...], before: tuple[float, float] | None
) -> list[bpy.types.FCurve]:
    action = _home(obj, before) or keyframes.action_of(obj)
    return curves_of(
        obj, lambda own: own.data_path in paths and keyframes.action_with(own) == action
    )


def _keys(curve: bpy.types.FCurve) -> Complex:
    """Frame and value as one number, so that NumPy can look them up."""
    return read(curve.keyframe_points, "co", 2).view(np.complex64).ravel()


def _noted(curve: bpy.types.FCurve) -> Complex:
    notes = keyframes.action_with(curve).get(_OURS, {})
    own = notes.get(f"{curve.data_path} {curve.array_index}", [])
    return np.array(own, np.float32).view(np.complex64)


def _is_ours(curve: bpy.types.FCurve) -> Mask:
    return np.isin(_keys(curve), _noted(curve)) | keyframes.is_ours(curve)


def _note(curve: bpy.types.FCurve, keys: Floats) -> None:
    action = keyframes.action_with(curve)
    if action.get(_OURS) is None:
        action[_OURS] = {}
    action[_OURS][f"{curve.data_path} {curve.array_index}"] = keys.ravel().tolist()


def keyed_frames(ride: bpy.types.Object) -> tuple[float, float] | None:
    stored = ride.get(_OURS)
    return (stored[0], stored[1]) if stored else None


def has_changed_keys(obj: bpy.types.Object, ride: bpy.types.Object, settings: RideSettings) -> bool:
    """Whether the user has made or changed any in the ride's range, or moved ours away."""
    before = keyed_frames(ride)
    curves = _curves(obj, _TRANSFORM[:1] if settings.facing == "OFF" else _TRANSFORM, before)
    for curve in (own for own in curves if own.data_path == "location"):
        gone = np.setdiff1d(_noted(curve), _keys(curve)).real
        if (
            before
            and ((before[0] <= gone) & (gone <= before[1])).any()
            and not _is_ours(curve).all()
        ):
            return True
    return _has_foreign_keys(curves, settings.frame_start, settings.frame_end)


def _has_foreign_keys(curves: list[bpy.types.FCurve], first: float, last: float) -> bool:
    frames = (_keys(own)[~_is_ours(own)].real for own in curves)
    return any(((first <= own) & (own <= last)).any() for own in frames)


def _parent_matrix(obj: bpy.types.Object) -> Floats:
    if not obj.parent:
        return np.eye(4)
    return world_matrix(obj.parent) @ np.array(obj.matrix_parent_inverse, float)


def parent_matrices(obj: bpy.types.Object, frames: Floats, scene: bpy.types.Scene) -> Floats:
    if not obj.parent:
        return np.eye(4)
    matrices = []
    with frame_restored(scene):
        for frame in frames:
            go_to(scene, frame)
            matrices.append(_parent_matrix(obj))
    return np.array(matrices)


@dataclass(frozen=True)
class RideOutput(Output):
    way: CurveOutput
    trip: Trip
    channels: dict[str, Floats]
    traveller: bpy.types.Object
    spared: list[int]  # The frames at which its other rides begin and end.

    def transformed(self, matrix: Floats) -> RideOutput:
        return replace(self, way=self.way.transformed(matrix))

    @property
    def topology(self) -> str:
        return ""

    def write(self, result: bpy.types.Object, same_topology: bool) -> str:
        frames = self.trip.frames[: len(self.trip.frames) - self.trip.is_closed]
        first, last = self.trip.before or (frames[0], frames[-1])
        leaving = np.setdiff1d(
            np.arange(first, last + 1, dtype=float), [*frames, *self.spared]
        ).tolist()
        self.trip.write(self.traveller, self.channels, leaving)
        result[_OURS] = frames[[0, -1]].tolist()
        return self.way.write(result, same_topology)
