"""The architecture's rules, and the package as pip installs it."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]


def imports(folder):
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = "." * node.level + (node.module or "")
                names.update(f"{module}.{alias.name}" for alias in node.names)
    return names


def test_the_core_needs_numpy_alone():
    outside = {name.split(".")[0] for name in imports("core")} - sys.stdlib_module_names
    assert outside == {"", "numpy"}
    assert not any("addon" in name for name in imports("core"))
    check = "import sys, split_tweak.core; sys.exit('bpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_imports_go_one_way():
    assert not [name for name in imports("addon/bridge") if re.search(r"\.(live|tools|ui)\b", name)]
    assert not [name for name in imports("addon/live") if re.search(r"\.(tools|ui)\b", name)]


def test_pip_installs_every_package_at_the_extensions_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    folders = [p.parent for top in ("addon", "core") for p in (ROOT / top).rglob("__init__.py")]
    found = {".".join(["split_tweak", *folder.relative_to(ROOT).parts]) for folder in folders}
    assert set(project["tool"]["setuptools"]["packages"]) == found | {"split_tweak"}
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text(encoding="utf-8"))
    assert manifest["version"] == project["project"]["version"]
