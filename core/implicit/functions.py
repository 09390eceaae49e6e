"""Everything that a formula may call. Shapes are negative inside, and sit at an optional centre."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce

import numpy as np

from ..arrays import Floats

CONSTANTS = {"pi": np.pi, "π": np.pi, "tau": 2 * np.pi, "e": np.e}


@dataclass(frozen=True)
class Function:
    apply: Callable[..., Floats]
    counts: range | tuple[int, ...]  # Of its arguments.
    usage: str
    is_shape: bool = False  # It gets x, y and z first.


def _sphere(x: Floats, y: Floats, z: Floats, radius: Floats) -> Floats:
    return np.sqrt(x * x + y * y + z * z) - radius


def _box(x: Floats, y: Floats, z: Floats, *sides: Floats) -> Floats:
    beyond = [np.abs(axis) - side / 2 for axis, side in zip((x, y, z), sides, strict=True)]
    outside = np.sqrt(sum(np.maximum(past, 0) ** 2 for past in beyond))
    return outside + np.minimum(reduce(np.maximum, beyond), 0)


def _torus(x: Floats, y: Floats, z: Floats, major: Floats, minor: Floats) -> Floats:
    return np.sqrt((np.hypot(x, y) - major) ** 2 + z * z) - minor


def _blob(x: Floats, y: Floats, z: Floats, radius: Floats) -> Floats:
    return np.exp(-(x * x + y * y + z * z) / radius**2)


def _blend(a: Floats, b: Floats, width: Floats) -> Floats:
    """The union, rounded where the two are within `width` of each other."""
    width = np.maximum(width, 1e-30)
    return np.minimum(a, b) - np.maximum(width - np.abs(a - b), 0) ** 2 / (4 * width)


def _shape(name: str, apply: Callable[..., Floats], sizes: str) -> Function:
    count = sizes.count(",") + 1

    def centred(x: Floats, y: Floats, z: Floats, *arguments: Floats) -> Floats:
        cx, cy, cz = arguments[count:] or (0, 0, 0)
        return apply(x - cx, y - cy, z - cz, *arguments[:count])

    return Function(
        centred, (count, count + 3), f"{name}({sizes}), and then a centre if you like", True
    )


def _folding(name: str, pair: Callable[[Floats, Floats], Floats]) -> Function:
    return Function(lambda *values: reduce(pair, values), range(2, 100), f"{name}(a, b, ...)")


_PLAIN = (
    "sin",
    "cos",
    "tan",
    "sinh",
    "cosh",
    "tanh",
    "exp",
    "log",
    "log2",
    "log10",
    "sqrt",
    "cbrt",
    "abs",
    "sign",
    "floor",
    "ceil",
)
FUNCTIONS = {
    **{name: Function(getattr(np, name), (1,), f"{name}(a)") for name in _PLAIN},
    **{
        prefix + name: Function(getattr(np, f"arc{name}"), (1,), f"{prefix}{name}(a)")
        for name in _PLAIN[:3]
        for prefix in ("a", "arc")
    },
    "sec": Function(lambda a: 1 / np.cos(a), (1,), "sec(a)"),
    "csc": Function(lambda a: 1 / np.sin(a), (1,), "csc(a)"),
    "cot": Function(lambda a: 1 / np.tan(a), (1,), "cot(a)"),
    "ln": Function(np.log, (1,), "ln(a)"),
    "atan2": Function(np.arctan2, (2,), "atan2(y, x)"),
    "pow": Function(np.power, (2,), "pow(a, b)"),
    "mod": Function(np.mod, (2,), "mod(a, b)"),
    "hypot": _folding("hypot", np.hypot),
    "min": _folding("min", np.minimum),
    "max": _folding("max", np.maximum),
    "union": _folding("union", np.minimum),
    "intersection": _folding("intersection", np.maximum),
    "difference": _folding("difference", lambda a, b: np.maximum(a, -b)),
    "blend": Function(_blend, (3,), "blend(a, b, width)"),
    "sphere": _shape("sphere", _sphere, "radius"),
    "box": _shape("box", _box, "width, depth, height"),
    "torus": _shape("torus", _torus, "major, minor"),
    "blob": _shape("blob", _blob, "radius"),
}
