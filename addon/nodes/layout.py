"""Placing nodes: the frames from left to right, and in each a node just before those it feeds."""

from collections import defaultdict
from typing import TypeAlias, cast

import bpy

_Followers: TypeAlias = dict[bpy.types.Node | None, list[bpy.types.Node]]

_COLUMN, _GAP, _TITLE, _BETWEEN_FRAMES = 200, 26, 60, 70
_FOLDED = ("ShaderNodeMath", "ShaderNodeVectorMath", "FunctionNodeBooleanMath")


def lay_out(tree: bpy.types.NodeTree) -> None:
    followers = defaultdict(list)
    for link in tree.links:
        followers[link.from_node].append(cast(bpy.types.Node, link.to_node))
    left = 0.0
    for frame in [own for own in tree.nodes if isinstance(own, bpy.types.NodeFrame)]:
        _fill(frame, [own for own in tree.nodes if own.parent == frame], followers)
        frame.location = left, frame.height / 2
        left += frame.width + _BETWEEN_FRAMES
    for node in tree.nodes:
        if node.type == "GROUP_OUTPUT":
            node.location = left, 0


def _fill(frame: bpy.types.NodeFrame, nodes: list[bpy.types.Node], followers: _Followers) -> None:
    for node in nodes:
        _tidy(node)
    columns = _columns(nodes, followers)
    heights = [sum(_height(own) + _GAP for own in column) for column in columns]
    frame.shrink, frame.label_size = False, 22
    frame.width = max(len(columns) * _COLUMN + _GAP, 12 * len(frame.label))
    frame.height = max(heights) + _TITLE
    for number, (column, height) in enumerate(zip(columns, heights, strict=True)):
        # Near the height of what they feed, which has been placed already.
        column.sort(key=lambda own: -_mean_height(followers[own], nodes))
        top = -_TITLE - (max(heights) - height) / 2
        for node in column:
            node.location = _GAP + (len(columns) - 1 - number) * _COLUMN, top
            top -= _height(node) + _GAP


def _columns(nodes: list[bpy.types.Node], followers: _Followers) -> list[list[bpy.types.Node]]:
    """From the right."""
    depths: dict[bpy.types.Node, int] = {}

    def depth(node: bpy.types.Node) -> int:
        if node not in depths:
            after = (depth(own) + 1 for own in followers[node] if own in nodes)
            depths[node] = max(after, default=0)
        return depths[node]

    return [[own for own in nodes if depth(own) == n] for n in range(max(map(depth, nodes)) + 1)]


def _mean_height(followers: list[bpy.types.Node], among: list[bpy.types.Node]) -> float:
    heights = [own.location.y for own in followers if own in among]
    return sum(heights) / (len(heights) or 1)


def _tidy(node: bpy.types.Node) -> None:
    node.width = 160
    for socket in node.outputs:
        socket.hide = not socket.is_linked
    # Arithmetic says all in its title, unless it holds a number.
    node.hide = node.bl_idname in _FOLDED and all(
        own.is_linked for own in node.inputs if own.enabled
    )


def _height(node: bpy.types.Node) -> float:
    """Blender knows it only once the node has been drawn."""
    if node.hide:
        return 34
    rows = sum(own.enabled and not own.hide for own in (*node.inputs, *node.outputs))
    rows += 3 * sum(
        own.enabled and own.type == "VECTOR" and not own.is_linked and not own.hide_value
        for own in node.inputs
    )
    menus = len(node.bl_rna.properties) - len(bpy.types.Node.bl_rna.properties)
    return 36 + 23 * (rows + min(menus, 3)) + 130 * (node.type == "VALTORGB")
