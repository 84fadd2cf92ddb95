import random

import numpy as np
import pytest

from sage_tcss._sage import ZZ, matrix
from sage_tcss.engine.lattices.lattice import Lattice


def random_lattice(rng):
    while True:
        lattice = Lattice(tuple((rng.randint(-9, 9), rng.randint(-9, 9)) for _ in "uv"))
        if lattice.index:
            return lattice


def span(basis):
    return matrix(ZZ, basis).row_module()


@pytest.mark.parametrize("seed", range(20))
def test_bases_and_intersections_match_sage(seed):
    rng = random.Random(seed)
    first, second = random_lattice(rng), random_lattice(rng)
    assert span(first.hermite.basis) == span(first.reduced().basis) == span(first.basis)
    both = first.intersection(second)
    assert span(both.basis) == span(first.basis).intersection(span(second.basis))
    assert np.array_equal(np.dot(both.in_basis_of(first).basis, first.basis), both.basis)


@pytest.mark.parametrize("seed", range(5))
def test_the_box_holds_one_point_of_each_coset(seed):
    lattice = random_lattice(random.Random(seed))
    cosets, (u, v) = np.arange(lattice.index), lattice.basis
    a, b = lattice.box_point(cosets)
    assert np.array_equal(lattice.coset(a + 2 * u[0] - v[0], b + 2 * u[1] - v[1]), cosets)
