r"""
Binary matrices on a torus: as SciPy matrices, and as rows that are Python integers.

EXAMPLES::

    sage: from sage_tcss.engine.tori.bits import RowSpace
    sage: space = RowSpace([3r, 6r, 5r])
    sage: space.rank, space.relations, space.combination(5r), 1r in space
    (2, [7], 3, False)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import sparse

from ..arrays import Bits
from ..kernel import SparseMatrix


def to_csr(matrix: SparseMatrix) -> sparse.csr_matrix:
    """Return the value at `x = y = 1`, as a SciPy matrix."""
    matrix = matrix.at_one()
    return sparse.csr_matrix(
        (np.ones(len(matrix), np.uint8), (matrix.rows, matrix.cols)), matrix.shape
    )


def from_csr(matrix: sparse.csr_matrix) -> SparseMatrix:
    """Return a SciPy matrix of bits as a matrix of constants."""
    return SparseMatrix(matrix.shape, *matrix.nonzero())


def parities(first: Bits | sparse.csr_matrix, second: Bits) -> Bits:
    """Return the overlap modulo 2 of each row of ``first`` with each row of ``second``."""
    return np.asarray(first @ second.T & 1, np.uint8)  # An overflow keeps the parity.


def to_words(matrix: SparseMatrix) -> list[int]:
    """Return each row of a matrix of constants as the integer whose bit `j` is entry `j`."""
    words = [0] * matrix.shape[0]
    for i, j in zip(matrix.rows.tolist(), matrix.cols.tolist(), strict=True):
        words[i] |= 1 << j
    return words


def from_words(words: Sequence[int], width: int) -> Bits:
    """Return the integers as rows of bits."""
    size = -(-width // 8)
    packed = np.frombuffer(b"".join(word.to_bytes(size, "little") for word in words), np.uint8)
    return np.unpackbits(packed.reshape(len(words), size), 1, width, "little")


class RowSpace:
    """The span of some rows. Bit `i` of a combination or of a relation stands for row `i`."""

    def __init__(self, rows: Iterable[int] = ()) -> None:
        self.relations: list[int] = []
        self._pivots: dict[int, tuple[int, int]] = {}
        for row in rows:
            self.add(row)

    def add(self, row: int) -> None:
        rest, used = self._reduce(row)
        used |= 1 << self.rank + len(self.relations)
        if rest:
            self._pivots[rest.bit_length()] = rest, used
        else:
            self.relations.append(used)

    @property
    def rank(self) -> int:
        return len(self._pivots)

    def _reduce(self, word: int) -> tuple[int, int]:
        used = 0
        while pivot := self._pivots.get(word.bit_length()):
            word, used = word ^ pivot[0], used ^ pivot[1]
        return word, used

    def __contains__(self, word: int) -> bool:
        return not self._reduce(word)[0]

    def combination(self, word: int) -> int:
        """Return rows that add up to a member of the span."""
        return self._reduce(word)[1]

    def basis(self) -> list[int]:
        """Return a basis whose words have their highest bits apart."""
        return [word for word, _ in self._pivots.values()]
