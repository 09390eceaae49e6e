import default_integer
import pytest

default_integer.watch()


@pytest.fixture(autouse=True)
def no_default_integer():
    yield
    places = sorted(default_integer.sightings)
    default_integer.sightings.clear()
    assert not places, "NumPy's default integer has 32 bits on Windows: see core/arrays.py"
