import pickle
import random

import pytest
from helpers import COHN_PAIRS, R, cohn, identity, random_invertible, x, y

from sage_tcss import TCSSError, codes, elementary_factorization
from sage_tcss._sage import latex, matrix
from sage_tcss._wrapper import data_of
from sage_tcss.algebra._ring import to_sage
from sage_tcss.engine.decoupling.core import finish
from sage_tcss.engine.decoupling.peeling import Frame, peel
from sage_tcss.engine.kernel import Block

both_paths = pytest.mark.parametrize("shortcuts", [True, False])


def check(M, **options):
    factors, n = elementary_factorization(M, **options).matrices(), M.nrows()
    product = identity(n)
    for E in factors:  # A sparse product, since SageMath 9.5 is slow to multiply by zero.
        product = product.sparse_matrix() * E.sparse_matrix()
    assert product == M
    diagonals = [E for E in factors if E.is_diagonal()]
    assert len(diagonals) <= 1 and all(f.is_unit() for D in diagonals for f in D.diagonal())
    for E in factors:
        assert E.dimensions() == (n, n) and (E.is_diagonal() or len((E + identity(n)).dict()) == 1)


@both_paths
@pytest.mark.parametrize("k", range(4))
def test_cohn_matrices_and_their_products(k, shortcuts):
    first, second = COHN_PAIRS[k], COHN_PAIRS[k - 1]
    for other in (identity(3), cohn(*second), cohn(*second, 3, 1, 2)):
        check(cohn(*first) * other, shortcuts=shortcuts)


@both_paths
@pytest.mark.parametrize("n", range(3, 9))
@pytest.mark.parametrize("seed", range(2))
def test_random_products(seed, n, shortcuts):
    check(random_invertible(random.Random(seed), n, 4 * n)[0], shortcuts=shortcuts)


@both_paths
@pytest.mark.parametrize("name", ["A08", "A10", "A16"])
def test_core_maps(name, shortcuts):
    code = codes.by_name(name)
    coarse = data_of(code.coarse_grain(code.superlattice()))
    (core,) = [
        f for f in finish(coarse, peel(Frame(coarse))).words[1].factors if isinstance(f, Block)
    ]
    check(to_sage(core.forward), shortcuts=shortcuts)


def test_small_and_special_matrices():
    for M in (identity(3), matrix(R, [[x]]), matrix(R, [[0, x, 0], [0, 0, 1], [y, 0, 0]])):
        check(M)
    for seed in range(10):
        check(random_invertible(random.Random(seed), 2, 8)[0])
    check(cohn(x, y, 2))
    with pytest.raises(TCSSError, match="Suslin's theorem starts at size 3"):
        elementary_factorization(cohn(1 + x + y, 1 + x * y + x**2 + y**2 * x**2 + y**3, 2))
    result = elementary_factorization(cohn(*COHN_PAIRS[0]))
    assert pickle.loads(pickle.dumps(result)) == result and "E_" in latex(result)


def test_a_singular_matrix_is_refused_with_its_determinant():
    with pytest.raises(TCSSError, match=r"determinant is 1 \+ x\*y") as caught:
        elementary_factorization([[1, "x", 0], ["y", 1, 0], [0, 0, 1]])
    assert caught.value.witness == 1 + x * y
    for bad, message in (
        ([[1, 1], [1, 1]], "determinant is 0"),
        ([[1, 0]], "1 x 2"),
        ([], "no rows"),
    ):
        with pytest.raises(TCSSError, match=message):
            elementary_factorization(bad)
