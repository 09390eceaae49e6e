import os

import default_integer
import pytest

# Watching takes time, and one run of it speaks for every platform.
default_integer.watch(is_on="UNWATCHED" not in os.environ)


@pytest.fixture(autouse=True)
def no_default_integer():
    yield
    places = sorted(default_integer.sightings)
    default_integer.sightings.clear()
    assert not places, "NumPy's default integer has 32 bits on Windows: see core/arrays.py"
