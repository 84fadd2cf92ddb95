import random

import pytest
from helpers import adjoint, random_matrix, random_polynomial, x

from sage_tcss import dagger
from sage_tcss.algebra._ring import polynomial_to_sage, read_matrix, read_polynomial, to_sage
from sage_tcss.engine.kernel import divide, multiply


@pytest.mark.parametrize("terms", [1, 5, 200])
def test_polynomial_arithmetic_matches_sage(terms):
    rng = random.Random(terms)
    f, g = (random_polynomial(rng, terms, 9) for _ in range(2))
    product = multiply(read_polynomial(f), read_polynomial(g))
    assert polynomial_to_sage(product) == f * g
    assert divide(product, read_polynomial(g)) == read_polynomial(f)
    assert divide(read_polynomial(f * g * (1 + x) + 1), read_polynomial(g * (1 + x))) is None


@pytest.mark.parametrize("seed", range(5))
def test_sparse_arithmetic_matches_sage(seed):
    rng = random.Random(seed)
    A, B, C = random_matrix(rng, 2, 3), random_matrix(rng, 3, 4), random_matrix(rng, 2, 4)
    a, b, c = (read_matrix(M, "M") for M in (A, B, C))
    assert to_sage(a @ b + c) == A * B + C
    assert dagger(A) == adjoint(A)
