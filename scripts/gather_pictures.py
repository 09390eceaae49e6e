"""Writes each picture that the docs show, from the PNG of the same name in one of the FOLDERs."""

import re
import sys
from pathlib import Path

import bpy

pages = [Path("README.md"), *Path("docs").glob("*.md")]
wanted = {
    name
    for page in pages
    for name in re.findall(r"images/(\w+)\.jpg", page.read_text(encoding="utf-8"))
}
made = {path.stem: path for folder in sys.argv[1:] for path in Path(folder).glob("*.png")}
if missing := wanted - made.keys():
    sys.exit(f"Nothing makes {', '.join(sorted(missing))}")
for name in wanted:
    image = bpy.data.images.load(str(made[name].resolve()))
    image.update()
    image.file_format = "JPEG"
    image.save(filepath=str(Path(f"docs/images/{name}.jpg").resolve()), quality=88)
