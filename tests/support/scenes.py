"""Building and inspecting scenes with Blender's own means, not the add-on's."""

import importlib
import json
from contextlib import contextmanager

import bmesh
import bpy
import numpy as np

MODULE = "bl_ext.user_default.split_tweak"
SQUARE = np.array([(1, 1, 0), (-1, 1, 0), (-1, -1, 0), (1, -1, 0)], float)
tools = bpy.ops.split_tweak


def addon(module):
    return importlib.import_module(f"{MODULE}.addon.{module}")


def added(name, data, location=(0, 0, 0)):
    obj = bpy.data.objects.new(name, data)
    obj.location = location
    bpy.context.scene.collection.objects.link(obj)
    return obj


def add_spline(obj, points, closed=False, kind="POLY"):
    spline = obj.data.splines.new(kind)
    items = spline.bezier_points if kind == "BEZIER" else spline.points
    items.add(len(points) - 1)
    for item, point in zip(items, points, strict=True):
        item.co = point if kind == "BEZIER" else (*point, 1)
        if kind == "BEZIER":
            item.handle_left_type = item.handle_right_type = "AUTO"
    spline.use_cyclic_u = closed
    return spline


def curve(points, closed=False, kind="POLY", name="Curve", location=(0, 0, 0)):
    obj = added(name, bpy.data.curves.new(name, "CURVE"), location)
    obj.data.dimensions = "3D"
    add_spline(obj, points, closed, kind)
    return obj


def circle(radius, location=(0, 0, 0)):
    bpy.ops.curve.primitive_bezier_circle_add(radius=radius, location=location)
    # Blender's own handles are a little short of a circle's.
    for point in bpy.context.object.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "FREE"
        handle = 0.5523 * radius * (point.handle_right - point.co).normalized()
        point.handle_left, point.handle_right = point.co - handle, point.co + handle
    return bpy.context.object


def straight_sided(points, closed=False):
    obj = curve(points, closed, "BEZIER")
    for point in obj.data.splines[0].bezier_points:
        point.handle_left_type = point.handle_right_type = "VECTOR"
    return obj


def mesh(vertices, faces=(), edges=(), name="Mesh", location=(0, 0, 0)):
    data = bpy.data.meshes.new(name)
    data.from_pydata(np.asarray(vertices).tolist(), edges, [list(map(int, f)) for f in faces])
    return added(name, data, location)


def three_triangles():
    corners = [(2, 0, 0), (4, 0, -1), (4, 0, 1)]
    triangles = [curve(corners, closed=True, name=f"Triangle {n}") for n in range(3)]
    for number, triangle in enumerate(triangles):
        triangle.rotation_euler.z = number * 2 * np.pi / 3
    return triangles


def stacked_squares(count=2):
    return [curve(SQUARE, True, name=f"Ring {z}", location=(0, 0, z)) for z in range(count)]


def select(*objects):
    bpy.context.view_layer.update()
    for obj in bpy.context.view_layer.objects:
        obj.select_set(obj in objects)
    bpy.context.view_layer.objects.active = objects[-1] if objects else None


def run(tool, *objects, **settings):
    """The operator on these objects, the last one active; returns the active object after."""
    select(*objects)
    assert getattr(tools, tool)(**settings) == {"FINISHED"}
    bpy.context.view_layer.update()
    return bpy.context.object


def first_click(tool, *objects, **settings):
    """As `run`, from the settings that the interface would fill in, which needs a window itself."""
    kind = next(
        own
        for own in bpy.types.Operator.__subclasses__()
        if own.__name__ == f"SPLIT_TWEAK_OT_{tool}" and own.is_registered
    )
    execute = kind.execute

    def invoked(operator, context):
        operator.start_afresh(context)
        return execute(operator, context)

    kind.execute = invoked
    try:
        return run(tool, *objects, **settings)
    finally:
        del kind.execute


def measured(*objects, **settings):
    run("measure", *objects, **settings)
    return json.loads(bpy.context.scene.split_tweak.measurements[0].report)


def vertices(obj):
    """Evaluated, in world space."""
    evaluated = obj.evaluated_get(bpy.context.evaluated_depsgraph_get())
    points = np.array([evaluated.matrix_world @ v.co for v in evaluated.to_mesh().vertices], float)
    evaluated.to_mesh_clear()
    return points


def at(obj, time):
    bpy.context.scene.frame_set(int(time), subframe=time % 1)
    return vertices(obj)


def spline_points(obj, number=0):
    bpy.context.view_layer.update()
    return np.array([obj.matrix_world @ p.co.xyz for p in obj.data.splines[number].points], float)


def area(obj):
    bpy.context.view_layer.update()
    return sum(face.area for face in obj.data.polygons)


def volume(obj):
    """Signed, of a mesh that must be closed and consistently wound."""
    bpy.context.view_layer.update()
    solid = bmesh.new()
    solid.from_mesh(obj.data)
    assert all(edge.is_contiguous for edge in solid.edges)
    assert not obj.data.copy().validate()
    return solid.calc_volume(signed=True) * abs(obj.matrix_world.determinant())


@contextmanager
def editing(obj):
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    try:
        yield
    finally:
        bpy.ops.object.mode_set(mode="OBJECT")


def key_linearly(owner, path, values_by_frame, index=-1):
    bpy.context.preferences.edit.keyframe_new_interpolation_type = "LINEAR"
    for frame, value in values_by_frame.items():
        if index < 0:
            setattr(owner, path, value)
        else:
            getattr(owner, path)[index] = value
        owner.keyframe_insert(path, frame=frame, index=index)
    for fcurve in addon("bridge.keyframes").fcurves_of(owner.id_data):
        for key in fcurve.keyframe_points:
            key.interpolation = "LINEAR"


@contextmanager
def addon_disabled():
    bpy.ops.preferences.addon_disable(module=MODULE)
    try:
        yield
    finally:
        bpy.ops.preferences.addon_enable(module=MODULE)


def reopened(path):
    bpy.ops.wm.save_as_mainfile(filepath=str(path))
    bpy.ops.wm.open_mainfile(filepath=str(path))
    return bpy.data.objects


def assert_refused(message, tool, *objects, **settings):
    """With that message, and leaving the scene as it was."""
    import pytest  # The interface's Python lacks it.

    def state():
        data, context = bpy.data, bpy.context
        blocks = (data.objects, data.meshes, data.curves, data.actions, data.materials)
        names = [sorted(block.keys()) for block in blocks]
        return names, context.selected_objects, context.object, context.scene.frame_current

    select(*objects)
    before = state()
    with pytest.raises(RuntimeError, match=message):
        getattr(tools, tool)(**settings)
    assert state() == before
