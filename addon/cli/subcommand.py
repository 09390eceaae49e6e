"""What each command's module provides."""

import argparse
from typing import Protocol, TextIO, TypeAlias

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"


class Subcommand(Protocol):
    def add_parser(self, commands: Subparsers) -> argparse.ArgumentParser: ...

    def run(self, options: argparse.Namespace, out: TextIO) -> int:
        """Returns the exit code."""
