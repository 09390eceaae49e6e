"""Keeping the redo panel alive, and from undoing edits that were made in the Recipe panel.

Blender redoes an operator by undoing to before it, which takes any later edit of a property along.
So the edits of recipes since our last operator are remembered here, and made again.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

import bpy

from ..bridge.context import Context
from ..live.recipe import Recipe, announce_edit, is_quiet, quietly, recipe_of, results
from ..live.recipe_values import RecipeValues, values_of, write_values


@dataclass
class _Made:
    tool: str
    uid: int = 0
    built: RecipeValues = field(default_factory=dict)
    edits: RecipeValues = field(default_factory=dict)


@dataclass
class _Run:
    idname: str = ""
    is_running: bool = False
    made: list[_Made] = field(default_factory=list)
    earlier: list[_Made] = field(default_factory=list)  # By the run that this one redoes.
    others: dict[int, RecipeValues] = field(
        default_factory=dict
    )  # Edited results that it did not make.


_last = _Run()


@contextmanager
def running(idname: str, is_redo: bool, context: Context) -> Iterator[None]:
    global _last
    before = _last if is_redo and idname == _last.idname else _Run()
    _last = run = _Run(idname, True, earlier=before.made, others=before.others)
    for obj in results() if run.others else ():
        if obj.session_uid in run.others:
            with quietly():
                write_values(recipe_of(obj), run.others[obj.session_uid])
            announce_edit(obj, context)
    try:
        yield
    except BaseException:
        run.made = run.earlier  # The next try may succeed.
        raise
    finally:
        run.is_running = False


def shown_operator(idname: str, context: Context) -> bpy.types.Operator | None:
    """The one in the redo panel, if it is of that kind."""
    shown = context.active_operator if context.window else None
    return shown if shown and shown.bl_idname.lower().replace("_ot_", ".") == idname else None


def edit_again(recipe: Recipe) -> None:
    """Before a new result's first build: the edits of the one that it replaces."""
    if not _last.is_running:
        return
    made, place = _Made(recipe.tool), len(_last.made)
    if place < len(_last.earlier) and _last.earlier[place].tool == recipe.tool:
        made.edits = _last.earlier[place].edits
    write_values(recipe, made.edits)
    _last.made.append(made)


def note_made(obj: bpy.types.Object) -> None:
    if _last.is_running:
        _last.made[-1].uid, _last.made[-1].built = obj.session_uid, values_of(recipe_of(obj))


def on_recipe_edit(obj: bpy.types.Object, context: Context) -> None:
    if is_quiet() or _last.is_running or not (shown := shown_operator(_last.idname, context)):
        return
    now = values_of(recipe_of(obj))
    made = next((own for own in _last.made if own.uid == obj.session_uid), None)
    if made is None:
        _last.others[obj.session_uid] = now
        return
    for path in (path for path, value in now.items() if value != made.built[path]):
        owner, _, name = path.rpartition(".")
        if owner and name in shown.properties.bl_rna.properties:
            setattr(shown.properties, name, now[path])  # The two panels then agree.
            if owner == _last.idname.partition(".")[2]:  # Its operator hands that on as it is.
                continue
        made.edits[path] = now[path]
    made.built = now
