r"""
Wrap vectors and matrices on the plane around a torus, and lift them back.

Generator `i` in the cell `(a, b)` of the Hermite box is number ``i * cells + a * height + b``.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.toric().on_torus((2, 0), (0, 1)).to_scipy()[0].toarray()
    array([[1, 1, 0, 0],
           [1, 1, 0, 0]], dtype=uint8)
"""

from __future__ import annotations

import numpy as np
from scipy import sparse

from ..arrays import Bits
from ..kernel import SparseMatrix
from ..lattices.cell import Cell


def to_csr(matrix: SparseMatrix) -> sparse.csr_matrix:
    """Return the value at `x = y = 1`, as a SciPy matrix."""
    matrix = matrix.at_one()
    return sparse.csr_matrix(
        (np.ones(len(matrix), np.uint8), (matrix.rows, matrix.cols)), matrix.shape
    )


def wrapped(box: Cell, operators: SparseMatrix) -> Bits:
    """Return the columns, which are operators on the plane, as rows of bits on the torus."""
    return np.ascontiguousarray(to_csr(box.to_coarse(1, operators)).T.toarray())


def lifted(box: Cell, operators: Bits) -> SparseMatrix:
    """Return columns on the plane that wrap to the given rows."""
    columns, qubits = np.nonzero(operators)
    return box.to_fine(1, SparseMatrix((operators.shape[1], len(operators)), qubits, columns))


def parities(first: Bits | sparse.csr_matrix, second: Bits) -> Bits:
    """Return the overlap modulo 2 of each row of ``first`` with each row of ``second``."""
    return np.asarray(first @ second.T & 1, np.uint8)  # An overflow keeps the parity.
