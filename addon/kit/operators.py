"""What the operators share: reasons for being greyed out, and errors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING, TypeAlias

import bpy

from ...core.errors import ExplainedError, InputError
from ..bridge import props
from ..bridge.context import Context, typed
from ..bridge.playback import checked_frames
from . import redo

# A base that Blender knew as an operator would be registered in its own right.
if TYPE_CHECKING:
    from bpy.stub_internal.rna_enums import OperatorReturnItems
    from bpy.types import Operator as _Operator
else:
    _Operator = object

Outcome: TypeAlias = "set[OperatorReturnItems]"


class Action(props.Properties, _Operator):
    bl_options = {"REGISTER", "UNDO"}
    needs_object_mode = True

    @classmethod
    def declare(cls, more: Mapping[str, props.Declared]) -> None:
        super().declare(more)
        if sum(own.is_shown for own in cls.declared.values()) > 1 and "UNDO" in cls.bl_options:
            cls.bl_options = cls.bl_options | {"PRESET"}

    @classmethod
    def obstacle(cls, context: Context) -> str | None:
        """Why the operator cannot run now."""
        return None

    def run(self, context: Context) -> None:
        """Raises InputError, with the scene unchanged, if the input cannot be used."""
        raise NotImplementedError

    def prefill(self, context: Context) -> None:
        """From a button, fill in the settings that the sidebar shows."""

    @classmethod
    def fitness(cls, context: Context) -> int:
        """For the right-click menu: 0 if it cannot run, 1 if it merely can, more if it suits."""
        return 0 if cls._any_obstacle(context) else 2

    @classmethod
    def _any_obstacle(cls, context: Context) -> str | None:
        wrong_mode = cls.needs_object_mode and context.mode != "OBJECT"
        return "Switch to Object Mode" if wrong_mode else cls.obstacle(context)

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        reason = cls._any_obstacle(typed(context))
        # The redo panel shows only while the poll holds, which its own outcome may not allow.
        if reason and cls.declared and redo.shown_operator(cls.bl_idname, typed(context)):
            return True
        if reason:
            cls.poll_message_set(reason)
        return not reason

    @contextmanager
    def starting(self, context: Context) -> Iterator[None]:
        with (
            redo.running(type(self).bl_idname, self.options.is_repeat, context)
            if "UNDO" in type(self).bl_options
            else nullcontext()
        ):
            if reason := self._any_obstacle(context):
                raise InputError(reason)
            yield

    def execute(self, context: bpy.types.Context) -> Outcome:
        try:
            with self.starting(typed(context)):
                self.run(typed(context))
        except ExplainedError as error:
            return self.fail(error)
        return {"FINISHED"}

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> Outcome:
        self.start_afresh(typed(context))
        return self.execute(context)

    def inform(self, text: str) -> None:
        self.report({"INFO"}, text)

    def warn(self, text: str) -> None:
        self.report({"WARNING"}, text)

    def fail(self, error: ExplainedError) -> Outcome:
        self.report({"ERROR"}, str(error))
        return {"CANCELLED"}

    def is_given(self, name: str) -> bool:
        return self.properties.is_property_set(name)

    def implies(self, given: str, switch: str) -> bool:
        """Whether a script gave a value, and left the setting that turns it on unmentioned."""
        return self.is_given(given) and not self.is_given(switch)

    def start_afresh(self, context: Context) -> None:
        """Blender remembers the last job's settings, whose corrections would spoil this one."""
        for name in self.declared:
            if not self.is_given(name):
                self.properties.property_unset(name)
        self.prefill(context)

    def frames(self, scene: bpy.types.Scene, least: int = 2) -> tuple[int, int]:
        """Its `frame_start` and `frame_end`, filled in from the scene where they were not given."""
        names = "frame_start", "frame_end"
        for name in names:
            if not self.is_given(name):
                setattr(self, name, getattr(scene, name))
        first, last = (getattr(self, name) for name in names)
        return checked_frames(first, last, least)
