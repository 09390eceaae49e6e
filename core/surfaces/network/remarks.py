"""What a user should know of how the wires were read: places to mark, and warnings."""

from typing import NamedTuple

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range
from ...geometry import lengths
from .density import longest_wire
from .frame import Frame
from .layout import Layout

_MUCH = 0.4  # Of a wire, to be cut off without a word.
_EXACT = 1e-4  # Of the size of the drawing.


class Places(NamedTuple):
    crossings: Floats
    near_misses: Floats  # They count as crossings.
    misses: Floats  # These do not, or no longer should.
    unused: Floats  # (n, 2, 3): segments that bound nothing.


class Remarks(NamedTuple):
    places: Places
    warnings: list[str]


def remarks_on(frame: Frame) -> Remarks:
    wires, followed, structure = frame.wires, frame.followed, frame.layout.structure
    junctions = structure.junctions
    scale = frame.sizes.sum() / sum(edge.length for edge in structure.edges)
    is_crossing = np.bincount(junctions.stop_nodes) > 1
    is_near_miss = followed.gaps > _EXACT * wires.size
    has_parted = followed.gaps > max(3 * structure.tolerance * scale, 0.01 * wires.size)
    misses, warnings = [followed.nodes[has_parted]], []
    if has_parted.any():
        met = junctions.stop_wires[junctions.stop_nodes == followed.gaps.argmax()]
        warnings.append(f"{wires.named(met)} have moved apart: bring them together, or Find Again")
    for first, first_share, second, second_share in structure.misses:
        misses.append(wires.at(as_indices([first, second]), np.array([first_share, second_share])))
    if structure.misses:
        warnings.append(
            f"{wires.named(structure.misses[0][::2])} come within "
            f"{lengths(misses[1][0] - misses[1][1]):.3g} but are not joined: raise the tolerance, "
            "or Find Again"
        )
    cornered = [n for n, own in enumerate(wires.corners) if len(own) > junctions.corner_counts[n]]
    if cornered:
        warnings.append(f"There are new corners on {wires.named(cornered)}: Find Again")

    on, spans = _unused(frame)
    idle = np.bincount(on, spans[:, 1] - spans[:, 0], len(wires.names))
    is_tip = (wires.lengths == 0) & _is_at_a_node(frame)
    for what, chosen in (
        ("Nothing is bounded by", idle > 0.999),
        ("Much is cut off", (idle > _MUCH) & (idle <= 0.999)),
    ):
        if (chosen & ~is_tip).any():
            warnings.append(f"{what} {wires.named(np.flatnonzero(chosen & ~is_tip))}")
    is_stranded = (idle[on] > _MUCH) & (idle[on] <= 0.999) & ~wires.closed[on]
    misses.append(wires.at(on[is_stranded], 1.0 * (spans[is_stranded, 0] > 0)))
    lines = wires.at(on[:, None], spans[:, :1] + np.linspace(0, 1, 25) * np.diff(spans))
    places = Places(
        followed.nodes[is_crossing & ~is_near_miss],
        followed.nodes[is_near_miss & ~has_parted],
        np.concatenate(misses),
        np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, 3),
    )
    return Remarks(places, warnings + _of_counts(frame.layout))


def _of_counts(layout: Layout) -> list[str]:
    """For exact counts that the cells do not allow."""
    structure, (along, across, is_total) = layout.structure, layout.densities
    is_across = np.array([edge.is_across for edge in structure.edges], bool)
    for asked, is_own in ((along.segments, ~is_across), (across.segments, is_across)):
        if not asked or not is_own.any() or (len(layout.passing) and not is_total):
            continue
        got = set(layout.counts[is_own & layout.is_bound].tolist())
        if is_total:
            got = {int(layout.counts[longest_wire(structure, is_own)].sum())}
        if others := got - {asked}:
            return [f"Quads do not fit these cells at these counts: {asked} became {max(others)}"]
    return []


def _unused(frame: Frame) -> tuple[Indices, Floats]:
    """The wire of each stretch that bounds no cell, and the (n, 2) shares that it lies between."""
    layout, spans, wires = frame.layout, frame.followed.spans, frame.wires
    on, each = layout.structure.junctions.arc_wires, index_range(len(wires.names))
    starts, ends = np.ones(len(each)), np.ones(len(each))
    starts[on[::-1]], ends[on] = spans[::-1, 0], spans[:, 1]
    is_whole = np.isin(each, on) & wires.closed
    is_idle = ~np.isin(index_range(len(on)), layout.parts[0][layout.is_bound])
    on = np.concatenate([each[~is_whole], each[~is_whole], on[is_idle]])
    outside = [
        np.column_stack(own)[~is_whole] for own in ((0 * starts, starts), (ends, 0 * ends + 1))
    ]
    spans = np.concatenate([*outside, spans[is_idle]])
    is_real = spans[:, 1] - spans[:, 0] > 1e-3
    return on[is_real], spans[is_real]


def _is_at_a_node(frame: Frame) -> Mask:
    """For each wire that is a single point."""
    wires, found = frame.wires, np.zeros(len(frame.wires.names), bool)
    for wire in np.flatnonzero(wires.lengths == 0):
        gaps = lengths(frame.followed.nodes - wires.at(as_indices(wire), np.zeros(1)))
        found[wire] = gaps.min() <= 2 * frame.layout.structure.tolerance
    return found
