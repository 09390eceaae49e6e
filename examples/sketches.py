"""What a user would draw or bring along for the five jobs of the tutorial."""

from pathlib import Path

import numpy as np


def _on_hull(x, angle):
    """From the keel at the angle 0 to the sheer at 90 degrees, on the side of +Y."""
    beam, depth = 0.45 * (1 - (x / 2.4) ** 2), 0.42 * (1 - (x / 2.4) ** 8)
    turn = np.radians(angle)
    return x, beam * np.sin(turn), 0.42 - depth * np.cos(turn) + 0.16 * (x / 2.4) ** 4


def canoe():
    """Half of one, by name: five stations, the keel and the sheer line."""
    stations = (-1.8, -0.9, 0, 0.9, 1.8)
    lines = {
        f"Station {number}": [_on_hull(x, angle) for angle in range(0, 91, 15)]
        for number, x in enumerate(stations, 1)
    }
    along = sorted({*stations, -2.4, -2.35, -2.25, -2.05, 2.05, 2.25, 2.35, 2.4})
    return lines | {
        name: [_on_hull(x, angle) for x in along] for name, angle in (("Keel", 0), ("Sheer", 90))
    }


def write_airfoil(folder: Path, digits: str) -> Path:
    """A four-digit NACA section with camber, in Selig's layout."""
    camber, crest, thickness = int(digits[0]) / 100, int(digits[1]) / 10, int(digits[2:]) / 100
    x = (1 - np.cos(np.linspace(0, np.pi, 41))) / 2
    half = 5 * thickness * (0.2969 * x**0.5 + np.polyval([-0.1015, 0.2843, -0.3516, -0.126, 0], x))
    scale = camber / np.where(x < crest, crest, 1 - crest) ** 2
    middle, slope = camber - scale * (x - crest) ** 2, np.arctan(-2 * scale * (x - crest))
    upper, lower = (
        np.column_stack([x - way * half * np.sin(slope), middle + way * half * np.cos(slope)])
        for way in (1, -1)
    )
    path = folder / f"naca{digits}.dat"
    np.savetxt(
        path, np.vstack([upper[::-1], lower[1:]]), "%.6f", header=f"NACA {digits}", comments=""
    )
    return path


BOTTLE = [
    (radius, 0, height)
    for radius, height in (
        *((0, 0), (0.6, 0), (1, 0), (1, 0.5), (1, 1.2), (1, 1.9), (0.8, 2.4)),
        *((0.35, 2.9), (0.35, 3.2), (0.35, 3.5), (0.35, 3.8), (0.28, 3.8), (0.28, 3.3), (0, 3.3)),
    )
]
THREAD = [(-0.02, -0.045, 0), (0.045, -0.015, 0), (0.045, 0.015, 0), (-0.02, 0.045, 0)]


def handle_patches(faces):
    """For each of the body's faces, whether the handle starts or ends on it."""
    return [
        face.center.x > 0
        and abs(face.center.y) < 0.2 * face.center.x
        and face.normal.x > 0
        and min(abs(face.center.z - 0.85), abs(face.center.z - 2.3) * 1.4) < 0.17
        for face in faces
    ]


def ray(lift):
    """Sections from one wing tip to the other, with the tips that far up."""
    sections = []
    for y, nose, tail, depth in (
        (0, 1.5, -1.2, 0.32),
        (0.6, 1.1, -0.8, 0.2),
        (1.3, 0.5, -0.4, 0.07),
    ):
        for side in {y, -y}:
            z, crest = lift * (y / 2.2) ** 2, (2 * nose + tail) / 3
            loop = [(nose, z), (crest, z + depth), (tail, z), (crest, z - depth / 2)]
            sections.append([(x, side, height) for x, height in loop])
    return [[(-0.5, -2.2, lift)], *sections, [(-0.5, 2.2, lift)]]


RAY_TAIL = [(-0.4 - 0.6 * number, 0, 0.04) for number in range(5)]


def scan_of(mesh, count=60_000):
    """Points on the front of a Blender mesh, with noise, strays and one dent."""
    random = np.random.default_rng(0)
    mesh.calc_loop_triangles()
    corners = np.array([own.co for own in mesh.vertices])[
        [own.vertices[:] for own in mesh.loop_triangles]
    ]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    areas = np.linalg.norm(normals, axis=1)
    faces = random.choice(len(areas), count, p=areas / areas.sum())
    points = np.einsum("nk,nkd->nd", random.dirichlet((1, 1, 1), count), corners[faces])
    dent = np.exp(-(((points - (0.3, -0.45, 0.78)) / 0.2) ** 2).sum(axis=1))
    points -= normals[faces] * (0.05 * dent / areas[faces])[:, None]
    points = points[points[:, 1] < 0.45]
    strays = random.uniform(-1.2, 1.2, (len(points) // 1000, 3))
    return np.vstack([points + random.normal(0, 0.001, points.shape), strays])
