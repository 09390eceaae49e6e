"""`arrange` beside Shapely's `union_all` and `polygonize`. Both give every face and its area."""

import argparse
from functools import partial
from typing import Any

import numpy as np
import shapely
from timing import ms, race, row, table, versus

from split_tweak.core import arrange

SQUARE = np.array([(1, 1), (-1, 1), (-1, -1), (1, -1)])[[[0, 1], [1, 2], [2, 3], [3, 0]]]


def long_segments(count: int) -> Any:
    return np.random.default_rng(0).random((count, 2, 2))


def short_segments(count: int) -> Any:
    """Of unit length, in a field that grows with their number."""
    random = np.random.default_rng(0)
    turns = random.uniform(0, np.pi, count)
    halves = np.column_stack([np.cos(turns), np.sin(turns)])[:, None] * [[-0.5], [0.5]]
    return random.random((count, 1, 2)) * np.sqrt(count / 26) + halves


def separate_outlines(count: int) -> Any:
    places = np.column_stack(np.divmod(np.arange(count // 4), int(np.sqrt(count / 4))))
    return (SQUARE + 3 * places[:, None, None]).reshape(-1, 2, 2)


def nested_outlines(count: int) -> Any:
    tilted = SQUARE @ np.array([[0.8, 0.6], [-0.6, 0.8]])
    return (tilted * np.arange(1, count // 4 + 1)[:, None, None, None]).reshape(-1, 2, 2)


def ours(segments: Any) -> list[float]:
    return [face.area for face in arrange(segments).faces]


def theirs(segments: Any) -> Any:
    edges = shapely.get_parts(shapely.union_all(shapely.linestrings(segments)))
    return shapely.area(shapely.get_parts(shapely.polygonize(edges)))


def run(options: argparse.Namespace) -> None:
    table("Faces of random segments", "Segments", "Ours", "Shapely", "Ratio", "Faces")
    for label, segments in (
        ("1,000 long", long_segments(1000)),
        ("20,000 short", short_segments(20_000)),
    ):
        versus(
            label,
            *race(partial(ours, segments), partial(theirs, segments)),
            f"{len(ours(segments)):,}",
        )
    table("Growth of an arrangement", "Kind", "10,000 segments", "100,000 segments", "Ratio")
    for make in (short_segments, separate_outlines, nested_outlines):
        small, large = race(*(partial(ours, make(count)) for count in (10_000, 100_000)), seconds=1)
        row(make.__name__.replace("_", " "), ms(small), ms(large), f"{large / small:.1f}")
