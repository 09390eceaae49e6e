"""An SVG file as objects: a mesh of what it paints, or its lines as curves."""

from dataclasses import dataclass
from pathlib import Path

import bpy
import numpy as np

from ....core.arrays import Floats
from ....core.curves.bezier import BezierCurve
from ....core.errors import InputError
from ....core.planar.painting import painted
from ....core.planar.regions import Regions
from ...bridge.arrays import read_attribute, read_indices
from ...bridge.colours import paint
from ...bridge.fills import FillOutput
from ...bridge.objects import curve_of, discard, mesh_of, new_object
from ...bridge.splines import add_bezier
from ...bridge.units import counted
from ...files.access import reading
from ...files.svg.picture import Picture
from .settings import FillSettings


@dataclass(frozen=True)
class SvgFile:
    path: Path
    picture: Picture

    @classmethod
    def at(cls, path: Path) -> "SvgFile":
        with reading(path):
            picture = Picture(path.read_bytes())
        if not picture.figures:
            raise InputError(f"'{path}' has no paths or shapes; text must be converted to paths")
        return cls(path, picture)

    @property
    def has_fills(self) -> bool:
        return any(figure.fill for figure in self.picture.figures)

    def painted_object(
        self, settings: FillSettings, with_strokes: bool, scale: float = 1.0
    ) -> tuple[bpy.types.Object, int, list[str]]:
        """In no scene yet; with its count of faces, and notes. Each face has its colour."""
        with reading(self.path):
            paints, colours, is_cut = self.picture.paints(with_strokes)
            drawing, tops = painted(paints) if paints else (None, np.zeros(0, np.int64))
        if drawing is None or tops.max(initial=-1) < 0:
            lines = "" if with_strokes else " but lines: ask for its strokes, or fill between them"
            raise InputError(f"'{self.path}' paints nothing{lines}")
        shades, numbers = np.unique(np.array(colours), axis=0, return_inverse=True)
        shade_of = numbers.ravel()[tops]
        regions = Regions.of(
            drawing.arrangement, tops >= 0, True, None if settings.merge else shade_of
        )
        obj, matrix = new_object(self.path.stem, "MESH"), np.diag([scale, scale, 1, 1.0])
        try:
            FillOutput(
                drawing, regions, settings.thickness, settings.triangles, False, matrix
            ).write(obj, False)
            if not mesh_of(obj).polygons:
                raise InputError(f"'{self.path}' paints nothing that is wide enough for a face")
            by_region = np.zeros(len(regions) + 1, np.int64)
            by_region[regions.of_faces[:-1]] = shade_of
            _colour(mesh_of(obj), shades[by_region])
        except BaseException:
            discard(obj)
            raise
        notes = self._unread(() if with_strokes else ("dashed line",))
        if not with_strokes and (count := sum(bool(own.stroke) for own in self.picture.figures)):
            notes.append(
                f"The strokes of {counted(count, 'shape')} are left out unless you ask for them"
            )
        if is_cut:
            notes.append("What lies beyond the page is cut off, as in a browser")
        if len(shades) > 1 and (shades[shade_of[tops >= 0]].min(axis=1) == 1).any():
            notes.append("What is painted white is filled too")
        return obj, len(regions), notes

    def curve_objects(self, scale: float = 1.0) -> tuple[list[bpy.types.Object], list[str]]:
        """One for each shape, in no scene yet; and notes. A path that is filled is closed."""
        made = []
        for figure in self.picture.figures:
            made.append(new_object(figure.name, "CURVE"))
            for spans, closed in (own.mapped(figure.place.matrix) for own in figure.subpaths):
                closed |= bool(figure.fill) and len(spans) > 1
                if closed and not np.allclose(
                    spans[-1, 3], spans[0, 0], 0, 1e-9 * np.abs(spans).max()
                ):
                    spans = np.concatenate([spans, np.linspace(spans[-1, 3], spans[0, 0], 4)[None]])
                points = np.concatenate([scale * spans, np.zeros((len(spans), 4, 1))], axis=2)
                add_bezier(curve_of(made[-1]), BezierCurve.of_segments(points, closed))
        clips = (
            ["Clips are not applied to lines"]
            if any(own.place.clips for own in self.picture.figures)
            else []
        )
        return made, self._unread(("dashed line", "pattern", "filter")) + clips

    def _unread(self, harmless: tuple[str, ...]) -> list[str]:
        kinds = [
            counted(n, kind)
            for kind, n in self.picture.unread.items()
            if n and kind not in harmless
        ]
        return [f"Not read: {', '.join(kinds)}"] if kinds else []


def _colour(mesh: bpy.types.Mesh, by_region: Floats) -> None:
    regions = read_attribute(mesh, "face").repeat(read_indices(mesh.polygons, "loop_total"))
    linear = np.where(by_region < 0.04045, by_region / 12.92, ((by_region + 0.055) / 1.055) ** 2.4)
    paint(mesh, np.column_stack([linear, np.ones(len(linear))])[regions], glow=0.0, domain="CORNER")
