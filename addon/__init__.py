"""The Blender half of Split&Tweak. Blender is imported only on registration."""


def register() -> None:
    from . import registration

    registration.register()


def unregister() -> None:
    from . import registration

    registration.unregister()
