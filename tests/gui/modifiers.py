"""The modifiers in the real interface: the sidebar, Blender's own menu and the node editor."""

import bpy
import interface as ui
import numpy as np
import scenes
from habits import rings, transform
from stage import FOLDER, SQUARE, curve, select, shot


def _area(kind):
    return next(area for area in ui.window().screen.areas if area.type == kind)


def a_loft_made_native():
    yield from rings()
    yield from ui.click("loft")
    before = scenes.vertices(bpy.data.objects["Loft"])
    yield from ui.unfold("modifiers")
    yield from ui.click("make_native")
    assert np.allclose(scenes.vertices(bpy.data.objects["Loft"]), before, atol=1e-5)
    yield from ui.press("Z", ctrl=True)
    assert bpy.data.objects["Loft"].split_tweak.tool and not bpy.data.objects["Loft"].modifiers
    yield from ui.press("Z", ctrl=True, shift=True)
    yield from select("Ring 2")
    yield from transform("G", "Z", "THREE")
    assert abs(scenes.vertices(bpy.data.objects["Loft"])[:, 2].max() - 4) < 1e-5
    yield from select("Loft")
    _area("PROPERTIES").spaces.active.context = "MODIFIER"
    yield from ui.screenshot(FOLDER / "native_loft.png", area=_area("PROPERTIES"))


def a_deviation_in_edit_mode():
    ui.clear()
    with ui.in_viewport():
        bpy.ops.mesh.primitive_uv_sphere_add(segments=128, ring_count=64)
        bpy.ops.mesh.primitive_ico_sphere_add(subdivisions=4)
    yield from select("Icosphere", "Sphere")
    yield from ui.unfold("modifiers")
    yield from ui.click("add_modifier(kind='DEVIATION'")
    bpy.data.objects["Sphere"].hide_set(True)
    for vertex in bpy.data.objects["Icosphere"].data.vertices:
        vertex.co *= 1 + 0.04 * max(vertex.co.z, 0) ** 2
    yield from select("Icosphere")
    yield from ui.press("TAB")
    with ui.in_viewport():
        bpy.ops.mesh.select_all(action="DESELECT")
    yield from shot("deviation", 4)
    yield from ui.press("TAB")
    yield from ui.unfold(None)
    ui.viewport().spaces.active.shading.color_type = "MATERIAL"


def the_asset_and_its_nodes():
    ui.clear()
    yield from select(curve("Square", SQUARE, True).name)
    with ui.in_viewport():
        bpy.ops.wm.call_menu(name="OBJECT_MT_modifier_add")  # Which reads the libraries.
    yield 3.0
    yield from ui.press("ESC")
    with ui.in_viewport():
        bpy.ops.wm.call_menu(name="OBJECT_MT_modifier_add")
    yield from shot("add_modifier_menu")
    yield from ui.press("ESC")
    with ui.in_viewport():
        bpy.ops.object.modifier_add_node_group(
            asset_library_type="CUSTOM",
            asset_library_identifier="Split&Tweak",
            relative_asset_identifier="split_tweak.blend/NodeTree/Smooth Curve",
        )
    assert not bpy.context.object.modifiers[0].node_group.library
    area = ui.viewport()
    area.ui_type = "GeometryNodeTree"
    yield 0.5
    space, region = area.spaces.active, next(own for own in area.regions if own.type == "WINDOW")
    space.show_region_ui = False
    space.path.append(tree := bpy.data.node_groups[".Split and Tweak"])
    for node in tree.nodes:
        node.select = node.label.startswith(("Split:", "Tweak:"))
    yield 0.5
    with bpy.context.temp_override(window=ui.window(), area=area, region=region):
        bpy.ops.node.view_selected()
        for _ in range(4):
            bpy.ops.view2d.zoom_in()
    yield from ui.screenshot(FOLDER / "nodes.png", area=area, crop=(0.02, 0.98, 0.3, 0.68))
    area.ui_type = "VIEW_3D"
    yield 0.5


PARTS = [a_loft_made_native, a_deviation_in_edit_mode, the_asset_and_its_nodes]
