"""One module a tool. The sidebar shows their buttons in this order."""

from . import (
    bake,
    heat_map,
    loft,
    marks,
    measure,
    presets,
    results,
    section_list,
    simplify_curve,
    smooth_curve,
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
    bake.FEATURE,
    measure.FEATURE,
    heat_map.FEATURE,
)
