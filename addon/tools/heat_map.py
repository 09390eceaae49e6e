"""Heat Map: a copy of each selected object, coloured by its distance from the active one."""

from typing import Any

import bpy
import numpy as np
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    FloatProperty,
    PointerProperty,
    StringProperty,
)
from mathutils import Matrix, Quaternion, Vector

from ...core.arrays import Floats
from ...core.distance.hausdorff import hausdorff_steps
from ...core.distance.heat import HeatMap, heat_map_steps, histogram
from ...core.distance.space import shapes_in_one_space
from ...core.meshes.check import faults_of
from ...core.progress import Budget, Steps, stage
from ..bridge import colours, legend
from ..bridge.arrays import write_attribute
from ..bridge.meshes import write_elements
from ..bridge.objects import discard, link, new_object, select_only, set_hidden
from ..bridge.solids import Solid, read_solids
from ..bridge.units import length_text
from .feature import Button, Feature
from .layouts import draw_wrapped
from .measure import chosen_pairs, lacks_pair
from .operators import Action, LongAction

ATTRIBUTE = "distance"


class HeatMapHidden(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)
    rendered: BoolProperty()


class HeatMapPart(bpy.types.PropertyGroup):
    object: PointerProperty(type=bpy.types.Object)


class SceneHeatMap(bpy.types.PropertyGroup):
    """What the scene's heat map shows, and how to take it away again."""

    low: FloatProperty()
    high: FloatProperty()
    reference: StringProperty()
    warning: StringProperty()
    made: CollectionProperty(type=HeatMapPart)
    hidden: CollectionProperty(type=HeatMapHidden)


def heat_steps(solid: Solid, reference: Solid, signed: bool) -> Steps[HeatMap]:
    shapes = shapes_in_one_space(solid, reference)
    found = yield from stage(hausdorff_steps(*shapes, None, None, Budget()), 0.0, 0.4)
    return (
        yield from stage(heat_map_steps(solid, reference, found.a_to_b.point, signed), 0.4, 1.0)
    )


def add_heat_maps(
    context: Any, maps: dict[str, HeatMap], signed: bool
) -> tuple[list[Any], list[Any]]:
    """The coloured copies on one scale, and their legends."""
    stored = context.scene.split_tweak_heat
    low, high = (
        min(m.values.min() for m in maps.values()),
        max(m.values.max() for m in maps.values()),
    )
    low = 0.0 if abs(low) < 1e-4 * high else low
    stored.low, stored.high = low, high
    copies = []
    for name, heat in maps.items():
        copy = new_object(f"{name} Heat Map", "MESH")
        copy.location = heat.vertices.mean(axis=0)
        write_elements(copy.data, heat.vertices - np.array(copy.location), heat.triangles)
        copy.data.shade_flat()
        write_attribute(copy.data, ATTRIBUTE, heat.values)
        colours.paint(copy.data, colours.ramp(heat.values, low, high, signed), glow=0.5)
        copies.append(copy)

    key = new_object("Heat Map Legend", "MESH")
    legend.write_legend(key.data, low, high, signed, histogram(list(maps.values())), context.scene)
    key.show_in_front = True
    key.visible_shadow = key.visible_diffuse = key.visible_glossy = False
    legends = [key, _in_camera_frame(key, context.scene)] if context.scene.camera else [key]
    _stand_beside(key, np.concatenate([heat.vertices for heat in maps.values()]), context)
    for obj in copies + legends:
        link(context, obj)
        stored.made.add().object = obj
    if context.scene.camera:
        key.hide_render = legends[1].hide_viewport = True
    return copies, legends


def _stand_beside(key: Any, points: Floats, context: Any) -> None:
    """To the right of the model, as the viewport sees it."""
    areas = context.screen.areas if context.screen else ()
    views = [area.spaces.active.region_3d for area in areas if area.type == "VIEW_3D"]
    view = context.region_data or (views[0] if views else None)
    turn = view.view_rotation if view else Quaternion((1, 0, 0), np.pi / 2)
    seen = points @ np.array(turn.to_matrix())
    low, high = seen.min(axis=0), seen.max(axis=0)
    size = 0.8 * float((high - low)[:2].max()) or 1.0
    corner = high[0] + size / 8, (low[1] + high[1] - size) / 2, (low[2] + high[2]) / 2
    key.matrix_world = Matrix.LocRotScale(turn @ Vector(corner), turn, [size] * 3)


