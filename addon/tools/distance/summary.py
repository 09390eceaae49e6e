"""The verdict and the bounds over the viewport, since the sidebar may have scrolled them away."""

from collections.abc import Iterator

from ...bridge.context import Context
from ...kit.feature import Box, Colour, Label
from ...kit.layouts import first_free_line
from .framing import PAIRS
from .rows import distance_rows, percentile_rows, verdict
from .stored import DISTANCES

_VERDICTS = {True: (0.3, 0.8, 0.4, 1.0), False: (1.0, 0.3, 0.25, 1.0), None: (0.7, 0.7, 0.7, 1.0)}
_LINE = 20  # Pixels.


def summary(context: Context) -> Iterator[Box | Label]:
    stored, region = DISTANCES.of(context.scene), context.region
    if not stored.shown or not stored.show_markers or not region or not context.area:
        return
    report, scene = stored.shown.parsed, context.scene
    rows = dict(distance_rows(report, scene))
    lines: list[tuple[str, Colour | None]] = [(verdict(report, scene), _VERDICTS[report["passed"]])]
    lines += [(" ".join(row), None) for row in percentile_rows(report, scene)]
    lines += [(f"{name}: {rows[name]}", colour) for name, colour in PAIRS.values() if name in rows]
    lines += [("" if report["converged"] else "Stopped: not converged", None)]
    lines += [(note, None) for note in report["notes"]]
    if stored.shown.is_stale(patient=True):
        lines = [("Changed since measured", _VERDICTS[None])]
    scale = context.preferences.system.ui_scale or 1
    tools = [own.width for own in context.area.regions if own.type == "TOOLS" and own.x <= region.x]
    x = max(tools, default=0) + 11 * scale
    for number, (text, colour) in enumerate(line for line in lines if line[0]):
        y = first_free_line(context) - _LINE * number * scale
        if colour:
            yield Box(x, x + 10 * scale, y, y + 10 * scale, colour)
        yield Label(text, x + 16 * scale, y, 13 * scale)
