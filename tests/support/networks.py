"""Drawings of curves that cross."""

from itertools import pairwise

import numpy as np

XS, YS = (0, 0.3, 0.9, 1.3, 2), (0, 0.8, 1.2, 2)


def line(*points, count=2):
    """Straight from each point to the next."""
    points = np.array([(*point, 0)[:3] for point in points], float)
    return np.concatenate(
        [*(np.linspace(a, b, count)[:-1] for a, b in pairwise(points)), points[-1:]]
    )


def sides(*corners):
    return [line(a, b) for a, b in pairwise([*corners, corners[0]])]


def regular(count):
    return [(np.cos(a), np.sin(a)) for a in np.arange(count) * 2 * np.pi / count]


def grid(surface, us, vs, count=61, reach=None):
    """The lines of `surface(u, v)` at those values, over `reach` or else to the outer ones."""
    u, v = (np.linspace(*(reach or (own[0], own[-1])), count) for own in (us, vs))
    rows = [surface(0 * v + at, v) for at in us] + [surface(u, 0 * u + at) for at in vs]
    return [np.column_stack(row) for row in rows]


def ring(radius, height=0):
    t = np.linspace(0, 2 * np.pi, 49)
    return np.column_stack([radius * np.cos(t), radius * np.sin(t), height + 0 * t])


def arc(centre, radius, first, last):
    t = np.radians(np.linspace(first, last, 49))
    return np.column_stack([centre[0] + radius * np.cos(t), centre[1] + radius * np.sin(t), 0 * t])


def turned(radius, heights, angles, reach=None):
    """Rings and meridians of a surface of revolution."""
    z = np.linspace(*(reach or (heights[0], heights[-1])), 41)
    meridians = [np.column_stack([radius(z) * np.cos(a), radius(z) * np.sin(a), z]) for a in angles]
    return [ring(radius(own), own) for own in heights] + meridians


def lifted(curves, height):
    return [np.column_stack([own[:, :2], height(own[:, 0], own[:, 1])]) for own in curves]


def on_sphere(points):
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def fender():
    """Six curves, of which one is the wheel's arch."""
    corners = (1.6, 0), (2.2, 0), (2.2, 0.85), (0, 0.75), (0, 0), (0.4, 0)
    return [arc((1, 0), 0.6, 180, 0), *(line(a, b, count=17) for a, b in pairwise(corners))]


def bricks(seed):
    """A square of side 2, whose largest part is split again and again."""
    random, boxes = np.random.default_rng(seed), [np.array([(0.0, 0.0), (2.0, 2.0)])]
    ends = list(pairwise([(0, 0), (2, 0), (2, 2), (0, 2), (0, 0)]))
    for _ in range(2 + seed % 6):
        box = boxes.pop(np.argmax([np.ptp(own, axis=0).max() for own in boxes]))
        axis, low, high = np.ptp(box, axis=0).argmax(), box.copy(), box.copy()
        low[1, axis] = high[0, axis] = round(
            np.average(box[:, axis], weights=random.uniform(1, 2, 2)), 1
        )
        boxes += [low, high]
        ends.append((high[0], low[1]))
    return [line(a, b, count=21) for a, b in ends]


def wave(x, y):
    return x, y, np.sin(x) * np.cos(y)


def plane(x, y):
    return x, y, 0 * x


def great_circles():
    t = np.linspace(0, 2 * np.pi, 49)
    return [np.roll([np.cos(t), np.sin(t), 0 * t], by, axis=0).T for by in range(3)]


def hull(x, angle):
    """A canoe from x = -2 to 2, with its keel at the angle 0 and its sheers at a right angle."""
    fullness = 1 - (x / 2) ** 2
    depth = 0.35 * (1 - (x / 2) ** 6)
    return x, 0.45 * fullness * np.sin(angle), 0.03 * x**2 - depth * np.cos(angle)


def canoe(
    angles=(-np.pi / 2, 0, np.pi / 2),
    stations=(-1.6, -1, -0.3, 0.4, 1, 1.6),
    girth=(-np.pi / 2, np.pi / 2),
):
    x, angle = np.linspace(-2, 2, 81), np.linspace(*girth, 33)
    rows = [hull(0 * angle + at, angle) for at in stations] + [hull(x, 0 * x + at) for at in angles]
    return [np.column_stack(row) for row in rows]


def shuffled(curves, seed):
    """Turned, and in any order and direction; with what turns points back."""
    random = np.random.default_rng(seed)
    turn, shift = np.linalg.qr(random.normal(size=(3, 3)))[0], random.normal(size=3)
    turn *= np.linalg.det(turn)
    moved = [
        curves[n][:: random.choice([-1, 1])] @ turn.T + shift
        for n in random.permutation(len(curves))
    ]
    return moved, lambda points: (points - shift) @ turn


def by_hand(curves, seed, miss, tremor=0.0):
    """Each is shifted by up to `miss`, and each point by about `tremor`."""
    random = np.random.default_rng(seed)
    shifts = random.uniform(-miss, miss, (len(curves), 3)) / np.sqrt(3)
    return [
        own + by + random.normal(0, tremor, own.shape)
        for own, by in zip(curves, shifts, strict=True)
    ]
