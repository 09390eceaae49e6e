"""The Blender half of Split&Tweak. Blender is imported only on registration."""


def register() -> None:
    from . import registration
    from .cli.launch import blender_command

    registration.register(blender_command)


def unregister() -> None:
    from . import registration

    registration.unregister()
