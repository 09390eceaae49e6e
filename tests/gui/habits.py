"""What a Blender user expects of any object and any operator."""

import bpy
import gallery
import interface as ui
import numpy as np
import scenes
from shapes import cube
from stage import FOLDER, SQUARE, curve, select, shot, window_is_busy


def assert_centre(name, place):
    centre = scenes.vertices(bpy.data.objects[name]).mean(axis=0)
    assert np.allclose(centre, place, atol=1e-4), (centre, bpy.data.objects[name].location)


def transform(*keys, **first):
    yield from ui.press(keys[0], **first)
    for key in keys[1:]:
        yield from ui.press(key, **({"unicode": "3"} if key == "THREE" else {}))
    yield from ui.press("RET")


def invoke(name, **settings):
    with ui.in_viewport():
        getattr(scenes.tools, name)("INVOKE_DEFAULT", True, **settings)
    yield from ui.wait_until(lambda: not window_is_busy())
    yield 0.2


def redo(**settings):
    """As the redo panel does it."""
    with ui.in_viewport():
        for name, value in settings.items():
            setattr(bpy.context.active_operator.properties, name, value)
        assert bpy.ops.ed.undo_redo("EXEC_DEFAULT", True) == {"FINISHED"}
    yield 0.3


def rings():
    ui.clear()
    for z, size in enumerate((1, 0.5, 1)):
        curve(f"Ring {z}", SQUARE * size, True, (0, 0, z - 1))
    yield from select("Ring 0", "Ring 1", "Ring 2")


def moving_results():
    yield from rings()
    yield from ui.click("loft")
    place = tuple(ui.pointer)
    yield from transform("G", "X", "THREE")
    assert_centre("Loft", (3, 0, 0))
    yield from transform("D", "Y", "THREE", shift=True)
    assert_centre("Loft.001", (3, 3, 0))
    yield from ui.press("A")
    yield from transform("G", "Z", "THREE")
    assert_centre("Loft", (3, 0, 3))
    yield from redo(value=(0, 0, 1))
    assert_centre("Loft", (3, 0, 1))
    yield from ui.press("Z", ctrl=True)
    assert_centre("Loft.001", (3, 3, 0))

    yield from select("Ring 0", "Ring 1", "Ring 2")  # The active one now shows two recipes.
    yield from ui.press("LEFTMOUSE", place)
    assert "Loft.002" in bpy.data.objects, "The button must stay put"


def editing_in_two_panels():
    yield from rings()
    yield from invoke("loft")
    recipe = bpy.context.object.split_tweak
    with ui.in_viewport():
        recipe.settings.levels, recipe.sections[1].sharp = 1, True
        bpy.ops.ed.undo_push(message="Levels")
    yield from redo(flip_normals=True)
    recipe = bpy.context.object.split_tweak
    assert (recipe.settings.levels, recipe.sections[1].sharp) == (1, True)
    assert recipe.settings.flip_normals

    yield from select("Ring 0", "Ring 1", "Ring 2")
    yield from invoke("loft")
    assert not bpy.context.object.split_tweak.settings.flip_normals
    with ui.in_viewport():
        bpy.data.objects["Loft"].split_tweak.settings.levels = 2
    yield from redo(levels=4)
    levels = [bpy.data.objects[name].split_tweak.settings.levels for name in ("Loft", "Loft.001")]
    assert levels == [2, 4]


def _two_cubes():
    return [scenes.mesh(*cube(1)), scenes.mesh(*cube(2))]


def _keyed_cube():
    box = scenes.mesh(*cube())
    for frame, x in ((1, 0), (5, 1), (9, 0), (13, 2)):
        box.location.x = x
        box.keyframe_insert("location", frame=frame)
    return [box]


def _moving_loft():
    sections = scenes.stacked_squares()
    scenes.key_linearly(sections[1], "location", {1: 1, 5: 2}, index=2)
    return [scenes.run("loft", *sections, levels=1)]


def _open_pipe():
    rings = [*SQUARE, *(SQUARE + np.array([0, 0, 2]))]
    return [scenes.mesh(rings, edges=[(f + n, f + (n + 1) % 4) for f in (0, 4) for n in range(4)])]


