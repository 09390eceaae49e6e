"""The mesh of a network, built in a random pose and order and moved back."""

import numpy as np
import pytest
from networks import shuffled
from quads import Quads

from split_tweak.core import network


def built(curves, seed, *levels, **settings):
    moved, back = shuffled(curves, seed)
    vertices, quads = network(moved, *levels, **settings)
    return Quads(back(vertices), quads)


def assert_fills(mesh, area, rel=1e-6):
    """Flat, with no quad turned over."""
    assert np.abs(mesh.vertices[:, 2]).max() < 1e-9
    assert np.ptp(mesh.normals[:, 2]) < 1e-6
    assert mesh.area == pytest.approx(area, rel=rel)
