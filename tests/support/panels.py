"""Drawing panels without an interface, into a layout that checks and notes what it is given."""

from types import SimpleNamespace

import bpy


class Layout:
    """`shown` lists the names of the properties and operators, and the labels, in order."""

    def __init__(self):
        self.shown = []

    def prop(self, owner, name, **_):
        assert name in owner.bl_rna.properties, name
        self.shown.append(name)

    def operator(self, idname, **_):
        module, name = idname.split(".")
        known = getattr(getattr(bpy.ops, module), name).get_rna_type().properties.keys()
        self.shown.append(name)
        return type("Button", (), {"__slots__": known})()

    def label(self, text="", **_):
        self.shown.append(text)

    def panel(self, *_, **__):
        return self, self

    def template_list(self, kind, _, owner, name, active_owner, active, **__):
        self.prop(active_owner, active)
        for row in getattr(owner, name):
            getattr(bpy.types, kind).draw_row(None, self, owner, row)

    def __getattr__(self, name):
        assert name in bpy.types.UILayout.bl_rna.functions, name
        return lambda *_, **__: self


def drawn(idname):
    """What that panel or menu shows now; nothing if it is hidden."""
    kind, layout = getattr(bpy.types, idname), Layout()
    if not hasattr(kind, "poll") or kind.poll(bpy.context):
        kind.draw(SimpleNamespace(layout=layout), bpy.context)
    return layout.shown
