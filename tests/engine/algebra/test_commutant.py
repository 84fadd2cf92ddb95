"""The group of the matrices that commute with a twist, against brute force."""

import itertools

import numpy as np
import pytest

from sage_tcss.engine.algebra.modules.commutant import commutant, generated_algebra, unit_group
from sage_tcss.engine.algebra.modules.twist import Twist
from sage_tcss.engine.kernel import FieldMatrix

CYCLE, JORDAN, ONE = np.array([[0, 1], [1, 1]]), np.array([[1, 1], [0, 1]]), np.eye(2, dtype=int)
TWISTS = {
    "none": (np.eye(3, dtype=int), np.eye(3, dtype=int), 2),
    "a field": (CYCLE, ONE, 2),
    "two copies of a field": (np.kron(ONE, CYCLE), np.kron(ONE, ONE), 2),
    "two Jordan blocks": (np.kron(ONE, JORDAN), np.kron(ONE, ONE), 2),
    "a field, thickened": (np.kron(ONE, CYCLE), np.kron(JORDAN, ONE), 2),
    "not cyclic": ([[1, 0, 1], [0, 1, 0], [0, 0, 1]], [[1, 0, 0], [0, 1, 1], [0, 0, 1]], 2),
    "unequal blocks": ([[1, 1, 0], [0, 1, 0], [0, 0, 1]], np.eye(3, dtype=int), 2),
    "qutrits": (2 * ONE, ONE, 3),
    "qutrits, split": ([[1, 0, 0], [0, 1, 0], [0, 0, 2]], np.eye(3, dtype=int), 3),
}


def closure(generators, one):
    seen = fresh = {one}
    while fresh := {a @ g for a in fresh for g in generators} - seen:
        seen = seen | fresh
    return seen


@pytest.mark.parametrize("name", TWISTS)
def test_generators_and_order(name):
    *matrices, prime = TWISTS[name]
    size = len(matrices[0])
    every = np.array(list(itertools.product(range(prime), repeat=size**2))).reshape(-1, size, size)
    for own in matrices:
        every = every[~((every @ own - own @ every) % prime).any(axis=(1, 2))]
    units = {each for each in (FieldMatrix(a, prime) for a in every) if each.rank() == size}
    algebra = commutant(Twist(*(FieldMatrix(own, prime) for own in matrices)))
    generators, order = unit_group(algebra)
    assert prime ** len(algebra.basis) == len(every) and order == len(units)
    assert closure(generators, FieldMatrix.identity(size, prime)) == units
    assert unit_group(generated_algebra(generators, size, prime)).order == order
