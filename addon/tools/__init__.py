"""One module a tool. The sidebar shows their buttons in this order."""

from . import bake, heat_map, loft, measure, results, section_list, smooth_curve

FEATURES = (
    smooth_curve.FEATURE,
    loft.FEATURE,
    section_list.FEATURE,
    results.FEATURE,
    bake.FEATURE,
    measure.FEATURE,
    heat_map.FEATURE,
)
