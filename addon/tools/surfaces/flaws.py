"""Marks the places where a surface passes through itself or folds back."""

from __future__ import annotations

import json
from collections.abc import Iterator

from ...bridge.context import Context
from ...kit.feature import Feature, Stroke
from ...live.changes import results_of
from ...live.recipe import recipe_of, results


def _marks(context: Context) -> Iterator[Stroke]:
    import numpy as np

    from ....core.geometry import transformed
    from ...bridge.arrays import world_matrix

    for obj in {*results([context.object]), *results_of(context.object)}:
        if (flaws := recipe_of(obj).flaws) and obj.visible_get():
            places = transformed(np.array(json.loads(flaws), float), world_matrix(obj))
            yield Stroke("POINTS", places, (1.0, 0.1, 0.1, 0.9), 9.0)


FEATURE = Feature(overlay=_marks)
