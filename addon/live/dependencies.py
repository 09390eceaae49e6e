"""Telling Blender that a result needs its sources.

Blender does not evaluate an object that is disabled in viewports or renders, or in an excluded
collection, unless something visible depends on it, and a recipe's pointers do not count. A driver
that reads each source's dimensions does, for both its transform and its geometry.
"""

from typing import Any

_PROPERTY = "split_tweak_sources"
_PATH = f'["{_PROPERTY}"]'


def depend_on(result: Any, sources: list[Any]) -> None:
    fcurve = result.animation_data and result.animation_data.drivers.find(_PATH)
    if fcurve and [variable.targets[0].id for variable in fcurve.driver.variables] == sources:
        return
    release(result)
    if not sources:
        return
    result[_PROPERTY] = 0.0
    driver = result.driver_add(_PATH).driver
    driver.type = "MAX"  # Not scripted, so that it needs no permission to run.
    for source in sources:
        target = driver.variables.new().targets[0]
        target.id, target.data_path = source, "dimensions[0]"


def release(result: Any) -> None:
    if _PROPERTY not in result:
        return
    result.driver_remove(_PATH)
    del result[_PROPERTY]
    animation = result.animation_data
    if animation and not (animation.action or animation.drivers or animation.nla_tracks):
        result.animation_data_clear()
