r"""
Find a code on the plane that wraps to given binary matrices.

EXAMPLES::

    sage: from sage_tcss import Torus, codes
    sage: hx, hz = codes.toric().on_torus((4, 0), (0, 4)).to_scipy()
    sage: Torus.from_matrices(hx, hz, (4, 0), (0, 4)).code() == codes.toric()
    True
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import product

import numpy as np
from scipy import sparse

from ..._errors import TCSSError
from ..algebra.modules.cokernel import column_spans
from ..arrays import Floats
from ..kernel import Ints, SparseMatrix, pack, unpack
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import Lattice
from ..lattices.validation import validated

# The centres of the cells to try, along each period: at the origin or beside it, leaning each way.
_CENTRES = (1e-6, -1e-6, 0.5 - 1e-6, 1e-6 - 0.5)


def lift_to_plane(hx: SparseMatrix, hz: SparseMatrix, lattice: Lattice) -> CheckComplex:
    """Return the most compact topological code found whose checks are these, modulo the periods."""
    errors = []
    for pair in sorted(dict.fromkeys(_lifts(hx, hz, lattice)), key=_extent):
        try:
            return validated(*pair, reduce_checks=False)
        except TCSSError as error:
            errors.append(error)
    raise TCSSError(
        f"found no topological code on the plane that wraps to these matrices: {errors[0]}",
        errors[0].condition,
        errors[0].witness,
    )


def _lifts(
    hx: SparseMatrix, hz: SparseMatrix, lattice: Lattice
) -> Iterator[tuple[SparseMatrix, SparseMatrix]]:
    basis = np.array(lattice.reduced().basis)
    for centre in map(np.array, product(_CENTRES, repeat=2)):
        for mirror in (-1, 1):
            yield _lift(hx, basis, centre), _lift(hz, basis, mirror * centre)


def _extent(checks: Iterable[SparseMatrix]) -> int:
    return sum(int(column_spans(h).sum()) for h in checks)


def folded(matrix: sparse.coo_matrix, lattice: Lattice, name: str) -> SparseMatrix:
    """Return the polynomials, with exponents in the Hermite box, of a block-circulant matrix."""
    cells = lattice.index
    if matrix.shape[0] % cells or matrix.shape[1] % cells:
        raise TCSSError(
            f"{name} is {matrix.shape[0]} x {matrix.shape[1]}, which does not divide into "
            f"{cells:,} cells",
            "shape",
        )
    (i, checks), (j, qubits) = (
        np.divmod(a.astype(np.int64), cells) for a in (matrix.row, matrix.col)
    )
    steps = lattice.coset(*np.subtract(lattice.box_point(checks), lattice.box_point(qubits)))
    terms, counts = np.unique(np.stack([i, j, steps]), axis=1, return_counts=True)
    if np.any(counts != cells):
        raise TCSSError(
            f"{name} is not translation invariant on this torus. Rows and columns must go place by "
            "place, then by x, then by y, as in Torus.qubits()",
            "translation",
        )
    shape = (matrix.shape[0] // cells, matrix.shape[1] // cells)
    return SparseMatrix(shape, terms[0], terms[1], pack(*lattice.box_point(terms[2])))


def _lift(matrix: SparseMatrix, basis: Ints, centre: Floats) -> SparseMatrix:
    """Move each exponent into the cell of the lattice around ``centre``, in its coordinates."""
    steps = np.floor(
        np.stack(unpack(matrix.monomials), axis=1) @ np.linalg.inv(basis) - centre + 0.5
    )
    moves = pack(*(steps.astype(np.int64) @ basis).T)
    return SparseMatrix(matrix.shape, matrix.rows, matrix.cols, matrix.monomials - moves)
