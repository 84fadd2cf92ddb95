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
from ...kernel import (
    Block,
    FactoredMap,
    Pair,
    Polynomial,
    Relabel,
    SparseMatrix,
    direct_sum,
    pack,
    unpack,
)
from ..adapters.singular import determinant
from .solving import local_solver
from .unit_pivots import Reduction, cancel_units


def _total_shift(word: FactoredMap) -> Pair:
    """Return the exponents of the product of all the monomials in a word's relabellings."""
    shifts = [unpack(f.monomials) for f in word.factors if isinstance(f, Relabel)]
    return sum(int(a.sum()) for a, _ in shifts), sum(int(b.sum()) for _, b in shifts)


def _determinant(reduction: Reduction) -> Polynomial:
    return determinant(reduction.lower).shifted(-pack(*_total_shift(reduction.words[0])))


def _peeled(matrix: SparseMatrix) -> Reduction:
    return cancel_units(matrix, SparseMatrix((0, matrix.shape[1])))


def determinant_exponents(word: FactoredMap) -> Pair:
    """Return `(a, b)` such that the determinant of a word is `x^a y^b`, however large they are."""
    blocks = (_determinant(_peeled(f.forward)) for f in word.factors if isinstance(f, Block))
    parts = [_total_shift(word), *(unpack(min(value)) for value in blocks)]
    return sum(a for a, _ in parts), sum(b for _, b in parts)


def invert(matrix: SparseMatrix, name: str, error: type[TCSSError] = TCSSError) -> SparseMatrix:
    """Return the inverse, or raise ``error`` with the determinant as its witness."""
    size = matrix.shape[0]
    if matrix.shape[1] != size:
        raise error(f"{name} is {size} x {matrix.shape[1]}, so it is not invertible", "shape")
    reduction = _peeled(matrix)
    if len(value := _determinant(reduction)) != 1:
        text = str(value) if len(value) < 30 else f"a sum of {len(value):,} terms"
        raise error(
            f"{name} is not invertible: its determinant is {text}, which is not a monomial",
            "invertibility",
            value,
        )
    left, right, _ = reduction.words
    core = reduction.lower.shape[0]
    inverse = local_solver(reduction.lower)(SparseMatrix.identity(core))
    return left.after(right.inverse() @ direct_sum(SparseMatrix.identity(size - core), inverse))
