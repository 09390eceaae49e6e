"""File > Import > SVG as Painted."""

from __future__ import annotations

from pathlib import Path

import bpy

from ...bridge import props
from ...bridge.context import Context, typed
from ...bridge.objects import link, select_only
from ...kit.feature import Feature
from ...kit.operators import Action, Outcome
from .settings import FillSettings


class SPLIT_TWEAK_OT_import_svg(Action, bpy.types.Operator):
    """Make a mesh of what a browser paints for an SVG drawing, at its true size"""

    bl_idname, bl_label = "split_tweak.import_svg", "Import SVG"
    filepath: str = props.text("File", "The one to read", subtype="FILE_PATH", hidden=True)
    filter_glob: str = props.text(
        "Filter", "The files that the browser shows", "*.svg;*.svgz", hidden=True
    )
    keep: str = props.choice(
        "Make",
        "What to make of the drawing",
        (
            (
                "PAINTED",
                "Painted Faces",
                "A mesh of what is painted. A drawing of lines alone gives curves",
            ),
            (
                "CURVES",
                "Curves",
                "The outline of every shape that is shown, for Fill or any other tool",
            ),
        ),
    )
    strokes: bool = props.switch("Strokes", "Also make faces of the lines, at their widths")
    thickness: float = props.length("Thickness", "Make a slab of it", step=1)
    merge: bool = props.switch("Merge Colors", "Join adjacent faces of different colors too")
    triangles: bool = props.switch("Triangles", "Make triangles in place of n-gons")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        typed(context).window_manager.fileselect_add(self)
        return {"RUNNING_MODAL"}

    def run(self, context: Context) -> None:
        from ...bridge.colours import show_in_viewports
        from .drawings import SvgFile

        drawing = SvgFile.at(Path(bpy.path.abspath(self.filepath)))
        scale = 1 / context.scene.unit_settings.scale_length
        if self.keep == "PAINTED" and (drawing.has_fills or self.strokes):
            settings = FillSettings(
                thickness=self.thickness, merge=self.merge, triangles=self.triangles
            )
            obj, _, notes = drawing.painted_object(settings, self.strokes, scale)
            made = [obj]
            show_in_viewports()
        else:
            made, notes = drawing.curve_objects(scale)
        for obj in made:
            obj.location = context.scene.cursor.location
            link(context, obj)
        select_only(context, *made)
        for note in notes:
            self.warn(note)


FEATURE = Feature(classes=(SPLIT_TWEAK_OT_import_svg,))
