"""Reproduce the published qudit codes, and compare the cost of a qudit with that of a qubit."""

import csv
import random
import time
import warnings
from statistics import median

from measuring import DOC, Table, Targets

from sage_tcss import InputWarning, TCSSError, Torus, codes

PUBLISHED = DOC.parent / "tests" / "data" / "qudit_codes.csv"
# The sizes q of the supercells, the codes of each size and prime, and the reach of their exponents.
SIZES = [(1_000, 3_000), (3_000, 10_000), (10_000, 30_000), (30_000, 70_000), (70_000, 130_000)]
SAMPLE = 5
REACH = {2: 4, 3: 3, 5: 2, 7: 2}


def processor_seconds(task):
    """Return the less of two times, summed over the threads."""
    times = []
    for _ in range(2):
        start = time.process_time()
        task()
        times.append(time.process_time() - start)
    return min(times)


def published_figures(row):
    """Return whether n, k, d and t are the published ones, and the time to unfold."""
    f, g, prime = row["f"], row["g"], int(row["p"])
    periods = [(int(row[f"{u}_x"]), int(row[f"{u}_y"])) for u in "uv"]
    torus = Torus.from_polynomials(f, g, *periods, prime=prime)
    try:
        t = codes.bivariate_bicycle(f, g, prime).num_toric_codes()
    except TCSSError:  # f and g share a factor, so it is a lift of the torus that unfolds.
        t = ""

    def unfold():
        own = Torus.from_polynomials(f, g, *periods, prime=prime)
        (codes.bivariate_bicycle(f, g, prime) if t else own.code()).unfold().verify()

    found = torus.num_qubits(), torus.num_logical_qubits(), torus.distance(), t
    return list(map(str, found)) == [row[key] for key in "nkdt"], processor_seconds(unfold)


def random_codes(prime, least, most):
    rng, reach = random.Random(prime * least), REACH[prime]

    def polynomial(variable):
        a, b = (rng.randint(-reach, reach) for _ in "xy")
        return f"1 + {rng.randrange(1, prime)}{variable} + {rng.randrange(1, prime)}x^{a}y^{b}"

    while True:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error", InputWarning)
                code = codes.bivariate_bicycle(polynomial("x"), polynomial("y"), prime)
        except (TCSSError, InputWarning):
            continue
        if least <= 2 * code.superlattice().index() < most:
            yield code


def microseconds_per_qudit(prime, size):
    def cost(code):
        seconds = processor_seconds(lambda: code.decouple().verify())
        return 1e6 * seconds / (2 * code.superlattice().index())

    sample = random_codes(prime, *size)
    return median(cost(next(sample)) for _ in range(SAMPLE))


def run():
    with PUBLISHED.open() as file, warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)  # One of the codes has no y.
        matches, times = zip(*map(published_figures, csv.DictReader(file)), strict=True)
    table, ratios = Table("qudits", "q", *(f"p = {prime}, µs" for prime in REACH)), []
    for size in SIZES:
        qubit, *others = (microseconds_per_qudit(prime, size) for prime in REACH)
        table.add("{:,} to {:,}".format(*size), qubit, *others)
        ratios += [other / qubit for other in others]
    targets = Targets("qudits")
    targets.at_least("published codes with the same n, k, d and t", sum(matches), len(matches))
    targets.at_most("unfold and verify one of them, most seconds", max(times), 1)
    targets.note("decouple and verify: cost of a qudit over a qubit, median", median(ratios))
    targets.at_most("the same, at the worst size and prime", max(ratios), 3)
    return table, targets
