"""A folder a panel of the sidebar, and in it a module a tool.

These modules load when Blender starts. They import NumPy, the core and their heavier companions
inside the functions that need them, so that a session which uses no tool pays for none.
"""

from . import (
    animation,
    bezier,
    curves,
    distance,
    fill,
    learn,
    meshes,
    modifiers,
    recipe,
    relief,
    surfaces,
)

SUBJECTS = (
    curves.SUBJECT,
    surfaces.SUBJECT,
    animation.SUBJECT,
    distance.SUBJECT,
    modifiers.SUBJECT,
    fill.SUBJECT,
    bezier.SUBJECT,
    meshes.SUBJECT,
    relief.SUBJECT,
    learn.SUBJECT,
)
FEATURES = (*recipe.OF_ANY_RESULT, *(own for subject in SUBJECTS for own in subject.features))
