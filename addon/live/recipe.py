"""The stored form of a result. docs/file-format.md describes it; a change needs a migration."""

from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)

from .dependencies import release
from .tool import LIVE_TOOLS, LiveTool

FORMAT = 1
MODES = (
    ("PULL", "Pull", "Add mass: raise the sheet", 1),
    ("PUSH", "Push", "Add air: lower the sheet", 2),
    ("ETCH", "Etch", "Cut a furrow", 3),
    ("DETAIL", "Detail", "Leave the height, and refine the sheet here", 4),
)


def edited(group: Any, context: Any) -> None:
    """The `update` of every setting. On an operator it does nothing."""
    from .changes import on_recipe_edit  # That module reads recipes.

    if isinstance(group, bpy.types.PropertyGroup) and isinstance(group.id_data, bpy.types.Object):
        on_recipe_edit(group.id_data, context)


def setting(kind: Any, name: str, description: str, animatable: bool = False, **more: Any) -> Any:
    """A property that rebuilds its result. One that can change the topology is not animatable."""
    options = {"ANIMATABLE"} if animatable else set()
    return kind(name=name, description=description, options=options, update=edited, **more)


def _stay_toggled(recipe: Any, context: Any) -> None:
    recipe.anchor = [value for row in recipe.id_data.matrix_world for value in row]
    edited(recipe, context)


class Source(bpy.types.PropertyGroup):
    """`name` is the object's last known one, for when it is gone."""

    object: PointerProperty(name="Source", type=bpy.types.Object, update=edited)


class SectionEntry(bpy.types.PropertyGroup):
    """One spline of a source, in the place and the direction that a surface reads it."""

    source: IntProperty(options=set())
    spline: IntProperty(options=set())
    flip: setting(BoolProperty, "Flip", "Read the section the other way")
    shift: setting(
        FloatProperty,
        "Shift",
        "Where a closed section begins, counted in its control points",
        step=100,
        precision=1,
    )
    sharp: setting(BoolProperty, "Crease", "Fold the surface at this section")
    # The spans and the seam as last seen, to find the seam again when points are added or deleted.
    spans: IntProperty(options=set())
    seam: FloatVectorProperty(options=set())
    first_points: FloatVectorProperty(size=6, options=set())


class LayerEntry(bpy.types.PropertyGroup):
    """How a relief reads one source, or the Grease Pencil layer of this name in it."""

    source: IntProperty(options=set())
    mode: setting(
        EnumProperty,
        "Mode",
        "What these strokes do",
        items=(("SAME", "Same", "The relief's own mode", 0), *MODES),
    )
    size: setting(FloatProperty, "Size", "A factor on the radius", default=1, min=0.01)
    strength: setting(FloatProperty, "Strength", "A factor on the depth", default=1)


class Recipe(bpy.types.PropertyGroup):
    """Each live tool's settings are attached under its name when the add-on registers."""

    format: IntProperty(options=set())
    tool: StringProperty()
    sources: CollectionProperty(type=Source)
    sections: CollectionProperty(type=SectionEntry)
    layers: CollectionProperty(type=LayerEntry)
    active_section: IntProperty(name="Section", options=set())
    needs_alignment: BoolProperty(options=set())
    live: setting(BoolProperty, "Live", "Rebuild whenever a source changes", default=True)
    stay_on_sources: BoolProperty(
        name="Stay on Sources",
        description="Keep the result where its sources are. Turn off to move it aside",
        default=True,
        options=set(),
        update=_stay_toggled,
    )
    anchor: FloatVectorProperty(size=16, options=set())
    problem: StringProperty()
    figures: StringProperty()
    baked_from: PointerProperty(type=bpy.types.Object)

    @property
    def live_tool(self) -> LiveTool | None:
        """None for an ordinary object, and for a recipe from a newer release."""
        return LIVE_TOOLS.get(self.tool) if self.format <= FORMAT else None

    @property
    def settings(self) -> Any:
        return getattr(self, self.tool)

    def add_source(self, source: Any) -> None:
        entry = self.sources.add()
        entry.name, entry.object = source.name, source


class Written(bpy.types.PropertyGroup):
    """Digests of what a result's data was last built from and as.

    They are on the data, not the object, so that undo and copying keep them with the geometry.
    """

    inputs: StringProperty()
    topology: StringProperty()
    geometry: StringProperty()
    extras: StringProperty()
    motion: StringProperty()
    style: StringProperty()
    owner: StringProperty()  # Of linked duplicates, the name of the one that rebuilds.


def setting_names(settings: type) -> list[str]:
    own = (vars(base).get("__annotations__", {}) for base in reversed(settings.__mro__))
    return [name for annotations in own for name in annotations]


def drop_recipe(obj: Any) -> None:
    obj.property_unset("split_tweak")
    release(obj)
    if isinstance(obj.data, bpy.types.Mesh | bpy.types.Curve) and obj.data.users == 1:
        obj.data.property_unset("split_tweak")


CLASSES = (Source, SectionEntry, LayerEntry, Recipe, Written)
ATTACHMENTS = ((bpy.types.Object, Recipe), (bpy.types.Mesh, Written), (bpy.types.Curve, Written))
