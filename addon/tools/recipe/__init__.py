"""The buttons of the Recipe panel, which `ui/recipe_panel.py` lays out."""

from . import actions, sections

OF_ANY_RESULT = (actions.FEATURE, sections.FEATURE)
