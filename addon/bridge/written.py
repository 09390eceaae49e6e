"""What is noted on a result's data when it is written. docs/file-format.md describes it."""

import bpy

from . import props
from .objects import Geometry


class Written(props.Properties, bpy.types.PropertyGroup):
    """Digests of what the data was last built from and as.

    They are on the data, not the object, so that undo and copying keep them with the geometry.
    """

    inputs: str = props.text()
    topology: str = props.text()
    geometry: str = props.text()
    uvs: str = props.text()
    extras: str = props.text()
    layers: str = props.text()  # JSON: each attribute's name and digest.
    motion: str = props.text()
    style: str = props.text()
    owner: str = props.text()  # Of linked duplicates, the name of the one that rebuilds.


WRITTEN_ON_MESH = props.Attached(bpy.types.Mesh, "split_tweak", props.group(Written))
WRITTEN_ON_CURVE = props.Attached(bpy.types.Curve, "split_tweak", props.group(Written))


def written_on(data: Geometry) -> Written:
    return WRITTEN_ON_MESH.of(data)


def forget_written(data: Geometry) -> None:
    WRITTEN_ON_MESH.unset(data)
