"""Modules and factorizations over GF(p), against Sage's arithmetic."""

import itertools
import random
from math import prod

import numpy as np
import pytest
from qudit_helpers import (
    PRIMES,
    cohn,
    colour,
    identity,
    random_bicycle,
    random_invertible,
    random_polynomial,
)

from sage_tcss import TCSSError, codes, elementary_factorization, laurent_ring
from sage_tcss._sage import matrix
from sage_tcss.algebra import ChainMap, Submodule
from sage_tcss.algebra._ring import read_matrix, to_sage
from sage_tcss.engine.algebra.modules.commutant import commutant, unit_group
from sage_tcss.engine.algebra.modules.free_basis import free_basis
from sage_tcss.engine.algebra.modules.twist import Twist
from sage_tcss.engine.algebra.suslin.two_by_two import factor_plane
from sage_tcss.engine.kernel import FieldMatrix, SparseMatrix, descend

pytestmark = pytest.mark.parametrize("p", PRIMES)


def test_submodules(p):
    rng, R = random.Random(p), laurent_ring(p)
    A, B = (
        matrix(R, n, m, [random_polynomial(rng, p) for _ in range(n * m)])
        for n, m in ((2, 3), (3, 2))
    )
    module = Submodule(A)
    assert A * module.solve(A * B) == A * B
    assert (kernel := module.relations().matrix()) and not A * kernel
    toric = Submodule([["x - 1", "y - 1"]], prime=p)
    assert ["x - y"] in toric and ["x + y"] not in toric


def test_ext_and_tor(p):
    code = random_bicycle(random.Random(p), p)
    C, t, (T_x, T_y) = code.chain_complex(), code.num_toric_codes(), translations(code)
    assert [C.ext(i).dimension() for i in range(3)] == [0, 0, t] and C.is_exact(1)
    assert C.extension_class().rank() == 1
    for n in (4, 24 * p):  # Long generators take another route.
        f, g = 2 * T_x**n - 2, T_y**n - T_x**2
        expected = 2 * t - f.augment(g).rank() - f.stack(g).rank()
        assert C.tor(1, [f"2x^{n} - 2", f"y^{n} - x^2"]).dimension() == expected
    assert colour(p).chain_complex().tor(1, ["x^300 - 1", "y^3 - 1"]).dimension() == 4
    assert ChainMap(C, C, [2 * identity(p, n) for n in (1, 2, 1)]).dagger().matrix(0) == 2
    with pytest.raises(TCSSError, match="differs"):
        ChainMap(C, C, [sign * identity(p, n) for sign, n in ((1, 1), (-1, 2), (-1, 1))])


def translations(code):
    return code.anyons().translation_matrices()


def test_a_free_basis(p):
    x, y = laurent_ring(p).gens()
    A = matrix([[1], [2 * y], [x + y]]) * cohn(x * x + 1, x * y + y - 1)[:1, :2]
    basis = to_sage(free_basis(read_matrix(A, "A", p)))
    assert basis.ncols() == 1 and Submodule(basis) == Submodule(A)


@pytest.mark.parametrize("shortcuts", [True, False])
def test_suslin(p, shortcuts):
    rng, (x, y) = random.Random(p), laurent_ring(p).gens()
    cases = [random_invertible(rng, p, n, 2 + n)[0] for n in (1, 2, 3, 3, 4)]
    cases += [cohn(x - 1, y - 1), cohn(x + 2 * y, 1 + x * y), cohn(1 + x + y, x - y**-1, 4)]
    cases += [cohn(x + 1, y + 2) * cohn(y - 1, x - 1)[[2, 0, 1], :]]
    for M in cases:
        assert prod(elementary_factorization(M, shortcuts=shortcuts).matrices()) == M


def test_a_large_sparse_matrix(p):
    M = random_invertible(random.Random(p), p, 34, 30)[0]
    factors = elementary_factorization(M)
    product = factors.diagonal()
    for i, j, f in factors.steps():
        product.add_multiple_of_column(j, i, f)
    assert product == M


def test_two_rows_with_a_third(p):
    x, y = laurent_ring(p).gens()
    for M in (cohn(x * x - 1, y + 1, 2), cohn(x + 1, y + 2, 2) * cohn(y + x, x - 1, 2)):
        word = factor_plane(read_matrix(M, "M", p).dense())
        assert to_sage(word.matrix()) == M.block_sum(identity(p, 1))


def test_the_witness_is_the_determinant(p):
    rng = random.Random(p)
    for _ in range(8):
        M = random_invertible(rng, p, 3, 3)[0][rng.sample(range(3), 3), :]
        M[0] *= laurent_ring(p).gen() + 2
        with pytest.raises(TCSSError, match="not invertible") as caught:
            elementary_factorization(M)
        assert caught.value.witness == M.det()


def test_descent_counts_terms_that_merge(p):
    # Only one of three terms cancels, but the other two merge, so the move gains.
    first = read_matrix([["1 + x + y", "1 + 2x + 2y" if p == 3 else "1 + 2x + 3y"]], "A", p)
    found = descend(first, SparseMatrix((0, 2), prime=p), False)
    assert len(found.first) < 6 and found.rows @ found.columns.after(first) == found.first


@pytest.mark.parametrize("T", [[[1, 0], [0, 1]], [[1, 1], [0, 1]], [[0, -1], [1, -1]], [[2]]])
def test_commuting_matrices(p, T):
    T, n = np.array(T) % p, len(T)
    every = (np.reshape(M, (n, n)) for M in itertools.product(range(p), repeat=n * n))
    commuting = [M for M in every if not ((M @ T - T @ M) % p).any()]
    count = sum(round(np.linalg.det(M)) % p > 0 for M in commuting)
    group = unit_group(commutant(Twist(FieldMatrix(T, p), FieldMatrix.identity(n, p))))
    seen = fresh = {FieldMatrix.identity(n, p)}
    while fresh:
        fresh = {a @ b for a in fresh for b in group.generators} - seen
        seen = seen | fresh
    assert group.order == count == len(seen)


def test_a_shared_factor_has_a_witness(p):
    x, y = laurent_ring(p).gens()
    f, g = (x + 1) * (x - y), (x + 1) * (2 * y + 1)
    with pytest.raises(TCSSError, match=r"share the factor 1 \+ x") as caught:
        codes.bivariate_bicycle(f, g)
    H_X, witness = matrix([[f, g]]), caught.value.witness
    assert not H_X * witness and witness not in Submodule(matrix([[g], [-f]]))
