"""Height Image: a relief as a picture, straight from its strokes."""

from __future__ import annotations

import bpy

from ....core.errors import InputError
from ...bridge import props
from ...bridge.context import Context
from ...bridge.objects import active_object
from ...bridge.units import length_text
from ...kit.feature import Button, Feature
from ...kit.operators import Action
from ...live.tool import Result
from .relief import Relief

MAX_PIXELS = 8192


class SPLIT_TWEAK_OT_relief_image(Action, bpy.types.Operator):
    """Make an image of the active relief, black at its lowest and white at its highest"""

    bl_idname, bl_label = "split_tweak.relief_image", "Height Image"
    pixels: int = props.integer("Pixels", "Along the longer side", 1024, min=2, max=MAX_PIXELS)

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        return None if Relief().result(context.object) else "Make a relief the active object"

    def run(self, context: Context) -> None:
        import numpy as np

        from ....core.relief.marks import height_grid
        from ...live.sources import read_inputs
        from .drawing import ReliefDrawing

        result = Result(active_object(context), Relief())
        drawing = ReliefDrawing.of(result, read_inputs(result, context.evaluated_depsgraph_get()))
        if not np.ptp(drawing.box, axis=0).all():
            raise InputError(f"'{result.name}' has no area")
        heights = height_grid(drawing.marks, drawing.box, self.pixels)
        (height, width), low, high = heights.shape, heights.min(), heights.max()

        name = f"{result.name} Height"
        image = bpy.data.images.new(name, width, height, float_buffer=True, is_data=True)
        pixels = np.ones((heights.size, 4), np.float32)
        pixels[:, :3] = ((heights - low) / (high - low or 1)).reshape(-1, 1)
        image.pixels.foreach_set(pixels.ravel())  # type: ignore[attr-defined]
        image["black"], image["white"], image.use_fake_user = low, high, True
        image.pack()
        black, white = (length_text(value, context.scene) for value in (low, high))
        self.inform(f"The image '{image.name}' runs from {black} (black) to {white} (white)")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_relief_image,),
    buttons=(Button(SPLIT_TWEAK_OT_relief_image, "IMAGE_DATA"),),
)
