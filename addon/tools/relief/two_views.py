"""Two Views: the paper's pair of the flat drawing and its surface."""

from __future__ import annotations

import bpy
from mathutils import Matrix, Quaternion, Vector

from ....core.errors import InputError
from ...bridge.context import Context, Viewport, viewports
from ...kit.feature import Button, Feature
from ...kit.operators import Action
from . import flat_view
from .pen import lacks_viewport
from .relief import Relief


class SPLIT_TWEAK_OT_relief_views(Action, bpy.types.Operator):
    """Split the viewport in two: the flat drawing on the left, and its surface on the right"""

    bl_idname, bl_label = "split_tweak.relief_views", "Two Views"
    bl_options = {"REGISTER"}

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return lacks_viewport(context)

    @classmethod
    def fitness(cls, context: Context) -> int:
        return super().fitness(context) and (3 if Relief().result(context.object) else 1)

    def run(self, context: Context) -> None:
        import numpy as np

        from ....core.geometry import transformed
        from ...bridge.arrays import world_matrix
        from .drawing import plane_matrix

        assert context.area
        surface, relief = Viewport.of(context.area), Relief().result(context.object)
        paper = _beside(surface, context)
        facing = Matrix(plane_matrix(relief).tolist()).to_quaternion() if relief else Quaternion()
        corners = np.array([(-2, -2, 0), (2, 2, 0)], float)
        if relief:
            corners = transformed(np.array(relief.object.bound_box), world_matrix(relief.object))
        for view, tilt in ((paper.view, 0.0), (surface.view, 0.9)):
            view.view_rotation = facing @ Quaternion((1, 0, 0), tilt)
            view.view_perspective = "PERSP" if tilt else "ORTHO"
            view.view_location = corners.mean(axis=0)
            view.view_distance = (1.7 + 1.5 * tilt) * np.ptp(corners, axis=0).max()
        _clear_the_sidebar(surface)
        space = paper.space
        space.shading.background_type, space.shading.background_color = "VIEWPORT", (0.8, 0.8, 0.78)
        space.overlay.show_ortho_grid = False
        space.show_object_viewport_mesh = space.show_region_ui = space.show_region_toolbar = False


def _beside(viewport: Viewport, context: Context) -> Viewport:
    """Split off, unless there is one already."""
    before = [own.area for own in viewports(context.screen)]
    for area in before:
        if area != viewport.area and area.y == viewport.area.y:
            return Viewport.of(area)
    bpy.ops.screen.area_split(direction="VERTICAL", factor=0.4)
    for new in viewports(context.screen):
        if new.area not in before:
            return new
    raise InputError("This viewport is too small to split")


def _clear_the_sidebar(viewport: Viewport) -> None:
    """The sidebar lies over the view, so pan to the middle of what it leaves free."""
    area, space, view = viewport
    hidden = next(region.width for region in area.regions if region.type == "UI")
    pixel = view.view_distance * 72 / space.lens / area.height  # A viewport's film is 72 mm.
    view.view_location += view.view_rotation @ Vector((hidden * pixel / 2, 0, 0))


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_relief_views,),
    buttons=(Button(SPLIT_TWEAK_OT_relief_views, "WINDOW"),),
    overlay=flat_view.overlay,
    on_change=flat_view.on_change,
)
