"""Reading sources that may be results themselves."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np

from ...core.curves.smoothing import Polygon
from ..bridge.arrays import world_matrix
from ..bridge.polygons import read_polygons
from .changes import is_plain, is_result
from .rebuild import anchor_matrix, is_as_built, read_inputs


def current(source: Any, depsgraph: bpy.types.Depsgraph) -> Any:
    """The evaluated object; but a result that was just rebuilt is current only in its own data."""
    return source if is_result(source) and is_plain(source) else source.evaluated_get(depsgraph)


def control_polygons(
    source: Any, depsgraph: bpy.types.Depsgraph, may_be_empty: bool = False
) -> list[Polygon]:
    return read_polygons(source, depsgraph, current(source, depsgraph).is_evaluated, may_be_empty)


def drawn_polygons(source: Any, depsgraph: bpy.types.Depsgraph) -> list[Polygon]:
    """As `control_polygons`, but a Split&Tweak curve brings its control points and its rule."""
    if not _shows_its_recipe(source):
        return control_polygons(source, depsgraph)
    recipe = source.split_tweak
    curves = recipe.live_tool.curves(recipe, read_inputs(source, depsgraph))
    if curves is None:
        return control_polygons(source, depsgraph)
    if recipe.stay_on_sources:
        return [replace(curve, name=f"'{source.name}'") for curve in curves]
    moved = world_matrix(source.evaluated_get(depsgraph)) @ np.linalg.inv(
        anchor_matrix(source, depsgraph)
    )
    return [replace(curve.transformed(moved), name=f"'{source.name}'") for curve in curves]


def _shows_its_recipe(obj: Any) -> bool:
    if not is_result(obj) or obj.type != "CURVE" or not is_plain(obj):
        return False
    return bool(obj.split_tweak.live_tool) and is_as_built(obj)
