"""What the surface tools give at the first click."""

import bmesh
import bpy
import interface as ui
import numpy as np
import scenes
from habits import invoke
from mathutils import Matrix
from stage import SQUARE, curve, picture, select, shot


def a_loft_meets_drawn_sections():
    ui.clear()
    with ui.in_viewport():
        names = [scenes.circle(radius, (0, 0, z)).name for z, radius in enumerate((1, 0.5, 1))]
    yield from select(*names)
    yield from invoke("loft")
    radii = np.hypot(*scenes.vertices(bpy.context.object)[:, :2].T)
    assert np.allclose((radii.min(), radii.max()), (0.5, 1), atol=1e-3)


def a_roll_and_an_axis_that_suit():
    ui.clear()
    curve("Profile", SQUARE / 10, True)
    curve("Path", [(0, 0, 0), (3, 0, 2), (3, 3, 4)]).data.twist_mode = "Z_UP"
    yield from select("Profile", "Path")
    yield from invoke("sweep")
    assert bpy.context.object.split_tweak.settings.roll == "UPRIGHT"
    for axis, points in (
        ("Y", [(0, 0, 0), (3, 0.5, 0), (0, 1, 0)]),
        ("X", [(1, 1, 0), (2, 2, 0), (4, 0, 0)]),
    ):
        yield from select(curve("Outline", points).name)
        yield from invoke("revolve")
        assert bpy.context.object.split_tweak.settings.axis == axis


def a_flaw_is_marked_once_the_edit_pauses():
    ui.clear()
    curve("Bend", [(-2, 0, 0), (0, 0, 0), (0, 2, 0)])
    yield from select("Bend")
    yield from invoke("tube")
    recipe = bpy.context.object.split_tweak
    with ui.in_viewport():
        recipe.settings.radius = 0.9
    assert not recipe.warnings
    yield from ui.wait_until(lambda: recipe.warnings, 10)
    yield from shot("flaws", 8)


def _two_stubs(x):
    """Open pipe ends at a right angle, one a little wider."""
    made = bmesh.new()
    for radius, place, tilt in ((0.6, (x - 0.8, 0, -1.3), 0), (0.5, (x + 1.3, 0, 0.8), np.pi / 2)):
        matrix = Matrix.Translation(place) @ Matrix.Rotation(tilt, 4, "Y")
        bmesh.ops.create_cone(
            made, segments=20, radius1=radius, radius2=radius, depth=0.8, matrix=matrix
        )
    for vert in made.verts:
        vert.select = vert.co.x < x + 1.3 and vert.co.z > -1.3
    made.select_flush(True)
    obj = scenes.added("Pipes", bpy.data.meshes.new("Pipes"))
    made.to_mesh(obj.data)
    obj.show_wire = True
    return obj


def an_elbow_beside_blenders():
    ui.clear()
    for x in (-2.6, 1.2):
        yield from select(_two_stubs(x).name)
        yield from ui.press("TAB")
        if x < 0:
            with ui.in_viewport():
                bpy.ops.mesh.bridge_edge_loops(number_cuts=11, interpolation="SURFACE")
        else:
            yield from invoke("bridge", segments_across=12)
        yield from ui.press("TAB")
        assert len(bpy.context.object.data.polygons) == 14 * 20
    view = ui.viewport().spaces.active.region_3d
    before, view.view_rotation = view.view_rotation.copy(), (0.75, 0.66, 0, 0)
    yield from picture("bridge")
    view.view_rotation = before


PARTS = (
    a_loft_meets_drawn_sections,
    a_roll_and_an_axis_that_suit,
    a_flaw_is_marked_once_the_edit_pauses,
    an_elbow_beside_blenders,
)
