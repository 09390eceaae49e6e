"""Measuring pairs of files, one after another."""

import argparse
import signal
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from ...core.arrays import Floats
from ...core.distance.aligning.search import align
from ...core.distance.comparison import Terms, comparison_steps
from ...core.distance.points import point_distances
from ...core.distance.space import shapes_in_one_space
from ...core.errors import ExplainedError, InputError
from ...core.geometry import transformed
from ...core.progress import Budget
from ..files.reading import read_file
from ..tools.distance.report import DIRECTIONS, Failure, Report, alignment_report, as_report
from ..tools.distance.rows import alignment_doubt
from .file_units import in_same_units, unit_notes
from .html_report import heat_picture
from .pairing import allow_for_rounding, in_same_axes
from .progress import with_progress


class Result(NamedTuple):
    report: Report | Failure
    vertices: tuple[Floats, Floats] | None = None  # Those of A, and their distances.
    picture: bytes = b""


def failure(a: Path | None, b: Path | None, cause: str) -> Result:
    print(f"split-tweak: {cause}", file=sys.stderr)
    return Result({"a": str(a) if a else None, "b": str(b) if b else None, "error": cause})


class Batch:
    def __init__(self, options: argparse.Namespace) -> None:
        self.options, self._budget, self.was_interrupted = options, Budget(), False
        ways = DIRECTIONS[options.direction.replace("-", "_")]
        self._terms = Terms(
            options.tolerance,
            options.max,
            ways,
            options.percentile,
            options.threshold,
            options.cutoff,
        )

    @contextmanager
    def stopping_on_interrupt(self) -> Iterator[None]:
        """Ctrl-C ends the search, and the bounds so far are still reported."""

        def stop(*_: object) -> None:
            self.was_interrupted = True
            self._budget.cancel()
            signal.signal(signal.SIGINT, signal.SIG_DFL)

        before = signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before or signal.SIG_DFL)

    def measure_or_explain(self, a: Path | None, b: Path | None) -> Result:
        try:
            if a is None or b is None:
                raise InputError(f"'{a or b}' has no counterpart in the other folder")
            if self.was_interrupted:
                raise InputError(f"'{a}' was not measured, after Ctrl-C")
            return self.measure(str(a), str(b))
        except ExplainedError as error:
            return failure(a, b, str(error))
        except Exception as error:  # Not even a fault of ours may cost the other pairs.
            traceback.print_exc()
            return failure(a, b, f"'{a}' could not be measured: {error!r}")

    def measure(self, name_a: str, name_b: str) -> Result:
        options = self.options
        up = options.up and (options.up.split(",") * 2)[:2]
        file_a, file_b = read_file(name_a), read_file(name_b)
        file_a, in_units = in_same_units(file_a, file_b, options.units)
        # Aligning finds any turn by itself, and its matrix is then between the files as they stand.
        is_free = (options.align or options.scale) and not options.refine
        a, b, turns = in_same_axes(file_a, file_b, up or (["z", "z"] if is_free else None))
        lies_down = file_b.suffix == ".obj" and b is file_b.solid and not up
        aligned = (
            align(a, b, scale=options.scale, refine=options.refine)
            if is_free or options.refine
            else None
        )
        if aligned:
            a = a._replace(vertices=transformed(a.vertices, aligned.matrix))
        self._budget = Budget(0 if self.was_interrupted else options.seconds)
        steps = comparison_steps(shapes_in_one_space(a, b), self._terms, self._budget)
        try:
            found = with_progress(steps, Path(name_a).name)
        except InputError as error:
            doubt = alignment_doubt(alignment_report(aligned)) if aligned else ""
            raise InputError(
                f"'{name_a}' against '{name_b}': {error}. {doubt}".strip(". ")
            ) from error
        report = as_report(found, name_a, name_b)
        report["notes"] = [
            *dict.fromkeys(file_a.notes + file_b.notes),
            *turns,
            *report["notes"],
            *(in_units or unit_notes(a, b)),
        ]
        if aligned:
            report["alignment"] = alignment_report(aligned)
            report["notes"] += filter(None, [alignment_doubt(report["alignment"])])
        allow_for_rounding(report, file_a.blur + file_b.blur)
        if aligned and aligned.is_poor and options.cutoff and report["passed"]:
            report["passed"] = None  # What is left of a wrong part always fits.
        vertices, picture = None, b""
        if options.per_vertex and not self.was_interrupted:
            vertices = a.vertices, point_distances(a.vertices, b, signed=options.signed)
        if options.html and not self.was_interrupted:
            picture = heat_picture(found, options.signed, lies_down)
        return Result(report, vertices, picture)
