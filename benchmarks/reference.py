"""Checks the Hausdorff distance of each pair in a FOLDER against the reference.json beside it."""

import sys
from pathlib import Path

from bench_distance import agreement, load

from split_tweak.core import hausdorff_distance

ordinary, coincident, reference = load(Path(sys.argv[1]))
pairs = ordinary | coincident
verdicts = {
    name: agreement(hausdorff_distance(*pairs[name]), reference[name]) for name in reference
}
for name, verdict in verdicts.items():
    print(f"{name}: {verdict}")
sys.exit(set(verdicts.values()) != {"agrees"})
