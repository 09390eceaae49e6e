"""`make zip`, `make demo` and `make test` for a machine that has Python 3.11 but no make."""

import argparse
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ZIP = "dist/split_tweak.zip"
BUILD = ["scripts/extension_tool.py", "build", "--source-dir", ".", "--output-filepath", ZIP]
TARGETS = {
    "zip": [BUILD],
    "demo": [BUILD, ["scripts/run_installed.py", ZIP, "demo", "demo"]],
    "test": [["-m", "pytest"]],
}


def run(python: Path, *arguments: str) -> None:
    if status := subprocess.call([python, *arguments], cwd=ROOT):
        sys.exit(status)


def environment(bpy: str, with_tests: bool) -> Path:
    """The interpreter of an environment that has the bpy wheel, made if need be."""
    if sys.version_info[:2] != (3, 11):
        sys.exit(f"The bpy {bpy} wheel needs Python 3.11. On Windows: py -3.11 scripts\\make.py")
    folder = ROOT / f".venv-{sys.platform}-{bpy}"
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    if not python.exists():
        venv.create(folder, with_pip=True)
    print("Installing packages. The first time that takes a few minutes.", flush=True)
    project = ".[test]" if with_tests else "."
    run(python, "-m", "pip", "install", "--quiet", f"bpy=={bpy}.*", "--editable", project)
    run(python, "scripts/check_bpy.py")
    return python


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("--bpy", choices=("4.2", "4.5"), default="4.5", help="default: 4.5")
    parser.add_argument("--here", action="store_true", help="use this Python and its packages")
    options = parser.parse_args()
    with_tests = options.target == "test"
    python = Path(sys.executable) if options.here else environment(options.bpy, with_tests)
    (ROOT / "dist").mkdir(exist_ok=True)
    for arguments in TARGETS[options.target]:
        run(python, *arguments)


if __name__ == "__main__":
    main()
