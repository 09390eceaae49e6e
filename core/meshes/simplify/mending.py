"""Proving the bound, and mending the places where it fails."""

from collections.abc import Iterator
from itertools import count

import numpy as np

from ...arrays import Floats, Indices
from ...distance.beyond import places_beyond
from ...distance.shape import Shape
from ...progress import Steps
from .fitting import are_astray
from .original import nearest_in
from .reducing import Reducer
from .samples import Samples

_MOVES, _ATTEMPTS = 4, 2


def mend_samples(
    reducer: Reducer, samples: Samples, limit: float, is_patient: bool = True
) -> Iterator[None]:
    """Until all are within the limit: by moving vertices while that helps, else by undoing."""
    mesh = reducer.mesh
    for attempt in count():
        if is_patient and attempt < _ATTEMPTS:
            yield from reducer.relax(samples, limit, _MOVES)
        if not len(far := np.flatnonzero(samples.distances > limit)):
            return
        # Its own face on the original may have gone elsewhere than the one that is nearest.
        own = mesh.clusters[mesh.original.triangles[:, samples.origins[far]]]
        _take_back(reducer, samples, np.vstack([mesh.triangles[:, samples.rows()[far]], own]))
        yield


def is_proven(
    reducer: Reducer, samples: Samples, limit: float, since: int, is_patient: bool
) -> Steps[bool]:
    """Of all that has changed after that time. What is found to be beyond the limit is mended."""
    mesh, original = reducer.mesh, reducer.mesh.original
    is_new, tie = mesh.changed_at > since, 1e-4 * limit
    faces = np.flatnonzero(is_new[mesh.triangles].any(axis=0) & ~mesh.is_as_it_was())
    is_near = is_new[mesh.clusters[original.triangles]].any(axis=0)
    if not is_near.any():
        return True
    whole = Shape(mesh.points, mesh.triangles)
    lost = yield from places_beyond(
        _part(original.points, original.triangles[:, is_near]), whole, limit - tie, tie
    )
    invented, astray = mesh.points[:, :0], faces[:0]
    if len(faces):
        invented = yield from places_beyond(
            _part(mesh.points, mesh.triangles[:, faces]), original.shape, limit - tie, tie
        )
        corners = mesh.points[:, mesh.triangles[:, faces]]
        astray = faces[are_astray(original, corners, original.charts[mesh.faces[faces]], limit)]

    # The original's points at those places become samples, so that moves and collapses heed them.
    found = np.hstack([lost, invented])
    origins = original.nearest(found)[1]
    samples.add(original.shape.faces[origins].nearest_points(found), origins)
    is_unseen = samples.distances[len(samples.faces) - invented.shape[1] :] <= reducer.goal
    places = np.hstack(
        [
            invented[:, is_unseen | (not is_patient)],
            mesh.points[:, mesh.triangles[:, astray]].mean(axis=1),
        ]
    )
    if places.size:
        faces = np.append(nearest_in(whole, places[:, : places.shape[1] - len(astray)])[1], astray)
        # No sample would stop those steps from being taken again.
        reducer.is_frozen[_take_back(reducer, samples, mesh.triangles[:, faces])] = True
    yield from (0.5 for _ in mend_samples(reducer, samples, reducer.goal, is_patient))
    return not (found.size or len(astray))


def _part(points: Floats, triangles: Indices) -> Shape:
    used, corners = np.unique(triangles, return_inverse=True)
    return Shape(points[:, used], corners.reshape(3, -1))


def _take_back(reducer: Reducer, samples: Samples, vertices: Indices) -> Indices:
    mesh, since = reducer.mesh, reducer.mesh.time
    seeds = mesh.take_back(vertices)
    is_stale = mesh.changed_at[mesh.triangles[:, samples.rows()]].max(axis=0) > since
    samples.place(np.flatnonzero(is_stale | (samples.distances > reducer.goal)))
    return seeds
