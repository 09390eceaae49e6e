"""How far trials stray from the original, and the apexes with which they stray least."""

import numpy as np

from ...arrays import Floats, Indices, Mask, as_indices, index_range, run_starts, running_total
from ...distance.faces import Faces
from ...distance.vectors import chunks, cross, dot, length
from ...graphs import ranges
from ...packing import packed, unpacked
from . import quadrics
from .fans import Fans
from .original import Original, unit_rows
from .samples import Samples, least_of_each

_REWEIGHTINGS = 4
_SPACING, _MOST_PROBES = 2.5, 12  # Along a new edge, in goals.


class Fit:
    """Of the `wanted` fans, with their apexes in the `places`. A row is a sample in a trial."""

    def __init__(
        self, fans: Fans, places: Floats, wanted: Mask, samples: Samples, goal: float
    ) -> None:
        self._fans, self.places, self._samples, self._goal = fans, places.copy(), samples, goal
        by_face, rows = samples.by_face(), np.flatnonzero(wanted[fans.trials])
        rows, self.held = (
            rows.repeat(by_face.degrees[fans.faces[rows]]),
            by_face.of(fans.faces[rows]),
        )
        self.trials, self._points = fans.trials[rows], samples.points.take(self.held, axis=1)
        # Among the faces that remain: its own, or if that goes any other of its fan.
        self.homes = np.maximum(
            running_total(fans.remain)[rows] - 1, run_starts(fans.sizes)[self.trials]
        )
        self._charts = fans.mesh.original.charts[fans.mesh.faces[fans.kept]]
        self.distances = np.zeros(len(rows))
        self._measure(index_range(len(rows)), goal / 3)

    @property
    def errors(self) -> Floats:
        found, starts = np.zeros(self._fans.count), np.flatnonzero(np.diff(self.trials, prepend=-1))
        found[self.trials[starts]] = (
            np.maximum.reduceat(self.distances, starts) if len(starts) else 0
        )
        return found

    def improve(self, wanted: Mask) -> None:
        """Move those apexes to where the furthest sample is nearest, by Lawson's reweighting."""
        rows = np.flatnonzero(wanted[self.trials])
        if not len(rows):
            return
        homes, points = self.homes[rows], self._points.take(rows, axis=1)
        faces, (apex, a, b) = self._faces[homes], self._corners.swapaxes(0, 1)
        feet = faces.nearest_points(points)
        normals = cross(a - apex, b - apex)
        rises = cross(normals, b - a) / (dot(normals, normals) + 1e-300)  # Of the apex's weight.
        gaps = length(points - feet)
        ways = np.where(gaps > 1e-3 * self._goal, unit_rows(points - feet), faces.axes[2])
        pulls = ways * np.clip(dot(rises.take(homes, axis=1), feet - a.take(homes, axis=1)), 0, 1)
        planes = quadrics.of_planes(pulls, -gaps)[:9]
        starts = np.flatnonzero(np.diff(self.trials[rows], prepend=-1))
        sizes, weights = np.diff(starts, append=len(rows)), (gaps / self._goal + 0.05) ** 3
        for _ in range(_REWEIGHTINGS):
            sums = np.add.reduceat(planes * weights, starts, axis=1)
            sums[[0, 3, 5]] += 2e-4 * np.add.reduceat(weights, starts) + 1e-30
            moves = quadrics.least_near(sums, np.zeros((3, len(starts))))
            misses = (gaps - dot(pulls, moves.repeat(sizes, axis=1))) / self._goal
            weights *= np.minimum(misses * misses, 9) + 1e-3
        self.places[:, self.trials[rows[starts]]] += moves
        self._measure(rows, self._goal / 2)

    def are_near(self, wanted: Mask) -> Mask:
        """The other way round: whether the new faces lie near the original, and face as it does."""
        fans, rows = self._fans, np.flatnonzero(wanted[self._fans.owners])
        corners, original = self._corners[:, :, rows], fans.mesh.original
        # The furthest point is mostly on an edge. Each spoke is in two faces, but on a border.
        spokes = np.unique(packed(np.tile(fans.owners[rows], 2), fans.rims[:, rows].ravel()))
        owners, tips = unpacked(spokes)
        starts, ends = self.places[:, owners], fans.mesh.points[:, tips]
        counts = as_indices(
            np.clip(length(ends - starts) / (_SPACING * self._goal), 1, _MOST_PROBES)
        )
        shares = (1 + ranges(0 * counts, counts)) / (1 + counts.repeat(counts))
        probes = starts.repeat(counts, axis=1) + shares * (ends - starts).repeat(counts, axis=1)
        probes = np.hstack([probes, self.places[:, wanted]])
        owners = np.append(owners.repeat(counts), np.flatnonzero(wanted))
        found = wanted.copy()
        found[owners[original.nearest(probes, self._goal)[0] > self._goal]] = False
        found[fans.owners[rows[are_astray(original, corners, self._charts[rows], self._goal)]]] = (
            False
        )
        return found

    def adopt(self, chosen: Indices) -> None:
        """Hand the samples of those trials to their new faces."""
        fans, rows = self._fans, np.flatnonzero(np.isin(self.trials, chosen))
        self._samples.faces[self.held[rows]] = fans.mesh.faces[fans.kept[self.homes[rows]]]
        self._samples.distances[self.held[rows]] = self.distances[rows]

    def _measure(self, rows: Indices, enough: float) -> None:
        """A sample looks round its whole fan only if it is beside its face, and not near it."""
        self._corners = self._fans.corners(self.places)
        self._faces, firsts = Faces.of(self._corners), run_starts(self._fans.sizes)
        charts = self._samples.charts[self.held]
        for part in (rows[own] for own in chunks(len(rows))):
            faces, points = self._faces[self.homes[part]], self._points.take(part, axis=1)
            squared, sides = faces.squared_distances_and_sides(points)
            is_foreign = self._charts[self.homes[part]] != charts[part]
            self.distances[part] = np.sqrt(squared)
            part = part[
                is_foreign | ((squared > enough**2) & ((sides >= 0) | (squared > self._goal**2)))
            ]
            if not len(part):
                continue
            sizes = self._fans.sizes[self.trials[part]]
            others, asking = ranges(firsts[self.trials[part]], sizes), part.repeat(sizes)
            squared = self._faces[others].squared_distances(self._points.take(asking, axis=1))
            squared[self._charts.take(others) != charts.take(asking)] = 16.0
            best = least_of_each(squared, sizes)
            self.homes[part], self.distances[part] = others[best], np.sqrt(squared[best])


def are_astray(original: Original, corners: Floats, charts: Indices, limit: float) -> Mask:
    """Whether each face has its middle beyond the limit, or is turned against the original."""
    middles, normals = (
        corners.mean(axis=1),
        cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]),
    )
    distances, nearest = original.nearest(middles, limit)
    doubtful = np.flatnonzero(dot(normals, original.normals[:, nearest]) < 0.5 * length(normals))
    nearest[doubtful] = original.nearest(middles[:, doubtful])[1]
    is_turned = (dot(normals, original.normals[:, nearest]) < 0) & (
        original.charts[nearest] == charts
    )
    return (distances > limit) | is_turned
