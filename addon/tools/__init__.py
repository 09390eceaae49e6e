"""One module a tool. The sidebar shows their buttons in this order."""

from . import (
    bake,
    heat_map,
    loft,
    marks,
    measure,
    motion_path,
    point_paths,
    poses,
    presets,
    results,
    section_list,
    simplify_curve,
    smooth_curve,
    smooth_keys,
    study,
    sweep,
)

FEATURES = (
    smooth_curve.FEATURE,
    simplify_curve.FEATURE,
    marks.FEATURE,
    study.FEATURE,
    loft.FEATURE,
    sweep.FEATURE,
    presets.FEATURE,
    section_list.FEATURE,
    results.FEATURE,
    poses.FEATURE,
    point_paths.FEATURE,
    motion_path.FEATURE,
    smooth_keys.FEATURE,
    bake.FEATURE,
    measure.FEATURE,
    heat_map.FEATURE,
)
