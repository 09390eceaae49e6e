"""The sidebar tab, the menus and the viewport overlay."""

from contextlib import ExitStack

from . import menus, overlay, recipe_panel, sidebar

CLASSES = (
    sidebar.SPLIT_TWEAK_PT_progress,
    recipe_panel.SPLIT_TWEAK_PT_recipe,
    *sidebar.PANELS,
    *menus.CLASSES,
)


def install(undo: ExitStack) -> None:
    menus.install(undo)
    overlay.install(undo)
