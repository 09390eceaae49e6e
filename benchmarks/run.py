"""Runs the benchmarks, each beside its peer, and prints Markdown tables."""

import argparse
import importlib
import platform
from pathlib import Path

import numpy as np

NAMES = [
    path.stem.removeprefix("bench_") for path in sorted(Path(__file__).parent.glob("bench_*.py"))
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=f"any of: {', '.join(NAMES)}")
    parser.add_argument("--pairs", type=Path, help="a folder of .npz mesh pairs")
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}")
    for name in options.only or NAMES:
        importlib.import_module(f"bench_{name}").run(options)


if __name__ == "__main__":
    main()
