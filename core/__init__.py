"""The geometry of Split&Tweak: NumPy arrays in, arrays or frozen dataclasses out.

The names in `public` are exported here, and kept in every release. The modules are not a promise.
They load on first use, so that the add-on does not slow Blender's start.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .public import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        public = import_module(".public", __name__)
        globals().update({own: getattr(public, own) for own in ("__all__", *public.__all__)})
        if name not in globals():
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted(__getattr__("__all__"))
