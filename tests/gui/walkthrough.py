"""Uses the add-on as a person would, in the real interface: ZIP FOLDER_FOR_SCREENSHOTS."""

import os
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent))
sys.path.insert(0, str(Path(__file__).parents[1] / "support"))
import first_clicks
import folded_tools
import habits
import interface as ui
import jobs
import main_tools
import modifiers
import network_jobs
from stage import FOLDER, shot


def everything():
    FOLDER.mkdir(parents=True, exist_ok=True)
    yield from ui.start(str(Path(sys.argv[-2]).resolve()))
    ui.clear()
    parts = [
        *main_tools.PARTS,
        *folded_tools.PARTS,
        *habits.PARTS,
        *first_clicks.PARTS,
        *network_jobs.PARTS,
        *modifiers.PARTS,
        *jobs.PARTS,
    ]
    parts.sort(key=lambda part: part is folded_tools.drawing)  # It leaves the viewport split.
    for part in (part for part in parts if re.search(os.environ.get("ONLY", ""), part.__name__)):
        try:
            yield from part()
        except Exception:
            yield from shot("failure")
            raise
        print(f"{part.__name__}: done", flush=True)


ui.play(everything())
