"""Says which system libraries to install if the bpy wheel does not load."""

import sys

PACKAGES = (
    "libx11-6 libxext6 libxrender1 libxfixes3 libxi6 libxkbcommon0 libsm6 libice6 libgl1 "
    "libxxf86vm1 libgomp1"
)

try:
    import bpy  # noqa: F401
except ImportError as error:
    advice = {
        "linux": f"It needs a few system libraries. On Debian or Ubuntu:\n  apt install {PACKAGES}",
        "win32": "It needs 64-bit Python, and Microsoft's Visual C++ Redistributable.",
    }
    sys.exit(f"Blender's Python module does not load: {error}\n{advice.get(sys.platform, '')}")
