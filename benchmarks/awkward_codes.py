"""Seeded codes that hide their structure: scrambled, summed, skewed, and with redundant checks."""

import random
import warnings

import numpy as np

from sage_tcss import RedundantChecksWarning, TCSSError, TopologicalCSSCode, codes
from sage_tcss._wrapper import data_of
from sage_tcss.engine.kernel import FactoredMap, Shears, SparseMatrix, beside, direct_sum, pack

KINDS = ("scrambled", "summed", "skewed", "redundant")
MOST_CELLS = 64


def monomial(rng, reach=1):
    return pack(rng.randint(-reach, reach), rng.randint(-reach, reach))


def gates(rng, size, count):
    steps = [(*rng.sample(range(size), 2), monomial(rng)) for _ in range(count * (size > 1))]
    return FactoredMap(size, [Shears.of(steps)])


def plain_code(rng, most_cells):
    """Return a standard code or a random BB code, with a supercell of at most so many cells."""
    if rng.random() < 0.3:
        return codes.standard(rng.randint(1, 4), rng.randint(0, 2), rng.randint(0, 2))
    while True:
        f, g = (
            rng.sample([(a, b) for a in range(3) for b in range(3)], rng.randint(2, 4))
            for _ in "fg"
        )
        try:
            code = codes.bivariate_bicycle(f, g)
        except TCSSError:
            continue
        if code.num_toric_codes() and code.superlattice().index() <= most_cells:
            return code


def with_redundant_check(rng, checks):
    height = checks.shape[0]
    terms = [(rng.randrange(height), 0, monomial(rng)) for _ in range(rng.randint(1, 3))]
    columns = checks.transpose()
    extra = beside(columns, columns @ SparseMatrix.from_terms((height, 1), terms)).transpose()
    return gates(rng, height + 1, 2) @ extra


def awkward_checks(seed):
    """Return the kind, H_X, H_Z, and the number of toric codes that went in."""
    rng, kind = random.Random(seed), KINDS[seed % len(KINDS)]
    parts = [plain_code(rng, MOST_CELLS if kind != "summed" else 9)]
    hx, hz = data_of(parts[0]).hx, data_of(parts[0]).hz
    if kind == "summed":
        parts.append(plain_code(rng, 4))
        hx, hz = direct_sum(hx, data_of(parts[1]).hx), direct_sum(hz, data_of(parts[1]).hz)
    size = hx.shape[1]
    scramble = gates(rng, size, rng.randint(2, 4 + 2 * size))
    hx, hz = scramble.after(hx), scramble.dual().after(hz)
    hx, hz = (gates(rng, h.shape[0], rng.randint(0, h.shape[0])) @ h for h in (hx, hz))
    if kind == "skewed":
        shear = np.array([[1, 0], [rng.randint(-30, 30), 1]]) @ [[1, rng.randint(-1, 1)], [0, 1]]
        hx, hz = (h.substituted(tuple(map(tuple, shear.tolist()))) for h in (hx, hz))
    if kind == "redundant":
        hx, hz = with_redundant_check(rng, hx), with_redundant_check(rng, hz)
    return kind, hx, hz, sum(part.num_toric_codes() for part in parts)


def code_of(hx, hz):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RedundantChecksWarning)
        return TopologicalCSSCode(hx, hz)
