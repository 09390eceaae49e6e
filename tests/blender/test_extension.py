import zipfile

import bpy
import pytest
from scenes import addon_disabled, assert_refused, tools


def test_the_zip_holds_the_product_alone(extension):
    top = {name.split("/")[0] for name in zipfile.ZipFile(extension).namelist()}
    assert top == {
        "__init__.py",
        "addon",
        "core",
        "wheels",
        "blender_manifest.toml",
        "README.md",
        "LICENSE",
    }


def test_every_operator_and_setting_has_a_tooltip():
    assert {"smooth_curve", "loft", "apply", "bake_animation", "measure"} <= set(dir(tools))
    for name in dir(tools):
        described = getattr(tools, name).get_rna_type()
        assert len(described.description) > 20, name
        assert all(p.description or p.type == "COLLECTION" for p in described.properties), name
        changes_only_the_view = name in ("frame_witnesses", "frame_place", "relief_views")
        assert (
            "UNDO" in getattr(tools, name).bl_options
            or changes_only_the_view
            or name in ("draw_relief", "pick_cells")
        )


@pytest.mark.parametrize("tool", ["smooth_curve", "loft", "apply", "bake_animation", "measure"])
def test_a_greyed_out_tool_says_why(tool):
    assert_refused("Select", tool)


def test_disabling_leaves_nothing_behind():
    with addon_disabled():
        assert not dir(tools)
        assert not [name for name in dir(bpy.types) if name.startswith("SPLIT_TWEAK")]
        for owner in (bpy.types.Object, bpy.types.Scene, bpy.types.Mesh, bpy.types.Curve):
            assert not [key for key in owner.bl_rna.properties.keys() if "split_tweak" in key]  # noqa: SIM118
        lists = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
        handlers = [handler for own in lists if isinstance(own, list) for handler in own]
        assert not [handler for handler in handlers if "split_tweak" in handler.__module__]
    assert "loft" in dir(tools)
