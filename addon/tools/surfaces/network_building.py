"""From a recipe to a network's surface, for Network and for a loft with guides."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar, cast

import numpy as np

from ....core.curves.smoothing import Polygon, Smoothing
from ....core.errors import InputError, PlacedError
from ....core.geometry import transformed
from ....core.surfaces.network.density import Densities
from ....core.surfaces.network.finding import OVERHANG, found_structure
from ....core.surfaces.network.frame import Frame
from ....core.surfaces.network.guides import has_guides
from ....core.surfaces.network.layout import layout_of
from ....core.surfaces.network.meetings import meetings
from ....core.surfaces.network.reading import STEADINESS, wire_section
from ....core.surfaces.network.remarks import Remarks, remarks_on
from ....core.surfaces.network.structure import Structure, nearest_faces_to
from ....core.surfaces.network.surface import Choices, NetworkSurface
from ....core.surfaces.network.wires import Wires
from ....core.surfaces.sections import Section
from ....core.surfaces.surface import Finish
from ...bridge.context import current
from ...bridge.digest import digest
from ...bridge.networks import NetworkOutput
from ...bridge.units import bound_text, counted
from ...kit.section_list import NEEDS_ALIGNMENT, SECTIONS
from ...kit.sections import listed_sections
from ...kit.surface_settings import SurfaceSettings
from ...live.recipe import Recipe
from ...live.tool import Building
from .network_data import (
    CELLS,
    FOUND_FOR,
    STRUCTURE,
    forget_structure,
    has_structure,
)
from .network_marks import marks_of, note_fault, note_marks
from .surroundings import Surroundings

OfSurface = TypeVar("OfSurface", bound=SurfaceSettings)
_structure_from = lru_cache(maxsize=8)(Structure.from_text)
# The way that the list of curves is made, in which they only keep their direction and their seam.
_AS_WIRES = "network"


@dataclass(frozen=True)
class Reading:
    """How the curves are to be understood."""

    smoothing: Smoothing
    as_drawn: bool
    steadiness: float = STEADINESS
    tolerance: float = 0.0
    overhang: float = OVERHANG

    def sections(self, inputs: list[list[Polygon]]) -> tuple[dict[int, list[Section]], float]:
        """By source; and the furthest that steadying has moved any."""
        read = [
            [wire_section(p, self.smoothing, self.as_drawn, self.steadiness) for p in own]
            for own in inputs
        ]
        moved = max(by for own in read for _, by in own)
        return {number: [section for section, _ in own] for number, own in enumerate(read)}, moved

    def key(self, recipe: Recipe, inputs: list[list[Polygon]]) -> str:
        """Of all that makes the structure be found anew. Softness can be keyed, and so must not."""
        lids = [cell.face for cell in CELLS.of(recipe) if cell.is_opening and cell.filled]
        steady = replace(self, smoothing=replace(self.smoothing, blend=0.0))
        return digest(steady, [[polygon.closed for polygon in own] for own in inputs], lids)

    def is_due(self, recipe: Recipe, inputs: list[list[Polygon]]) -> bool:
        listed = sorted((entry.source, entry.spline) for entry in SECTIONS.of(recipe))
        has_others = listed != [
            (n, spline) for n, own in enumerate(inputs) for spline in range(len(own))
        ]
        return (
            has_others
            or NEEDS_ALIGNMENT.of(recipe)
            or FOUND_FOR.of(recipe) != self.key(recipe, inputs)
        )


def is_guided(recipe: Recipe, inputs: list[list[Polygon]], reading: Reading) -> bool:
    """Decided once, as the structure is."""
    if not reading.is_due(recipe, inputs):
        return has_structure(recipe)
    wires = Wires.of([own for sections in reading.sections(inputs)[0].values() for own in sections])
    if has_guides(wires, reading.tolerance):
        return True
    forget_structure(recipe)
    FOUND_FOR.set(recipe, reading.key(recipe, inputs))
    return False


def built(
    result: Building[OfSurface], inputs: list[list[Polygon]], reading: Reading, densities: Densities
) -> NetworkOutput:
    recipe, settings, around = (
        result.recipe,
        result.settings,
        cast(Surroundings, result.surroundings),
    )
    by_source, moved = reading.sections(inputs)
    if is_due := reading.is_due(recipe, inputs):
        FOUND_FOR.set(recipe, "")  # Should it fail, it is tried again after the next edit.
        NEEDS_ALIGNMENT.set(recipe, True)
    wires = Wires.of(
        listed_sections(recipe, by_source, lambda own: (list(range(len(own))), own), _AS_WIRES)
    )
    with _marking_faults(result):
        if is_due:
            _find(result, wires, reading)
            FOUND_FOR.set(recipe, reading.key(recipe, inputs))
        layout = layout_of(_structure_from(STRUCTURE.of(recipe)), densities)
        frame = Frame(
            layout, wires, [n for n, entry in enumerate(SECTIONS.of(recipe)) if entry.sharp]
        )
    mirrors = around.mirrors(recipe, frame, result.space)
    choices = Choices(
        Finish(settings.caps, settings.triangles, settings.flip_normals),
        frozenset(cell.face for cell in CELLS.of(recipe) if not cell.filled),
        list(mirrors.values()),
        around.prepared_target(recipe.target.name, result.frame) if recipe.target else None,
    )
    surface, remarks = NetworkSurface.over(frame, choices), remarks_on(frame)
    places = {
        **remarks.places._asdict(),
        "cells": frame.face_centres()[listed_faces(layout.structure)],
        "off": frame.places_in(
            [c.face for c in CELLS.of(recipe) if not c.filled and not c.is_opening]
        ),
    }
    note_marks(recipe, {name: transformed(own, result.frame) for name, own in places.items()})
    return NetworkOutput(
        surface,
        settings.smooth,
        settings.uv_lengths,
        figures=list(_figures(surface, remarks, moved, list(mirrors))),
        warnings=remarks.warnings + surface.warnings,
        idle_settings=[] if surface.tiling.rims else ["caps"],
    )


def listed_faces(structure: Structure) -> list[int]:
    numbers = [number for number, face in enumerate(structure.faces) if not face.is_outside]
    return sorted(numbers, key=lambda number: structure.faces[number].is_opening)


def _find(result: Building[OfSurface], wires: Wires, reading: Reading) -> None:
    """A cell that the user has switched is known again by its place."""
    recipe, cells = result.recipe, CELLS.of(result.recipe)
    marks = {
        name: transformed(own, np.linalg.inv(result.frame))
        for name, own in marks_of(recipe).items()
    }
    none = np.zeros((0, 3))
    centres = zip(marks.get("cells", none), cells, strict=False)
    lids = np.array([centre for centre, cell in centres if cell.is_opening and cell.filled])
    structure = found_structure(wires, meetings(wires, reading.tolerance), reading.overhang, lids)
    filled = sorted({cell.face for cell in structure.cells})
    plain = [face for face in filled if not structure.faces[face].is_opening]
    now = Frame(layout_of(structure, Densities.by_levels(1)), wires).face_centres()
    left_open = nearest_faces_to(
        marks.get("off", none), now, plain, structure.edges, structure.faces
    )
    forget_structure(recipe)
    STRUCTURE.set(recipe, structure.text)
    numbers: Counter[bool] = Counter()
    for face in listed_faces(structure):
        cell = cells.add()
        cell.face, cell.is_opening = face, structure.faces[face].is_opening
        numbers[cell.is_opening] += 1
        cell.name = f"{'Opening' if cell.is_opening else 'Cell'} {numbers[cell.is_opening]}"
        cell.filled = face in filled and face not in left_open


@contextmanager
def _marking_faults(result: Building[OfSurface]) -> Iterator[None]:
    try:
        yield
    except PlacedError as error:
        places = transformed(np.array(error.places), result.frame)
        note_fault(result.recipe, places, is_new=not result.written.topology)
        at = ", ".join(f"{round(own, 4) + 0.0:.4g}" for own in places[len(places) // 2])
        raise InputError(f"{error}. The place is marked, at ({at})") from error


def _figures(
    surface: NetworkSurface, remarks: Remarks, moved: float, mirrors: list[str]
) -> Iterator[str]:
    structure, scene = surface.frame.layout.structure, current().scene
    faces = {cell.face for cell in structure.cells} - surface.choices.off
    yield f"{counted(len(faces), 'cell')}, {counted(len(surface.tiling.quads), 'quad')}"
    yield f"{bound_text(surface.distance + moved, scene)} at most from the curves"
    if openings := sum(not face.is_outside for face in structure.faces) - len(faces):
        yield f"{counted(openings, 'opening')}, listed under Cells"
    if len(remarks.places.near_misses):
        yield f"Joined within {bound_text(structure.tolerance, scene)}"
    if moved:
        yield "Shaky strokes are steadied"
    if any(strut.face < 0 for strut in structure.struts):
        yield "Loose ends are covered"
    if any(edge.is_folded for edge in structure.edges) and not surface.choices.target:
        yield "Creased at the curves' corners"
    if mirrors:
        yield f"Held to the mirror in {' and '.join(mirrors)}"
