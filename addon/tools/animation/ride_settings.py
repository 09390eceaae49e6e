"""The settings of Move Along Curve."""

from ...bridge import props
from ...kit.settings import blend_setting, end_setting, rule_setting, start_setting
from ...live.recipe import Settings

# For each axis that may face forward, the object's X, Y and Z in terms of (side, up, ahead).
FORWARD = {
    "X": ((0, 0, 1), (1, 0, 0), (0, 1, 0)),
    "Y": ((-1, 0, 0), (0, 0, 1), (0, 1, 0)),
    "Z": ((1, 0, 0), (0, 1, 0), (0, 0, 1)),
    "-X": ((0, 0, -1), (-1, 0, 0), (0, 1, 0)),
    "-Y": ((1, 0, 0), (0, 0, -1), (0, 1, 0)),
    "-Z": ((-1, 0, 0), (0, 1, 0), (0, 0, -1)),
}


class RideSettings(Settings):
    frame_start: int = start_setting()
    frame_end: int = end_setting()
    rule: str = rule_setting("For a poly curve. Any other curve is followed as it is drawn")
    blend: float = blend_setting(animatable=False)
    constant_speed: bool = props.switch(
        "Constant Speed", "Cover equal lengths in equal times, not equal spans"
    )
    facing: str = props.choice(
        "Facing",
        "Whether the objects turn with the curve",
        (
            ("OFF", "Unchanged", "Only the location is keyed"),
            ("UPRIGHT", "Along, Upright", "Face along the curve and keep the horizon level"),
            ("FREE", "Along, Least Roll", "Face along the curve, also through a looping"),
        ),
    )
    forward: str = props.choice(
        "Forward",
        "The object's axis that faces along the curve",
        (
            ("AUTO", "Automatic", "-Z for cameras and lights, and otherwise -Y"),
            *((axis, axis, "") for axis in FORWARD),
        ),
    )
    easing: str = props.choice(
        "Easing",
        "Where it is at rest",
        (
            ("NONE", "None", "At full speed from start to end"),
            ("IN", "Start", "It starts from rest"),
            ("OUT", "End", "It comes to rest"),
            ("BOTH", "Both", "It starts from rest, and comes to rest"),
        ),
    )
