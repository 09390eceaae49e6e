"""The wheels that the zip carries. Run by itself, it fetches them and prints their folder."""

import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PINS = PROJECT["tool"]["split-tweak"]["wheels"]
FOLDER = ROOT / "build" / "wheels"


def wheels() -> list[Path]:
    """Each is fetched once."""
    found = []
    for pin in PINS:
        pattern = pin.replace("==", "-") + "-*-none-any.whl"
        if not list(FOLDER.glob(pattern)):
            fetch = [
                sys.executable,
                "-m",
                "pip",
                "download",
                "--quiet",
                "--no-deps",
                "--only-binary",
                ":all:",
            ]
            subprocess.run([*fetch, "--dest", FOLDER, pin], check=True, stdout=sys.stderr)
        found.append(next(FOLDER.glob(pattern)))
    return found


def stage(source: Path, folder: Path) -> None:
    """The extension's own files, with the wheels and a manifest that lists them."""
    for name in ("addon", "core"):
        shutil.copytree(source / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("__init__.py", "README.md", "LICENSE"):
        shutil.copyfile(source / name, folder / name)
    (folder / "wheels").mkdir()
    listed = [f'"./wheels/{Path(shutil.copy(own, folder / "wheels")).name}"' for own in wheels()]
    manifest = (source / "blender_manifest.toml").read_text(encoding="utf-8")
    manifest = re.sub(r"^\[", f"wheels = [{', '.join(listed)}]\n\n[", manifest, count=1, flags=re.M)
    (folder / "blender_manifest.toml").write_text(manifest, encoding="utf-8")


if __name__ == "__main__":
    wheels()
    print(FOLDER)
