"""Fitting grows linearly with the number of points."""

import argparse
from functools import partial
from typing import Any

import numpy as np
from scipy.interpolate import CubicSpline
from timing import ms, race, row, table

from split_tweak.core import fit_bezier
from split_tweak.core.curves.fitting import fitted
from split_tweak.core.curves.smoothing import Polygon


def stroke(count: int) -> Any:
    """A wandering line that is longer the more points it has."""
    t = np.arange(count) / 12
    return np.column_stack([t / 3, np.sin(t) + np.sin(0.37 * t), np.cos(0.61 * t)])


def run(options: argparse.Namespace) -> None:
    table("Fitting Béziers", "Method", "10,000 points", "100,000 points", "Ratio")
    methods = {
        "C2": fit_bezier,
        "SciPy's `CubicSpline`": lambda p: CubicSpline(np.arange(len(p)), p, bc_type="natural"),
        "C1": partial(fit_bezier, method="c1"),
        "Fewest spans": lambda points: fitted(Polygon(points, False), 0.01, 1.0),
    }
    for name, method in methods.items():
        small, large = race(
            *(partial(method, stroke(count)) for count in (10_000, 100_000)), seconds=1
        )
        row(name, ms(small), ms(large), f"{large / small:.1f}")
