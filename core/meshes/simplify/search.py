"""Simplifying from start to finish."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count

import numpy as np

from ...arrays import Floats, Indices, Mask, index_range
from ...distance.hausdorff import hausdorff_steps
from ...distance.shape import Shape
from ...distance.space import Space
from ...errors import InputError
from ...progress import Budget, Steps, stage
from .carrying import Blends, wedge_feet
from .edges import NEXT
from .mending import is_proven, mend_samples
from .morphs import SLACK, as_morph, offset_errors, worst_of_each
from .original import Original
from .reduced import Reduced
from .reducing import Reducer
from .samples import Samples

_MARGIN = 0.88  # Of the limit: samples miss the very peaks.
_RETRIES, _WORTH_A_RETRY = 5, 1.02  # By which mending must have added to the faces.
_PATIENT_PROOFS = 8  # After so many no vertex is moved, and undoing alone must come to an end.
_MORPH_ROUNDS = 4  # After so many, every vertex that still strays is kept.
_FINEST = 1e-9  # Of the size. A finer limit leaves the mesh as it is.


@dataclass(frozen=True)
class Simplified:
    """A wedge is a vertex with the attributes that it has on one side of any seams."""

    vertices: Floats  # (n, 3)
    triangles: Indices
    error: float  # Neither mesh is further than this from the other.
    origins: Indices  # For each triangle, the original one whose material it has.
    vertex_of: Indices  # For each original vertex, the one that it has gone into, or -1.
    wedges: Indices  # (triangle, corner)
    wedge_vertices: Indices
    from_corners: Blends  # Each wedge from the original's corners, which are three a triangle.
    from_vertices: Blends  # Each vertex from the original's vertices.


class Simplifier:
    """For one mesh at any limits. Edges across which `keys` (m, 3) differ are kept as lines.

    So are the edges that `is_marked` (m, 3) names by the corners that they leave. `morphs`
    are offsets (n, 3) of the vertices, and `skin` is from `skin_of`. Triangles are kept where
    either would be lost.
    """

    def __init__(
        self,
        vertices: Floats,
        triangles: Indices,
        keys: Indices | None = None,
        is_marked: Mask | None = None,
        morphs: Sequence[Floats] = (),
        skin: Floats | None = None,
    ) -> None:
        self._triangles, self._vertex_count = triangles, len(vertices)
        self._faces = np.flatnonzero((triangles != triangles[:, NEXT]).all(axis=1))
        if not len(self._faces):
            raise InputError("It has no faces to simplify")
        self._used, corners = np.unique(triangles[self._faces].T, return_inverse=True)
        self._vertices = vertices[self._used]
        self._space = Space.around(self._vertices.T)
        keys, is_marked = (
            0 * triangles if keys is None else keys,
            triangles < 0 if is_marked is None else is_marked,
        )
        points = np.ascontiguousarray(self._space.enter(self._vertices.T))
        self._keys, self._marks = keys[self._faces].T, is_marked[self._faces].T
        self._original = Original(points, corners.reshape(3, -1), self._keys, self._marks)
        self._morphs, self._skin = [own for own in morphs if own.any()], skin

    def within(self, limit: float) -> Steps[Simplified]:
        bends = [] if self._skin is None else [as_morph(self._skin, self._space.diagonal, limit)]
        if not (morphs := self._morphs + bends):
            return (yield from self._once(self._original, limit))
        original, points, triangles = (
            self._original,
            self._original.points,
            self._original.triangles,
        )
        is_kept = np.zeros(original.face_count, bool)
        face_at = np.zeros(original.vertex_count, np.int64)
        face_at[triangles] = index_range(original.face_count)
        for done in count():
            found = yield from stage(
                self._once(original, limit), 1 - 0.6**done, 1 - 0.6 ** (done + 1)
            )
            lighter = Shape(self._space.enter(found.vertices.T), found.triangles.T)
            errors = offset_errors(points, lighter, found.from_vertices, morphs, self._used)
            errors[triangles[:, is_kept]] = 0  # Where two sheets touch, the other may be nearest.
            if not found.error or not (strays := errors > SLACK * limit).any():
                break
            if done < _MORPH_ROUNDS:
                strays = worst_of_each(errors, found.vertex_of[self._used], SLACK * limit)
            is_kept[face_at[strays]] = True
            # A face whose three sides are lines never collapses.
            original = Original(points, triangles, self._keys, self._marks | is_kept)
        return found

    def _once(self, original: Original, limit: float) -> Steps[Simplified]:
        mesh, error, inner = Reduced(original), 0.0, min(limit / self._space.unit, 1.0)
        if inner > _FINEST:
            error = yield from self._reduce(mesh, inner - 1e-12)
        return self._result(mesh, error)

    def _reduce(self, mesh: Reduced, limit: float) -> Steps[float]:
        reducer = Reducer(mesh, _MARGIN * limit)
        yield from _paced(reducer.roughly(), 0.0, 0.2, 20)
        samples = Samples(mesh, limit)
        yield from _paced(mend_samples(reducer, samples, reducer.goal), 0.2, 0.25, 10)
        yield from _paced(reducer.closely(samples, 0.02), 0.25, 0.75, 40)
        since = 0
        for proofs in count():
            now, before, share = mesh.time, len(mesh.faces), 0.95 - 0.2 * 0.6**proofs
            if not (
                yield from stage(
                    is_proven(reducer, samples, limit, since, proofs < _PATIENT_PROOFS),
                    share,
                    share,
                )
            ):
                since = now
                if proofs < _RETRIES and len(mesh.faces) > _WORTH_A_RETRY * before:
                    yield from _paced(reducer.closely(samples, 0.01), share, share, 1)
                continue
            # A change can also uncover a place that is far from its vertices, so all is measured.
            used, corners = np.unique(mesh.triangles, return_inverse=True)
            shapes = Shape(mesh.points[:, used], corners.reshape(3, -1)), self._original.shape
            unit = Space(np.zeros(3), 1.0, self._space.diagonal / self._space.unit)
            found = yield from stage(
                hausdorff_steps(*shapes, unit, max(limit / 500, 1e-11), limit, Budget()), 0.95, 1.0
            )
            if found.upper <= limit + 1e-8:
                break
            since = -1
        return (
            found.upper
            * self._space.unit
            * (not mesh.is_as_it_was().all() or len(mesh.faces) < self._original.face_count)
        )

    def _result(self, mesh: Reduced, error: float) -> Simplified:
        used, triangles = np.unique(mesh.triangles.T, return_inverse=True)
        wedges, firsts, corners = np.unique(mesh.wedges.T, return_index=True, return_inverse=True)
        wedge_vertices = triangles.ravel()[firsts]
        faces, weights = wedge_feet(mesh, wedges, used[wedge_vertices])
        from_corners = Blends(3 * self._faces[faces, None] + index_range(3), weights)
        any_wedge = np.unique(wedge_vertices, return_index=True)[1]
        vertex_of = np.full(self._vertex_count, -1, np.int64)
        vertex_of[self._used] = np.searchsorted(used, mesh.clusters)
        is_still = (mesh.points == self._original.points).all(axis=0)[used, None]
        return Simplified(
            np.where(is_still, self._vertices[used], self._space.leave(mesh.points[:, used].T)),
            triangles.reshape(-1, 3),
            error,
            self._faces[mesh.faces],
            vertex_of,
            corners.reshape(-1, 3),
            wedge_vertices,
            from_corners,
            Blends(self._triangles.ravel()[from_corners.sources[any_wedge]], weights[any_wedge]),
        )


def _paced(rounds: Iterator[None], start: float, end: float, usual: int) -> Iterator[float]:
    """Shares of progress for rounds of which there are usually about so many."""
    return (end - (end - start) * 0.2 ** (done / usual) for done, _ in enumerate(rounds))
