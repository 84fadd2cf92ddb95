r"""
Take the small core that the peel leaves to the standard form, as locally as can be.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.core import finish, thinned
    sage: from sage_tcss.engine.decoupling.peeling import Frame, peel
    sage: code = data_of(codes.gross().coarse_grain([(12, 0), (0, 12)]))
    sage: finish(code, thinned(peel(Frame(code)))).degrees[0]
    12
"""

from __future__ import annotations

from typing import NamedTuple

from ..algebra.elimination.descent import descend
from ..algebra.elimination.solving import ShiftSolver
from ..algebra.elimination.unit_pivots import Reduction
from ..kernel import (
    FactoredMap,
    Ints,
    Relabel,
    SparseMatrix,
    as_array,
    length,
    substitute,
    unpack,
)
from ..lattices.check_complex import CheckComplex
from .algorithm1 import standardize
from .centring import centred, footprints, middle

_DESCENT_BUDGET = 1_500_000


class Candidate(NamedTuple):
    r"""The words `\psi_0, \psi_1, \psi_2`, and the degrees of `\psi_1^{-1}` and `\psi_1`."""

    words: tuple[FactoredMap, ...]
    degrees: tuple[int, int]

    def score(self) -> tuple[int, int]:
        """Return a key by which the more local, and then the shorter, comes first."""
        return 2 * self.degrees[0] + self.degrees[1], self.words[1].terms()


def thinned(peeled: Reduction) -> Reduction:
    """Lower the number of terms of the core. This shortens the map and its circuit."""
    core = descend(peeled.lower, peeled.upper, linked=False, budget=_DESCENT_BUDGET)
    return peeled.transformed(core.columns, core.rows, core.others)


def _shifts(monomials: Ints) -> FactoredMap | None:
    return FactoredMap(len(monomials), [Relabel.diagonal(monomials)]) if monomials.any() else None


def _row_shifts(matrix: SparseMatrix) -> FactoredMap | None:
    rows = (matrix.monomials[matrix.rows == i] for i in range(matrix.shape[0]))
    return _shifts(-as_array(map(middle, rows)))


def finish(code: CheckComplex, peeled: Reduction) -> Candidate:
    """Run Algorithm 1 on the core, with the most local solutions of its equations."""
    basis, size = code.lattice.basis, code.num_qubits
    x_checks, core = peeled.lower.shape
    cells = list(map(as_array, footprints(peeled.words[1].inverse(), range(size - core, size))))
    middles = as_array(map(middle, cells))
    peeled = peeled.transformed(_shifts(-middles))
    peeled = peeled.transformed(None, _row_shifts(peeled.lower), _row_shifts(peeled.upper))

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
    form = code.decoupled_form
    words = peeled.then(standardize(peeled.lower, peeled.upper, *solvers), x_checks - form.t)
    return Candidate(*centred(words, form, basis))
