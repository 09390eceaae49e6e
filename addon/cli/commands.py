"""Parsing the command line. Exit codes: 0 for success or a pass, 1 for a fail, 2 for an error."""

import argparse
import json
import sys
import traceback
from contextlib import redirect_stdout
from typing import TextIO

from ...core.errors import ExplainedError
from . import bake, demo, distance, fill, simplify
from .subcommand import Subcommand

ERROR = 2
_COMMANDS: tuple[Subcommand, ...] = (demo, distance, bake, fill, simplify)


def run(arguments: list[str], out: TextIO) -> int:
    parser = argparse.ArgumentParser(
        prog="split-tweak",
        description="Smooth curves, live surfaces and guaranteed mesh distances.",
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in _COMMANDS:
        command.add_parser(commands).set_defaults(run=command.run)
    try:
        with redirect_stdout(out):
            options = parser.parse_args(arguments)
    except SystemExit as stop:
        return int(stop.code or 0)
    try:
        return int(options.run(options, out))
    except (ExplainedError, OSError) as error:
        print(f"split-tweak: {error}", file=sys.stderr)
        if getattr(options, "json", False):
            print(json.dumps({"error": str(error)}), file=out)
    except Exception:  # A fault of ours must not look like a failed comparison.
        traceback.print_exc()
    return ERROR
