r"""
Invert a square matrix over `R`, without leaving the ring.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.elimination.inversion import invert
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: to_sage(invert(read_matrix([["x", "1+y"], [0, 1]], "M"), "M"))
    [         x^-1 x^-1*y + x^-1]
    [            0             1]
"""

from __future__ import annotations

from ...._errors import TCSSError
from ...kernel import Block, FactoredMap, Poly, Relabel, SparseMatrix, direct_sum, shift, to_text
from ..adapters.singular import determinant
from .solving import ShiftSolver
from .unit_pivots import Reduction, cancel_units


def _determinant(reduction: Reduction) -> Poly:
    shifts = (f.monomials for f in reduction.words[0].factors if isinstance(f, Relabel))
    return shift(determinant(reduction.lower), -sum(int(each.sum()) for each in shifts))


def _peeled(matrix: SparseMatrix) -> Reduction:
    return cancel_units(matrix, SparseMatrix((0, matrix.shape[1])))


def word_determinant(word: FactoredMap) -> int:
    """Return the determinant of a word, which is a monomial."""
    total = sum(int(f.monomials.sum()) for f in word.factors if isinstance(f, Relabel))
    blocks = (_determinant(_peeled(f.forward)) for f in word.factors if isinstance(f, Block))
    return total + sum(map(min, blocks))


def invert(matrix: SparseMatrix, name: str, error: type[TCSSError] = TCSSError) -> SparseMatrix:
    """Return the inverse, or raise ``error`` with the determinant as its witness."""
    size = matrix.shape[0]
    if matrix.shape[1] != size:
        raise error(f"{name} is {size} x {matrix.shape[1]}, so it is not invertible", "shape")
    reduction = _peeled(matrix)
    if len(value := _determinant(reduction)) != 1:
        text = to_text(value) if len(value) < 30 else f"a sum of {len(value):,} terms"
        raise error(
            f"{name} is not invertible: its determinant is {text}, which is not a monomial",
            "invertibility",
            value,
        )
    left, right, _ = reduction.words
    core = reduction.lower.shape[0]
    inverse = ShiftSolver(reduction.lower).solve(SparseMatrix.identity(core))
    return left.after(right.inverse() @ direct_sum(SparseMatrix.identity(size - core), inverse))
