"""Telling Blender that a result needs its sources.

Blender does not evaluate an object that is disabled in viewports or renders, or in an excluded
collection, unless something visible depends on it, and a recipe's pointers do not count. A driver
that reads each source's dimensions does, for both its transform and its geometry. The driver of a
disabled result does not run, so each result's driver reads the sources of its sources too.
"""

from typing import cast

import bpy

_PROPERTY = "split_tweak_sources"
_PATH = f'["{_PROPERTY}"]'


def depend_on(result: bpy.types.Object, sources: list[bpy.types.Object]) -> bool:
    """Returns whether that is news."""
    fcurve = result.animation_data.drivers.find(_PATH) if result.animation_data else None
    if fcurve and fcurve.driver and [v.targets[0].id for v in fcurve.driver.variables] == sources:
        return False
    release(result)
    if not sources:
        return False
    result[_PROPERTY] = 0.0
    driver = cast(bpy.types.FCurve, result.driver_add(_PATH)).driver
    assert driver
    driver.type = "MAX"  # Not scripted, so that it needs no permission to run.
    for source in sources:
        target = driver.variables.new().targets[0]
        target.id, target.data_path = source, "dimensions[0]"
    return True


def release(result: bpy.types.Object) -> None:
    if result.get(_PROPERTY) is None:
        return
    result.driver_remove(_PATH)
    del result[_PROPERTY]
    if result.animation_data and not has_own_animation(result):
        result.animation_data_clear()


def has_own_animation(result: bpy.types.Object) -> bool:
    """Keys or drivers other than the one that this module adds."""
    animation = result.animation_data
    if animation is None:
        return False
    is_driven = any(fcurve.data_path != _PATH for fcurve in animation.drivers)
    return bool(animation.action or animation.nla_tracks or is_driven)
