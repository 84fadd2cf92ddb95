"""Factor hard matrices into elementary ones, with the searches and without them."""

import math
import random

from awkward_codes import gates
from measuring import Table, Targets, timed

from sage_tcss import codes, elementary_factorization, laurent_ring
from sage_tcss._sage import matrix
from sage_tcss._wrapper import data_of
from sage_tcss.algebra._ring import to_sage
from sage_tcss.engine.decoupling.core import finish
from sage_tcss.engine.decoupling.peeling import Frame, peel
from sage_tcss.engine.kernel import Block, FactoredMap, Shears, SparseMatrix

R = laurent_ring()
x, y = R.gens()
PAIRS = [(1 + x, 1 + y), (x + y, 1 + x * y), (1 + x + y, x + 1 / y)]


def cohn(a, b, i=0, j=1):
    M = matrix(R, 3, 3, 1)
    M[i, i], M[i, j], M[j, i], M[j, j] = 1 + a * b, a**2, b**2, 1 + a * b
    return M


def random_product(n, steps):
    rng, M = random.Random(n), matrix(R, n, n, 1)
    for _ in range(steps):
        terms = [
            x ** rng.randint(-1, 1) * y ** rng.randint(-1, 1) for _ in range(rng.randint(1, 2))
        ]
        M.add_multiple_of_row(*rng.sample(range(n), 2), sum(terms))
    return M


def core_map(name):
    """Return the map of the core as the peel leaves it, before any descent has thinned it."""
    code = codes.by_name(name)
    coarse = data_of(code.coarse_grain(code.superlattice()))
    factors = finish(coarse, peel(Frame(coarse))).words[1].factors
    return next(factor.forward for factor in factors if isinstance(factor, Block))


def cases():
    for a, b in PAIRS:
        yield f"Cohn, a = {a}, b = {b}", cohn(a, b)
    yield "their product", math.prod(cohn(*pair) for pair in PAIRS)
    yield "their product, in three planes", math.prod(cohn(*PAIRS[i], i, i - 1) for i in range(3))
    for n in range(3, 9):
        yield f"{5 * n} random steps, n = {n}", random_product(n, 5 * n)
    for name in ("A08", "A10", "A16"):
        yield f"core of {name}", core_map(name)


def sparse_unimodular(seed, size=300, terms=20_000):
    """Return a product of random row and column operations, with at least so many terms."""
    rng, M = random.Random(seed), SparseMatrix.identity(size)
    while len(M) < terms:
        M = gates(rng, size, 5) @ M if seed % 2 else gates(rng, size, 5).after(M)
        M = gates(rng, size, 5).after(M)
    return M


def sparse_table():
    table = Table("sparse_factorization", "size", "terms of the matrix", "terms", "seconds")
    slowest = 0
    for seed in range(4):
        M = sparse_unimodular(seed)
        result, seconds = timed(elementary_factorization, to_sage(M))
        product = data_of(result)
        steps = [(i, j, m) for i, j, f in reversed(product.steps) for m in f]
        assert product.diagonal @ FactoredMap(M.shape[0], [Shears.of(steps)]).matrix() == M
        table.add(M.shape[0], len(M), result.num_gates(), seconds)
        slowest = max(slowest, seconds)
    return table, slowest


def run():
    table = Table(
        "factorization",
        "matrix",
        "terms",
        "seconds",
        "terms, no shortcuts",
        "seconds, no shortcuts",
    )
    slowest = 0
    for name, M in cases():
        results = [timed(elementary_factorization, M, shortcuts=flag) for flag in (True, False)]
        table.add(
            name, *(value for result, seconds in results for value in (result.num_gates(), seconds))
        )
        slowest = max(slowest, *(seconds for _, seconds in results))
    sparse, slowest_sparse = sparse_table()
    targets = Targets("factorization")
    targets.at_most("slowest factorization, seconds", slowest, 10)
    targets.at_most("slowest of size 300, seconds", slowest_sparse, 10)
    return table, sparse, targets
