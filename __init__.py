"""Split&Tweak: subdivision curves, surfaces, animation and guaranteed distances.

The add-on is imported only on registration, so that `split_tweak.core` works without Blender.
"""


def register() -> None:
    from . import addon

    addon.register()


def unregister() -> None:
    from . import addon

    addon.unregister()
