"""A misspelt name in a layout is text, which mypy cannot see."""

import bpy
import gallery
import pytest
from panels import drawn
from scenes import select

# Kept by the tool for itself.
NOT_SHOWN = {"name", "rna_type", "up", "group", "first_point"}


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
        values = {"BOOLEAN": [False, True], "ENUM": prop.type == "ENUM" and prop.enum_items.keys()}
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
