"""Bridges that join loose ends to what they almost meet."""

import numpy as np

from ..arrays import Floats, Indices, index_range
from ..errors import InputError
from ..geometry import onto_segments
from ..graphs import Outgoing, components
from ..packing import packed
from .exact import EPSILON, Signs, orientation
from .streets import MAX_MEETINGS
from .strips import StripTree


def bridges(vertices: Floats, edges: Indices, carriers: Floats, gap: float) -> Floats:
    """(n, 2, 2). An end joins the loose ends within `gap`; if there are none, the nearest edge.

    `carriers` (end, xy, edge) are the exact segments that the rounded edges lie on.
    """
    degrees = np.bincount(edges.ravel())
    loose = np.flatnonzero(degrees == 1)
    starts, ends = vertices[:, edges[:, 0]], vertices[:, edges[:, 1]]
    found, count = [], 0
    for pair in StripTree(starts, ends).near_boxes(vertices[:, loose], gap, gap):
        found.append(np.array([loose[pair[0]], pair[1]]))
        if (count := count + len(pair[0])) > MAX_MEETINGS:
            raise InputError(f"The gap {gap:g} is wide enough to join nearly everything: lower it")
    tips, near = np.concatenate(found, axis=1)
    own = _own_edges(vertices, edges, loose, 2 * gap)
    foreign = ~np.isin(packed(tips, near), own)
    tips, near = tips[foreign], near[foreign]

    ties = _between_loose_ends(vertices, tips.repeat(2), edges[near].ravel(), degrees, gap)
    mouths = _across_mouths(vertices, edges, np.setdiff1d(loose, tips), degrees, gap)
    alone = ~np.isin(tips, ties)
    tips, near = tips[alone], near[alone]
    at = vertices[:, tips]
    sides = orientation(carriers[0][:, near], carriers[1][:, near], at)
    to_edges = _to_nearest_edges(tips, at, sides, starts[:, near], ends[:, near], gap)
    return np.concatenate([vertices.T[ties], vertices.T[mouths], to_edges])


def _own_edges(vertices: Floats, edges: Indices, loose: Indices, reach: float) -> Indices:
    """Packed (end, edge) for the edges that begin within `reach` of an end along the lines.

    The end is connected to those already, as when it overshoots a corner or ends a dense curve.
    """
    tails, lengths = edges.ravel(), np.hypot(*(vertices[:, edges[:, 0]] - vertices[:, edges[:, 1]]))
    outgoing, known = Outgoing(vertices.shape[1], tails), np.zeros(0, np.int64)
    tips, at, travelled = loose, loose, np.zeros(len(loose))
    while len(at) and len(known) <= MAX_MEETINGS:
        half_edges, degrees = outgoing.of(at), outgoing.degrees[at]
        tips, travelled = tips.repeat(degrees), travelled.repeat(degrees) + lengths[half_edges // 2]
        keys, first = np.unique(packed(tips, half_edges // 2), return_index=True)
        is_new = ~np.isin(keys, known, assume_unique=True)
        known, onward = np.append(known, keys[is_new]), first[is_new & (travelled[first] < reach)]
        tips, at, travelled = tips[onward], tails[half_edges[onward] ^ 1], travelled[onward]
    return known


def _between_loose_ends(
    vertices: Floats, tips: Indices, others: Indices, degrees: Indices, gap: float
) -> Indices:
    """(n, 2) vertices: the shortest ties that join each cluster of ends, without a loop."""
    lengths = np.hypot(*(vertices[:, tips] - vertices[:, others]))
    close = np.flatnonzero((degrees[others] == 1) & (lengths <= gap))
    pairs = np.column_stack([tips, others])[close[lengths[close].argsort(kind="stable")]]
    ties, label = [np.zeros((0, 2), np.int64)], index_range(len(degrees))
    pairs = np.sort(pairs, axis=1)
    while len(pairs):  # Each cluster takes its shortest way out.
        _, first = np.unique(label[pairs].ravel(), return_index=True)
        ties.append(pairs[np.unique(first // 2)])
        label = components(len(label), *label[ties[-1]].T)[label]
        pairs = pairs[label[pairs[:, 0]] != label[pairs[:, 1]]]
    return np.concatenate(ties)


def _across_mouths(
    vertices: Floats, edges: Indices, lonely: Indices, degrees: Indices, gap: float
) -> Indices:
    """(n, 2) vertices: the ends of each unbranched line that curls back, with nothing else near.

    Such a line may be so short beside the gap that all its edges are its ends' own.
    """
    label = components(len(degrees), *edges.T)
    lonely = lonely[~np.isin(label[lonely], label[degrees > 2])]
    lonely = lonely[label[lonely].argsort(kind="stable")]
    pairs = np.column_stack([lonely[:-1], lonely[1:]])[np.diff(label[lonely]) == 0]
    lengths = np.hypot(*(vertices[:, edges[:, 0]] - vertices[:, edges[:, 1]]))
    around = np.bincount(label[edges[:, 0]], lengths)[label[pairs[:, 0]]]
    across = np.hypot(*(vertices[:, pairs[:, 0]] - vertices[:, pairs[:, 1]]))
    return pairs[(across <= gap) & (2 * across < around)]


def _to_nearest_edges(
    tips: Indices, at: Floats, sides: Signs, start: Floats, end: Floats, gap: float
) -> Floats:
    along = end - start
    length = np.hypot(*along) + 1e-300
    shares, distances = onto_segments(at.T, start.T, end.T)
    feet = start + shares * along
    # A point on an edge cannot be written exactly, so the bridge ends a hair beyond it.
    hair = 64 * EPSILON * np.abs([start, end]).max(axis=(0, 1), initial=0)
    across = np.array([along[1], -along[0]]) / length * sides
    near_start, near_end = shares * length <= 4 * hair, (1 - shares) * length <= 4 * hair
    feet = np.where(near_start, start, np.where(near_end, end, feet + hair * across))

    order = np.lexsort([distances, tips])
    nearest = order[(np.diff(tips[order], prepend=-1) > 0) & (distances[order] <= gap)]
    return np.stack([at.T[nearest], feet.T[nearest]], axis=1)
