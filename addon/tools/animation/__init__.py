"""Motion as plain keyframes."""

from ...kit.feature import Subject
from . import animate_poses, bake, move_along, point_paths, smooth_keys

SUBJECT = Subject(
    "animation",
    "Animation",
    (
        animate_poses.FEATURE,
        point_paths.FEATURE,
        move_along.FEATURE,
        smooth_keys.FEATURE,
        bake.FEATURE,
    ),
)
