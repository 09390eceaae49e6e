"""Rounds of collapses and of moves, each of many at once."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Floats, Indices, index_range
from ...distance.vectors import chunks, dot
from . import quadrics
from .fans import Fans
from .fitting import Fit
from .reduced import Reduced
from .samples import Samples

# These were tuned on the benchmark's meshes, and change only the count and the speed.
_CHEAPEST = 0.35  # Of the edges, the share that a round picks from.
_UNCHECKED = 1.0  # In limits: the root of the quadric's sum, up to which no sample is asked.
_HOPELESS = 2.0  # In limits: an error that no better apex would mend.
_MOST_TRIALS = 6000


class Reducer:
    def __init__(self, mesh: Reduced, goal: float) -> None:
        self.mesh, self.goal = mesh, goal
        self._random = np.random.default_rng(0)
        # The edges that have failed, and when. Each is tried again once something near has changed.
        self._failed, self._failed_at = index_range(0), index_range(0)
        self.is_frozen = np.zeros(mesh.original.vertex_count, bool)

    def roughly(self) -> Iterator[None]:
        """While the quadrics say that the error is far below the goal."""
        mesh = self.mesh
        while True:
            edges, places, costs = self._candidates()
            planes = mesh.quadrics[[0, 3, 5]].sum(axis=0)[mesh.edges.ends[:, edges]].sum(axis=0)
            cheap = np.flatnonzero(
                costs < (_UNCHECKED * self.goal) ** 2 * np.maximum(1, planes / 100)
            )
            if len(cheap) < 0.1 * len(mesh.edges.keys) + 10:
                return
            cheap = cheap[costs[cheap].argsort()[: int(1.5 * _CHEAPEST * len(edges)) + 1]]
            cheap = cheap[
                mesh.edges.apart(mesh.edges.ends[:, edges[cheap]], self._shuffled(len(cheap)))
            ]
            fans = Fans(mesh, mesh.edges.ends[:, edges[cheap]])
            is_good = fans.keep_their_topology() & fans.stay_upright(places[:, cheap])
            self._note_failures(edges[cheap[~is_good]])
            mesh.collapse(fans.pairs[:, is_good], places[:, cheap[is_good]])
            yield

    def closely(self, samples: Samples, least_gain: float) -> Iterator[None]:
        """While the samples stay within the goal, until few edges are left to try."""
        mesh, passing = self.mesh, 1.0
        while True:
            edges, places, costs = self._candidates()
            if len(edges) <= least_gain * len(mesh.faces) / max(passing, 0.05):
                return
            picked = costs.argsort()[: int(_CHEAPEST * len(mesh.edges.keys)) + 1]
            pairs = mesh.edges.ends[:, edges[picked]]
            # Once most trials fail, it pays to try neighbours side by side.
            if passing > 0.45:
                picked = picked[mesh.edges.apart(pairs, self._shuffled(len(picked)))]
            else:
                picked = picked[
                    self._shuffled(len(picked))[
                        : int(0.04 * len(mesh.faces) / max(passing, 0.05)) + 20
                    ]
                ]
            picked = picked[: 4 * _MOST_TRIALS]
            fans = Fans(mesh, mesh.edges.ends[:, edges[picked]])
            is_good = fans.keep_their_topology() & fans.stay_upright(places[:, picked])
            fit = Fit(fans, places[:, picked], is_good, samples, self.goal)
            yield
            fit.improve((fit.errors > 0.5 * self.goal) & (fit.errors < _HOPELESS * self.goal))
            errors = fit.errors
            is_good = fit.are_near(is_good & (errors <= self.goal) & fans.stay_upright(fit.places))
            passing = np.count_nonzero(is_good) / len(is_good)
            self._note_failures(edges[picked[~is_good]])
            good = np.flatnonzero(is_good)
            good = good[mesh.edges.apart(fans.pairs[:, good], errors[good].argsort().argsort())]
            fit.adopt(good)
            mesh.collapse(fans.pairs[:, good], fit.places[:, good])
            yield

    def relax(self, samples: Samples, above: float, rounds: int) -> Iterator[None]:
        """Move the vertices beside samples that are further off than `above`, if that helps."""
        mesh = self.mesh
        tries = np.zeros(mesh.original.vertex_count, np.int64)
        for _ in range(rounds):
            vertices = np.unique(mesh.triangles[:, samples.rows()[samples.distances > above]])
            if not len(vertices):
                return
            ranks = self._shuffled(len(vertices)) + len(vertices) * tries[vertices]
            vertices = vertices[mesh.edges.apart(np.array([vertices, vertices]), ranks)]
            tries[vertices] += 1
            fans, is_each = Fans(mesh, np.array([vertices, vertices])), np.ones(len(vertices), bool)
            fit = Fit(fans, mesh.points[:, vertices], is_each, samples, self.goal)
            before = fit.errors
            fit.improve(before < 2 * _HOPELESS * self.goal)
            good = np.flatnonzero(
                fit.are_near((fit.errors < 0.99 * before) & fans.stay_upright(fit.places))
            )
            fit.adopt(good)
            mesh.collapse(fans.pairs[:, good], fit.places[:, good])
            yield

    def _candidates(self) -> tuple[Indices, Floats, Floats]:
        """The edges that are worth a trial, each with the place for its apex and its cost."""
        mesh, table = self.mesh, self.mesh.edges
        is_open = table.may_collapse & ~self.is_frozen[table.ends].any(axis=0)
        at = np.searchsorted(table.keys, self._failed) % len(table.keys)
        holds = (table.keys[at] == self._failed) & (
            mesh.changed_at[table.ends[:, at]].max(axis=0) <= self._failed_at
        )
        self._failed, self._failed_at = self._failed[holds], self._failed_at[holds]
        is_open[at[holds]] = False
        edges = np.flatnonzero(is_open)
        places, costs = np.empty((3, len(edges))), np.empty(len(edges))
        for part in chunks(len(edges)):
            places[:, part], costs[part] = self._apexes(*table.ends[:, edges[part]])
        return edges, places, costs

    def _apexes(self, first: Indices, second: Indices) -> tuple[Floats, Floats]:
        """On one of the ends where that is as good, so that a flat face or a corner stays exact."""
        mesh = self.mesh
        sums = mesh.quadrics.take(first, axis=1) + mesh.quadrics.take(second, axis=1)
        a, b = mesh.points.take(first, axis=1), mesh.points.take(second, axis=1)
        places = quadrics.least_near(sums, (a + b) / 2)
        costs = quadrics.values_at(sums, places)
        for end in (a, b):
            own = quadrics.values_at(sums, end)
            is_better = own <= costs + 1e-15
            places, costs = np.where(is_better, end, places), np.minimum(own, costs)
        # Among equals the short edges go first.
        return places, costs + 1e-3 * self.goal**2 * dot(a - b, a - b) ** 0.5

    def _note_failures(self, edges: Indices) -> None:
        self._failed = np.append(self._failed, self.mesh.edges.keys[edges])
        self._failed_at = np.append(self._failed_at, np.full(len(edges), self.mesh.time, np.int64))

    def _shuffled(self, count: int) -> Indices:
        return self._random.permutation(index_range(count))
