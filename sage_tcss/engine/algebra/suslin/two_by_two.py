r"""
Factor a 2 by 2 matrix into elementary 3 by 3 matrices.

With the ring `A` of the polynomials in `x` inverted, Euclid's algorithm in `y` writes the
matrix as a product of elementary matrices and matrices `D_p = \mathrm{diag}(p, 1)`, for primes
`p` of `A`, up to a scalar. For each `p` this is a closed walk in the tree of lattices over the
localization at `p`, so somewhere it steps straight back. Two facts remove that step:

- `D_p` moves past `W D_q`, at the price of elementary matrices (the Chinese remainder theorem);
- if `W` is elementary and `D_p^{-1} W D_p` has no denominator, then that is elementary too, with
  the help of a third row and column (Mennicke's multiplicativity).

Each removal shortens the walk, so the process ends.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix
    sage: from sage_tcss.engine.algebra.suslin.two_by_two import factor_plane
    sage: cohn = read_matrix([["x+y+xy", "1+x^2"], ["1+y^2", "x+y+xy"]], "M")
    sage: factor_plane(cohn.dense()).matrix().take([0, 1], [0, 1]) == cohn
    True
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from math import inf
from typing import NamedTuple

import numpy as np

from ...kernel import Dense, FactoredMap, Polynomial, Relabel, Y
from ..adapters.univariate import bezout, primes
from ..euclid import (
    add_multiple,
    constant,
    content,
    euclid_steps,
    exact,
    height,
    pseudo_step,
    residue,
)
from .tableau import Tableau, bounded, elementary


class _Known(NamedTuple):
    """A 2 by 2 matrix of determinant 1, with a word for its sum with 1."""

    rows: Dense
    word: FactoredMap

    def times(self, other: _Known) -> _Known:
        return _Known(_product(self.rows, other.rows), self.word * other.word)


@cache
def _turn(sign: int, field: int) -> _Known:
    """Return the quarter turn with ``sign`` in its upper right corner; for 0, the identity."""
    entries = [[0, sign], [-sign, 0]] if sign else [[1, 0], [0, 1]]
    factors = [Relabel([1, 0, 2], 0, [sign, -sign, 1], field)] if sign else []
    rows = [[constant(value, field) for value in row] for row in entries]
    return _Known(rows, FactoredMap(3, factors, field))


def _product(first: Dense, second: Dense) -> Dense:
    return [add_multiple([a * f for f in second[0]], b, second[1]) for a, b in first]


def _shear(i: int, f: Polynomial) -> _Known:
    """Return the elementary matrix with ``f`` in row ``i``."""
    one, zero = _turn(0, f.prime).rows[0]
    rows = [[one, zero], [f, one]] if i else [[one, f], [zero, one]]
    return _Known(rows, FactoredMap(3, [elementary(i, 1 - i, f)]))


def walk(rows: Dense, limit: float) -> Iterator[tuple[int, Polynomial, bool]]:
    """
    Yield column operations that take the matrix to a monomial one, up to a scalar.

    ``(j, f, False)`` adds ``f`` times the other column to column ``j``, and ``(j, a, True)``
    multiplies column ``j`` by ``a`` in `A`.
    """
    columns = [list(column) for column in zip(*rows, strict=True)]
    for i in (0, 1):
        while columns[0][i] and columns[1][i]:
            # In the second row the column that ends in a monomial does the clearing.
            j = max(
                (0, 1),
                key=lambda k: (i * len(columns[k][0]), height(columns[k][i]), len(columns[k][i])),
            )
            scale, quotient = pseudo_step(columns[j][i], columns[1 - j][i])
            yield j, scale, True
            yield j, quotient, False
            scaled = [scale * f for f in columns[j]]
            combined = add_multiple(scaled, quotient, columns[1 - j])
            common = content(combined)
            columns[j] = bounded([exact(f, common) for f in combined], limit)
            yield 1 - j, common, True


def factor_plane(rows: Dense, limit: float = inf) -> FactoredMap:
    """Return a word without blocks for the sum of an invertible 2 by 2 matrix and 1."""
    # The walk so far is known[0] D(steps[0]) known[1] ... D(steps[-1]) known[-1].
    field = rows[0][0].prime
    known, steps = [_turn(0, field)], list[Polynomial]()
    for j, f, scaling in walk(rows, limit):
        if not scaling:
            known[-1] = known[-1].times(_shear(1 - j, f))
            continue
        for prime in primes(f):
            known[-1] = known[-1].times(_turn(j, field))
            _step(known, steps, prime, limit)
            known[-1] = known[-1].times(_turn(-j, field))
    (total,) = known
    return _bordered(_product(rows, total.rows)).word() * total.word.inverse()


def _bordered(rows: Dense) -> Tableau:
    one, zero = _turn(0, rows[0][0].prime).rows[0]
    return Tableau([[*rows[0], zero], [*rows[1], zero], [zero, zero, one]])


def _step(known: list[_Known], steps: list[Polynomial], prime: Polynomial, limit: float) -> None:
    """Append `D_p` to the walk, or cancel it against the last `D_p` if it steps back."""
    if not _steps_back(known, steps, prime):
        steps.append(prime)
        known.append(_turn(0, prime.prime))
        return
    passed = []
    while (other := steps.pop()) != prime:
        before, after = _exchange(other, known.pop(), prime)
        known[-1] = known[-1].times(before)
        bounded(after.rows[0] + known[-1].rows[0], limit)
        passed.append((other, after))
    turned = _turn(1, prime.prime).times(known.pop())
    middle = _turn(-1, prime.prime).times(_conjugate(turned, prime))
    known[-1] = known[-1].times(middle)
    for other, after in reversed(passed):
        steps.append(other)
        known.append(after)


def _steps_back(known: list[_Known], steps: list[Polynomial], prime: Polynomial) -> bool:
    column = [[constant(0, prime.prime)], [constant(1, prime.prime)]]
    for matrix, other in zip(reversed(known), reversed(steps), strict=False):
        reduced = [[residue(f, prime) for f in row] for row in matrix.rows]
        (top,), (bottom,) = _product(reduced, column)
        if other == prime:
            return not residue(bottom, prime)
        column = [[residue(other * top, prime)], [residue(bottom, prime)]]
    return False


def _exchange(other: Polynomial, middle: _Known, prime: Polynomial) -> tuple[_Known, _Known]:
    """Return `U` and `V` with ``D(other) middle D(prime) == U D(prime) D(other) V``."""
    values = [middle.rows[0][1], middle.rows[1][1]]
    operations = [(i, f) for i, _, f in euclid_steps(values, prime)]
    one = constant(1, prime.prime)
    operations += [(1, one), (0, -one)] if values[0] else []
    inverse, before = bezout(other, prime)[1], _turn(0, prime.prime)
    for i, f in operations:
        # Below the diagonal the entry must be a multiple of ``other``, to pass through D(other).
        outside = residue(f * inverse, prime) if i else f * other
        middle = _shear(i, outside * other if i else f).times(middle)
        before = before.times(_shear(i, -outside))
    return before, _conjugate(middle, prime)


def _conjugate(matrix: _Known, prime: Polynomial) -> _Known:
    """Return `D_p^{-1} W D_p`, for `W` whose upper right entry is a multiple of `p`."""
    (a, multiple), (c, d) = matrix.rows
    b = exact(multiple, prime)
    rows = [[a, b], [prime * c, d]]
    if (direct := _bordered(rows)).eliminate_units():
        return _Known(rows, direct.word())

    # The result on places 0 and 2 is L^-1 W E_21(-p), with L = E_02(-b) times the matrix below.
    lower = [[c * d, d, -c * b], [-prime * c, -prime, a]]
    tableau = Tableau([[constant(value, a.prime) for value in (1, 0, 0)], *lower])
    tableau.pivot(0, 0)
    unit = residue(a, prime)
    tableau.add_column(2, 1, exact(a - unit, prime))
    ((power, value),) = unit.by_power_of_y().items()
    for i, j, quotient in euclid_steps([-prime, value]):
        tableau.add_column(1 + i, 1 + j, quotient.shifted((i - j) * power * Y))
    tableau.eliminate_units()
    left = FactoredMap(3, [elementary(0, 2, -b)]) * tableau.word()
    word = left.inverse() * matrix.word * FactoredMap(3, [elementary(2, 1, -prime)])
    return _Known(rows, word.moved(np.array([0, 2, 1]), 3))
