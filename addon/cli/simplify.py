"""`split-tweak simplify`: a lighter copy of a mesh file, within a guaranteed distance."""

import argparse
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

import bpy

from ...core.checks import positive
from ...core.errors import InputError
from ...core.progress import in_turn
from ..bridge.context import current
from ..bridge.meshes import write_elements
from ..bridge.objects import mesh_of, natural_order, new_object, original
from ..files import importing
from ..files.access import reading
from ..files.capacities import holds_animation, losses
from ..files.clips import frames_of_largest_scales, hold_clips
from ..files.gltf import Gltf, damaged_gltf
from ..files.gltf_meshes import GltfMesh, frames_of
from ..files.importing import GLTF, Opened, open_file
from ..files.reading import check_format, read_file
from ..files.writing import check_target, rounding_in, write_file
from ..tools.meshes.simplifying import Lighter, applied_modifiers, simplify_steps, summary
from .progress import with_progress
from .subcommand import Subparsers


def add_parser(commands: Subparsers) -> argparse.ArgumentParser:
    parser = commands.add_parser("simplify", help="fewest triangles within a guaranteed distance")
    add = parser.add_argument
    add("source", type=Path, metavar="IN")
    add("target", type=Path, metavar="OUT", help="any mesh format that Blender writes")
    add("--max", type=float, required=True, metavar="D", help="the furthest that it may stray")
    add(
        "--lods",
        type=int,
        choices=range(1, 13),
        default=1,
        metavar="N",
        help="write OUT_LOD1 to OUT_LODN, each with twice the last one's D",
    )
    return parser


def run(options: argparse.Namespace, out: TextIO) -> int:
    positive(options.max, "--max")
    source, target = options.source, options.target
    targets = [target.with_stem(f"{target.stem}_LOD{n + 1}") for n in range(options.lods)]
    targets = targets if options.lods > 1 else [target]
    for own in targets:
        check_target(own, source)
    check_format(source)
    with reading(source):
        is_direct = {source.suffix.lower(), target.suffix.lower()} <= {*GLTF} and not Gltf(
            source
        ).is_compressed
    for line in (_within_gltf if is_direct else _through_blender)(source, targets, options.max):
        print(line, file=out, flush=True)
    return 0


def _within_gltf(source: Path, targets: list[Path], limit: float) -> Iterator[str]:
    with reading(source), damaged_gltf():
        file = Gltf(source)
        meshes = [
            mesh for n, frame in frames_of(file).items() if (mesh := GltfMesh(file, n, frame)).count
        ]
        if not meshes:
            raise InputError("It has no mesh with faces")
        for target in targets:
            file.check_spares(target)
    jobs = [mesh.within(limit * 2**level) for level in range(len(targets)) for mesh in meshes]
    found = iter(with_progress(in_turn(jobs), source.name))
    for target in targets:
        written = Gltf(source)
        for mesh, own in zip(meshes, found, strict=False):
            is_lighter = len(own.triangles) < mesh.count
            if is_lighter:
                mesh.write(own, written)
            yield summary(
                mesh.name, mesh.count, len(own.triangles), (own.error + mesh.rounding) * is_lighter
            )
        with reading(source), damaged_gltf():
            written.save(target)
        yield f"Wrote {target}"
    if far := next((mesh for mesh in meshes if mesh.rounding > limit / 2), None):
        yield (
            f"Note: '{far.name}' is so far from its origin that single precision takes "
            f"{far.rounding:.2g} of --max: raise that for fewer triangles"
        )


