"""The groups as they ship, and what only a real modifier can do."""

from collections import Counter
from itertools import combinations
from pathlib import Path

import bpy
import numpy as np
import pytest
from noding import evaluated, from_sources, stored_scene, values
from scenes import (
    SQUARE,
    added,
    addon,
    addon_disabled,
    at,
    curve,
    editing,
    key_linearly,
    run,
    stacked_squares,
    vertices,
)

from split_tweak.core import refine

NAMES = ["Smooth Curve", "Loft", "Deviation"]


def listing(tree):
    """All that decides what it computes, with its subgroups in their places."""

    def plain(value):
        if isinstance(value, bpy.types.NodeTree):
            return listing(value)
        if isinstance(value, bpy.types.ID):
            return value.name.partition(".")[0]
        return value if isinstance(value, str | int | float | None) else repr(value[:])

    def settings(owner, names):
        return [plain(getattr(owner, name, None)) for name in names]

    options = ["bl_idname", "label", "operation", "data_type", "domain", "mode", "node_tree"]
    limits = ["name", "identifier", "description", "default_value", "min_value", "max_value"]
    nodes = {
        node.name: settings(node, options)
        + [settings(own, ["default_value"]) for own in node.inputs]
        for node in tree.nodes
    }
    links = sorted(
        (own.from_node.name, own.from_socket.identifier, own.to_node.name, own.to_socket.identifier)
        for own in tree.links
    )
    return nodes, links, [settings(item, limits) for item in tree.interface.items_tree]


def test_the_assets_are_what_the_code_builds():
    shipped = {name: addon("nodes.library").group(name) for name in NAMES}
    for name, built in addon("nodes.building").build().items():
        if bpy.app.version < (4, 3):
            assert listing(built) == listing(shipped[name]), "Run `make assets`"
        else:  # Blender adds nodes of its own to an older file, so only the outside is compared.
            assert Counter(map(str, listing(built)[2])) == Counter(
                map(str, listing(shipped[name])[2])
            )


def test_the_trees_can_be_read():
    for name in NAMES:
        inputs = addon("nodes.library").group(name).interface.items_tree
        assert all(own.description for own in inputs if getattr(own, "in_out", "") == "INPUT")
    bpy.data.batch_remove(bpy.data.node_groups[:])
    addon("nodes.building").build()
    for tree in bpy.data.node_groups:
        nodes = [own for own in tree.nodes if own.type not in ("FRAME", "GROUP_OUTPUT")]
        assert tree.description and all(own.parent.label for own in nodes), tree.name
        places = [own.location + own.parent.location for own in nodes]
        assert all((a - b).length > 30 for a, b in combinations(places, 2))
        assert all(link.is_valid for link in tree.links)


def test_the_library_comes_and_goes_with_the_extension():
    libraries = bpy.context.preferences.filepaths.asset_libraries
    folder = Path(libraries["Split&Tweak"].path)
    with bpy.data.libraries.load(str(folder / "split_tweak.blend"), assets_only=True) as (found, _):
        assert sorted(found.node_groups) == sorted(NAMES)
    with addon_disabled():
        assert not [own for own in libraries if "Tweak" in own.name]
    assert sum("Tweak" in own.name for own in libraries) == 1


def test_a_group_is_appended_once_and_for_good():
    for own in stacked_squares():
        run("add_modifier", own, kind="SMOOTH_CURVE")
    assert [own.name for own in bpy.data.node_groups if own.name[0] != "."] == ["Smooth Curve"]
    assert not bpy.data.libraries and not any(own.library for own in bpy.data.node_groups)


def test_it_follows_edit_mode_hooks_and_keys_also_when_linked(tmp_path):
    source, handle = curve(SQUARE), added("Handle", None)
    smooth = from_sources("Smooth Curve", source, As_Edges=True)
    with addon_disabled():
        with editing(source):
            source.data.splines[0].points[0].co.z = 2
            assert vertices(smooth)[0] == pytest.approx((1, 1, 2))
        hook = source.modifiers.new("Hook", "HOOK")
        hook.object, hook.use_apply_on_spline = handle, True
        hook.vertex_indices_set([3])
    key_linearly(handle, "location", {1: 0, 11: 4}, index=2)
    key_linearly(source, "location", {1: 0, 11: 2}, index=0)
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "asset.blend"))
    bpy.ops.wm.read_homefile(use_empty=True)
    with addon_disabled():
        with bpy.data.libraries.load(str(tmp_path / "asset.blend"), link=True) as (_, wanted):
            wanted.objects = ["Smooth Curve"]
        bpy.context.scene.collection.objects.link(linked := wanted.objects[0])
        moved = np.add(SQUARE, [(1, 0, 2), (1, 0, 0), (1, 0, 0), (0, 0, 2)])
        assert at(linked, 6) == pytest.approx(refine(moved, 3), abs=1e-5)


def test_cycles_blurs_a_loft_that_deforms(tmp_path):
    rings, scene = stacked_squares(), bpy.context.scene
    key_linearly(rings[1], "location", {1: -2, 3: 2}, index=0)
    run("make_native", run("loft", *rings))
    scene.camera = added("Camera", bpy.data.cameras.new("Camera"), (0, -9, 0.5))
    scene.camera.rotation_euler.x = np.pi / 2
    scene.render.engine, scene.render.film_transparent = "CYCLES", True
    scene.render.resolution_x = scene.render.resolution_y = 48
    scene.cycles.samples, scene.cycles.use_denoising, scene.cycles.filter_width = 16, False, 0.01
    scene.render.filepath, scene.render.motion_blur_shutter = str(tmp_path / "frame.png"), 1
    scene.frame_set(2)
    smeared = []
    with addon_disabled():
        for scene.render.use_motion_blur in (False, True):
            bpy.ops.render.render(write_still=True)
            alpha = np.array(bpy.data.images.load(scene.render.filepath).pixels)[3::4]
            smeared.append(np.count_nonzero((alpha > 0.1) & (alpha < 0.9)))
    assert smeared[1] > smeared[0] + 50


def test_a_stored_file_evaluates_as_it_did():
    """Blender 4.2 saved it from `stored_scene`, with what each object gave then."""
    with addon_disabled():
        bpy.ops.wm.open_mainfile(filepath=str(Path(__file__).parents[2] / "data/modifiers_1.blend"))
        kept = {obj.name: np.array(obj["gave"]) for obj in bpy.data.objects if "gave" in obj}
        assert len(kept) == 4
        for name, gave in kept.items():
            obj = bpy.data.objects[name]
            assert values(evaluated(obj), obj["of"]).ravel() == pytest.approx(gave, abs=1e-5)
    bpy.ops.wm.read_homefile(use_empty=True)
    for obj in stored_scene():
        assert np.array(obj["gave"]) == pytest.approx(kept[obj.name], abs=1e-5)
