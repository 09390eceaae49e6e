"""What modifiers and constraints point to, and how they differ in a render."""

from collections.abc import Iterator

import bpy


def pointers_of(part: bpy.types.bpy_struct) -> Iterator[tuple[str, bpy.types.ID]]:
    """Each data-block that a modifier, constraint or node points to, by the property's name."""
    for prop in part.bl_rna.properties:
        if prop.type == "POINTER" and isinstance(
            value := getattr(part, prop.identifier), bpy.types.ID
        ):
            yield prop.identifier, value


def blocks_used_by(part: bpy.types.bpy_struct) -> list[bpy.types.ID]:
    found = [block for _, block in pointers_of(part)]
    if not isinstance(part, bpy.types.NodesModifier):
        return found
    if "properties" not in part.bl_rna.properties:
        return found + [value for value in part.values() if isinstance(value, bpy.types.ID)]
    # From Blender 5.2 its inputs are no longer custom properties.
    inputs = getattr(getattr(part, "properties", None), "inputs", None)
    sockets = [getattr(inputs, p.identifier) for p in inputs.bl_rna.properties] if inputs else []
    values = (getattr(own, "value", None) for own in sockets)
    return found + [value for value in values if isinstance(value, bpy.types.ID)]


def render_differences(modifier: bpy.types.Modifier) -> Iterator[tuple[str, object]]:
    """The viewport's settings that differ from the render's, each with the render's value."""
    pairs = {"show_viewport": "show_render", "levels": "render_levels"}
    pairs |= {"steps": "render_steps", "viewport_resolution": "resolution"}
    known = modifier.bl_rna.properties
    for viewport, render in pairs.items():
        if (
            viewport in known
            and render in known
            and getattr(modifier, viewport) != getattr(modifier, render)
        ):
            yield viewport, getattr(modifier, render)


def objects_in(scene: bpy.types.Scene) -> set[bpy.types.Object]:
    """With those of its background scenes, and of the collections that it has instances of."""
    found = set(scene.objects) | (
        objects_in(scene.background_set) if scene.background_set else set()
    )
    waiting, opened = list(found), set()
    while waiting:
        obj = waiting.pop()
        collection = obj.instance_collection if obj.instance_type == "COLLECTION" else None
        if collection and collection not in opened:
            opened.add(collection)
            new = set(collection.all_objects) - found
            found |= new
            waiting += new
    return found
