"""The shape of the lines that nobody drew."""

from collections import Counter, defaultdict
from collections.abc import Collection

import numpy as np

from ...arrays import Floats, as_indices
from ...geometry import lengths, row_dots, unit
from .lines import first_step, hermite, points_on, smoothstep
from .sheets import Sheet
from .structure import Edge, Face, Strut


def with_struts(
    arcs: Floats,
    struts: list[Strut],
    edges: list[Edge],
    faces: list[Face],
    creased: Collection[int] = (),
) -> tuple[Floats, dict[int, Sheet]]:
    """The (carrier, point, 3), and the sheets by their faces.

    Struts carry on smoothly from each other, but not over `creased` edges.
    """
    if not struts:
        return arcs, {}
    carriers = np.concatenate([arcs, np.zeros((len(struts), *arcs.shape[1:]))])
    times = np.linspace(0, 1, arcs.shape[1])[:, None]
    homes: dict[int, tuple[int, float]] = {}  # Each node on the earliest carrier that has it.
    for edge in sorted(edges, key=lambda edge: -edge.carrier):
        homes |= {edge.tail: (edge.carrier, edge.start), edge.head: (edge.carrier, edge.end)}

    def ends_of(strut: Strut) -> Floats:
        which, shares = zip(homes[strut.tail], homes[strut.head], strict=True)
        return points_on(carriers, as_indices(which), np.array(shares))

    def tied(line: Floats, strut: Strut) -> Floats:
        start, end = ends_of(strut) - line[[0, -1]]
        return line + (1 - times) * start + times * end

    sheets: dict[int, Sheet] = {}
    lines = carriers[len(arcs) :]
    for line, strut in zip(lines, struts, strict=True):
        line[:] = tied(line, strut)
        if strut.face >= 0 and faces[strut.face].is_lifted:
            if strut.face not in sheets:
                sheets[strut.face] = Sheet(carriers, edges, faces[strut.face].loop)
            line[:] = tied(line + sheets[strut.face].lifts(line), strut)
    lines += hermite(times[:, 0])[:, 2:] @ _turns(lines, struts, edges, creased, sheets)
    for line, strut in zip(lines, struts, strict=True):  # One may end on another, which has moved.
        line[:] = tied(line, strut)
    return carriers, sheets


def _turns(
    lines: Floats,
    struts: list[Strut],
    edges: list[Edge],
    creased: Collection[int],
    lifted: Collection[int],
) -> Floats:
    """(strut, end, 3): the change of slope that lets two struts pass through a node as one line."""
    leaving = np.stack([first_step(lines), first_step(lines[:, ::-1])], axis=1) * (
        lines.shape[1] - 1
    )
    leaving = leaving.reshape(-1, 3)
    ends = defaultdict(list)
    for end, node in enumerate(node for strut in struts for node in strut[:2]):
        ends[node].append(end)
    valences = Counter(node for edge in edges for node in edge[:2])
    on_crease = {node for number in creased for node in edges[number][:2]}
    turned, is_turned = leaving.copy(), np.zeros(len(leaving), bool)
    for node, pair in ends.items():
        faces = {struts[end // 2].face for end in pair}
        goes_on = faces == {-1} or (
            len(faces) == 2 and valences[node] == 4 and node not in on_crease
        )
        if len(pair) == 2 and goes_on and faces.isdisjoint(lifted):
            own = leaving[pair]
            shared = unit(own[0] / row_dots(own[0], own[0]) - own[1] / row_dots(own[1], own[1]))
            ways = np.array([shared, -shared])
            # With these speeds a cubic is nearly an arc of a circle.
            speeds = 2 * lengths(own) / (1 + np.maximum(row_dots(ways, unit(own)), 0))
            turned[pair], is_turned[pair] = ways * speeds[:, None], True
    leaving, turned = leaving.reshape(-1, 2, 3), turned.reshape(-1, 2, 3)
    is_known = is_turned.reshape(-1, 2, 1)
    changes = np.where(is_known, turned - leaving, (turned - leaving)[:, ::-1])
    is_cut = np.array([strut.face >= 0 for strut in struts]) & is_known.any(axis=(1, 2))
    conics = _as_conics(leaving, np.where(is_known, turned, _answering(leaving, turned)))
    changes[is_cut] = (conics - leaving)[is_cut]
    return changes * np.array([[1.0], [-1.0]])


def _off_chords(chords: Floats, slopes: Floats) -> tuple[Floats, Floats]:
    """By what angle each slope leaves its chord, and to which side."""
    ways, along = unit(slopes), unit(chords)
    cosines = np.clip(row_dots(ways, along), -1, 1)
    return np.arccos(cosines), unit(ways - cosines[..., None] * along)


def _answering(chords: Floats, slopes: Floats) -> Floats:
    """For each end, what suits the other's slope: a bow that turns by a right angle at most."""
    angles, asides = (own[:, ::-1] for own in _off_chords(chords, slopes))
    angles = np.minimum(angles, np.maximum(np.pi / 2 - angles, 0.01))[..., None]
    return np.cos(angles) * chords + np.sin(angles) * lengths(chords)[..., None] * asides


def _as_conics(chords: Floats, slopes: Floats) -> Floats:
    """Keeps a bow inside the triangle of its tangents, so that a flat shape does not swell."""
    ways, (angles, asides) = unit(slopes), _off_chords(chords, slopes)
    is_bow = smoothstep(2 * row_dots(asides[:, :1], asides[:, 1:]))
    half = np.maximum(angles.mean(axis=1, keepdims=True), 1e-6)
    legs = np.maximum(np.sin(np.minimum(angles[:, ::-1], np.pi / 2)) / np.sin(half), 0.01)
    speeds = 2 * lengths(chords) * legs / (1 + np.maximum(np.cos(half), 0))
    return slopes + is_bow[..., None] * (ways * speeds[..., None] - slopes)
