"""Bridge: joins the selected loops or regions of a mesh, in Edit Mode."""

from __future__ import annotations

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import active_object, mesh_of
from ...kit.feature import Button, Feature
from ...kit.operators import Action


class SPLIT_TWEAK_OT_bridge(Action, bpy.types.Operator):
    """Join the selected loops or regions of faces smoothly, continuing the faces beside them"""

    bl_idname, bl_label = "split_tweak.bridge", "Bridge Loops"
    needs_object_mode = False
    segments_across: int = props.integer(
        "Segments",
        "From the first loop to the last. By default the quads are about square",
        min=0,
        soft_max=64,
    )
    strength: float = props.number(
        "Strength",
        "How long it keeps the direction of the faces. 0 is straight",
        1,
        min=0,
        soft_max=3,
    )
    twist: int = props.integer("Twist", "Turn the last loop by so many vertices")

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return (
            None
            if context.mode == "EDIT_MESH"
            else "Select two or more loops of a mesh in Edit Mode"
        )

    def run(self, context: Context) -> None:
        from ....core.surfaces.bridging import bridge, chains_of
        from ...bridge.crossings import crossing_places
        from .edit_mesh import SelectedLoops

        edited = [obj for obj in context.objects_in_mode_unique_data if mesh_of(obj).total_edge_sel]
        if len(edited) > 1:
            raise InputError(
                f"'{edited[0].name}' and '{edited[1].name}' both have a selection: join them first"
            )
        obj = edited[0] if edited else active_object(context)
        try:
            selection = SelectedLoops(obj)
            bridges = [
                bridge(own, self.segments_across, self.strength, self.twist)
                for own in chains_of(selection.rims)
            ]
        except InputError as error:
            raise InputError(f"'{obj.name}': {error}") from error
        selection.replace_by(bridges)
        if any(len(crossing_places(own.points.reshape(-1, 3), own.quads)) for own in bridges):
            self.warn("The bridge passes through itself: try another strength or twist")
        if len(bridges) == 1:
            self.segments_across = len(bridges[0].points) - 1


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_bridge,), buttons=(Button(SPLIT_TWEAK_OT_bridge, "MOD_SKIN"),)
)
