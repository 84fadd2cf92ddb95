import pickle
import random

import numpy as np
import pytest
from kernel_helpers import PRIMES, in_sage, polynomial, ring, sage_dagger, sparse

from sage_tcss.engine.kernel import (
    FieldMatrix,
    Polynomial,
    SparseMatrix,
    X,
    assemble,
    geometric,
    pack,
    unpack,
)

pytestmark = pytest.mark.parametrize("p", PRIMES)


# The sizes reach each way to multiply: by merging, on a grid, and over GF(2) by words of bits.
@pytest.mark.parametrize(("terms", "reach"), [(1, 2), (5, 900), (6, 2), (40, 30), (200, 9)])
def test_polynomials_match_sage(p, terms, reach):
    rng, (x, y) = random.Random(terms), ring(p).gens()
    f, g = (polynomial(rng, p, terms, reach) for _ in "fg")
    F, G = in_sage(f), in_sage(g)
    assert [in_sage(h) for h in (f + g, f - g, -f, f * g)] == [F + G, F - G, -F, F * G]
    assert in_sage(f.antipode()) == F.subs(x=~x, y=~y)
    assert in_sage(f.shifted(pack(2, -1), -1)) == -F * x**2 / y
    assert in_sage(f.substituted(((1, 2), (0, -1)))) == F.subs(x=x * y**2, y=~y)
    assert sum(in_sage(a) * y**n for n, a in f.by_power_of_y().items()) == F
    assert pickle.loads(pickle.dumps(f)) == f != f + g and hash(f + g - g) == hash(f)
    divisor = g * Polynomial([0, X], prime=p)
    assert (f * divisor).quotient(divisor) == f
    assert (f * divisor + Polynomial([0], prime=p)).quotient(divisor) is None


@pytest.mark.parametrize("n", [-3, 0, 4])
def test_geometric_series(p, n):
    x, _ = ring(p).gens()
    assert in_sage(geometric(X, n, p)) * (x - 1) == x**n - 1


@pytest.mark.parametrize(("terms", "reach"), [(0, 1), (8, 500), (12, 1), (150, 1), (150, 40)])
def test_matrices_match_sage(p, terms, reach):
    rng, (x, y) = random.Random(terms), ring(p).gens()
    a, b, c = (sparse(rng, p, shape, terms, reach) for shape in ((3, 4), (4, 2), (3, 2)))
    A, B, C = map(in_sage, (a, b, c))
    assert in_sage(a @ b - c.scaled(3)) == A * B - 3 * C
    assert in_sage(a.transpose()) == A.transpose() and in_sage(a.dagger()) == sage_dagger(A)
    assert a.dagger().dagger() == a == SparseMatrix.from_dense(a.dense())
    assert in_sage(a.take([2, 0], [3, 1])) == A[[2, 0], [3, 1]]
    assert a.spread((5, 6), [4, 0, 2], [5, 1, 0, 3]).take([4, 0, 2], [5, 1, 0, 3]) == a
    assert in_sage(assemble((3, 6), [(0, 0, a), (0, 4, c)])) == A.augment(C)
    assert in_sage(a.shifted(X, 1)) == A * x * y
    at_one = [sum(f.coefficients()) for f in A.list()]
    assert in_sage(a.at_one()).list() == at_one == in_sage(FieldMatrix.from_sparse(a)).list()
    assert FieldMatrix.from_sparse(a).to_sparse() == a.at_one()
    assert pickle.loads(pickle.dumps(a)) == a and hash(a + a - a) == hash(a)
    for axis, variable in enumerate((x, y)):
        quotient, rest = a.over_binomial(axis)
        assert in_sage(quotient) * (variable - 1) + in_sage(rest) == A
        assert not unpack(rest.monomials)[axis].any()


def test_a_long_column_sums_like_numpy(p):
    monomials = np.random.default_rng(0).integers(0, 300_000, 600_000)
    column, counts = SparseMatrix((1, 1), 0, 0, monomials, prime=p), np.bincount(monomials) % p
    assert np.array_equal(column.monomials, np.flatnonzero(counts))
    assert np.array_equal(column.coefficients, counts[counts > 0])


@pytest.mark.parametrize("size", [1, 5, 70])
def test_field_matrices_match_sage(p, size):
    rng = np.random.default_rng(size)
    a, b, thin = (FieldMatrix(rng.integers(-p, p, (size, n)), p) for n in (size, size, size // 2))
    low = thin @ thin.transpose()
    A, B, Low = map(in_sage, (a, b, low))
    assert in_sage(a @ b - a + -b) == A * B - A - B and in_sage(a**5) == A**5
    assert in_sage(a.beside(b)) == A.augment(B) and in_sage(a.above(b)) == A.stack(B)
    assert in_sage(a.minus_one()) == A - 1 and (a**0).is_one() and not a - a
    assert in_sage(low.echelon()[0]) == Low.echelon_form() and low.pivots() == list(Low.pivots())
    assert not low @ low.kernel() and low.kernel().rank() == size - Low.rank()
    assert pickle.loads(pickle.dumps(a)) == a and hash(a + b - b) == hash(a)
    with pytest.raises(ZeroDivisionError):
        low.inverse()
    upper = FieldMatrix(np.triu(a.array(), 1) - np.eye(size, dtype=int), p)
    invertible = upper @ upper.transpose()
    assert in_sage(invertible**-2) == in_sage(invertible) ** -2


def test_what_would_go_out_of_bounds_is_refused(p):
    a = SparseMatrix.identity(2, p)
    for call in (
        lambda: SparseMatrix((2, 2), 2, 0),
        lambda: SparseMatrix((2, 2), [0, 1], [0, 1, 1]),
        lambda: SparseMatrix((-1, 2)),
        lambda: SparseMatrix((2, 2), prime=p * p),
        lambda: a @ SparseMatrix.identity(3, p),
        lambda: a + SparseMatrix.identity(2, 5),
        lambda: a.take(cols=[-1]),
        lambda: assemble((2, 2), [(1, 0, a)]),
        lambda: FieldMatrix.identity(2, p).take([2]),
    ):
        with pytest.raises((ValueError, IndexError)):
            call()
