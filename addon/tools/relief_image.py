"""Height Image: a relief as a picture, straight from its strokes."""

from typing import Any

import bpy
import numpy as np
from bpy.props import IntProperty

from ...core.arrays import index_range
from ...core.checks import InputError
from ...core.distance.vectors import chunks
from ...core.relief.marks import heights_at
from ..bridge.units import length_text
from ..live.rebuild import read_inputs
from .feature import Button, Feature
from .operators import Action
from .relief import ReliefDrawing, is_relief

MAX_PIXELS = 8192


class SPLIT_TWEAK_OT_relief_image(Action, bpy.types.Operator):
    """Make an image of the active relief, black at its lowest and white at its highest"""

    bl_idname, bl_label = "split_tweak.relief_image", "Height Image"
    pixels: IntProperty(
        name="Pixels", description="Along the longer side", default=1024, min=2, max=MAX_PIXELS
    )

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        return None if is_relief(context.object) else "Make a relief the active object"

    def run(self, context: Any) -> None:
        result = context.object
        drawing = ReliefDrawing.of(
            result.split_tweak, read_inputs(result, context.evaluated_depsgraph_get())
        )
        size = np.ptp(drawing.box, axis=0)
        if not size.all():
            raise InputError(f"'{result.name}' has no area")
        width, height = np.maximum(np.round(self.pixels * size / size.max()), 1).astype(np.int64)
        x, y = (
            low + (index_range(n) + 0.5) * step / n
            for low, step, n in zip(drawing.box[0], size, (width, height), strict=True)
        )
        bands = (
            np.stack(np.meshgrid(x, y[rows]), -1).reshape(-1, 2)
            for rows in chunks(height, 1 + 500_000 // width)
        )
        heights = np.concatenate([heights_at(points, drawing.marks) for points in bands])

        image: Any = bpy.data.images.new(
            f"{result.name} Height", width, height, float_buffer=True, is_data=True
        )
        pixels = np.ones((len(heights), 4), np.float32)
        pixels[:, :3] = ((heights - heights.min()) / (np.ptp(heights) or 1))[:, None]
        image.pixels.foreach_set(pixels.ravel())
        image["black"], image["white"], image.use_fake_user = heights.min(), heights.max(), True
        image.pack()
        low, high = (length_text(value, context.scene) for value in (heights.min(), heights.max()))
        self.report({"INFO"}, f"The image '{image.name}' runs from {low} (black) to {high} (white)")


FEATURE = Feature(
    classes=(SPLIT_TWEAK_OT_relief_image,),
    buttons=(Button("relief", SPLIT_TWEAK_OT_relief_image, "IMAGE_DATA"),),
)
