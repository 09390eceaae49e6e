"""Two thousand random steps lose no source data or hand work, and leave no orphans or leaks."""

import gc
import random
import sys
from contextlib import suppress
from pathlib import Path

import bpy
import gallery
import numpy as np
import pytest
from scenes import addon, reopened, run, select, vertices

STEPS, MOST_OBJECTS = 2000, 24


def points(obj):
    if obj.type == "MESH":
        return list(obj.data.vertices)
    return [
        point for spline in obj.data.splines for point in (*spline.points, *spline.bezier_points)
    ]


class Soak:
    """Each source carries what it should hold in a property, which undo and saving carry along."""

    def __init__(self, folder):
        self.random, self.folder, self.undoable = random.Random(7), folder, 0
        bpy.ops.ed.undo_push()

    def pick(self, is_wanted):
        found = [obj for obj in bpy.context.scene.objects if is_wanted(obj) and obj.visible_get()]
        return self.random.choice(sorted(found, key=lambda obj: obj.name)) if found else None

    def result(self):
        return self.pick(addon("live.recipe").is_result)

    def source(self):
        return self.pick(lambda obj: "holds" in obj)

    def note(self, obj):
        obj["holds"] = repr([point.co[:] for point in points(obj)])

    def make(self):
        tool = self.random.choice(sorted(gallery.RECIPES.keys() - {"ride"}))
        operator, sources, settings = gallery.RECIPES[tool]
        made = sources()
        for source in made if tool != "point_path" else ():  # That tool is meant to move them.
            self.note(source)
        movable = {"movable": self.random.random() < 0.6} if tool != "point_path" else {}
        run(operator, *made, **settings, **movable)

    def chain(self):
        """Any tool on anything, which is often refused."""
        operator, _, settings = gallery.RECIPES[
            self.random.choice(["smooth_curve", "loft", "fill", "ruled", "fit_bezier"])
        ]
        self.attempt(operator, self.result(), self.source(), **settings)

    def attempt(self, operator, *objects, **settings):
        try:
            run(operator, *filter(None, objects), **settings)
        except RuntimeError as error:
            assert "Traceback" not in str(error), error

    def edit(self):
        if obj := self.source():
            self.random.choice(points(obj)).co[self.random.randrange(3)] += self.random.uniform(
                -1, 1
            )
            self.note(obj)

    def move(self):
        if obj := self.pick(bool):
            obj.location.x += self.random.uniform(-1, 1)
            obj.scale.y = self.random.choice([1, 1, 2, -1, 0])

    def move_together(self):
        """A sound, movable result must then be just where the move takes it."""
        if not (obj := self.result()) or not obj.split_tweak.is_carried:
            return
        group = [obj, *addon("live.recipe").upstream(obj)]
        is_plain = all(
            own.visible_get()
            and own.matrix_world.determinant()
            and not addon("live.dependencies").has_own_animation(own)
            for own in group
        )
        if is_plain and obj.split_tweak.tool in ("loft", "ruled", "subdivide_mesh"):
            before, step = vertices(obj), self.random.uniform(-2, 2)
            for own in group:
                own.location.y += step
            assert vertices(obj) == pytest.approx(before + np.array([0, step, 0]), abs=1e-3)

    def rehouse(self):
        """Into a collection, perhaps an excluded one, which a second scene may share."""
        if not (obj := self.pick(bool)):
            return
        name, scene = self.random.choice("AB"), bpy.context.scene
        if name not in bpy.data.collections:
            scene.collection.children.link(bpy.data.collections.new(name))
        for collection in obj.users_collection:
            collection.objects.unlink(obj)
        bpy.data.collections[name].objects.link(obj)
        bpy.context.view_layer.layer_collection.children[name].exclude = self.random.random() < 0.2

    def visit_another_scene(self):
        """What happens there to a source leaves the results that are only here alone."""
        if not (source := self.source()):
            return
        other = bpy.data.scenes.new("Other")
        other.collection.objects.link(source)
        found = addon("live.recipe").results(bpy.context.scene.objects)
        before = [obj.data.split_tweak.inputs for obj in found]
        with addon("live.evaluation").in_scene(other):
            source.location.z += 0.1
            other.frame_set(7)
            assert [obj.data.split_tweak.inputs for obj in found] == before
        bpy.data.scenes.remove(other)

    def work_by_hand(self):
        if (
            (obj := self.result())
            and obj.type == "MESH"
            and obj.data.vertices
            and "masked" not in obj
        ):
            obj.data.attributes.new(".sculpt_mask", "FLOAT", "POINT").data[0].value = 0.5
            obj["masked"] = True

    def tune(self):
        if obj := self.result():
            with suppress(AttributeError):
                obj.split_tweak.settings.levels = self.random.choice([0, 1, 2, 40])
            obj.split_tweak.live = self.random.random() < 0.9

    def use(self):
        operator, settings = self.random.choice(
            [
                ("apply", {}),
                ("rebuild", {}),
                ("measure", {"tolerance": 0.1}),
                ("bake_animation", {"frame_end": 3}),
            ]
        )
        self.attempt(operator, self.source(), self.result(), **settings)

    def duplicate(self):
        if obj := self.result():
            select(obj)
            bpy.ops.object.duplicate()

    def delete(self):
        """The user's own leftovers are swept at once, so that any other orphan is the add-on's."""
        for layer in bpy.context.view_layer.layer_collection.children:
            layer.exclude = False
        if obj := self.pick(bool):
            select(obj)
            bpy.ops.object.delete()

    def play(self):
        bpy.context.scene.frame_set(self.random.randint(1, 4))

    def undo(self):
        if self.undoable:
            bpy.ops.ed.undo()
            bpy.ops.ed.redo() if self.random.random() < 0.5 else None
            self.undoable = -1

    def reload(self):
        reopened(self.folder / "soak.blend")
        self.undoable = -1

    def step(self):
        weights = {
            self.make: 4,
            self.chain: 2,
            self.edit: 8,
            self.move: 4,
            self.tune: 3,
            self.use: 3,
        }
        weights |= {self.duplicate: 1, self.delete: 2, self.play: 2, self.undo: 2, self.reload: 0.4}
        weights |= {
            self.move_together: 4,
            self.rehouse: 1,
            self.visit_another_scene: 1,
            self.work_by_hand: 1,
        }
        (action,) = self.random.choices(list(weights), list(weights.values()))
        action = self.delete if len(bpy.context.scene.objects) > MOST_OBJECTS else action
        action()
        bpy.context.view_layer.update()
        orphans = bpy.data.orphans_purge(do_recursive=True)
        # These let go of data by design: a deleted object's own, or a deleted source's last user.
        assert not orphans or action in (self.delete, self.use), action.__name__
        for obj in bpy.data.objects:
            assert obj.get("holds") in (None, repr([point.co[:] for point in points(obj)])), (
                obj.name
            )
            assert "masked" not in obj or obj.data.attributes[".sculpt_mask"].data[0].value == 0.5
        bpy.ops.ed.undo_push()
        self.undoable += 1


def memory():
    """Python's allocated blocks, and the process's resident megabytes where Linux tells."""
    gc.collect()
    status = Path("/proc/self/statm")
    return sys.getallocatedblocks(), int(
        status.read_text().split()[1]
    ) / 256 if status.exists() else 0


@pytest.mark.soak
def test_a_long_random_run(tmp_path):
    soak, marks = Soak(tmp_path), []
    for number in range(1, STEPS + 1):
        soak.step()
        if number in (STEPS // 4, STEPS):
            marks.append(memory())
    (early_blocks, early_megabytes), (blocks, megabytes) = marks
    assert blocks - early_blocks < 5000
    assert megabytes - early_megabytes < 50