def _dense_curve():
    return [scenes.curve(gallery.ZIGZAG)]


JOBS = {operator: (sources, settings) for operator, sources, settings in gallery.RECIPES.values()}
JOBS |= {
    "add_preset": (list, {}),
    "bake_animation": (_moving_loft, {"frame_end": 5}),
    "bridge": (_open_pipe, {}),
    "heat_map": (_two_cubes, {}),
    "measure": (_two_cubes, {}),
    "align": (_two_cubes, {}),
    "select_beyond": (_two_cubes, {"edit": False}),
    "move_along": (lambda: [scenes.mesh(*cube()), *_dense_curve()], {"frame_end": 5}),
    "relief_image": (lambda: [gallery.add("relief")], {"pixels": 16}),
    "simplify": (_two_cubes, {"tolerance": 0.1}),
    "simplify_curve": (_dense_curve, {}),
    "smooth_keys": (_keyed_cube, {}),
}
# Their one argument is the button that was pressed, or they have a file browser.
BUTTONS = {"import_points", "import_svg", "frame_witnesses", "mark_points", "select_finding"}


def every_redo_panel():
    for name in dir(scenes.tools):
        own = getattr(scenes.tools, name).get_rna_type().properties
        assert name in {*JOBS, *BUTTONS} or all(p.is_hidden for p in own[1:]), name
    for name, (sources, settings) in JOBS.items():
        ui.clear()
        with ui.in_viewport():
            scenes.select(*sources())
            if name == "bridge":
                bpy.ops.object.mode_set(mode="EDIT")
                bpy.ops.mesh.select_all(action="SELECT")
            bpy.ops.ed.undo_push()
        yield from invoke(name, **settings)
        with ui.in_viewport():
            assert bpy.context.active_operator.bl_idname == f"SPLIT_TWEAK_OT_{name}"
        assert ui.region("HUD").width > 1, name
        objects = bpy.data.objects.keys()
        yield from redo()
        assert bpy.data.objects.keys() == objects, name
        if name == "bridge":
            yield from ui.press("TAB")


def a_signed_heat_map_and_its_undoing():
    ui.clear()
    shading = ui.viewport().spaces.active.shading
    yield 0.3
    shading.color_type = "RANDOM"
    yield from select(*(obj.name for obj in _two_cubes()))
    yield from invoke("heat_map")
    yield from redo(signed=True)
    assert bpy.context.scene.split_tweak_heat.low < 0
    for keys, mode in (({}, "RANDOM"), ({"shift": True}, "VERTEX")):
        yield from ui.press("Z", ctrl=True, **keys)
        assert shading.color_type == mode
    yield from ui.press("DEL")
    assert shading.color_type == "RANDOM"
    assert not any(obj.hide_render for obj in bpy.context.scene.objects)
    shading.color_type = "MATERIAL"


def closing_a_dialog():
    ui.clear()
    yield from select(scenes.mesh(*cube()).name)
    with ui.in_viewport():
        scenes.tools.simplify("INVOKE_DEFAULT", True)
    yield from ui.press("ESC")
    assert len(bpy.data.objects) == 1


def notices_and_menus():
    yield from rings()
    yield from invoke("loft")
    bpy.data.objects["Loft"].data.vertices[0].co.x += 0.3
    yield from select("Ring 0", "Ring 1", "Ring 2")
    properties = next(area for area in ui.window().screen.areas if area.type == "PROPERTIES")
    properties.spaces.active.context = "MODIFIER"
    ui.viewport().spaces.active.region_3d.view_rotation = (0.8, 0.6, 0, 0)
    yield from shot("notice", 7, crop=(0.04, 0.75, 0.25, 0.93))
    yield from ui.screenshot(FOLDER / "modifier_tab.png", area=properties)
    with ui.in_viewport():
        bpy.ops.wm.call_menu(name="SPLIT_TWEAK_MT_context")
    yield from shot("right_click")
    yield from ui.press("ESC")


PARTS = (
    moving_results,
    editing_in_two_panels,
    every_redo_panel,
    a_signed_heat_map_and_its_undoing,
    closing_a_dialog,
    notices_and_menus,
)
