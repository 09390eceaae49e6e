"""Running the command, in this process or in one of its own."""

import io
import json
import shutil
import sys
import sysconfig

from scenes import addon

_INSTALLED = shutil.which("split-tweak", path=sysconfig.get_path("scripts"))
_LAUNCH = "import sys; from split_tweak.addon.cli.launch import main; sys.exit(main())"
COMMAND = [_INSTALLED] if _INSTALLED else [sys.executable, "-c", _LAUNCH]


def write_obj(path, shape):
    lines = [f"v {x} {y} {z}" for x, y, z in shape[0]]
    path.write_text(
        "\n".join(lines + [f"f {a + 1} {b + 1} {c + 1}" for a, b, c in shape[1]]) + "\n"
    )
    return path


def command(*arguments):
    out = io.StringIO()
    return addon("cli.commands").run(list(map(str, arguments)), out), out.getvalue()


def distance(*arguments):
    status, text = command("distance", *arguments, "--json")
    return status, json.loads(text)
