"""Writes each picture that the docs show, from the PNGs of that name in one of the FOLDERs.

A GIF is made of NAME_00.png, NAME_01.png and so on.
"""

import re
import sys
from pathlib import Path

from PIL import Image

WIDTH, GIF_WIDTH = 1000, 400

pages = [Path("README.md"), *Path("docs").glob("*.md")]
texts = (page.read_text(encoding="utf-8") for page in pages)
wanted = {Path(name) for text in texts for name in re.findall(r"images/(\w+\.(?:jpg|gif))", text)}
made = {path.stem: path for folder in sys.argv[1:] for path in sorted(Path(folder).glob("*.png"))}


def opened(path: Path, width: int) -> Image.Image:
    image = Image.open(path).convert("RGB")
    image.thumbnail((width, 2 * width), Image.Resampling.LANCZOS)
    return image


for name in wanted:
    pattern = name.stem + (r"_\d+" if name.suffix == ".gif" else "")
    sources = [path for stem, path in made.items() if re.fullmatch(pattern, stem)]
    if not sources:
        sys.exit(f"Nothing makes {name}")
    target = Path("docs/images", name)
    if name.suffix == ".gif":
        frames = [opened(own, GIF_WIDTH) for own in sources]
        palette = frames[0].quantize(96)
        first, *rest = (own.quantize(palette=palette, dither=Image.Dither.NONE) for own in frames)
        first.save(target, save_all=True, append_images=rest, duration=90, loop=0, optimize=True)
    else:
        opened(sources[0], WIDTH).save(target, quality=84, optimize=True)
for unused in (own for own in Path("docs/images").iterdir() if Path(own.name) not in wanted):
    unused.unlink()
