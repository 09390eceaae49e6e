"""Ranges of frames, and going from one frame to another."""

from collections.abc import Iterator
from contextlib import contextmanager

import bpy

from ...core.errors import InputError

MAX_FRAMES = 100_000


def checked_frames(first: int, last: int, least: int = 2) -> tuple[int, int]:
    if last - first + 1 < least:
        raise InputError(f"The last frame, {last}, must come after the first, {first}")
    if last - first >= MAX_FRAMES:
        raise InputError(f"{last - first + 1:,} frames are more than the limit of {MAX_FRAMES:,}")
    return first, last


def go_to(scene: bpy.types.Scene, time: float) -> None:
    scene.frame_set(int(time // 1), subframe=time % 1)


@contextmanager
def frame_restored(scene: bpy.types.Scene) -> Iterator[None]:
    time = scene.frame_current + scene.frame_subframe
    try:
        yield
    finally:
        go_to(scene, time)
