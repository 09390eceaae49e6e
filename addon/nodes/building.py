"""Building all the groups, and saving them as the assets that ship."""

from typing import cast

import bpy

from .deviation import deviation
from .graph import sharing_subgroups
from .library import FILE, STAMP, VERSION
from .loft import loft
from .smooth_curve import smooth_curve

_CATALOG = "5b1f0c6e-7a53-4d0b-9c38-2f6e8a41d7c9"


def build() -> dict[str, bpy.types.NodeTree]:
    with sharing_subgroups():
        groups = {"Smooth Curve": smooth_curve(), "Loft": loft(), "Deviation": deviation()}
    for name, group in groups.items():
        group[STAMP] = f"{name} {VERSION}"
        cast(bpy.types.GeometryNodeTree, group).is_modifier = True
    return groups


def save() -> None:
    if bpy.app.version[:2] != (4, 2):
        raise RuntimeError("Save the assets with Blender 4.2, which cannot open a later one's")
    groups = build().values()
    for group in groups:
        group.asset_mark()
        assert group.asset_data
        group.asset_data.catalog_id, group.asset_data.license = _CATALOG, "CC0-1.0"
        group.asset_data.description = group.description
    bpy.data.libraries.write(str(FILE), set(groups), compress=True)
    catalogs = f"VERSION 1\n\n{_CATALOG}:Split&Tweak:Split&Tweak\n"
    FILE.with_name("blender_assets.cats.txt").write_text(catalogs, encoding="utf-8")
