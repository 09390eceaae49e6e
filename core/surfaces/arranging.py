"""From sections as they come to strands of sections in order, each turned to fit."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from ..curves.smoothing import Smoothing
from ..geometry import box_diagonal
from .alignment import aligned
from .loft import Across, loft
from .ordering import spatial_order
from .outlines import are_apart, in_one_plane, nests, outline_of, strands
from .rows import Density
from .sections import Section, are_closed

# The order of the sections, and the sections in that order.
Arranged: TypeAlias = tuple[list[int], list[Section]]


def arranged(sections: list[Section], closed: bool) -> Arranged:
    """As one strand, in their order in space. A patch faces its convex side, or else up."""
    draft = Across(Smoothing(), Density(1), closed)
    draft.check_count(sections)
    is_patch = not are_closed(sections) and not closed
    order = spatial_order(sections, closed)
    turned = aligned([sections[number] for number in order])
    if is_patch and loft(turned, Density(1), draft).faces_inward():
        turned = [replace(section, flip=not section.flip) for section in turned]
    return order, turned


def arranged_with_holes(
    sections: list[Section], closed: bool, owners: list[int], doubt: Callable[[str], None]
) -> Arranged:
    """As `arranged`, but outlines in one plane are one section if the sections are then alike.

    `owners` numbers the object of each.
    """
    planes = in_one_plane(sections)
    if len(planes) in (1, len(sections)):
        return arranged(sections, closed)
    clusters = nests(sections)
    for groups in (planes, clusters) if are_apart(sections, planes) else (clusters,):
        if 2 + closed <= len(groups) < len(sections) and _are_walls(sections, groups, owners):
            largest = [
                max((sections[n] for n in own), key=lambda s: box_diagonal(outline_of([s])))
                for own in groups
            ]
            if found := in_strands(sections, [groups[n] for n in spatial_order(largest, closed)]):
                return found
    if nest := next((own for own in clusters if len({owners[n] for n in own}) < len(own)), None):
        names = " and ".join(sections[number].name for number in nest[:2])
        doubt(f"{names} are joined to each other: a hole needs its like in every section")
    return arranged(sections, closed)


def _are_walls(sections: list[Section], groups: list[list[int]], owners: list[int]) -> bool:
    """Rings that are objects of their own may as well be the flat steps of a plate or a hat."""
    if all(len({owners[number] for number in group}) == 1 for group in groups):
        return True
    lines = [[outline_of([sections[number]]) for number in group] for group in groups]
    radii = np.array(
        [np.sort([box_diagonal(own) for own in group])[[0, -1]] for group in lines]
    ) / np.sqrt(8)
    length = box_diagonal(np.array([group[0].mean(axis=0) for group in lines]))
    overlap = radii[:, 0].max() < 0.99 * radii[:, 1].min()
    return bool(overlap or np.diff(radii).max() < length / 2)


def in_strands(sections: list[Section], groups: list[list[int]]) -> Arranged | None:
    """For groups of outlines that are in order already. None if they differ."""
    are_closed(sections)
    if (found := strands(sections, groups)) is None:
        return None
    order, turned = [], []
    for number, (members, inside) in enumerate(found):
        order += members
        turned += aligned([replace(sections[n], strand=number, inside=inside) for n in members])
    return order, turned
