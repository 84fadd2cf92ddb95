r"""
Clifford gates as shears on `R^{2q}`, and generators under such gates.

A gate is kept as one shear ``(a, b, m)``, which adds `m` times place `b` to place `a`. It stands
also for its *partner*, the shear of the conjugate places that makes it symplectic. Two `Z` places
give a CNOT, a `Z` and an `X` place give a CZ, and the two places of one qubit give `S`.

EXAMPLES::

    sage: from sage_tcss.engine.circuits.clifford.gates import symplectic_word
    sage: from sage_tcss.engine.kernel import Shears, X
    sage: symplectic_word(Shears.of([(0, 1, X)]), 1).matrix().dense()
    [[1, x + x^-1], [0, 1]]
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernel import CliffordSearch, FactoredMap, Ints, Shears, SparseMatrix
from ...lattices.stabilizer_code import conjugate

NO_GATES = Shears.of([])


def symplectic_word(gates: Shears, size: int) -> FactoredMap:
    """Return the action of gates on the Pauli operators of ``size`` qubits."""
    a, b, m = gates.targets, gates.sources, gates.monomials
    pairs = (a, conjugate(b, size)), (b, conjugate(a, size)), (m, -m)
    is_own_partner = (a == conjugate(b, size)) & (m == 0)
    kept = np.stack([np.ones(len(a), bool), ~is_own_partner], axis=1).ravel()
    return FactoredMap(
        2 * size, [Shears(*(np.stack(pair, axis=1).ravel()[kept] for pair in pairs))]
    )


def joined(parts: Sequence[Shears]) -> Shears:
    columns = [(part.targets, part.sources, part.monomials) for part in (NO_GATES, *parts)]
    targets, sources, monomials = map(np.concatenate, zip(*columns, strict=True))
    return Shears(targets, sources, monomials)


def places_of(qubits: Ints, size: int) -> Ints:
    return np.r_[qubits, qubits + size]


def hadamard_gates(qubits: Ints, size: int) -> Shears:
    z, x = qubits, qubits + size
    return Shears(np.r_[z, x, z], np.r_[x, z, x])


def half_of(hermitian: SparseMatrix) -> tuple[Ints, Ints, Ints]:
    """Return the rows, columns and monomials of one of each two terms that the dagger exchanges."""
    i, j, m = hermitian.rows, hermitian.cols, hermitian.monomials
    kept = (i < j) | ((i == j) & (m >= 0))
    return i[kept], j[kept], m[kept]


class Core(NamedTuple):
    """
    What ``gates`` on ``size`` qubits leave of a stabilizer group.

    It holds `Z` or `X` on each place of ``products``. The rest are the columns of ``generators``,
    on ``qubits``.
    """

    size: int
    gates: Shears
    products: Ints
    qubits: Ints
    generators: SparseMatrix

    @staticmethod
    def of(generators: SparseMatrix) -> Core:
        size = generators.shape[0] // 2
        return Core(size, NO_GATES, np.zeros(0, np.int64), np.arange(size), generators)

    @staticmethod
    def of_search(search: CliffordSearch) -> Core:
        """Return where a search stands. A generator of one term, alone on its place, is done."""
        whole = search.generators()
        size, weights = whole.shape[0] // 2, whole.column_weights()
        is_done = (weights[whole.cols] == 1) & (np.bincount(whole.rows)[whole.rows] == 1)
        products, done = whole.rows[is_done], whole.cols[is_done]
        qubits, others = np.setdiff1d(np.arange(size), products % size), np.flatnonzero(weights)
        rest = whole.take(places_of(qubits, size), np.setdiff1d(others, done))
        return Core(size, search.gates(), products, qubits, rest)

    @property
    def places(self) -> Ints:
        return places_of(self.qubits, self.size)

    def then(self, rest: Core) -> Core:
        """Go on with what further gates leave of this core."""
        gates = joined([self.gates, rest.gates.moved(self.places, 2 * self.size)])
        products = np.r_[self.products, self.places[rest.products]]
        return Core(self.size, gates, products, self.qubits[rest.qubits], rest.generators)

    def whole(self) -> SparseMatrix:
        """Return generators on all the qubits: those of the product states, and then the others."""
        count, own = len(self.products), self.generators
        rows = np.r_[self.products, self.places[own.rows]]
        columns, monomials = np.r_[:count, own.cols + count], np.r_[[0] * count, own.monomials]
        shape = 2 * self.size, count + own.shape[1]
        return SparseMatrix(shape, rows, columns, monomials.astype(np.int64))
