r"""
Dense matrices over `\GF{2}`, by Sage.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix
    sage: from sage_tcss.engine.algebra.adapters.binary import to_binary
    sage: to_binary(read_matrix([["1+x", "y"]], "A"))
    [0 1]
"""

from __future__ import annotations

from typing import TypeAlias

from .... import _sage as sage
from ...kernel import SparseMatrix

BinaryMatrix: TypeAlias = sage.Matrix


def binary_zeros(height: int, width: int) -> BinaryMatrix:
    return sage.matrix(sage.F2, height, width)


def binary_identity(size: int) -> BinaryMatrix:
    return sage.matrix(sage.F2, size, size, 1)


def to_binary(matrix: SparseMatrix) -> BinaryMatrix:
    r"""Return the value at `x = y = 1`, as a dense Sage matrix over `\GF{2}`."""
    result = binary_zeros(*matrix.shape)
    for i, j, _ in matrix.at_one().terms():
        result[i, j] = 1
    return result


def from_binary(matrix: BinaryMatrix) -> SparseMatrix:
    r"""Return a Sage matrix over `\GF{2}` as a matrix of constants."""
    return SparseMatrix.from_terms(
        matrix.dimensions(), [(i, j, 0) for i, j in matrix.nonzero_positions()]
    )
