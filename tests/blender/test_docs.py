import re
from pathlib import Path

import pytest
from scenes import tools

ROOT = Path(__file__).parents[2]
SCRIPTING = (ROOT / "docs/scripting.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("code", re.findall(r"```python\n(.*?)```", SCRIPTING, re.S))
def test_the_examples_hold(code):
    assert "assert " in code
    exec(code, {})


def test_every_operator_is_listed():
    assert [name for name in dir(tools) if f"`{name}`" not in SCRIPTING] == []


def test_every_link_and_picture_exists():
    for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]:
        for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / target).exists(), (page.name, target)
