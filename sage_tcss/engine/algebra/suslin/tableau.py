r"""
An invertible matrix under row and column operations, with the record of those operations.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix
    sage: from sage_tcss.engine.algebra.suslin.tableau import Tableau
    sage: M = read_matrix([["1", "1+x"], ["y", "1+y+xy"]], "M")
    sage: tableau = Tableau(M.dense())
    sage: tableau.eliminate_units(), tableau.word().matrix() == M
    (True, True)
"""

from __future__ import annotations

from math import inf

import numpy as np

from ...kernel import (
    Block,
    Dense,
    Factor,
    FactoredMap,
    Pair,
    Polynomial,
    Relabel,
    Shears,
    SparseMatrix,
    descend,
)
from ..euclid import add_multiple, over_unit
from .work import spend

# What an operation on a row costs besides its terms, and the pairs of terms in a unit of work.
_LINE_WORK, _PAIRS_PER_UNIT = 30, 100


def elementary(i: int, j: int, f: Polynomial) -> Shears:
    """Return the matrix that is the identity but for ``f`` at row ``i`` and column ``j``."""
    return Shears(i, j, f.monomials, f.coefficients, f.prime)


class Swell(Exception):
    """An entry has outgrown what the present attempt allows."""


def bounded(line: list[Polynomial], limit: float) -> list[Polynomial]:
    spend(_LINE_WORK + len(line) + sum(map(len, line)) // 4)
    if max(map(len, line)) > limit:
        raise Swell
    return line


class Tableau:
    """``rows`` is the matrix, and ``dual``, if it is kept, is the dagger of its inverse."""

    def __init__(self, rows: Dense, dual: Dense | None = None) -> None:
        self.size, self.prime = len(rows), rows[0][0].prime
        self.rows = [list(row) for row in rows]
        self.dual = dual and [list(row) for row in dual]
        self.limit = inf
        self._left: list[Factor] = []
        self._right: list[Factor] = []

    def copy(self, limit: float = inf) -> Tableau:
        """Return a copy that raises ``Swell`` once an entry has more than ``limit`` terms."""
        other = Tableau(self.rows, self.dual)
        other.limit = limit
        other._left, other._right = list(self._left), list(self._right)
        return other

    def transpose(self) -> None:
        """Exchange rows and columns. Do it twice before asking for :meth:`word`."""
        self.rows = [list(line) for line in zip(*self.rows, strict=True)]
        self.dual = self.dual and [list(line) for line in zip(*self.dual, strict=True)]
        self._left, self._right = self._right, self._left

    def dualize(self) -> None:
        """Exchange the matrix and its dual. Do it twice before asking for :meth:`word`."""
        assert self.dual
        self.rows, self.dual = self.dual, self.rows
        self._left, self._right = (
            list(FactoredMap(self.size, each).dual().factors) for each in (self._left, self._right)
        )

    def add_row(self, i: int, j: int, f: Polynomial) -> None:
        """Add ``f`` times row ``j`` to row ``i``."""
        if f:
            spend(len(f) * sum(map(len, self.rows[j])) // _PAIRS_PER_UNIT)
            self.rows[i] = bounded(add_multiple(self.rows[i], f, self.rows[j]), self.limit)
            if self.dual:
                self.dual[j] = add_multiple(self.dual[j], -f.antipode(), self.dual[i])
            self._left.append(elementary(i, j, f))

    def add_column(self, i: int, j: int, f: Polynomial) -> None:
        """Add ``f`` times column ``j`` to column ``i``."""
        self.transpose()
        self.add_row(i, j, f)
        self.transpose()

    def shift_row(self, i: int, monomial: int) -> None:
        for table in filter(None, (self.rows, self.dual)):
            table[i] = [f.shifted(monomial) for f in table[i]]
        self._left.append(Relabel.diagonal(monomial * (np.arange(self.size) == i), 1, self.prime))

    def live(self) -> tuple[list[int], list[int]]:
        """Return the rows and the columns that are not yet those of a lone monomial."""
        spend(_LINE_WORK + self.size**2 // 4)
        counts = np.array([[len(f) for f in row] for row in self.rows])
        lone = (counts == 1) & (counts.sum(axis=0) == 1) & (counts.sum(axis=1) == 1)[:, None]
        rows, columns = (np.flatnonzero(~lone.any(axis=k)).tolist() for k in (1, 0))
        return rows, columns

    def terms(self) -> int:
        return sum(len(f) for table in (self.rows, self.dual or []) for row in table for f in row)

    def steps(self) -> int:
        return sum(len(f) for f in self._left + self._right if isinstance(f, Shears))

    def units(self) -> list[Pair]:
        """Return the places of the live monomial entries, those of least fill-in first."""
        rows, columns = self.live()
        counts = np.array([[len(f) for f in row] for row in self.rows])
        fill = np.outer(counts.sum(axis=1) - 1, counts.sum(axis=0) - 1)
        return sorted(
            ((i, j) for i in rows for j in columns if counts[i, j] == 1), key=lambda p: fill[p]
        )

    def pivot(self, i: int, j: int) -> None:
        """Clear the row and the column of a monomial entry."""
        unit = -self.rows[i][j]
        for a, b in ((i, j), (j, i)):
            for k in range(self.size):
                if k != a and self.rows[k][b]:
                    self.add_row(k, a, over_unit(self.rows[k][b], unit))
            self.transpose()

    def eliminate_units(self) -> bool:
        """Pivot while there is a monomial entry, and tell whether nothing is left."""
        while units := self.units():
            self.pivot(*units[0])
        return not self.live()[0]

    def descend(self, budget: int) -> None:
        """Lower the number of terms of the matrix and its inverse, greedily."""
        assert self.dual
        spend(self.size**2 + min(budget, self.terms() ** 2) // _PAIRS_PER_UNIT)
        result = descend(
            SparseMatrix.from_dense(self.rows), SparseMatrix.from_dense(self.dual), True, budget
        )
        self.rows, self.dual = result.first.dense(), result.second.dense()
        self._left += result.rows.factors
        self._right += result.columns.transpose().factors

    def word(self, live_part: FactoredMap | None = None) -> FactoredMap:
        """
        Return the matrix that was given, as a word.

        ``live_part`` stands for the submatrix on the live rows and columns, in its first places;
        any further places in it are spare. By default that submatrix becomes a block.
        """
        rows, columns = self.live()
        sources, monomials = np.zeros(self.size, np.int64), np.zeros(self.size, np.int64)
        coefficients = np.ones(self.size, np.int64)
        sources[rows] = columns
        done = sorted(set(range(self.size)) - set(rows))
        for i in done:
            ((sources[i], unit),) = [(j, f) for j, f in enumerate(self.rows[i]) if f]
            ((monomials[i], coefficients[i]),) = unit.items()
        if live_part is None and rows:
            assert self.dual
            matrix, dual = (
                SparseMatrix.from_dense(t).take(rows, columns) for t in (self.rows, self.dual)
            )
            live_part = FactoredMap(len(rows), [Block(np.arange(len(rows)), matrix, dual.dagger())])
        middle = FactoredMap(self.size, [Relabel(sources, monomials, coefficients, self.prime)])
        if live_part:
            middle = live_part.moved(np.array(rows + done)[: live_part.size], self.size) * middle
        left, right = (
            FactoredMap(self.size, self._left, self.prime),
            FactoredMap(self.size, self._right, self.prime).transpose(),
        )
        return left.inverse() * middle * right.inverse()
