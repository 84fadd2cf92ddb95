"""Past the size that is seen whole, degree and equality do not rest on the sketch."""

import random

import numpy as np

from sage_tcss.engine.kernel import (
    EXACT_SIZE,
    UNIT_BASIS,
    Block,
    FactoredMap,
    Relabel,
    Shears,
    SparseMatrix,
    X,
    geometric,
    length,
    pack,
)
from sage_tcss.engine.kernel.maps import slices
from sage_tcss.engine.kernel.maps.bounds import row_bounds

SIZE = EXACT_SIZE + 100
BASIS = (2, 1), (-1, 3)


def random_word(rng, size):
    def monomial():
        return pack(rng.randint(-2, 2), rng.randint(-2, 2))

    def shears():
        return Shears.of([(*rng.sample(range(8), 2), monomial()) for _ in range(6)])

    part = FactoredMap(8, [shears()])
    block = Block(rng.sample(range(size), 8), part.matrix(), part.inverse().matrix())
    relabel = Relabel(rng.sample(range(size), size), [monomial() for _ in range(size)])
    return FactoredMap(size, [shears(), relabel, block, shears()])


def test_the_bounds_hold_in_every_row():
    for seed in range(20):
        word = random_word(random.Random(seed), 10)
        matrix = word.matrix()
        assert np.all(length(matrix.monomials, BASIS) <= row_bounds(word, BASIS)[matrix.rows])


def test_results_are_right_even_if_the_sketch_sees_nothing(monkeypatch):
    # The sketch is the only caller that passes no columns. Here it finds no batch at all.
    blind = slices.in_parallel
    monkeypatch.setattr(
        slices,
        "in_parallel",
        lambda tasks, work: blind([t for t in tasks if not isinstance(t.args[-1], int)], work),
    )
    word = random_word(random.Random(0), SIZE)
    assert word.degree(BASIS) == length(word.matrix().monomials, BASIS).max()
    assert word == FactoredMap.from_matrices(word.matrix(), word.inverse().matrix())
    assert word != word * FactoredMap(SIZE, [Shears.of([(SIZE - 1, 7, X)])])
    assert word.inverse() * word == FactoredMap(SIZE)


def test_a_block_with_a_false_inverse_does_not_cancel():
    shift = SparseMatrix((1, 1), 0, 0, [X])
    word = FactoredMap(SIZE, [Block([0], shift, shift)])
    assert word.inverse() * word != FactoredMap(SIZE)


def test_long_runs_of_one_gate():
    runs = [Shears(0, 1, geometric(X, 300).monomials), Shears(1, 0, geometric(X + 1, 70).monomials)]
    word = FactoredMap(2, runs)
    assert word.degree(UNIT_BASIS) == length(word.matrix().monomials).max()
    assert word == FactoredMap.from_matrices(word.matrix(), word.inverse().matrix())
