r"""
The checks of one type on a torus, with the anyon data that decoders need.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.engine.decoding.checks import Checks
    sage: checks = Checks(codes.color_666().on_torus((3, 0), (0, 3)), "X")
    sage: checks.symmetries.sum(axis=1).tolist()    # each leaves out one of three colours
    [6, 6]
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from ...finite import Torus
from ..kernel import Ints, SparseMatrix, unpack
from ..tori.wrapping import Bits, parities


def to_bits(matrix: Any) -> Bits:
    """Return a Sage matrix over `\\GF{2}` as an array."""
    return np.array([int(bit) for bit in matrix.list()], np.uint8).reshape(matrix.dimensions())


def apply(matrix: Any, rows: Bits) -> Bits:
    """Return the image modulo 2 of each row under a sparse matrix, as a row."""
    return np.ascontiguousarray(parities(matrix, rows).T)


class Checks:
    """The ``"X"`` or the ``"Z"`` checks of ``torus``, one in each row of ``matrix``."""

    def __init__(self, torus: Torus, name: str) -> None:
        self.torus, self.name = torus, name
        self.matrix = torus.to_scipy()["XZ".index(name)]
        self.num_checks, self.num_qubits = self.matrix.shape
        self.degree = 0 if name == "X" else 2

    @cached_property
    def logicals(self) -> Any:
        """The logical operators that tell apart two errors of one syndrome, as a CSR matrix."""
        return sparse.csr_matrix(self.torus.logical_operators()["XZ".index(self.name)])

    @cached_property
    def symmetries(self) -> Bits:
        """
        A basis of the sets of checks whose product is the identity.

        Each is where a functional on anyons, which both periods fix, takes the value 1.
        """
        anyons = self.torus.code()._quotient("e" if self.name == "X" else "m")
        if not anyons.dimension:
            return np.zeros((0, self.num_checks), np.uint8)
        along_u, along_v = (anyons.translation(*period) - 1 for period in self.torus.periods())
        fixed = to_bits(along_u.augment(along_v).transpose().right_kernel_matrix())
        step_x, step_y = map(to_bits, anyons.translations)
        width, _, height = self.torus.lattice()._hermite
        rows = _orbit(fixed, step_x, width)
        columns = _orbit(
            to_bits(anyons.classes(SparseMatrix.identity(anyons.rank))).T, step_y.T, height
        )
        values = np.einsum("aft,bit->fiab", rows, columns) & 1
        return np.asarray(values.reshape(len(fixed), self.num_checks), np.uint8)

    def stencils(self) -> Iterator[tuple[Ints, Any]]:
        """
        Yield, for each qubit of the unit cell, the checks that it flips.

        They come as their numbers, with a row for each cell, and as their points in the plane.
        """
        code, box = self.torus.code(), self.torus._box
        plane = code._hx if self.name == "X" else code._hz
        cells = box.sites[1][: box.lattice.index()]
        starts = plane.column_starts()
        for j in range(plane.shape[1]):
            rows, steps = (a[starts[j] : starts[j + 1]] for a in (plane.rows, plane.monomials))
            numbers = rows * len(cells) + box.lattice._coset(*unpack(cells[:, None] + steps))
            yield numbers, np.stack(unpack(steps), axis=1) + code._layout()[self.degree][rows]


def _orbit(rows: Bits, step: Bits, length: int) -> Bits:
    """Return ``rows`` times each of the first powers of ``step``."""
    orbit = [rows]
    for _ in range(length - 1):
        orbit.append(parities(orbit[-1], step.T))
    return np.stack(orbit)
