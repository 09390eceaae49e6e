"""Timing rivals in turns, so that a busy machine slows them alike."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any


def race(*rivals: Callable[[], Any], seconds: float = 2.0) -> list[float]:
    """The best time of each, over at least two rounds."""
    best, deadline, rounds = [float("inf")] * len(rivals), time.perf_counter() + seconds, 0
    while rounds < 2 or time.perf_counter() < deadline:
        for number, rival in enumerate(rivals):
            start = time.perf_counter()
            rival()
            best[number] = min(best[number], time.perf_counter() - start)
        rounds += 1
    return best


def table(title: str, *columns: str) -> None:
    print(f"\n### {title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells: Any) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds > 0.01 else 2}f} ms"


def versus(label: str, ours: float, theirs: float, *more: Any) -> None:
    row(label, ms(ours), ms(theirs), f"{ours / theirs:.2g}", *more)


@contextmanager
def blender() -> Iterator[Any]:
    """An empty scene with the add-on registered."""
    import bpy

    import split_tweak

    bpy.ops.wm.read_homefile(use_empty=True)
    split_tweak.register()
    try:
        yield bpy
    finally:
        split_tweak.unregister()
