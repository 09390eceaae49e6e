"""What Geometry Nodes, Mirror and Array make of a source is the source."""

import itertools

import bpy
import numpy as np
import pytest
from scenes import SQUARE, assert_refused, curve, mesh, run, straight_sided, vertices, volume
from scipy.spatial import KDTree

HALF = np.array([(0, 1, 0), (1, 1, 0), (1, -1, 0), (0, -1, 0)], float)
SOLID = {"straight": True, "caps": True}


def with_nodes(obj, *kinds):
    tree = bpy.data.node_groups.new("Nodes", "GeometryNodeTree")
    for way in ("INPUT", "OUTPUT"):
        tree.interface.new_socket("Geometry", in_out=way, socket_type="NodeSocketGeometry")
    nodes = [tree.nodes.new(kind) for kind in (*kinds, "NodeGroupOutput")]
    for before, node in itertools.pairwise(nodes):
        tree.links.new(before.outputs[0], node.inputs[0])
    obj.modifiers.new("Nodes", "NODES").node_group = tree
    return nodes


@pytest.mark.parametrize("kind", ["curve", "mesh"])
def test_the_curve_that_nodes_put_out(kind):
    source = curve(SQUARE * 5, True) if kind == "curve" else mesh([(0, 0, 0)])
    circle, _ = with_nodes(source, "GeometryNodeCurvePrimitiveCircle")
    if kind == "mesh" and bpy.app.version < (4, 5):
        assert_refused(
            "cannot read the curves that Geometry Nodes make on 'Mesh'", "cylindrical", source
        )
        return
    prism = run("cylindrical", source, **SOLID)
    assert volume(prism) == pytest.approx(16 * np.sin(np.pi / 16))
    circle.inputs["Radius"].default_value = 2
    assert volume(prism) == pytest.approx(64 * np.sin(np.pi / 16))


@pytest.mark.skipif(bpy.app.version < (4, 5), reason="Refused there")
def test_instances_of_curves():
    source = curve(SQUARE, True)
    nodes = with_nodes(
        source, "NodeGroupInput", "GeometryNodeGeometryToInstance", "GeometryNodeTranslateInstances"
    )
    nodes[2].inputs["Translation"].default_value = 5, 0, 0
    assert vertices(run("cylindrical", source, **SOLID)).mean(axis=0) == pytest.approx((5, 0, 0.5))


@pytest.mark.parametrize("make", [curve, straight_sided])
def test_mirror_joins_halves_and_an_older_recipe_ignores_it(make):
    source = make(HALF)
    source.modifiers.new("Mirror", "MIRROR")
    prism = run("cylindrical", source, **SOLID)
    assert volume(prism) == pytest.approx(4)
    prism.split_tweak.reads_modifiers = False
    assert vertices(prism)[:, 0].min() == 0


@pytest.mark.parametrize(
    "settings",
    [
        {"count": 3},
        {
            "use_constant_offset": True,
            "constant_offset_displace": (0, 1, 2),
            "fit_type": "FIT_LENGTH",
            "fit_length": 6,
        },
        {"use_merge_vertices": True, "relative_offset_displace": (0, 1, 0), "count": 4},
        {"use_object_offset": True, "count": 4},
    ],
)
def test_an_array_is_as_blender_makes_it(settings):
    source, step = (
        curve(HALF * [[1], [0.5], [0.7], [1]], location=(1, 2, 3)),
        curve(HALF, location=(2, 2, 4)),
    )
    step.rotation_euler.z = 0.5
    array = source.modifiers.new("Array", "ARRAY")
    for name, value in (settings | {"offset_object": step}).items():
        setattr(array, name, value)
    ours, blenders = vertices(run("smooth_curve", source, levels=0)), vertices(source)
    assert len(ours) == len(blenders)
    assert KDTree(ours).query(blenders)[0].max() < 1e-5
