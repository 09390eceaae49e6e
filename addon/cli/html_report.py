"""The report as one HTML file that needs nothing else."""

import base64
import tempfile
from html import escape
from pathlib import Path

import numpy as np

from ...core.distance.comparison import Comparison
from ...core.distance.heat import HeatMap, heat_map_steps
from ...core.distance.space import Pair
from ...core.geometry import lengths, plane_axes, unit
from ...core.progress import drain
from ..bridge.context import current
from ..files.importing import empty_scene
from ..tools.distance.heat_objects import add_heat_maps
from ..tools.distance.report import Failure, Report
from . import studio
from .formats import table_rows

_PAGE = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>Split&amp;Tweak distance report</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 56rem; margin: auto; padding: 1rem }}
h2 {{ border-left: 0.4rem solid #999; padding-left: 0.6rem; overflow-wrap: anywhere }}
.pass {{ border-color: #0072b2 }} .fail, .error {{ border-color: #d55e00 }}
th {{ text-align: left; padding-right: 2rem; font-weight: 500; color: #555; white-space: nowrap }}
img {{ max-width: 100%; margin-top: 1rem }}
</style></head><body>
<h1>Distance report</h1>
<p>Intervals are guaranteed; sampled figures are estimates. Lengths are in the files' own units.</p>
{sections}
</body></html>
"""


def page(reports: list[Report | Failure], pictures: dict[str, bytes]) -> str:
    sections = [_section(own, pictures.get(own["a"] or "")) for own in reports]
    titles = "".join(f"<li>{_title(own)}</li>" for own in reports)
    overview = [f"<ul>{titles}</ul>"] if len(reports) > 1 else []
    return _PAGE.format(sections="\n".join(overview + sections))


def _state(report: Report | Failure) -> str:
    if "error" in report:
        return "error"
    return {True: "pass", False: "fail", None: ""}[report["passed"]]


def _title(report: Report | Failure) -> str:
    name = escape(Path(report["a"] or report["b"] or "").name)
    return ": ".join(filter(None, [name, _state(report)]))


def _section(report: Report | Failure, picture: bytes | None) -> str:
    state, title = _state(report), _title(report)
    rows = "".join(
        f"<tr><th>{escape(k)}</th><td>{escape(v)}</td></tr>" for k, v in table_rows(report)
    )
    html = f'<h2 class="{state}">{title}</h2><table>{rows}</table>'
    if picture:
        source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
        html += f'<img alt="The measured mesh, coloured by its distance" src="{source}">'
    return html


def heat_picture(found: Comparison, signed: bool, y_is_up: bool) -> bytes:
    """A PNG of what was measured, coloured by its distance, and seen from the side of its peak."""
    (a, b, space), peak = found.pair, found.deviations.each[0].point
    pair = found.pair if found.terms.ways[0] == "a_to_b" else Pair(b, a, space)
    heat = drain(heat_map_steps(pair, peak, signed))
    # At unit size around the origin, where the renderer is at its most precise.
    centre = (heat.vertices.min(axis=0) + heat.vertices.max(axis=0)) / 2
    places = np.vstack([peak, heat.vertices]) - centre
    places = places / (lengths(places).max() or 1)
    places = places[:, [0, 2, 1]] * (1, -1, 1) if y_is_up else places
    axes = plane_axes(places)
    is_flat = np.ptp(places @ axes[2]) < 0.2 * np.ptp(places @ axes[1])
    facing = axes[2] * np.sign(axes[2] @ (0.1, -0.3, 1)) if is_flat else unit(places[0])

    scene = empty_scene()
    scene.unit_settings.system = "NONE"
    towards = tuple(facing + np.array([0.15, -0.3, 0.25]))
    studio.set_up(places, (880, 560), towards, floor=False, right_margin=0.3)
    current().view_layer.update()
    maps = {"A": HeatMap(places[1:], heat.triangles, heat.values)}
    add_heat_maps(current(), maps, signed, found.terms.limit)
    with tempfile.TemporaryDirectory() as scratch:
        studio.render(Path(scratch, "heat.png"), samples=8)
        return Path(scratch, "heat.png").read_bytes()
