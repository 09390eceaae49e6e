"""The sidebar tab, the menus and the viewport's overlay and notices."""

from contextlib import ExitStack

from . import menus, notices, overlay, preferences, recipe_panel, sidebar

CLASSES = (
    preferences.Preferences,
    *sidebar.PANELS,
    sidebar.SPLIT_TWEAK_PT_progress,
    recipe_panel.SPLIT_TWEAK_PT_recipe,
    recipe_panel.SPLIT_TWEAK_PT_recipe_as_modifier,
    *menus.CLASSES,
)


def install(undo: ExitStack) -> None:
    menus.install(undo)
    overlay.install(undo)
    notices.install(undo)
