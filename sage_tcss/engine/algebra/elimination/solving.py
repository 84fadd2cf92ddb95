r"""
Solve small linear systems over `R` by linear algebra over `\GF{2}`.

Shifted copies of the columns join an echelon form, cheapest first, until they reach the
right-hand side. So the solution uses no shift dearer than it must.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: from sage_tcss.engine.algebra.elimination.solving import ShiftSolver
    sage: solver = ShiftSolver(read_matrix([["1+x", "1+y"]], "A"))
    sage: to_sage(solver.solve(read_matrix([["x+y"]], "B")))
    [1]
    [1]
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...kernel import SparseMatrix, X, Y, length
from ..adapters.singular import Span

# The cost of using column j times a monomial. It must grow with the distance from the origin.
ShiftCost = Callable[[int, int], Any]


def bits(mask: int) -> Iterator[int]:
    """Yield the places of the ones in ``mask``."""
    digits = bin(mask)[:1:-1]
    place = digits.find("1")
    while place >= 0:
        yield place
        place = digits.find("1", place + 1)


class Echelon:
    """Binary vectors in echelon form, each with the mask of the inputs of which it is the sum."""

    def __init__(self) -> None:
        self.rows: dict[int, tuple[int, int]] = {}

    def reduce(self, vector: int, history: int = 0) -> tuple[int, int]:
        """Cancel leading bits while that is possible; a member of the span ends as zero."""
        rows = self.rows
        while row := rows.get(vector.bit_length()):
            vector ^= row[0]
            history ^= row[1]
        return vector, history

    def add(self, vector: int, history: int = 0) -> bool:
        """Add a vector, and tell whether it was independent."""
        vector, history = self.reduce(vector, history)
        if vector:
            self.rows[vector.bit_length()] = (vector, history)
        return bool(vector)


class ShiftSolver:
    """Solves ``matrix @ X == B`` for right-hand sides that are known to have a solution."""

    def __init__(
        self,
        matrix: SparseMatrix,
        cost: ShiftCost | None = None,
        budget: int = 40_000,
        directions: tuple[int, ...] = (X, -X, Y, -Y),
    ):
        self.matrix, self.budget, self.directions = matrix, budget, directions
        self._cost = cost or (lambda j, monomial: length(monomial))
        self._columns = [sorted(column) for column in matrix.columns()]
        self._seen = {(j, 0) for j, column in enumerate(self._columns) if column}
        self._queue = sorted((self._cost(j, 0), j, 0) for j, _ in self._seen)
        self._used: list[tuple[int, int]] = []
        self._places: dict[int, int] = {}
        self._echelon = Echelon()

    def _mask(self, terms: Iterable[int]) -> int:
        places, mask = self._places, 0
        for term in terms:
            mask |= 1 << places.setdefault(term, len(places))
        return mask

    def _extend(self) -> None:
        _, j, monomial = heapq.heappop(self._queue)
        for step in self.directions:
            if (j, monomial + step) not in self._seen:
                self._seen.add((j, monomial + step))
                heapq.heappush(self._queue, (self._cost(j, monomial + step), j, monomial + step))
        step = monomial * self.matrix.shape[0]
        mask = self._mask([term + step for term in self._columns[j]])
        if self._echelon.add(mask, 1 << len(self._used)):
            self._used.append((j, monomial))

    def attempt(self, targets: SparseMatrix) -> SparseMatrix | None:
        """Return a solution, or ``None`` if there is none within the budget of shifts."""
        terms = []
        for k, target in enumerate(targets.columns()):
            rest, history = self._echelon.reduce(self._mask(sorted(target)))
            while rest:
                if not self._queue or len(self._seen) > self.budget:
                    return None
                self._extend()
                rest, history = self._echelon.reduce(rest, history)
            terms += [(self._used[n][0], k, self._used[n][1]) for n in bits(history)]
        return SparseMatrix.from_terms((self.matrix.shape[1], targets.shape[1]), terms)

    def solve(self, targets: SparseMatrix) -> SparseMatrix:
        """Return a solution. One that lies beyond the budget comes from a Gröbner basis."""
        solution = self.attempt(targets)
        return Span(self.matrix).solve(targets) if solution is None else solution
