"""
Survey weight-6 codes with exponents up to 3 in size, on one core, from start to finished file.
"""

import random
import tempfile
from pathlib import Path

from measuring import Targets, timed

from sage_tcss import Family, survey


def random_codes(count):
    rng, box = random.Random(0), [(a, b) for a in range(-3, 4) for b in range(-3, 4)]
    return [(rng.sample(box, 3), rng.sample(box, 3)) for _ in range(count)]


def run():
    targets = Targets("surveys")
    sources = {
        "all 2,401 with f = 1 + x + x^a y^b, g = 1 + y + x^c y^d": Family(
            "1+x+x^a*y^b", "1+y+x^c*y^d", (-3, 3)
        ),
        "5,000 with all six terms at random": random_codes(5000),
    }
    for name, source in sources.items():
        with tempfile.TemporaryDirectory() as folder:
            rows, seconds = timed(survey, source, Path(folder) / "rows.csv", workers=1)
        targets.at_least(f"codes a second, {name}", len(rows) / seconds, 200)
    return (targets,)
