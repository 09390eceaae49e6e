"""The architecture's rules, and the package as pip installs it."""

import ast
import graphlib
import subprocess
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for top in ("core", "addon")
    for path in (ROOT / top).rglob("*.py")
}
TREES = {name: ast.parse(path.read_bytes()) for name, path in SOURCES.items()}
# Each may import those before it.
LAYERS = ["bridge", "files", "nodes", "live", "kit", "tools", "ui", "registration", "cli"]


def imports(module):
    """Anywhere in it: at the top, in a function, or for the type checker alone."""
    package = SOURCES[module].relative_to(ROOT).parent.parts
    for node in ast.walk(TREES[module]):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            above = package[: len(package) + 1 - node.level] if node.level else ()
            base = ".".join([*above, *filter(None, [node.module])])
            for alias in node.names:
                yield f"{base}.{alias.name}" if f"{base}.{alias.name}" in SOURCES else base


def nodes(kind):
    found = ((name, node) for name, tree in TREES.items() for node in ast.walk(tree))
    return [(name, node) for name, node in found if isinstance(node, kind)]


def test_the_core_needs_numpy_alone():
    used = {
        name.split(".")[0] for own in SOURCES if own.startswith("core") for name in imports(own)
    }
    assert used - sys.stdlib_module_names == {"core", "numpy"}
    check = "import sys; from split_tweak.core import *; refine; sys.exit('bpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check]).returncode == 0


def test_imports_go_one_way():
    upward = [
        (module, imported)
        for module in SOURCES
        for imported in imports(module)
        if module.startswith("addon.") and imported.startswith("addon.")
        if LAYERS.index(imported.split(".")[1]) > LAYERS.index(module.split(".")[1])
    ]
    assert not upward


def test_no_modules_import_each_other():
    graph = {module: set(imports(module)) & SOURCES.keys() for module in SOURCES}
    assert set(graphlib.TopologicalSorter(graph).static_order()) == SOURCES.keys()


def test_a_subject_has_one_name():
    folders = {path.parent.name for path in ROOT.glob("addon/tools/*/__init__.py")} - {"recipe"}
    assert len(folders) == 10
    for subject in folders:
        assert (ROOT / "docs" / f"{subject}.md").exists()
        assert list((ROOT / "tests/blender" / subject).glob("test_*.py"))
        assert f'"{subject}",' in SOURCES[f"addon.tools.{subject}"].read_text(encoding="utf-8")


def test_the_add_on_has_real_types():
    vague = [
        (name, node.arg)
        for name, node in nodes(ast.arg)
        if name.startswith("addon") and node.annotation and ast.unparse(node.annotation) == "Any"
    ]
    assert vague == [("addon.bridge.polygons", "data")]  # Blender 4.2's Grease Pencil.
    assert not [name for name, node in nodes(ast.Name) if node.id == "hasattr"]


def test_no_list_or_text_is_multiplied_by_a_condition():
    def is_literal(node):
        is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
        return is_text or isinstance(node, ast.List | ast.JoinedStr)

    def is_condition(node):
        return isinstance(node, ast.Compare | ast.BoolOp) or ast.unparse(node).startswith("bool(")

    products = [(name, node) for name, node in nodes(ast.BinOp) if isinstance(node.op, ast.Mult)]
    assert not [name for name, n in products if is_literal(n.left) and is_condition(n.right)]


def test_pip_finds_every_package_at_the_extensions_version():
    folders = {path.parent for path in SOURCES.values()}
    assert not [folder for folder in folders if not (folder / "__init__.py").exists()]
    project, manifest = (
        tomllib.loads((ROOT / name).read_text(encoding="utf-8"))
        for name in ("pyproject.toml", "blender_manifest.toml")
    )
    assert manifest["version"] == project["project"]["version"]
