"""Loop beside libigl, and marching cubes beside scikit-image."""

import argparse
import tracemalloc
from functools import partial

import igl
import numpy as np
from bench_distance import torus
from skimage.measure import marching_cubes
from timing import race, table, versus

from split_tweak.core import implicit_surface, subdivide
from split_tweak.core.implicit.marching import level_set
from split_tweak.core.implicit.surfaces import Field

FORMULAS = {
    "torus": "torus(1.2, 0.5)",
    "gyroid": "sin(4*x)*cos(4*y) + sin(4*y)*cos(4*z) + sin(4*z)*cos(4*x)",
}


def run(options: argparse.Namespace) -> None:
    table("One step of Loop", "Triangles", "Ours", "libigl", "Ratio")
    for count in (250_000, 1_000_000):
        vertices, triangles = torus(count)
        rivals = (
            partial(method, vertices, triangles.astype(np.int64), 1)
            for method in (subdivide, igl.loop)
        )
        versus(f"{count:,} to {4 * count:,}", *race(*rivals))

    table(
        "Marching cubes, 256 cells a side",
        "Case",
        "Ours",
        "scikit-image",
        "Ratio",
        "Our peak memory",
    )
    for name, formula in FORMULAS.items():
        tracemalloc.start()
        implicit_surface(formula, resolution=256)
        peak = f"{tracemalloc.get_traced_memory()[1] / 2**20:.0f} MB"
        tracemalloc.stop()
        values = Field.of_formula(formula, (-2,) * 3, (2,) * 3, 256).values
        whole = partial(implicit_surface, formula, resolution=256)
        ours, with_formula, theirs = race(
            partial(level_set, values), whole, partial(marching_cubes, values, 0)
        )
        versus(f"{name}, from its values", ours, theirs, "")
        versus(f"{name}, ours from its formula", with_formula, theirs, peak)
