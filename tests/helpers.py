"""Seeded random objects, and oracles that share nothing with the code under test."""

import random
import signal

import numpy as np

from sage_tcss import ChainIsomorphism, TCSSError, TopologicalCSSCode, codes, laurent_ring
from sage_tcss._sage import F2, matrix
from sage_tcss._wrapper import data_of, wrap
from sage_tcss.algebra import Submodule
from sage_tcss.codes._catalogue import published_rows
from sage_tcss.engine.decoupling.isomorphism import Isomorphism

R = laurent_ring()
x, y = R.gens()
PAPER_ROWS = [name for name in published_rows() if name[0] in "AB"]
LARGE_ROWS = [name for name in published_rows() if name[0] == "C"]


def bar(f):
    return R({(-a, -b): 1 for a, b in f.exponents()}) if f else f


def adjoint(M):
    return matrix(R, M.ncols(), M.nrows(), {(j, i): bar(f) for (i, j), f in M.dict().items()})


def identity(n):
    return matrix(R, n, n, 1)


def elementary(n, i, j, f):
    M = identity(n)
    M[i, j] = f
    return M


def random_monomial(rng, reach=1):
    return x ** rng.randint(-reach, reach) * y ** rng.randint(-reach, reach)


def random_polynomial(rng, terms=2, reach=1):
    return sum((random_monomial(rng, reach) for _ in range(terms)), R(0))


def random_invertible(rng, n, steps, terms=2):
    """Return a product of elementary and diagonal matrices, and its inverse."""
    M, inverse = identity(n), identity(n)
    for i in range(n):
        M[i, i] = random_monomial(rng)
        inverse[i, i] = bar(M[i, i])
    for _ in range(steps if n > 1 else 0):
        step = elementary(
            n, *rng.sample(range(n), 2), random_polynomial(rng, rng.randint(1, terms))
        )
        M, inverse = M * step, step * inverse
    return M, inverse


def scrambled(seed, t, p_X, p_Z, steps=None):
    rng, code = random.Random(seed), codes.standard(t, p_X, p_Z)
    q = code.num_qubits()
    Q, inverse = random_invertible(rng, q, steps or 2 * q)
    A, B = (random_invertible(rng, t + p, t + p)[0] for p in (p_X, p_Z))
    return TopologicalCSSCode(A * code.H_X() * Q, B * code.H_Z() * adjoint(inverse))


def random_bicycle(rng, reach=2):
    while True:
        try:
            return codes.bivariate_bicycle(
                *(random_polynomial(rng, rng.randint(2, 4), reach) for _ in "fg")
            )
        except TCSSError:
            pass


def rank2(*blocks):
    rows = np.vstack([b.toarray() if hasattr(b, "toarray") else b for b in blocks])
    return matrix(F2, *rows.shape, (rows % 2).ravel().tolist()).rank()


def check_with_sage(psi):
    """Check all four squares and the inverses by plain Sage matrix arithmetic."""
    A, B = psi.domain(), psi.codomain()
    forward = [psi.matrix(k) for k in range(3)]
    backward = [psi.inverse().matrix(k) for k in range(3)]
    for M, inverse in zip(forward, backward, strict=True):
        assert M * inverse == identity(M.nrows())
    assert B.H_X() * forward[1] == forward[0] * A.H_X()
    assert adjoint(B.H_Z()) * forward[2] == forward[1] * adjoint(A.H_Z())
    assert adjoint(B.H_X()) * adjoint(backward[0]) == adjoint(backward[1]) * adjoint(A.H_X())
    assert B.H_Z() * adjoint(backward[1]) == adjoint(backward[2]) * A.H_Z()


def check_gate_by_gate(circuit):
    """Run the listed gates on Sage matrices, and compare stabilizer groups with Singular."""
    before, after = circuit.domain(), circuit.codomain()
    wires = np.argsort(circuit.inputs()).tolist()
    Z = adjoint(before.H_Z()).augment(0 * adjoint(before.H_X()))[wires, :]
    X = (0 * adjoint(before.H_Z())).augment(adjoint(before.H_X()))[wires, :]
    for layer in circuit.layers():
        used = [wire for gate in layer for wire in {gate.control, gate.target}]
        assert len(set(used)) == len(used)
        for name, control, target, (a, b) in layer:
            if name == "H":
                Z[target], X[target] = X[target], Z[target]
            else:
                X[target] += x**a * y**b * X[control]
                Z[control] += bar(x**a * y**b) * Z[target]
    result = Z[circuit.outputs(), :].stack(X[circuit.outputs(), :])
    assert Submodule(result) == Submodule(adjoint(after.H_Z()).block_sum(adjoint(after.H_X())))


def allow_interrupts():
    """Undo, in a child process, the way that a background job ignores Ctrl-C."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def unchecked_isomorphism(domain, codomain, words):
    return wrap(ChainIsomorphism, Isomorphism(data_of(domain), data_of(codomain), tuple(words)))


def cohn(a, b, n=3, i=0, j=1):
    M = identity(n)
    M[i, i] = M[j, j] = 1 + a * b
    M[i, j], M[j, i] = a**2, b**2
    return M


COHN_PAIRS = [
    (1 + x, 1 + y),
    (x + y, 1 + x * y),
    (1 + x + y, x + 1 / y),
    (1 + x + x * y, 1 + y + x**2),
]


def random_matrix(rng, rows, columns):
    return matrix(R, rows, columns, [random_polynomial(rng, 3) for _ in range(rows * columns)])
