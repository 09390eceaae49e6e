"""A surface across sections: refine each section, then refine across them."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..arrays import Indices
from ..checks import checked_levels, refuse_oversize
from ..curves.smoothing import Polygon, Smoothing, no_marks
from ..errors import InputError
from ..geometry import lengths
from .alignment import aligned, spatial_order
from .grid import Grid
from .sections import Section, are_closed, column_count, matched_rows
from .surface import Surface

# Up to this many sections, refining their weights is cheaper than refining their points.
_FEW_SECTIONS = 128


@dataclass(frozen=True)
class Across:
    """The direction from section to section. `sharp` numbers the sections that make a crease."""

    smoothing: Smoothing
    levels: int
    closed: bool
    sharp: Indices = field(default_factory=no_marks)


def loft(sections: list[Section], levels: int, across: Across) -> Surface:
    _check_count(sections, across)
    levels, trim = checked_levels(levels), across.smoothing.trim and not across.closed
    spans = len(sections) - (not across.closed) - 2 * trim
    row_count = (spans << checked_levels(across.levels)) + (not across.closed)
    refuse_oversize(row_count * column_count(sections, levels))

    net, sharp_columns = matched_rows(sections, levels)
    net = net[..., :3]
    few = len(net) <= _FEW_SECTIONS
    gaps = lengths(np.roll(net, -1, axis=0) - net).mean(axis=1)
    controls = np.eye(len(net)) if few else net.reshape(len(net), -1)
    polygon = Polygon(controls, across.closed, sharp=across.sharp)
    rows = across.smoothing.curve(polygon, gaps).sample(across.levels)

    reaches_ends = not across.closed and not trim
    creases = np.left_shift(across.sharp - trim, across.levels)
    grid = Grid(
        rows=row_count,
        columns=net.shape[1],
        rows_closed=are_closed(sections),
        columns_closed=across.closed,
        poles=(reaches_ends and sections[0].is_point, reaches_ends and sections[-1].is_point),
        sharp_rows=tuple(creases[(creases >= 0) & (creases < row_count)].tolist()),
        sharp_columns=tuple(sharp_columns.tolist()),
    )
    return Surface(grid, net, rows) if few else Surface(grid, rows.reshape(row_count, -1, 3))


def arranged(sections: list[Section], closed: bool) -> tuple[list[int], list[Section]]:
    """The order of the sections in space, and the sections in that order, aligned.

    A patch is turned so that it faces its convex side, or upward if it is flat.
    """
    draft = Across(Smoothing(), 1, closed)
    _check_count(sections, draft)
    is_patch = not are_closed(sections) and not closed
    order = spatial_order(sections, closed)
    turned = aligned([sections[number] for number in order])
    if is_patch and loft(turned, 1, draft).faces_inward():
        turned = [replace(section, flip=not section.flip) for section in turned]
    return order, turned


def _check_count(sections: list[Section], across: Across) -> None:
    kind, least = ("a trimmed loft", 4) if across.smoothing.trim else ("a loft", 2)
    if across.closed:
        kind, least = "a closed loft", 3
    if len(sections) < least:
        names = ", ".join(section.name for section in sections) or "none"
        raise InputError(f"Too few sections ({names}): {kind} needs {least}")