def _through_blender(source: Path, targets: list[Path], limit: float) -> Iterator[str]:
    suffix = targets[0].suffix.lower()
    opened = _opened(source, at_rest=not holds_animation(suffix))
    context = current()
    shown = [obj for obj in context.view_layer.objects if obj.visible_get()]
    instanced = [
        original(own.object)
        for own in context.evaluated_depsgraph_get().object_instances
        if own.object
    ]
    sources = [obj for obj in dict.fromkeys(shown + instanced) if _has_faces(obj)]
    if not sources:
        raise InputError(f"'{source}' has no mesh with faces")
    if linked := next((obj for obj in sources if not obj.is_editable), None):
        raise InputError(f"'{linked.name}' is linked from another file: simplify that one")
    if emitter := next((obj for obj in sources if _scatters(obj)), None):
        raise InputError(f"'{emitter.name}' has objects as particles: make those instances real")
    reserve = rounding_in(suffix, sources, opened.origin)
    if reserve > limit / 2:
        raise InputError(
            f"This far from the origin {suffix} moves points by up to {reserve:.2g}: raise --max"
            + (", or go from and to OBJ, PLY or glTF" if opened.origin.any() else "")
        )
    notes = _notes(source, suffix, opened, sources, {*shown, *instanced})
    if holds_animation(suffix) and source.suffix.lower() != ".blend":
        notes += hold_clips(suffix)
    largest = frames_of_largest_scales() if holds_animation(suffix) else []
    chains = with_progress(
        simplify_steps(sources, context, limit, len(targets), reserve, largest), source.name
    )
    for target, level in zip(targets, zip(*chains, strict=True), strict=True):
        for lighter in level:
            _replace(lighter)
            yield lighter.summary(lighter.users[0].name)
        write_file(target, shown, opened)
        yield f"Wrote {target}"
    yield from (f"Note: {note}" for note in notes)


def _notes(
    source: Path,
    suffix: str,
    opened: Opened,
    sources: list[bpy.types.Object],
    written: set[bpy.types.Object],
) -> list[str]:
    notes = losses(opened, suffix)
    if {source.suffix.lower(), suffix} in ({".obj", ".stl"}, {".obj", ".ply"}):
        notes.append("It is turned: Blender takes an OBJ as Y up, and STL and PLY as Z up")
    if applied := [f"'{obj.name}'" for obj in sources if applied_modifiers(obj)]:
        notes.append(
            f"The modifiers or caches of {', '.join(applied[:5])} are applied as they stand"
        )
    hidden = natural_order(set(current().view_layer.objects) - written)
    if hidden and suffix != ".blend":
        names = ", ".join(f"'{obj.name}'" for obj in hidden[:5])
        notes.append(f"Hidden objects are left out: {names}")
    keyed = (
        own for keys in bpy.data.shape_keys if keys.animation_data for own in keys.key_blocks[1:]
    )
    if holds_animation(suffix) and any(own.value for own in keyed):
        notes.append(
            f"The bound is for the morphs as they are at frame {current().scene.frame_current}"
        )
    return notes


def _has_faces(obj: bpy.types.Object) -> bool:
    """Its own, or those that nodes give it."""
    if obj.type != "MESH" or mesh_of(obj).polygons:
        return obj.type == "MESH"
    return any(own.type == "NODES" for own in obj.modifiers) and any(
        own.object
        and original(own.parent or own.object) == obj
        and own.object.type == "MESH"
        and mesh_of(own.object).polygons
        for own in current().evaluated_depsgraph_get().object_instances
    )


def _scatters(obj: bpy.types.Object) -> bool:
    kinds = (own.settings.render_type for own in obj.particle_systems if own.settings)
    return not {"OBJECT", "COLLECTION"}.isdisjoint(kinds)


def _opened(source: Path, at_rest: bool) -> Opened:
    if source.suffix.lower() in importing.SUFFIXES:
        return open_file(source, at_rest)
    solid = read_file(str(source)).solid
    vertices, triangles = solid.vertices, solid.triangles[solid.is_face]
    scene, obj, origin = (
        importing.empty_scene(),
        new_object(source.stem, "MESH"),
        importing.origin_for(vertices),
    )
    write_elements(mesh_of(obj), vertices - origin, triangles)
    mesh_of(obj).shade_flat()
    scene.collection.objects.link(obj)
    current().view_layer.update()
    return Opened(origin)


def _replace(lighter: Lighter) -> None:
    """The new mesh takes the old one's name."""
    old = mesh_of(lighter.users[0])
    name, keys = old.name, old.shape_keys.name if old.shape_keys else ""
    for obj in lighter.users:
        lighter.give_to(obj)
    if not old.users:
        bpy.data.meshes.remove(old)
    lighter.mesh.name = name
    if lighter.mesh.shape_keys:
        lighter.mesh.shape_keys.name = keys
