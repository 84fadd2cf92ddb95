r"""
The checks as the caller listed them, who may have left out dependent ones, or added some.

The engine works with every translate of every check. A listing goes between the two.

EXAMPLES::

    sage: from sage_tcss import Torus, codes
    sage: hx, hz = codes.toric().on_torus((3, 0), (0, 3)).to_scipy()
    sage: Torus.from_matrices(hx[1:], hz[1:]).to_scipy()[0].shape
    (8, 18)
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from scipy import sparse

from ..arrays import Bits
from ..kernel import SparseMatrix
from ..lattices.pauli import Pauli
from .bits import RowSpace, from_words, to_csr, to_words
from .box import Box

# The cell and the place of a row that is not one check: a product of several, or of none.
NOWHERE = (0, 0, -1)


def _in_terms_of(rows: SparseMatrix, others: SparseMatrix) -> sparse.csr_matrix:
    """Return a matrix that takes ``others`` to ``rows``, which must lie in their span."""
    words = to_words(others)
    space, single = RowSpace(words), {word: 1 << i for i, word in enumerate(words)}
    sums = [single.get(word) or space.combination(word) for word in to_words(rows)]
    return sparse.csr_matrix(from_words(sums, len(words)))


@dataclass(frozen=True, eq=False)
class Listing:
    """The checks of one type of ``box`` as the caller's ``rows``; ``None`` is each check once."""

    box: Box
    pauli: Pauli
    rows: SparseMatrix | None

    @property
    def num_rows(self) -> int:
        return self.box.size(self.pauli.degree) if self.rows is None else self.rows.shape[0]

    def _listed(self) -> SparseMatrix:
        return self.box.wrapped_checks(self.pauli) if self.rows is None else self.rows

    def matrix(self) -> sparse.csr_matrix:
        return to_csr(self._listed())

    def generators(self) -> list[tuple[int, int, int]]:
        """Return the cell and the place of the check in each row."""
        every = self.box.generators(self.pauli.degree)
        if self.rows is None:
            return every
        sites = dict(zip(to_words(self.box.wrapped_checks(self.pauli)), every, strict=True))
        return [sites.get(word, NOWHERE) for word in to_words(self.rows)]

    @cached_property
    def completion(self) -> sparse.csr_matrix:
        """The matrix that takes the outcomes of the listed rows to those of every check."""
        return _in_terms_of(self.box.wrapped_checks(self.pauli), self._listed())

    @cached_property
    def selection(self) -> sparse.csr_matrix:
        """The matrix that takes the outcomes of every check to those of the listed rows."""
        return _in_terms_of(self._listed(), self.box.wrapped_checks(self.pauli))

    @cached_property
    def relations(self) -> Bits:
        """A basis of the sets of listed rows whose product is the identity."""
        return from_words(RowSpace(to_words(self._listed())).relations, self.num_rows)
