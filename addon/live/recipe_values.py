"""All that a user can edit of a recipe, as plain data. Undo leaves Blender's own dangling."""

from __future__ import annotations

from typing import TypeAlias, cast

import bpy

from .recipe import Recipe

# By their paths from the recipe.
RecipeValues: TypeAlias = dict[str, object]
# What a build works out, and what says which tool made it.
_NOT_EDITS = {
    "format",
    "tool",
    "problem",
    "render_problem",
    "figures",
    "idle",
    "flaws",
    "marks",
    "carrying",
    "gave_way",
}


def values_of(recipe: Recipe) -> RecipeValues:
    names = ["target", *(p.identifier for p in recipe.bl_rna.properties if p.type != "POINTER")]
    settings = _fields(cast(bpy.types.bpy_struct, recipe.settings))
    own = {name: _read(recipe, name) for name in names if name not in _NOT_EDITS}
    return own | {f"{recipe.tool}.{name}": value for name, value in settings.items()}


def write_values(recipe: Recipe, values: RecipeValues) -> None:
    for path, value in values.items():
        owner, _, name = path.rpartition(".")
        group = getattr(recipe, owner) if owner else recipe
        if _read(group, name) != value:
            _write(group, name, value)


def _fields(group: bpy.types.bpy_struct) -> RecipeValues:
    names = (prop.identifier for prop in group.bl_rna.properties)
    return {name: _read(group, name) for name in names if name != "rna_type"}


def _read(group: bpy.types.bpy_struct, name: str) -> object:
    value, kind = getattr(group, name), group.bl_rna.properties[name].type
    if kind == "COLLECTION":
        return [_fields(row) for row in value]
    if kind == "POINTER":
        return value.session_uid if value else None
    return value if isinstance(value, str | int | float) else value[:]


def _write(group: bpy.types.bpy_struct, name: str, value: object) -> None:
    kind = group.bl_rna.properties[name].type
    if kind == "COLLECTION":
        getattr(group, name).clear()
        for fields in cast(list[RecipeValues], value):
            row = getattr(group, name).add()
            for key, own in fields.items():
                _write(row, key, own)
    elif kind == "POINTER":
        setattr(group, name, next((o for o in bpy.data.objects if o.session_uid == value), None))
    else:
        setattr(group, name, value)
