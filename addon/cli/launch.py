"""The two ways in. Nothing here needs Blender until the output is safe from it."""

import importlib.util
import io
import os
import sys
from typing import TextIO


def main() -> int:
    """For `split-tweak`."""
    if importlib.util.find_spec("bpy") is None:
        print(
            "split-tweak: the command needs Blender's Python module, bpy.\n"
            'Install the extra: pip install ".[blender]"',
            file=sys.stderr,
        )
        return 2
    out = _take_standard_output()
    try:
        from .. import registration
    except ImportError as error:
        print(f"split-tweak: Blender's Python module does not load: {error}", file=sys.stderr)
        return 2
    registration.register(blender_command)
    try:
        return _run(sys.argv[1:], out)
    finally:
        registration.unregister()  # Or Blender crashes on the way out.


def blender_command(arguments: list[str]) -> int:
    """For `blender -c split_tweak`."""
    return _run(arguments, _take_standard_output())


def _run(arguments: list[str], out: TextIO) -> int:
    from .commands import run

    with out:
        return run(arguments, out)


def _take_standard_output() -> TextIO:
    """Keeps it for the command. Blender's C code prints there too, even as it quits."""
    sys.stdout.flush()
    out = os.fdopen(os.dup(1), "w", encoding="utf-8", errors="backslashreplace", newline="")
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, 1)
    os.close(nowhere)
    # In a Windows console Python writes to a handle, now closed, and any print would fail.
    sys.stdout = os.fdopen(1, "w", encoding="utf-8", errors="replace", closefd=False)
    if isinstance(sys.stderr, io.TextIOWrapper):  # On Windows a pipe would get the code page.
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    return out
