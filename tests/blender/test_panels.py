"""A misspelt name in a layout is text, which mypy cannot see."""

import bpy
import gallery
import pytest
from panels import drawn
from scenes import MODULE, SQUARE, curve, editing, mesh, run, select, stacked_squares, tools
from shapes import cube

# Kept by the tool for itself.
NOT_SHOWN = {"name", "rna_type", "up", "group", "first_point", "along", "across", "troupe"}


def everything_drawn():
    ours = [
        name for name in dir(bpy.types) if name.startswith(("SPLIT_TWEAK_PT", "SPLIT_TWEAK_MT"))
    ]
    return {shown for name in ours for shown in drawn(name)}


@pytest.mark.parametrize("tool", gallery.RECIPES)
def test_every_setting_can_be_reached(tool):
    gallery.add(tool)
    result = next(obj for obj in bpy.data.objects if obj.split_tweak.tool == tool)
    select(result)
    result.split_tweak.live = False
    settings, seen = result.split_tweak.settings, everything_drawn()
    for prop in settings.bl_rna.properties:
        values = {"BOOLEAN": [True, False], "ENUM": prop.type == "ENUM" and prop.enum_items.keys()}
        values["INT"] = [3, 0] if prop.identifier == "segments_across" else []
        for value in values.get(prop.type, ()):
            setattr(settings, prop.identifier, value)
            seen.update(drawn("SPLIT_TWEAK_PT_recipe"))
    assert set(settings.bl_rna.properties.keys()) - seen <= NOT_SHOWN


def test_every_switch_of_the_overlays_can_be_reached():
    gallery.add("fill")
    scene = bpy.context.scene
    groups = scene.split_tweak_study, scene.split_tweak_fill, scene.split_tweak_inspect
    wanted = [(g, p) for g in groups for p in g.bl_rna.properties if p.description]
    for group, prop in wanted:
        if prop.type == "BOOLEAN":
            setattr(group, prop.identifier, True)
    assert {prop.identifier for _, prop in wanted} - everything_drawn() <= NOT_SHOWN


@pytest.mark.parametrize(("closed", "is_offered"), [(True, True), (False, False)])
def test_caps_is_offered_only_where_there_are_ends_to_close(closed, is_offered):
    run("loft", *(curve(SQUARE, closed, location=(0, 0, z)) for z in range(2)))
    assert ("caps" in drawn("SPLIT_TWEAK_PT_recipe")) == is_offered


@pytest.mark.parametrize("panel", ["SPLIT_TWEAK_PT_recipe", "SPLIT_TWEAK_PT_recipe_as_modifier"])
def test_the_recipe_is_shown_while_a_source_is_edited(panel):
    with editing(gallery.add("loft").split_tweak.sources[0].object):
        assert {"Loft", "levels", "rebuild"} <= set(drawn(panel))


def test_the_right_click_menu_has_the_fitting_tools_first():
    select(*stacked_squares())
    assert drawn("SPLIT_TWEAK_MT_context")[0] == "loft"
    select(mesh(*cube()))
    shown = drawn("SPLIT_TWEAK_MT_context")
    assert "subdivide_mesh" in shown
    assert not {"smooth_curve", "measure"} & set(shown)


def test_a_panel_can_be_switched_off():
    preferences = bpy.context.preferences.addons[MODULE].preferences
    assert drawn("SPLIT_TWEAK_PT_relief")
    preferences.show_relief = False
    shown, preferences.show_relief = drawn("SPLIT_TWEAK_PT_relief"), True
    assert not shown


def test_an_automatic_tolerance_is_not_shown_as_a_length():
    settings = bpy.context.scene.split_tweak
    assert settings.automatic
    assert "tolerance" not in drawn("SPLIT_TWEAK_PT_distance")
    settings.automatic = False
    assert settings.tolerance > 0
    assert "tolerance" in drawn("SPLIT_TWEAK_PT_distance")


def test_a_tool_with_settings_has_presets():
    for operator, _, _ in gallery.RECIPES.values():
        assert "PRESET" in getattr(tools, operator).bl_options, operator
