"""Measuring the pairs of two folders in several processes, which share a scratch folder.

A worker claims a pair by making its file, and then fills that in. So a pair that kills its worker
costs nothing but itself.
"""

import argparse
import pickle
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import bpy

from .batch import Batch, Result, failure

_LAUNCH = "import sys; from split_tweak.addon.cli.launch import main; sys.exit(main())"


def in_parallel(pairs: list[tuple[Path | None, Path | None]], batch: Batch) -> list[Result]:
    options = {name: value for name, value in vars(batch.options).items() if name != "run"}
    program = (
        [bpy.app.binary_path, "-c", "split_tweak"]
        if bpy.app.binary_path
        else [sys.executable, "-c", _LAUNCH]
    )
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "job").write_bytes(pickle.dumps((options, pairs)))
        files = [Path(scratch, str(number)) for number in range(len(pairs))]
        command, waiting = [*program, "distance", "A", "B", "--worker", scratch], len(files) + 1
        # Again while workers die, but not if they got nowhere.
        while (
            0 < (left := sum(not own.exists() for own in files)) < waiting
            and not batch.was_interrupted
        ):
            waiting, count = left, min(batch.options.jobs, left)
            workers = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for _ in range(count)]
            while any(own.poll() is None for own in workers):
                if batch.was_interrupted:
                    Path(scratch, "stop").touch()
                time.sleep(0.05)
        return [_result(file, pair, batch) for file, pair in zip(files, pairs, strict=True)]


def work_in(scratch: Path) -> int:
    options, pairs = pickle.loads((scratch / "job").read_bytes())
    batch = Batch(argparse.Namespace(**options))
    with batch.stopping_on_interrupt():
        for number, pair in enumerate(pairs):
            if batch.was_interrupted or (scratch / "stop").exists():
                break
            with suppress(FileExistsError), (scratch / str(number)).open("xb") as file:
                file.write(pickle.dumps(tuple(batch.measure_or_explain(*pair))))
    return 0


def _result(file: Path, pair: tuple[Path | None, Path | None], batch: Batch) -> Result:
    if not file.exists():
        return batch.measure_or_explain(*pair)
    try:
        return Result(*pickle.loads(file.read_bytes()))
    except (EOFError, pickle.UnpicklingError):
        return failure(*pair, f"'{pair[0]}' was not measured: Blender stopped on it")
