"""The vertices of a network: its frame, filled with patches that meet smoothly."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Floats, Mask
from .frame import Frame
from .lines import smoothstep
from .mirrors import Mirror, held_to, reflect_slopes
from .patches import Patch
from .sheets import Sheet
from .tilts import creases_at, end_folds, folds_near_ends, tilts

_CONE = np.radians(30)  # Where the cells round a node fold by this much, it is the tip of one.


def filled(frame: Frame, mirrors: Sequence[Mirror] = ()) -> tuple[Floats, Mask]:
    """The vertices, and the edges that the wires' own corners crease."""
    layout, points = frame.layout, frame.points
    for mirror in mirrors:
        points = held_to(mirror, layout, points)
    rims = [[points.take(own, axis=0) for own in batch.samples] for batch in layout.batches]
    is_smooth = layout.corner_counts.reshape(-1, 2).all(axis=1)
    is_smooth |= np.any([mirror.edges for mirror in mirrors], axis=0)
    cones = [np.zeros(batch.leaving.shape) for batch in layout.batches]
    slopes = _slopes(frame, rims, cones, mirrors)
    folds = end_folds(layout, points, slopes) * is_smooth.repeat(2)
    left_over = folds
    if (layout.corner_counts == 3).any():
        cones = [
            smoothstep(np.maximum(folds[b.leaving], folds[b.arriving ^ 1]) / _CONE)
            for b in layout.batches
        ]
        slopes = _slopes(frame, rims, cones, mirrors)
        left_over = folds_near_ends(layout, points, slopes) * is_smooth.repeat(2)
    creases = creases_at(layout, folds, left_over)
    tilt = tilts(layout, points, slopes, is_smooth & ~frame.is_creased, creases)

    vertices, first = np.empty((layout.vertex_count, 3)), len(layout.vertex_samples)
    vertices[:first] = points.take(layout.vertex_samples, axis=0)
    for batch, own, tips in zip(layout.batches, rims, cones, strict=True):
        inner = batch.patch.inner(
            own, [tilt.reshape(-1, 3).take(at, axis=0) for at in batch.beside], tips
        )
        for row, sheet in frame.sheets_of(batch):
            inner[row] += _lifts(sheet, batch.patch, [rim[[row]] for rim in own], tips[[row]])
        vertices[first : first + inner.size // 3] = inner.swapaxes(0, 1).reshape(-1, 3)
        first += inner.size // 3
    return vertices, creases.reshape(-1, 2).max(axis=1) > 0.5


def _lifts(sheet: Sheet, patch: Patch, rims: list[Floats], cones: Floats) -> Floats:
    """What takes one cell onto its sheet, less the little by which the sheet misses the rims."""
    level = [0 * rim for rim in rims]
    missed = patch.inner([sheet.lifts(rim) for rim in rims], level, cones)
    return (sheet.lifts(patch.inner(rims, level, cones)) - missed)[0]


def _slopes(
    frame: Frame, rims: list[list[Floats]], cones: list[Floats], mirrors: Sequence[Mirror]
) -> Floats:
    """(left/right, sample, 3): at which the patches, as yet untilted, leave the edges."""
    layout, slopes = frame.layout, np.zeros((2, *frame.points.shape))
    for batch, own, tips in zip(layout.batches, rims, cones, strict=True):
        for beside, rim, found in zip(
            batch.beside, own, batch.patch.slopes(own, tips), strict=True
        ):
            for row, sheet in frame.sheets_of(batch):
                found[row] = sheet.tangential(rim[row], found[row])
            slopes.reshape(-1, 3)[beside] = found
    back, onward = layout.passing.T  # A side has one sample at such a node, and its edges two.
    slopes[1 - back % 2, layout.ends[back]] = slopes[onward % 2, layout.ends[onward]]
    for mirror in mirrors:
        reflect_slopes(mirror, layout, slopes)
    return slopes
