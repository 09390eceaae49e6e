"""Simplifying, subdividing, making and checking meshes."""

from ...kit.feature import Subject
from . import check_mesh, implicit_surface, simplify, subdivide

SUBJECT = Subject(
    "meshes",
    "Meshes",
    (simplify.FEATURE, subdivide.FEATURE, implicit_surface.FEATURE, check_mesh.FEATURE),
    starts_folded=True,
)
