"""Making a live result from the selection."""

from typing import Any

from ..bridge.objects import discard, link, natural_order, new_object, select_only
from ..bridge.polygons import CURVE_SOURCES
from ..live.dependencies import depend_on
from ..live.rebuild import quietly, rebuild
from ..live.recipe import FORMAT, setting_names
from ..live.tool import WARNING, LiveTool
from .layouts import settings_layout
from .operators import Action


def add_result(context: Any, tool: LiveTool, sources: list[Any], settings: dict[str, Any]) -> Any:
    """A new, active result. If it cannot be built, nothing is left of it."""
    depsgraph = context.evaluated_depsgraph_get()
    result = new_object(tool.label, tool.result_type)
    try:
        with quietly():
            tool.place(result, sources)
            if not result.parent:
                result.matrix_world = result.matrix_basis
            recipe = result.split_tweak
            recipe.format, recipe.tool = FORMAT, tool.name
            for source in sources:
                recipe.add_source(source)
            # Defaults are stored too, so that a later release may change them.
            for name in setting_names(tool.settings):
                setattr(recipe.settings, name, settings.get(name, getattr(recipe.settings, name)))
        rebuild(result, depsgraph)
    except BaseException:
        discard(result)
        raise
    depend_on(result, sources)
    link(context, result)
    select_only(context, result)
    # Rebuilding between the frames of a render is safe only while the viewport stands still.
    context.scene.render.use_lock_interface = True
    return result


class FromCurves(Action):
    source_types, least_sources = CURVE_SOURCES, 1
    active_first = False
    nothing_selected = "Select a curve, a chain of mesh edges or a Grease Pencil drawing"

    @classmethod
    def sources(cls, context: Any) -> list[Any]:
        found = natural_order(o for o in context.selected_objects if o.type in cls.source_types)
        return sorted(found, key=lambda obj: cls.active_first and obj != context.object)

    @classmethod
    def obstacle(cls, context: Any) -> str | None:
        chosen = sum(obj.type in cls.source_types for obj in context.selected_objects)
        return None if chosen >= cls.least_sources else cls.nothing_selected


class Generate(FromCurves):
    tool: LiveTool

    def implied_settings(self, context: Any) -> dict[str, Any]:
        """What the arguments mean beyond their own values."""
        return {}

    def run(self, context: Any) -> None:
        implied = self.implied_settings(context)
        given = {name: getattr(self, name) for name in setting_names(self.tool.settings)}
        result = add_result(context, self.tool, self.sources(context), given | implied)
        for line in result.split_tweak.figures.splitlines():
            if line.startswith(WARNING):
                self.warn(line.removeprefix(WARNING))

    def draw(self, context: Any) -> None:
        self.tool.draw_settings(settings_layout(self.layout), self)


class GenerateAlone(Generate):
    source_types, least_sources = set(), 0
