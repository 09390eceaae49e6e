"""Showing how far long work has come, on standard error."""

import sys
import time

from ...core.progress import Result, Steps

_PATIENCE = 2.0  # Seconds before anything is shown.


def with_progress(steps: Steps[Result], label: str) -> Result:
    """A terminal gets one line that is redrawn, and a log a line now and then."""
    is_terminal, due, is_shown = sys.stderr.isatty(), time.monotonic() + _PATIENCE, False
    try:
        while True:
            share = next(steps)
            if time.monotonic() >= due:
                print(
                    f"{label}: {share:.0%}",
                    end="\r" if is_terminal else "\n",
                    file=sys.stderr,
                    flush=True,
                )
                due, is_shown = time.monotonic() + (0.2 if is_terminal else 5), True
    except StopIteration as finished:
        result: Result = finished.value
        return result
    finally:
        steps.close()
        if is_shown and is_terminal:
            print(" " * (len(label) + 6), end="\r", file=sys.stderr)
