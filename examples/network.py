"""Two networks in a striped room: half a canoe with a Mirror modifier, and a car's fender."""

import sys
from pathlib import Path

import bpy
import numpy as np

sys.path.append(str(Path(__file__).parent))
import stage


def hull(x, angle):
    """Upside down, from the keel at the angle 0 to the sheer at 90."""
    beam, depth = 0.5 * (1 - (x / 2) ** 2), 0.4 * (1 - (x / 2) ** 6)
    return x, -beam * np.sin(np.radians(angle)), depth * np.cos(np.radians(angle)) - 0.03 * x**2


def panel(x, up):
    """The side of a car, which rolls over into its bonnet and falls towards its nose."""
    roll = 1.25 * up**2
    return (
        x + 2.4,
        0.45 * (1 - np.cos(roll)) + 0.07 * (x - 1) ** 2,
        up * (1.15 - 0.22 * up**2 - 0.05 * x**2) - 0.4,
    )


def wheel_arch(angle):
    return panel(1.1 + 0.55 * np.cos(np.radians(angle)), 0.52 * np.sin(np.radians(angle)))


def along(start, end):
    return [panel(*own) for own in np.linspace(start, end, 25)]


def wire(points):
    return stage.polygon(points, closed=False, thickness=0.006)


tools = stage.begin()
stations = [[hull(x, angle) for angle in range(0, 91, 5)] for x in (-1.6, -1, -0.3, 0.4, 1, 1.6)]
guides = [[hull(x, angle) for x in np.linspace(-2, 2, 61)] for angle in (0, 90)]
stage.select(*map(wire, stations + guides))
tools.network(levels=5)
bpy.context.object.modifiers.new("Mirror", "MIRROR").use_axis = False, True, False
stage.lacquer(bpy.context.object, stage.GREEN)

outline = [(0.55, 0), (0, 0), (0, 1), (2.1, 1), (2.1, 0), (1.65, 0)]
fender = [along(*outline[n : n + 2]) for n in range(5)]
fender += [[wheel_arch(angle) for angle in range(0, 181, 5)], along((0, 0.7), (2.1, 0.7))]
fender += [along((1.1, 0.52), (1.1, 1))]
stage.select(*map(wire, fender))
tools.network(levels=5)
stage.lacquer(bpy.context.object, stage.ORANGE)

stage.reflect_stripes()
stage.render("network", (1.35, 0, 0.1), (0.2, -1, 0.6), 6.9, 1.9)
