"""The names that are kept in every release."""

from .curves.bernstein import bezier_derivative, bezier_points, bezier_split, patch_points
from .curves.interpolation import fit_bezier
from .curves.polylines import Polyline
from .curves.refinement import refine, refine_to_tolerance
from .curves.streaming import refine_stream
from .distance.aligning.search import Alignment, align
from .distance.clearance import Clearance, clearance
from .distance.hausdorff import Deviation, HausdorffDistance, hausdorff_distance, within_distance
from .distance.minimum import MinimumDistance, minimum_distance
from .distance.points import point_distances
from .errors import InputError
from .implicit.surfaces import implicit_surface
from .meshes.half_edges import HalfEdgeMesh
from .meshes.subdivision import subdivide
from .planar.arrangement import Arrangement, Face, arrange
from .planar.point_sets import PointSet
from .planar.regions import CleanPolygon
from .progress import Budget
from .surfaces.meshing import SurfaceMesh, loft, revolve, sweep
from .surfaces.network.meshing import QuadMesh, network

__all__ = [
    "Alignment",
    "Arrangement",
    "Budget",
    "CleanPolygon",
    "Clearance",
    "Deviation",
    "Face",
    "HalfEdgeMesh",
    "HausdorffDistance",
    "InputError",
    "MinimumDistance",
    "PointSet",
    "Polyline",
    "QuadMesh",
    "SurfaceMesh",
    "align",
    "arrange",
    "bezier_derivative",
    "bezier_points",
    "bezier_split",
    "clearance",
    "fit_bezier",
    "hausdorff_distance",
    "implicit_surface",
    "loft",
    "minimum_distance",
    "network",
    "patch_points",
    "point_distances",
    "refine",
    "refine_stream",
    "refine_to_tolerance",
    "revolve",
    "subdivide",
    "sweep",
    "within_distance",
]
