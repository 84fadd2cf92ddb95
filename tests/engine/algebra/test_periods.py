import random

import pytest

from sage_tcss._sage import F2, GF, PolynomialRing, matrix
from sage_tcss.codes import Superlattice
from sage_tcss.engine.algebra.modules.periods import relation_lattice
from sage_tcss.engine.kernel import FieldMatrix


def lattice_of(*matrices):
    return relation_lattice(*(FieldMatrix([list(map(int, row)) for row in M]) for M in matrices))


@pytest.mark.parametrize("seed", range(25))
def test_relation_lattice_matches_a_walk(seed):
    rng = random.Random(seed)
    while not (T := matrix(F2, 5, 5, [rng.randrange(2) for _ in range(25)])).is_invertible():
        pass
    J = matrix(F2, [[1, 1, 0], [0, 1, 1], [0, 0, 1]])
    X, Y = ((T ** rng.randrange(9)).block_sum(J ** rng.randrange(4)) for _ in range(2))
    lattice = Superlattice(lattice_of(X, Y))
    for a in range(-20, 21):
        for b in range(0, 21):
            assert ((a, b) in lattice) == (X**a * Y**b).is_one()


def test_relation_lattice_with_a_large_prime():
    T = GF(2**31, "z", modulus=PolynomialRing(F2, "z")("z^31+z^3+1")).gen().matrix()
    assert Superlattice(lattice_of(T, T**123456789)) == Superlattice(
        (2**31 - 1, 0), (-123456789, 1)
    )
    apart = lattice_of(T.block_sum(T), (T**5).block_sum(T**7))
    assert Superlattice(apart).index() == (2**31 - 1) ** 2
