"""Seeded random objects over GF(p), and oracles in Sage's arithmetic."""

import csv
import random
from pathlib import Path

import numpy as np

from sage_tcss import TCSSError, TopologicalCSSCode, codes, laurent_ring
from sage_tcss._sage import GF, matrix

PRIMES = [3, 5, 7]
with (Path(__file__).parent / "data" / "qudit_codes.csv").open(encoding="utf-8") as file:
    ROWS = {row["name"]: row for row in csv.DictReader(file)}
TOPOLOGICAL_ROWS = [name for name, row in ROWS.items() if row["t"]]


def row_code(name):
    return codes.bivariate_bicycle(ROWS[name]["f"], ROWS[name]["g"], prime=int(ROWS[name]["p"]))


def row_periods(name):
    return [tuple(int(ROWS[name][f"{w}_{axis}"]) for axis in "xy") for w in "uv"]


def bar(f):
    R = f.parent()
    return R({(-a, -b): f[a, b] for a, b in f.exponents()}) if f else f


def adjoint(M):
    entries = {(j, i): bar(f) for (i, j), f in M.dict().items()}
    return matrix(M.base_ring(), M.ncols(), M.nrows(), entries)


def identity(p, n):
    return matrix(laurent_ring(p), n, n, 1)


def random_term(rng, p, reach=1):
    powers = rng.randint(-reach, reach), rng.randint(-reach, reach)
    return laurent_ring(p)({powers: rng.randrange(1, p)})


def random_polynomial(rng, p, terms=2, reach=1):
    return sum(random_term(rng, p, reach) for _ in range(terms))


def random_invertible(rng, p, n, steps, terms=2):
    """Return a product of a diagonal and of elementary matrices, and its inverse."""
    M, inverse = identity(p, n), identity(p, n)
    for i in range(n):
        M[i, i] = random_term(rng, p)
        inverse[i, i] = bar(M[i, i]) * M[i, i].coefficients()[0] ** -2
    for _ in range(steps if n > 1 else 0):
        (i, j), f = rng.sample(range(n), 2), random_polynomial(rng, p, rng.randint(1, terms))
        M.add_multiple_of_column(j, i, f)
        inverse.add_multiple_of_row(i, j, -f)
    return M, inverse


def scrambled(seed, p, t, p_X, p_Z, steps=None):
    rng, code = random.Random(seed), codes.standard(t, p_X, p_Z, prime=p)
    q = code.num_qubits()
    Q, inverse = random_invertible(rng, p, q, steps or 2 * q)
    A, B = (random_invertible(rng, p, t + n, t + n)[0] for n in (p_X, p_Z))
    return TopologicalCSSCode(A * code.H_X() * Q, B * code.H_Z() * adjoint(inverse))


def random_bicycle(rng, p, most_cells=None, least_t=1):
    """Return a BB code whose supercell is no larger than asked."""
    while True:
        try:
            code = codes.bivariate_bicycle(
                *(random_polynomial(rng, p, rng.randint(2, 3)) for _ in "fg")
            )
        except TCSSError:
            continue
        if code.num_toric_codes() >= least_t and (
            not most_cells or code.superlattice().index() <= most_cells
        ):
            return code


def colour(p):
    """Return the colour code on hexagons: t = 2, with a supercell of three cells."""
    return codes.bivariate_bicycle("1+x+xy", "1+y+xy", prime=p)


def cohn(a, b, n=3):
    M = matrix(a.parent(), n, n, 1)
    M[0, 0], M[0, 1], M[1, 0], M[1, 1] = 1 + a * b, a**2, -(b**2), 1 - a * b
    return M


def dense(rows):
    return np.array(rows.toarray() if hasattr(rows, "toarray") else rows, np.int64)


def rank(p, *blocks):
    rows = np.vstack([dense(block) for block in blocks])
    return matrix(GF(p), *rows.shape, (rows % p).ravel().tolist()).rank()


def check_with_sage(psi):
    """Check both squares and the inverses by plain Sage matrix arithmetic."""
    A, B = psi.domain(), psi.codomain()
    forward = [psi.matrix(k) for k in range(3)]
    for k, M in enumerate(forward):
        assert M * psi.inverse().matrix(k) == identity(A.prime(), M.nrows())
    assert B.H_X() * forward[1] == forward[0] * A.H_X()
    assert adjoint(B.H_Z()) * forward[2] == forward[1] * adjoint(A.H_Z())


def run_gates(circuit, Z, X):
    """Run the listed gates on the two parts of some operators, by their definitions."""
    x, y = Z.base_ring().gens()
    field, wires = Z.base_ring().base_ring(), np.argsort(circuit.inputs()).tolist()
    Z, X = Z[wires, :], X[wires, :]
    for layer in circuit.layers():
        used = [wire for gate in layer for wire in {gate.control, gate.target}]
        assert len(set(used)) == len(used)
        for name, control, target, (a, b), weight in layer:
            w = field(weight)
            if name == "H":
                Z[target], X[target] = w * X[target], -Z[target] * w**-1
            elif name == "MUL":
                Z[target], X[target] = Z[target] * w**-1, w * X[target]
            else:
                X[target] += w * x**a * y**b * X[control]
                Z[control] -= w * x**-a * y**-b * Z[target]
    return Z[circuit.outputs(), :].stack(X[circuit.outputs(), :])


def check_gate_by_gate(circuit):
    """The images of the checks must commute with those of the codomain."""
    before, after = circuit.domain(), circuit.codomain()
    Z = adjoint(before.H_Z()).augment(0 * adjoint(before.H_X()))
    X = (0 * adjoint(before.H_Z())).augment(adjoint(before.H_X()))
    assert not after.H_X().block_sum(after.H_Z()) * run_gates(circuit, Z, X)
    assert circuit.verify() and circuit.depth() == len(circuit.layers())
