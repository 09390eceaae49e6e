"""Writing to Blender's data from a render's thread.

Python may not write while a panel draws, and Blender keeps that ban in one flag for all threads. So
a render can find it set, and a race between the two can leave it so. Blender lifts it during the
update of a property, which is therefore where the work is then done.
"""

import time
from collections.abc import Callable

import bpy

from . import props

_TRIES = 5
_waiting: list[Callable[[], None]] = []


def is_write_ban(error: BaseException) -> bool:
    return isinstance(error, AttributeError) and "Writing to ID classes" in str(error)


def _try_waiting(_owner: object = None, _context: object = None) -> None:
    try:
        if _waiting:
            _waiting[0]()
    except AttributeError as error:
        if is_write_ban(error):
            return
        _waiting.clear()
        raise
    _waiting.clear()


GATE = props.Attached(
    bpy.types.WindowManager, "split_tweak_gate", props.switch(update=_try_waiting)
)


def with_write_access(job: Callable[[], None]) -> None:
    """The job is repeated if the ban stops it."""
    _waiting[:] = [job]
    try:
        _try_waiting()
        for _ in range(_TRIES):
            if _waiting:
                time.sleep(0.02)
                GATE.set(bpy.data.window_managers[0], True)
        if _waiting:
            job()
    finally:
        _waiting.clear()