def _in_camera_frame(key: Any, scene: Any) -> Any:
    """A second legend for renders, at the right edge of the picture."""
    copy, camera = key.copy(), scene.camera
    copy.name, copy.parent = "Heat Map Legend (Render)", camera
    if camera.type == "CAMERA":
        frame, depth = np.array(camera.data.view_frame(scene=scene)), 2 * camera.data.clip_start
        frame *= 1 if camera.data.type == "ORTHO" else depth / -frame[0, 2]
        (left, bottom, _), (right, top, _) = frame.min(axis=0), frame.max(axis=0)
        size = min(0.7 * (top - bottom), 0.4 * (right - left))
        copy.location = right - size * (legend.WIDTH + 0.04), (bottom + top - size) / 2, -depth
        copy.scale = size, size, min(size, depth)
        copy.matrix_parent_inverse = Matrix.Diagonal(
            camera.matrix_world.to_scale().to_4d()
        ).inverted_safe()
    return copy


def _remove(scene: Any) -> None:
    stored = scene.split_tweak_heat
    for obj in [entry.object for entry in stored.made if entry.object]:
        discard(obj)
    for entry in stored.hidden:
        if entry.object:
            set_hidden(entry.object, False)
            entry.object.hide_render = not entry.rendered
    scene.property_unset("split_tweak_heat")


class SPLIT_TWEAK_OT_heat_map(LongAction, bpy.types.Operator):
    """Color a copy of the selected objects by their distance from the active one"""

    bl_idname, bl_label = "split_tweak.heat_map", "Heat Map"
    signed: BoolProperty(
        name="Signed", description="Count distances behind the active object's faces as negative"
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        if context.scene.split_tweak_heat.made:
            return "Remove the present heat map first"
        return lacks_pair(context)

    def steps(self, context: Any) -> Steps[None]:
        pairs = chosen_pairs(context)
        objects = [*(a for a, _ in pairs), pairs[0][1]]
        *solids, reference = read_solids(objects, context.evaluated_depsgraph_get())
        maps = {}
        for number, solid in enumerate(solids):
            steps = heat_steps(solid, reference, self.signed)
            share = number / len(solids), (number + 1) / len(solids)
            maps[objects[number].name] = yield from stage(steps, *share)

        copies, _ = add_heat_maps(context, maps, self.signed)
        stored = context.scene.split_tweak_heat
        stored.reference = objects[-1].name
        select_only(context, *copies)
        for obj in objects:  # They would poke through the copies.
            entry = stored.hidden.add()
            entry.object, entry.rendered = obj, not obj.hide_render
            set_hidden(obj, True)
        colours.show_in_viewports()
        if self.signed and (faults := faults_of(*reference)):
            stored.warning = f"Signs may be wrong, as '{stored.reference}' has {faults}"
            self.warn(stored.warning)
        self.report({"INFO"}, f"Distance from '{stored.reference}': {range_text(context.scene)}")


class SPLIT_TWEAK_OT_remove_heat_map(Action, bpy.types.Operator):
    """Delete the heat map and its legend, and show the measured objects again"""

    bl_idname, bl_label = "split_tweak.remove_heat_map", "Remove Heat Map"

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if context.scene.split_tweak_heat.made else "The scene has no heat map"

    def run(self, context: Any) -> None:
        shown = [entry.object for entry in context.scene.split_tweak_heat.hidden]
        _remove(context.scene)
        if present := [obj for obj in shown if obj and obj.name in context.view_layer.objects]:
            select_only(context, *present)


def range_text(scene: Any) -> str:
    stored = scene.split_tweak_heat
    return f"{length_text(stored.low, scene, 3)} to {length_text(stored.high, scene, 3)}"


def _draw(layout: Any, context: Any) -> None:
    if context.scene.split_tweak_heat.made:
        box = layout.box().column(align=True)
        box.label(
            text=f"Heat map, from {context.scene.split_tweak_heat.reference}", translate=False
        )
        box.label(text=range_text(context.scene))
        draw_wrapped(box, context, context.scene.split_tweak_heat.warning, "ERROR")
        box.operator("split_tweak.remove_heat_map", icon="X")


FEATURE = Feature(
    classes=(
        HeatMapHidden,
        HeatMapPart,
        SceneHeatMap,
        SPLIT_TWEAK_OT_heat_map,
        SPLIT_TWEAK_OT_remove_heat_map,
    ),
    buttons=(Button("distance", SPLIT_TWEAK_OT_heat_map, "COLOR"),),
    panel_body=("distance", _draw),
    attachments=((bpy.types.Scene, "split_tweak_heat", SceneHeatMap),),
)
