"""The main job, side by side with release 0.1.0, which is pure Python. It needs a git clone."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from measuring import Table, Targets

RELEASE = "6ac8316"
ROOT = Path(__file__).resolve().parent.parent
QUALITY = ["inverse degree", "degree", "CNOTs", "depth"]


def measure(tree, job, argument):
    """Run a job in a fresh process, on the package in the folder ``tree``."""
    command = [sys.executable, ROOT / "benchmarks" / "release_jobs.py", job, json.dumps(argument)]
    output = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": str(tree)}, text=True)
    return json.loads(output.splitlines()[-1])


def compare(release):
    table = Table("release", "work", "release 0.1.0", "now", "times better", "asked", "met")
    targets = Targets("release")

    def both(job, argument):
        return [measure(tree, job, argument) for tree in (release, ROOT)]

    def row(work, old, new, asked):
        table.add(work, old, new, old / new, asked, "yes" if old / new >= asked else "NO")

    for optimize, label, asked in ((False, "default", 4), (True, "optimize=True", 5)):
        old, new = both("rows", optimize)
        row(f"decouple and verify the 60 rows, {label}, s", old["seconds"], new["seconds"], asked)
        for k, name in enumerate(QUALITY):
            pairs = zip(old["quality"], new["quality"], strict=True)
            # Row B01 is a toric code already, so all its figures are zero.
            ratio = geometric_mean(max(b[k], 1) / max(a[k], 1) for a, b in pairs)
            targets.at_most(f"{label}: {name} over the release's, geometric mean", ratio, 1)
    for name in ("A22", "A25", "B26"):
        (old_slow, old_fast), (slow, fast) = both("race", name)
        targets.note(f"{name} by Groebner bases, s", slow)
        targets.at_least(f"{name}, times faster than that", slow / fast, 200)
        targets.note(f"{name}, the same ratio in the release", old_slow / old_fast)
    for name, repeats in (("C16", 3), ("C19", 1)):
        runs = zip(*(both("large", name) for _ in range(repeats)), strict=True)
        old, new = (min(own, key=lambda figures: figures["decouple"]) for own in runs)
        row(f"decouple and verify {name}, s", old["decouple"], new["decouple"], 8)
        row("the peak memory of that, MB", old["MB"], new["MB"], 1)
    targets.at_most("C19 decoupled and verified, MB", new["MB"], 2500)
    for step in ("compile", "save", "load"):
        row(f"{step} C19, s", old[step], new[step], 5)
    return table, targets


def run():
    archive = subprocess.check_output(["git", "archive", RELEASE, "sage_tcss"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["tar", "--extract", "-C", folder], input=archive, check=True)
        return compare(folder)
