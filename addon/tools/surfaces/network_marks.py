"""Marks in the viewport for how the curves of a network were read, and for where they fail."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import TYPE_CHECKING

from ...bridge.context import Context
from ...kit.feature import Colour, Feature, Stroke
from ...live.changes import Changes, results_of
from ...live.recipe import Recipe, recipe_of, results
from .network_data import ACTIVE_CELL, CELLS, MARKS

if TYPE_CHECKING:
    from ....core.arrays import Floats


RED: Colour = (1.0, 0.1, 0.1, 1.0)
_DOTS: tuple[tuple[str, Colour, float], ...] = (
    ("crossings", (0.2, 0.85, 0.3, 1.0), 6.0),
    ("near_misses", (1.0, 0.8, 0.1, 1.0), 8.0),
    ("misses", RED, 10.0),
)


@dataclass
class _Refusal:
    """Of a new result, which then is not there to hold its marks."""

    sources: set[int] = field(default_factory=set)
    places: list[list[float]] = field(default_factory=list)


_refusal = _Refusal()


def note_marks(recipe: Recipe, places: Mapping[str, Floats]) -> None:
    global _refusal
    _refusal = _Refusal()
    rounded = {name: own.reshape(-1).round(5).tolist() for name, own in places.items()}
    MARKS.set(recipe, json.dumps(rounded, separators=(",", ":")))


def note_fault(recipe: Recipe, places: Floats, is_new: bool) -> None:
    global _refusal
    if is_new:
        _refusal = _Refusal({own.session_uid for own in recipe.source_objects}, places.tolist())
    else:
        note_marks(recipe, {**marks_of(recipe), "fault": places})


def marks_of(recipe: Recipe) -> dict[str, Floats]:
    return _parsed(MARKS.of(recipe) or "{}")


@lru_cache(maxsize=8)
def _parsed(text: str) -> dict[str, Floats]:
    import numpy as np

    return {name: np.reshape(own, (-1, 3)).astype(float) for name, own in json.loads(text).items()}


def _strokes(context: Context) -> Iterator[Stroke]:
    import numpy as np

    if _refusal.sources and _refusal.sources & {
        obj.session_uid for obj in context.selected_objects
    }:
        yield Stroke("POINTS", np.array(_refusal.places), RED, 12.0)
    for obj in {*results([context.object]), *results_of(context.object)}:
        recipe = recipe_of(obj)
        if not (marks := marks_of(recipe)) or not context.object or not context.object.select_get():
            continue
        if recipe.problem:
            yield Stroke("POINTS", marks.get("fault", np.zeros((0, 3))), RED, 12.0)
        elif "cells" in marks:
            yield Stroke("LINES", marks["unused"], (1.0, 0.2, 0.8, 1.0), 3.0)
            yield from (Stroke("POINTS", marks[name], colour, size) for name, colour, size in _DOTS)
            if 0 <= ACTIVE_CELL.of(recipe) < len(CELLS.of(recipe)):
                yield Stroke(
                    "POINTS", marks["cells"][[ACTIVE_CELL.of(recipe)]], (0.2, 0.6, 1.0, 1.0), 16.0
                )


def _on_change(changes: Changes) -> None:
    global _refusal
    if _refusal.sources and changes is None:
        _refusal = _Refusal()


FEATURE = Feature(overlay=_strokes, on_change=_on_change)
