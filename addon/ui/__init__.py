"""The sidebar tab, the menus and the viewport overlay."""

from contextlib import ExitStack

from . import menus, overlay, recipe_panel, sidebar

CLASSES = (
    sidebar.CLASSES[0],
    recipe_panel.SPLIT_TWEAK_PT_recipe,
    *sidebar.CLASSES[1:],
    *menus.CLASSES,
)


def install(undo: ExitStack) -> None:
    menus.install(undo)
    overlay.install(undo)
