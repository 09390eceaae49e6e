"""Driving Blender's real interface with simulated events, from a script that it runs.

A step is a generator; each `yield` lets Blender handle the events so far and redraw.
"""

import os
import struct
import subprocess
import sys
import traceback

import bpy
import numpy as np

TAB = "Split&Tweak"
_stand_ins, pointer = [], [0, 0]


def play(steps):
    """Runs the generator from a timer, and quits with 0 only if it ends without an error."""

    def tick():
        try:
            return next(steps) or 0.05
        except StopIteration:
            status = 0
        except BaseException:
            traceback.print_exc()
            status = 1
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(status)

    bpy.app.timers.register(tick, first_interval=1, persistent=True)


def window():
    return bpy.context.window_manager.windows[0]


def viewport():
    """The rightmost, which has the sidebar."""
    return max((a for a in window().screen.areas if a.type == "VIEW_3D"), key=lambda area: area.x)


def region(kind):
    return next(region for region in viewport().regions if region.type == kind)


def in_viewport():
    return bpy.context.temp_override(window=window(), area=viewport(), region=region("WINDOW"))


def start(archive):
    """Installs the zip and opens its tab."""
    with in_viewport():
        bpy.ops.extensions.package_install_files(
            filepath=archive, repo="user_default", enable_on_install=True
        )
    yield from press("ESC")  # The splash screen.
    viewport().spaces.active.show_region_ui = True
    bpy.context.preferences.view.show_tooltips = False
    bpy.context.preferences.view.smooth_view = 0
    yield 1.0
    region("UI").active_panel_category = TAB
    yield 0.5


def clear():
    kept = [image for image in bpy.data.images if image.use_fake_user]
    bpy.data.batch_remove([*bpy.data.objects, *bpy.data.meshes, *bpy.data.curves, *kept])
    for name in [name for name in dir(bpy.context.scene) if name.startswith("split_tweak")]:
        bpy.context.scene.property_unset(name)


def middle():
    view = region("WINDOW")
    return view.x + view.width // 3, view.y + view.height // 2


def move(x, y):
    pointer[:] = x, y
    window().event_simulate("MOUSEMOVE", "NOTHING", x=x, y=y)
    yield 0.01
    yield 0.01  # A button lights up a turn later.


def press(key, at=None, **more):
    x, y = at or middle()
    yield from move(x, y)
    for value in ("PRESS", "RELEASE"):
        window().event_simulate(key, value, x=x, y=y, **(more if value == "PRESS" else {}))
        yield
    yield 0.1


def drag(points, press=True, release=True):
    yield from move(*points[0])
    if press:
        window().event_simulate("LEFTMOUSE", "PRESS", x=points[0][0], y=points[0][1])
    for point in points:
        yield from move(*point)
    if release:
        window().event_simulate("LEFTMOUSE", "RELEASE", x=points[-1][0], y=points[-1][1])
    yield 0.5


def _operator_under_pointer():
    with bpy.context.temp_override(window=window(), area=viewport(), region=region("UI")):
        if not bpy.ops.ui.copy_python_command_button.poll():
            return ""
        bpy.ops.ui.copy_python_command_button()
    return bpy.context.window_manager.clipboard


def click(call, column=0.4):
    """The sidebar's button for the operator whose call begins so, found by pointing at each row."""
    bar = region("UI")
    bar.tag_redraw()
    yield 0.2
    x, wanted = bar.x + int(bar.width * column), f"bpy.ops.split_tweak.{call}"
    for _ in range(4):
        for y in range(bar.y + bar.height - 20, bar.y + 8, -17):
            yield from move(x, y)
            # What is under the pointer may lag by a row, so look again at rest.
            for row in (y, y + 17) if _operator_under_pointer().startswith(wanted) else ():
                yield from move(x, row)
                yield 0.3
                if _operator_under_pointer().startswith(wanted):
                    yield from press("LEFTMOUSE", (x, row))
                    return
        yield from press("PAGE_DOWN", (x, bar.y + 60))
    raise AssertionError(f"The sidebar has no button for {call}")


def unfold(key):
    """Shows an open copy of that panel at the top, as no API opens one. None removes it."""
    sidebar = sys.modules["bl_ext.user_default.split_tweak.addon.ui.sidebar"]
    for panel in _stand_ins:
        bpy.utils.unregister_class(panel)
    _stand_ins.clear()
    if key:
        real = getattr(bpy.types, f"SPLIT_TWEAK_PT_{key}")
        members = {"bl_label": real.bl_label, "bl_order": -2, "draw": real.draw}
        _stand_ins.append(type(f"TEST_PT_{key}", (sidebar.InTab, bpy.types.Panel), members))
        bpy.utils.register_class(_stand_ins[0])
    yield from scroll_to_top()


def scroll_to_top():
    for _ in range(3):
        yield from press(
            "PAGE_UP", (region("UI").x + 20, region("UI").y + region("UI").height - 30)
        )


def wait_until(condition, seconds=120):
    for _ in range(seconds * 10):
        if condition():
            return
        yield 0.1
    raise AssertionError("Waited in vain")


def screenshot(path, whole=False, area=None, crop=(0, 1, 0, 1), trim=False):
    """Of the viewport or that area, through xwd, since Blender's come out black under Xvfb.

    `crop` has the shares of its width and of its height, from the bottom, that are kept. `trim`
    cuts off the empty background.
    """
    area = area or viewport()
    area.tag_redraw()
    yield 1.0
    dump = subprocess.check_output(["xwd", "-root", "-silent"])
    header = struct.unpack(">25I", dump[:100])
    start, width, height = header[0] + 12 * header[19], header[4], header[5]
    pixels = np.frombuffer(dump, np.uint8, height * header[12], start).reshape(height, -1, 4)
    rgb = pixels[::-1, :width, 2::-1][
        area.y : area.y + area.height, 0 if whole else area.x : area.x + area.width
    ]
    left, right, bottom, top = np.multiply(crop, np.repeat(rgb.shape[1::-1], 2)).astype(int)
    rgb = rgb[bottom:top, left:right]
    if trim:
        rows, columns = np.nonzero(np.abs(rgb - np.median(rgb[-1], axis=0)).max(axis=2) > 12)
        rgb = rgb[tuple(slice(max(own.min() - 30, 0), own.max() + 30) for own in (rows, columns))]
    image = bpy.data.images.new("Screenshot", rgb.shape[1], rgb.shape[0])
    image.pixels.foreach_set(
        np.pad(rgb / 255, [(0, 0), (0, 0), (0, 1)], constant_values=1).astype("f4").ravel()
    )
    image.file_format = "PNG"
    image.save(filepath=str(path))
    bpy.data.images.remove(image)
