"""The add-on's preferences: which panels the sidebar has."""

from typing import cast

import bpy

from ..bridge import props
from ..bridge.context import Context
from ..bridge.objects import named
from ..kit.feature import Subject
from ..kit.layouts import draw_props
from ..tools import SUBJECTS

_ADDON = __name__.rsplit(".", 3)[0]


class Preferences(props.Properties, bpy.types.AddonPreferences):
    bl_idname = _ADDON

    def draw(self, context: bpy.types.Context) -> None:
        column = self.layout.column(heading="Panels", align=True)
        column.use_property_split = True
        draw_props(column, self, *self.declared)


Preferences.declare(
    {
        f"show_{subject.key}": cast(
            props.Declared,
            props.switch(
                subject.title, "Show this panel, and its tools in the right-click menu", True
            ),
        )
        for subject in SUBJECTS
    }
)


def is_shown(subject: Subject, context: Context) -> bool:
    addon = named(context.preferences.addons, _ADDON)  # None when it was installed with pip.
    return addon is None or bool(getattr(addon.preferences, f"show_{subject.key}"))
