"""Readying a whole file to render without the add-on just as it does with it."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import bpy

from ...core.errors import InputError
from ...core.progress import drain
from ..bridge.context import Context
from ..bridge.keyframes import animating
from ..bridge.objects import curve_of, natural_order
from ..bridge.playback import checked_frames, go_to
from ..bridge.references import blocks_used_by, objects_in, pointers_of, render_differences
from .baking import playing, record, write_baked
from .evaluation import in_scene
from .locking import with_dependencies
from .rebuild import stamp_now
from .recipe import Settings, quietly, recipe_of, results, upstream
from .states import is_linked, owner_of_data
from .tool import Result, result_of

_Range = tuple[int, int]


@contextmanager
def baked_file(frames: _Range | None, tolerance: float) -> Iterator[list[bpy.types.Object]]:
    """Save the file in here, where every result still has the shape that it has in a render."""
    with ExitStack() as outer:
        with _as_rendered():
            bakes = _bake_all(frames, tolerance)
            outer.enter_context(quietly())  # Or the viewport's settings would rebuild them.
        yield bakes


def _bake_all(frames: _Range | None, tolerance: float) -> list[bpy.types.Object]:
    """Each result that renders, or shapes what does, and is rebuilt as the frames pass."""
    recordings = {}
    for result, ((scene, *others), (first, last)) in _wanted(frames).items():
        _check_sources(result, [scene, *others], first)
        with in_scene(scene) as context:
            if _changes(result, context, first, last):
                _check_users(result.object)
                recording = drain(record(result, context, first, last, tolerance))
                recordings[result] = scene, recording
    bakes = {}
    for result, (scene, recording) in recordings.items():
        with in_scene(scene) as context:
            bakes[result.object] = write_baked(result, context, recording)
    for part in _modifiers_and_constraints():
        for name, block in list(pointers_of(part)):
            if isinstance(block, bpy.types.Object) and block in bakes:
                setattr(part, name, bakes[block])
    return list(bakes.values())


@contextmanager
def _as_rendered() -> Iterator[None]:
    """The modifiers of sources do what they would in a render."""
    sources = {source for obj in results() for source in upstream(obj) if source.is_editable}
    sources |= {
        obj for obj in results() if obj.type == "CURVE" and obj.is_editable
    }  # Baked as drawn.
    changes: list[tuple[bpy.types.bpy_struct, str, object]] = [
        (modifier, name, value)
        for s in sources
        for modifier in s.modifiers
        for name, value in render_differences(modifier)
    ]
    changes += [
        (scene.render, "simplify_subdivision", scene.render.simplify_subdivision_render)
        for scene in bpy.data.scenes
        if scene.is_editable
    ]
    with ExitStack() as undo:
        for owner, name, value in changes:
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)
        yield


def _wanted(frames: _Range | None) -> dict[Result[Settings], tuple[list[bpy.types.Scene], _Range]]:
    """Each with the scenes that it is in, and the frames of them all."""
    wanted: dict[Result[Settings], tuple[list[bpy.types.Scene], _Range]] = {}
    for scene in bpy.data.scenes:
        first, last = checked_frames(*frames or (scene.frame_start, scene.frame_end), least=1)
        present = objects_in(scene)
        used = [block for obj in present for block in _used_by(obj)]
        used += [
            block
            for obj in present
            for own in obj.particle_systems
            if own.settings
            for block in blocks_used_by(own.settings)
        ]
        present |= {own for own in with_dependencies(used) if isinstance(own, bpy.types.Object)}
        for obj in natural_order(results(present)):
            is_keyed = any(not own.mute for own in animating(obj, "hide_render"))
            if not recipe_of(obj).live or (
                obj.hide_render and not is_keyed and not _other_users(obj)
            ):
                continue
            if not (result := result_of(obj)):
                raise InputError(f"'{obj.name}' was made by a newer Split&Tweak")
            if result.tool.is_bakeable:
                own, (start, end) = wanted.get(result, ([], (first, last)))
                wanted[result] = [*own, scene], (min(start, first), max(end, last))
    return wanted


def _check_sources(result: Result[Settings], scenes: list[bpy.types.Scene], frame: int) -> None:
    """A saved file has one shape for a result, and it is made as for a viewport."""
    for block in with_dependencies(result.recipe.followed):
        nodes = block.nodes if isinstance(block, bpy.types.NodeTree) else ()
        if any(
            own.bl_idname == "GeometryNodeIsViewport" and own.outputs[0].is_linked for own in nodes
        ):
            raise InputError(
                f"'{result.name}' cannot be saved as it renders, "
                f"since '{block.name}' has an Is Viewport node"
            )
    stamps = set()
    for scene in scenes if len(scenes) > 1 else ():
        with in_scene(scene) as context, playing(result, scene):
            go_to(scene, frame)
            stamps.add(stamp_now(result, context.evaluated_depsgraph_get()))
    if len(stamps) > 1:
        raise InputError(
            f"'{result.name}' has another shape in each scene: give each a copy of its own"
        )


def _changes(result: Result[Settings], context: Context, first: int, last: int) -> bool:
    """One that does not is ordinary data as it stands, shape keys and all."""
    owner, seen = Result(owner_of_data(result.object), result.tool), set()
    with playing(result, context.scene):
        for frame in range(first, last + 1):
            go_to(context.scene, frame)
            if is_linked(owner.object):  # It is not rebuilt, so see whether it would be.
                seen.add(stamp_now(owner, context.evaluated_depsgraph_get()))
            elif owner.recipe.problem:
                raise InputError(f"'{result.name}' on frame {frame}: {owner.recipe.problem}")
            else:
                seen.add(owner.written.inputs)
    return len(seen) > 1


def _modifiers_and_constraints() -> Iterator[bpy.types.bpy_struct]:
    for obj in bpy.data.objects:
        if obj.is_editable:
            yield from (*obj.modifiers, *obj.constraints)


def _other_users(live: bpy.types.Object) -> list[bpy.types.ID]:
    """What takes its shape from the result, other than by a recipe."""
    holders = [live, *(own for own in bpy.data.collections if live in own.all_objects[:])]
    return [
        user
        for held, users in bpy.data.user_map(subset=holders).items()
        for user in users
        if isinstance(user, bpy.types.Curve | bpy.types.NodeTree | bpy.types.ParticleSettings)
        or (
            isinstance(user, bpy.types.Object) and (_rides_on(user, live) or held in _used_by(user))
        )
    ]


def _used_by(user: bpy.types.Object) -> list[bpy.types.ID]:
    return [
        block for part in (*user.modifiers, *user.constraints) for block in blocks_used_by(part)
    ]


def _rides_on(child: bpy.types.Object, live: bpy.types.Object) -> bool:
    is_on_path = (
        live.type == "CURVE" and curve_of(live).use_path and animating(curve_of(live), "eval_time")
    )
    return child.parent == live and (child.parent_type.startswith("VERTEX") or bool(is_on_path))


def _check_users(live: bpy.types.Object) -> None:
    """A modifier or a constraint can be pointed at the bake of a mesh. Nothing else can."""
    for user in _other_users(live):
        if isinstance(user, bpy.types.Object) and user.is_editable and live.type == "MESH":
            parts, used = (*user.modifiers, *user.constraints), _used_by(user)
            pointed = [block for part in parts for _, block in pointers_of(part)]
            through_collection = any(
                isinstance(own, bpy.types.Collection) and live in own.all_objects[:] for own in used
            )
            if pointed.count(live) == used.count(live) and not (
                _rides_on(user, live) or through_collection
            ):
                continue
        raise InputError(
            f"'{live.name}' moves, and '{user.name}' uses it in a way that a bake cannot replace"
        )
