r"""
Take the small core that the peel leaves to the standard form, as locally as can be.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoupling._core import finish, thinned
    sage: from sage_tcss.decoupling._peeling import peel
    sage: code = codes.gross().coarse_grain([(12, 0), (0, 12)])
    sage: finish(code, thinned(peel(code))).degrees[0]
    12
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..algebra._cancellation import Reduction
from ..algebra._descent import descend
from ..algebra._polynomials import (
    UNIT_BASIS,
    Basis,
    Ints,
    X,
    Y,
    as_array,
    length,
    substitute,
    unpack,
)
from ..algebra._solving import ShiftSolver
from ..algebra._sparse import Sparse, corners
from ..algebra._words import Relabel, Shears, Word
from ..codes._code import TopologicalCSSCode
from ..codes._standard import StandardForm
from ._footprints import centred, footprints, middle
from ._standardize import standardize

_DESCENT_BUDGET = 1_500_000


class Candidate(NamedTuple):
    r"""The words `\psi_0, \psi_1, \psi_2`, and the degrees of `\psi_1^{-1}` and `\psi_1`."""

    words: tuple[Word, ...]
    degrees: tuple[int, int]

    def score(self) -> tuple[int, int]:
        """Return a key by which the more local, and then the shorter, comes first."""
        return 2 * self.degrees[0] + self.degrees[1], self.words[1].terms()


def form_of(code: TopologicalCSSCode) -> StandardForm:
    t, (s, r) = code.num_toric_codes(), code.num_checks()
    return StandardForm(t, s - t, r - t)


def basis_of(code: TopologicalCSSCode) -> Basis:
    """Return the translations, of the code as it was given, that its x and y stand for."""
    return code._cell.lattice.basis() if code._cell else UNIT_BASIS


def _followed_by(words: Sequence[Word], on_core: Sequence[Word]) -> list[Word]:
    return [last.on_last(word.size) * word for word, last in zip(words, on_core, strict=True)]


def transformed(
    peeled: Reduction,
    x_rows: Word | None = None,
    z_rows: Word | None = None,
    columns: Word | None = None,
) -> Reduction:
    """Apply row operations to each matrix of the core, and column operations to `H_X`."""
    lower, upper, words = peeled.lower, peeled.upper, list(peeled.words)
    if columns:
        lower, upper = columns.after(lower), columns.dual().after(upper)
    lower, upper = x_rows @ lower if x_rows else lower, z_rows @ upper if z_rows else upper
    for k, last in enumerate([x_rows, columns and columns.inverse(), z_rows and z_rows.dual()]):
        words[k] = last.on_last(words[k].size) * words[k] if last else words[k]
    return Reduction((words[0], words[1], words[2]), lower, upper)


def _terms(peeled: Reduction) -> int:
    return len(peeled.lower) + len(peeled.upper)


def unwound(peeled: Reduction) -> Reduction:
    """
    Remove the high powers of `z` that come from winding around the short side of a thin cell.

    The columns without the other variable generate `z - 1` times each check, so they can take
    every other column to its value at `z = 1`. Commutation then shortens `H_Z` as well.
    """
    lower = peeled.lower
    height, size = lower.shape
    spans = [np.ptp(powers) for powers in unpack(np.r_[0, lower.monomials])]
    axis = int(spans[1] > spans[0])
    if spans[axis] < 3:
        return peeled
    lowest = corners(lower)
    across = unpack(lower.monomials - lowest[lower.cols])[1 - axis]
    heavy = np.unique(lower.cols[across != 0])
    light = np.setdiff1d(np.arange(size), heavy)
    variable, other = (X, Y) if axis == 0 else (Y, X)
    levels = -unpack(lowest[light])[1 - axis] * other
    solver = ShiftSolver(
        lower.take(cols=light).shifted(cols=levels), directions=(variable, -variable), budget=4000
    )
    identity = Sparse.identity(height)
    hopping = solver.attempt(identity + identity.shifted(cols=np.full(height, variable)))
    if hopping is None:
        return peeled
    quotient = lower.take(cols=heavy).over_binomial(axis)[0]
    steps = hopping.shifted(rows=levels) @ quotient
    columns = Word(size, [Shears(light[steps.rows], heavy[steps.cols], steps.monomials)])
    return min(peeled, transformed(peeled, columns=columns), key=_terms)


def thinned(peeled: Reduction) -> Reduction:
    """Lower the number of terms of the core. This shortens the map and its circuit."""
    peeled = unwound(peeled)
    core = descend(peeled.lower, peeled.upper, linked=False, budget=_DESCENT_BUDGET)
    return transformed(peeled, core.rows, core.others, core.columns)


def _shifts(monomials: Ints) -> Word | None:
    return Word(len(monomials), [Relabel.diagonal(monomials)]) if monomials.any() else None


def _row_shifts(matrix: Sparse) -> Word | None:
    rows = (matrix.monomials[matrix.rows == i] for i in range(matrix.shape[0]))
    return _shifts(-as_array(map(middle, rows)))


def finish(code: TopologicalCSSCode, peeled: Reduction) -> Candidate:
    """Run Algorithm 1 on the core, with the most local solutions of its equations."""
    basis, size = basis_of(code), code.num_qubits()
    x_checks, core = peeled.lower.shape
    cells = list(map(as_array, footprints(peeled.words[1].inverse(), range(size - core, size))))
    middles = as_array(map(middle, cells))
    peeled = transformed(peeled, columns=_shifts(-middles))
    peeled = transformed(peeled, _row_shifts(peeled.lower), _row_shifts(peeled.upper))

    # |a| + |b| is the greater of |a + b| and |a - b|, so four numbers give a footprint's radius.
    extremes = []
    for points, centre in zip(cells, middles, strict=True):
        a, b = unpack(substitute(points - centre, basis))
        extremes.append([int(sum_.max()) for sum_ in (a + b, -a - b, a - b, b - a)])

    def reach(j: int, monomial: int) -> tuple[int, int, int]:
        (a, b), (ne, sw, se, nw) = unpack(substitute(monomial, basis)), extremes[j]
        radius = max(ne + a + b, sw - a - b, se + a - b, nw + b - a)
        return radius, len(cells[j]), length(monomial)

    solvers = ShiftSolver(peeled.lower, reach).solve, ShiftSolver(peeled.upper.dagger()).solve
    words = _followed_by(peeled.words, standardize(peeled.lower, peeled.upper, *solvers))

    # Product states in the X basis that only the core gave up must join the others.
    form = form_of(code)
    if late := x_checks - form.t:
        early, start = form.p_X - late, size - core
        order = np.r_[:early, start : start + late, early:start, start + late : size]
        words[1] = Word(size, [Relabel.permutation(order)]) * words[1]
    return Candidate(*centred(words, form, basis))
