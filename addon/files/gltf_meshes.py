"""Simplifying the meshes of a glTF file where they are. Nothing but their triangles changes."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...core.arrays import Floats, Indices, as_indices, index_range, run_starts
from ...core.checks import finite_points
from ...core.distance.hausdorff import hausdorff_distance
from ...core.errors import InputError
from ...core.geometry import lengths, unit
from ...core.meshes.simplify.carrying import Blends
from ...core.meshes.simplify.morphs import skin_of
from ...core.meshes.simplify.preparing import ROUNDING, classes_of, jumps_mostly, largest_frame
from ...core.meshes.simplify.search import Simplified, Simplifier
from ...core.progress import Steps, stage
from .gltf import Gltf, Json, Table, accessors_of

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_SKIN = "JOINTS_", "WEIGHTS_"


def frames_of(file: Gltf) -> dict[int, Floats]:
    """For each mesh, the map of its largest instance, also while it is animated."""
    found: dict[int, list[Floats]] = defaultdict(list)
    _add_maps(file, file.world_matrices(), found)
    if scales := _largest_scales(file):
        _add_maps(file, file.world_matrices(scales), found)
    return {n: largest_frame(found[n] or [np.eye(3)]) for n in range(len(file.all("meshes")))}


def _largest_scales(file: Gltf) -> dict[int, Floats]:
    """Of each node whose scale is animated, along each axis."""
    found: dict[int, Floats] = {}
    for clip in file.all("animations"):
        for channel in clip["channels"]:
            if channel["target"]["path"] == "scale" and "node" in channel["target"]:
                sampler, node = clip["samplers"][channel["sampler"]], channel["target"]["node"]
                keys = np.abs(file.numbers(sampler["output"]))
                keys = keys[1::3] if sampler.get("interpolation") == "CUBICSPLINE" else keys
                found[node] = np.maximum(found.get(node, 0), keys.max(axis=0))
    return found


def _add_maps(file: Gltf, matrices: list[Floats], found: dict[int, list[Floats]]) -> None:
    for node, matrix in zip(file.all("nodes"), matrices, strict=True):
        maps = [matrix[:3, :3]]
        if "skin" in node:
            skin = file.json["skins"][node["skin"]]
            binds = (
                file.numbers(skin["inverseBindMatrices"]).reshape(-1, 4, 4)
                if "inverseBindMatrices" in skin
                else [np.eye(4)] * len(skin["joints"])
            )
            maps += [
                matrices[joint][:3, :3] @ bind.T[:3, :3]
                for joint, bind in zip(skin["joints"], binds, strict=False)
            ]
        copies = node.get("extensions", {}).get("EXT_mesh_gpu_instancing", {}).get("attributes", {})
        if copies:
            scale = np.abs(file.numbers(copies["SCALE"])).max() if "SCALE" in copies else 1.0
            maps = [np.eye(3) * scale * np.linalg.norm(maps[0], 2)]
        found[node.get("mesh", -1)] += maps


class GltfMesh:
    """The primitives of one mesh that have triangles, as one surface. A row is a vertex of one."""

    def __init__(self, file: Gltf, number: int, frame: Floats) -> None:
        mesh = file.json["meshes"][number]
        self._file, self.number, self._frame = file, number, frame
        self.name = mesh.get("name") or f"Mesh {number}"
        found = [(n, own, _triangles(file, own)) for n, own in enumerate(mesh["primitives"])]
        found = [own for own in found if len(own[2])]
        self._places, self._primitives = [n for n, _, _ in found], [own for _, own, _ in found]
        self.count = sum(len(own) for _, _, own in found)
        if not self.count:
            return
        sizes = as_indices(
            [len(file.table(own["attributes"]["POSITION"])) for own in self._primitives]
        )
        self._firsts, self._sizes = run_starts(sizes), sizes
        self._rows = np.concatenate(
            [first + own for first, (_, _, own) in zip(self._firsts, found, strict=True)]
        )
        self._owners = index_range(len(sizes)).repeat(sizes)
        self._morphs = [
            self._joined("POSITION", n) for n in range(len(self._primitives[0].get("targets", [])))
        ]
        nodes = file.all("nodes") if self._morphs else []
        users = [node for node in nodes if node.get("mesh") == number]
        self._weights, *self._other_weights = dict.fromkeys(
            tuple(own.get("weights", mesh.get("weights", []))) for own in users or [mesh]
        )
        base = finite_points(self._joined("POSITION"), f"The mesh '{self.name}'")
        self._points = points = base + _mixed(self._weights, self._morphs)
        names = sorted({name for own in self._primitives for name in own["attributes"]})
        skin = [self._joined(name) for name in names if name.startswith(_SKIN)]
        triangles = classes_of(base, *self._morphs, *skin)[self._rows]
        keys, self._is_flat = [self._owners], False
        for name in (own for own in names if own.startswith(("TEXCOORD_", "NORMAL", "COLOR_"))):
            own = classes_of(self._joined(name), step=1e-6 if name.startswith("TEX") else 1e-3)
            if name.startswith("TEX") or not jumps_mostly(triangles, own[self._rows]):
                keys.append(own)
            elif name == "NORMAL":
                self._is_flat = True
        self.rounding = (
            ROUNDING * float(lengths(np.abs(points).max(axis=0))) * float(np.linalg.norm(frame, 2))
        )
        self._simplifier = Simplifier(
            points @ frame.T,
            triangles,
            classes_of(*keys)[self._rows],
            morphs=[own @ frame.T for own in self._morphs],
            skin=_pulls(skin) if skin else None,
        )

    def within(self, limit: float) -> Steps[Simplified]:
        """Also as each of its nodes shows it, which may take a finer mesh."""
        limit -= self.rounding
        for share in (1, 1 / 2, 1 / 4, 0):
            span = (1 - share, 1 - share / 2) if self._other_weights else (0, 1)
            found = yield from stage(self._simplifier.within(share * limit), *span)
            others = [
                self._error_at(own, found, limit) for own in self._other_weights if found.error
            ]
            if max(others, default=0) <= limit:
                break
        return replace(found, error=max([found.error, *others]))

    def _error_at(self, weights: Sequence[float], found: Simplified, limit: float) -> float:
        offsets = _mixed(weights, self._morphs) - _mixed(self._weights, self._morphs)
        offsets = offsets @ self._frame.T
        return hausdorff_distance(
            (self._points @ self._frame.T + offsets, self._rows),
            (found.vertices + found.from_vertices.of(offsets), found.triangles),
            tolerance=limit / 500,
        ).upper

    def write(self, found: Simplified, target: Gltf) -> None:
        """Into a fresh copy of its file."""
        primitives = [target.json["meshes"][self.number]["primitives"][n] for n in self._places]
        everywhere = Counter(
            n
            for mesh in target.all("meshes")
            for own in mesh["primitives"]
            for n in _all_accessors(own)
        )
        ours = Counter(n for own in primitives for n in _all_accessors(own))
        free = [n for n in ours if ours[n] == everywhere[n]]
        morphs = [found.from_vertices.of(own) for own in self._morphs]
        points = found.vertices @ np.linalg.inv(self._frame).T
        points = points - _mixed(self._weights, morphs)
        for place, primitive in enumerate(primitives):
            faces = np.flatnonzero(self._owners[self._rows[found.origins, 0]] == place)
            wedges, corners = np.unique(found.wedges[faces], return_inverse=True)
            if self._is_flat:
                wedges, corners = wedges[corners.ravel()], index_range(corners.size)
            vertices = found.wedge_vertices[wedges]
            rows = Blends(
                self._rows.ravel()[found.from_corners.sources[wedges]] - self._firsts[place],
                found.from_corners.weights[wedges],
            )
            for name, old in primitive["attributes"].items():
                table, is_scaled = (
                    self._carried(name, old, rows),
                    self._file.json["accessors"][old].get("normalized"),
                )
                if name == "POSITION":
                    table = points[vertices].astype(np.float32)
                elif name.startswith(
                    _SKIN
                ):  # From one vertex on both sides of a seam, or it would open.
                    table = found.from_vertices.nearest_of(self._joined(name))[vertices].astype(
                        table.dtype
                    )
                elif name == "NORMAL" and self._is_flat:
                    a, b, c = points[vertices].reshape(-1, 3, 3).swapaxes(0, 1)
                    table = _unit_or_up(np.cross(b - a, c - a)).repeat(3, axis=0).astype(np.float32)
                primitive["attributes"][name] = target.put(
                    table, free, bool(is_scaled) and table.dtype.kind != "f"
                )
            for morph, offsets in zip(primitive.get("targets", []), morphs, strict=False):
                for name, old in morph.items():
                    table = (
                        offsets[vertices]
                        if name == "POSITION"
                        else rows.of(self._file.numbers(old))
                    )
                    morph[name] = target.put(table.astype(np.float32), free)
                    if label := self._file.json["accessors"][old].get("name"):  # Names the morph.
                        target.json["accessors"][morph[name]]["name"] = label
            kind = np.uint16 if len(wedges) < 65535 else np.uint32
            primitive |= {
                "indices": target.put(corners.reshape(-1, 1).astype(kind), free),
                "mode": _TRIANGLES,
            }
        while free:  # Other accessors must keep their numbers.
            target.put(np.zeros((1, 1), np.float32), free)

    def _carried(self, name: str, accessor: int, rows: Blends) -> Table:
        stored = self._file.table(accessor)
        if not name.startswith(("NORMAL", "TANGENT", "TEXCOORD_", "COLOR_", "WEIGHTS_")):
            return rows.nearest_of(stored)
        table = rows.of(self._file.numbers(accessor))
        if name in ("NORMAL", "TANGENT"):
            table[:, :3], table[:, 3:] = (
                _unit_or_up(table[:, :3]),
                np.where(table[:, 3:] < 0, -1.0, 1.0),
            )
        return table.astype(np.float32)

    def _joined(self, name: str, morph: int | None = None) -> Floats:
        """An attribute of all rows, which is 0 in a primitive that lacks it."""
        holders = [
            own["attributes"] if morph is None else own["targets"][morph]
            for own in self._primitives
        ]
        tables = [
            self._file.numbers(own[name]) if name in own else np.zeros((n, 3))
            for own, n in zip(holders, self._sizes, strict=True)
        ]
        width = max(
            own.shape[1]
            for own, holder in zip(tables, holders, strict=True)
            if name in holder or morph is not None
        )
        return np.concatenate([np.pad(own, [(0, 0), (0, 4)])[:, :width] for own in tables])


def _pulls(skin: list[Floats]) -> Floats:
    """From the tables of joints, and then as many of weights."""
    joints, weights = np.hsplit(np.hstack(skin), 2)
    vertices = index_range(len(joints)).repeat(joints.shape[1])
    return skin_of(len(joints), vertices, joints.ravel().astype(np.int64), weights.ravel())


def _mixed(weights: Sequence[float], morphs: list[Floats]) -> Floats:
    return sum((w * own for w, own in zip(weights, morphs, strict=False)), np.zeros(3))


def _unit_or_up(vectors: Floats) -> Floats:
    return unit(np.where(lengths(vectors)[:, None] > 0, vectors, [0, 1.0, 0]))


def _all_accessors(primitive: Json) -> list[int]:
    return accessors_of(primitive) + ([primitive["indices"]] if "indices" in primitive else [])


def _triangles(file: Gltf, primitive: Json) -> Indices:
    """None for points and lines, and none that have no area."""
    mode = primitive.get("mode", _TRIANGLES)
    if mode < _TRIANGLES or "POSITION" not in primitive["attributes"]:
        return np.zeros((0, 3), np.int64)
    points = file.table(primitive["attributes"]["POSITION"])
    order = (
        as_indices(file.table(primitive["indices"])[:, 0])
        if "indices" in primitive
        else index_range(len(points))
    )
    if order.max(initial=0) >= len(points):
        raise InputError(
            f"It has a face with vertex {order.max() + 1}, but only {len(points)} vertices"
        )
    each = index_range(max(len(order) - 2, 0))
    corners = {
        _STRIP: np.column_stack([each, each + 1 + each % 2, each + 2 - each % 2]),
        _FAN: np.column_stack([each + 1, each + 2, 0 * each]),
    }.get(mode, index_range(len(order) // 3 * 3).reshape(-1, 3))
    found = order[corners]
    return found[(points[found] != points[found[:, [1, 2, 0]]]).any(axis=2).all(axis=1)]
