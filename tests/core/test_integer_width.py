"""No code leaves the width of its integers, or the encoding of its text, to the platform."""

import ast
import os
from pathlib import Path

import default_integer
import numpy as np
import pytest

from split_tweak.core.packing import edge_keys, packed, unpacked

ROOT = Path(__file__).parents[2]
SOURCES = sorted(path for top in ("core", "addon") for path in (ROOT / top).rglob("*.py"))


def test_the_source_states_every_width():
    found = [
        f"{path.relative_to(ROOT)}:{line}"
        for path in SOURCES
        for line in default_integer.unstated_widths(path.read_bytes())
    ]
    assert not found, "Give a dtype, or use core/arrays.py and core/packing.py"


def test_the_source_states_every_encoding():
    def is_unstated(call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        words = [a.value for a in call.args if isinstance(a, ast.Constant)]
        is_stated = "encoding" in [k.arg for k in call.keywords] or {"rb", "wb", "ab", "xb"} & {
            *words
        }
        is_text = name in ("open", "fdopen", "read_text", "write_text")
        return is_text and not is_stated and ast.unparse(call.func) != "os.open"

    calls = [
        (path.name, node)
        for path in SOURCES
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call)
    ]
    assert not [f"{name}:{call.lineno}" for name, call in calls if is_unstated(call)]


@pytest.mark.parametrize(
    "code",
    [
        "np.arange(n)",
        "np.full(n, -1)",
        "np.cumsum(mask)",
        "mask.cumsum()",
        "x.astype(int)",
        "np.zeros(n, dtype=int)",
        "np.array([[1, 2], [3, -4]])",
        "np.zeros(n, np.int_)",
        "a << 32 | b",
    ],
)
def test_reading_finds(code):
    assert default_integer.unstated_widths(code) == [1]


@pytest.mark.parametrize(
    ("code", "is_found"),
    [
        ("mask.sum(axis=0)", True),
        ("3 * mask", True),
        ("np.where(mask, 1, 2)", True),
        ("np.array([len(mask)])", True),
        ("np.repeat([1, 2], wide)", True),
        ("np.where(mask, wide, -1) + mask", False),
        ("np.flatnonzero(mask).sum()", False),
        ("np.append(wide, [1, 2])", False),
    ],
)
def test_running_finds(code, is_found):
    names = {"np": np, "mask": np.array([True, False]), "wide": np.array([1, 2], np.int64)}
    exec(default_integer.watched_code(code, "<probe>"), names)
    assert default_integer.sightings == ({"<probe>:1"} if is_found else set())
    default_integer.sightings.clear()


@pytest.mark.skipif("UNWATCHED" in os.environ, reason="this run does not watch")
def test_the_core_is_being_watched():
    assert "_watched_operator_" in unpacked.__code__.co_names


@pytest.mark.parametrize("width", [np.int32, np.int64])
def test_keys_keep_both_parts_and_their_order(width):
    high, low = np.random.default_rng(0).integers(0, 2**31, (2, 500)).astype(width)
    pairs = zip(high.tolist(), low.tolist(), strict=True)
    assert packed(high, low).tolist() == [a * 2**32 + b for a, b in pairs]
    assert np.array_equal(unpacked(packed(high, low)), [high, low])
    assert np.array_equal(edge_keys(high, low), edge_keys(low, high))


@pytest.mark.parametrize("pair", [(2**31, 0), (0, 2**32), (-1, 0), (0, -1)])
def test_a_part_that_does_not_fit_is_an_error(pair):
    with pytest.raises(OverflowError):
        packed(*np.array([[5, pair[0]], [5, pair[1]]], np.int64))
