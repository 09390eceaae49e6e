"""File > Import > Curves from Points: airfoils and tables of offsets."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context, typed
from ...bridge.objects import curve_of, link, new_object, select_only
from ...bridge.units import counted
from ...kit.feature import Feature
from ...kit.operators import Action, Outcome
from ...kit.settings import corner_angle_setting

if TYPE_CHECKING:
    from ....core.curves.bezier import BezierCurve


_MOST_BYTES = 50_000_000


class SPLIT_TWEAK_OT_import_points(Action, bpy.types.Operator):
    """Make curves from airfoil .dat files, or from tables of points"""

    bl_idname, bl_label = "split_tweak.import_points", "Import Curves from Points"
    filepath: str = props.text("File", "The one to read", subtype="FILE_PATH", hidden=True)
    directory: str = props.text("Folder", "That of several files", subtype="DIR_PATH", hidden=True)
    files: props.Entries[bpy.types.OperatorFileListElement] = props.entries(
        bpy.types.OperatorFileListElement, hidden=True
    )
    filter_glob: str = props.text(
        "Filter", "The files that the browser shows", "*.dat;*.csv;*.tsv;*.txt", hidden=True
    )
    scale: float = props.number("Scale", "For an airfoil, its chord", 1, min=1e-9, soft_min=0.001)
    smooth: bool = props.switch(
        "Smooth", "Bézier curves through the points. When off, poly curves", True
    )
    corner_angle: float = corner_angle_setting(
        "Corner Angle", "A table's curve stays sharp where it turns by this much", 50
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        typed(context).window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> None:
        from ....core.curves.smoothing import Polygon
        from ...bridge.splines import add_bezier, add_poly

        paths = [_path(self.directory) / own.name for own in self.files if own.name] or [
            _path(self.filepath)
        ]
        read_files = [(path, self._splines(path, context.scene)) for path in paths]
        made = []
        for path, splines in read_files:
            made.append(new_object(path.stem, "CURVE"))
            for spline in splines:
                if self.smooth and spline.spans:
                    add_bezier(curve_of(made[-1]), spline)
                else:
                    add_poly(curve_of(made[-1]), Polygon(spline.knots, spline.closed))
            made[-1].location = context.scene.cursor.location
            link(context, made[-1])
        select_only(context, *made)

    def _splines(self, path: Path, scene: bpy.types.Scene) -> list[BezierCurve]:
        import numpy as np

        from ....core.curves.airfoils import airfoil_of
        from ....core.curves.tables import decoded, rows_of, spline_through, table_of

        scale, notes = self.scale, []
        try:
            if path.stat().st_size > _MOST_BYTES:
                raise InputError(f"It is over the limit of {_MOST_BYTES // 10**6} MB")
            text = decoded(path.read_bytes())
            if path.suffix.lower() == ".dat":
                foil = airfoil_of(text)
                splines = [foil.spline]
                notes += (
                    [f"its trailing edge, {foil.closed_gap:.3g} thick, is now sharp"]
                    if foil.closed_gap
                    else []
                )
            else:
                table = table_of(rows_of(text))
                splines = [spline_through(own, self.corner_angle) for own in table.curves]
                if table.metres:
                    scale *= table.metres / scene.unit_settings.scale_length
                    notes.append("in the unit of its header")
        except OSError as error:
            raise InputError(f"'{path}' cannot be read: {error.strerror}") from error
        except InputError as error:
            raise InputError(f"'{path.name}': {error}") from error
        sizes = (
            counted(len(splines), "curve"),
            counted(sum(len(own.knots) for own in splines), "point"),
        )
        self.inform(f"'{path.name}': " + ", ".join([*sizes, *notes]))
        return [spline.transformed(np.diag([scale, scale, scale, 1.0])) for spline in splines]


def _path(text: str) -> Path:
    return Path(bpy.path.abspath(text))


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_import_points,))
