"""Each trick that the code keeps, beside the plain way. One that does not pay must go."""

import argparse
import hashlib
from functools import partial

import numpy as np
from bench_distance import torus
from timing import blender, race, table, versus

from split_tweak.core.distance.vectors import largest_of_three, rough_argsort
from split_tweak.core.grouping import representatives, welded
from split_tweak.core.packing import edge_keys


def run(options: argparse.Namespace) -> None:
    table("Tricks", "Case", "Ours", "Plain", "Ratio")
    points, triangles = torus(250_000)
    # As a scan's are. On a grid in perfect order the sort is as fast, or faster.
    triangles = np.random.default_rng(0).permutation(triangles)
    keys, rows = edge_keys(triangles.ravel(), triangles[:, [1, 2, 0]].ravel()), points.T.copy()
    unique = partial(np.unique, return_index=True, return_inverse=True)
    versus(
        "Equal edges: hashing, or `np.unique`",
        *race(partial(representatives, keys), partial(unique, keys)),
    )
    versus("Equal points: likewise", *race(partial(welded, rows), partial(unique, points, axis=0)))
    part, values = rows[:, :8192].copy(), np.random.default_rng(0).random(65_536, np.float32)
    versus(
        "The largest of three, or `argmax`",
        *race(partial(largest_of_three, part), partial(part.argmax, 0)),
    )
    versus("Sorting 16 bits, or 32", *race(partial(rough_argsort, values), values.argsort))
    with blender():
        from split_tweak.addon.bridge.digest import digest

        data = np.random.default_rng(0).random(11 << 20, np.float32)  # A million quads, with UVs.
        versus(
            "A digest: sums, or BLAKE2 alone",
            *race(partial(digest, data), partial(hashlib.blake2b, data)),
        )
