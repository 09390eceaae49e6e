"""Setting up the shipped node groups, and reading what they give with Blender's own means."""

import bpy
import numpy as np
from scenes import SQUARE, added, addon, circle, curve, mesh, run


def modified(obj, group, **inputs):
    named = {name.replace("_", " "): value for name, value in inputs.items()}
    addon("nodes.library").add_modifier(obj, group, named)
    return obj


def from_sources(group, *sources, **inputs):
    objects = {f"Object_{number}": own for number, own in enumerate(sources, 1)}
    return modified(mesh(np.zeros((0, 3)), name=group), group, **objects, **inputs)


def evaluated(obj):
    return obj.evaluated_get(bpy.context.evaluated_depsgraph_get()).data


def values(data, name):
    own = data.attributes[name]
    field = {"FLOAT_VECTOR": "vector", "FLOAT2": "vector", "FLOAT_COLOR": "color"}
    return np.array([getattr(item, field.get(own.data_type, "value")) for item in own.data], float)


def hair(strands, closed=(), **attributes):
    """A Curves object. `attributes` have a value a point, and `closed` one a strand."""
    data = bpy.data.hair_curves.new("Hair")
    data.add_curves([len(own) for own in strands])
    data.attributes["position"].data.foreach_set("vector", np.concatenate(strands).ravel())
    for name, own in attributes.items():
        kind = "INT" if np.asarray(own).dtype.kind == "i" else "FLOAT"
        layer = data.attributes.get(name) or data.attributes.new(name, kind, "POINT")
        layer.data.foreach_set("value", np.asarray(own).tolist())
    if len(closed):
        data.attributes.new("cyclic", "BOOLEAN", "CURVE").data.foreach_set("value", list(closed))
    return added("Hair", data)


def stored_scene():
    """One use of each group, with what it gives noted on the object."""
    vase = [circle(r, (0, 0, z)) for r, z in ((1, 0), (2, 1), (0.5, 3))]
    arcs = [curve(SQUARE[: 3 + z % 2] * (1 + z % 2), location=(0, 0, z)) for z in range(3)]
    made = [
        run("make_native", run("loft", *own, rule_across="NO_OVERSHOOT", caps=True, levels=2))
        for own in (vase, arcs)
    ]
    made.append(run("add_modifier", hair([SQUARE]), kind="SMOOTH_CURVE"))
    made.append(modified(mesh(SQUARE * 3), "Deviation", Reference=made[0], Signed=True))
    for obj in made:
        obj["of"] = "distance" if obj == made[-1] else "position"
        obj["gave"] = values(evaluated(obj), obj["of"]).ravel().tolist()
    return made
