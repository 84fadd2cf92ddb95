r"""
Sparse matrices of Laurent polynomials, stored as three NumPy arrays with one place a term.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: A = read_matrix([["1+x", "y"]], "A")
    sage: to_sage(A @ A.dagger())
    [x + 1 + x^-1]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import chain, pairwise
from typing import Any

import numpy as np

from .polynomial import ZERO, Ints, Poly, X, Y, as_array, pack, unpack

Dense = list[list[Poly]]
_FEW_TERMS = 24
_PRODUCT_BLOCK = 1 << 23


class SparseMatrix:
    r"""
    An immutable matrix over `\GF{2}[x^{\pm 1}, y^{\pm 1}]`.

    Term ``n`` is ``monomials[n]``, at ``rows[n]`` and ``cols[n]``. Terms are distinct and
    sorted by column, row and monomial, so that equal matrices have equal arrays.
    """

    def __init__(self, shape: tuple[int, int], rows: Any = (), cols: Any = (), monomials: Any = 0):
        """Sum the given terms, which may repeat."""
        self.shape = (int(shape[0]), int(shape[1]))
        terms: Any = [np.asarray(a, np.int64) for a in (rows, cols, monomials)]
        if not terms[0].shape == terms[1].shape == terms[2].shape:
            terms = np.broadcast_arrays(*terms)
        self.rows, self.cols, self.monomials = _sum_terms(self.shape, *(a.ravel() for a in terms))

    @staticmethod
    def identity(n: int) -> SparseMatrix:
        return SparseMatrix((n, n), np.arange(n), np.arange(n))

    @staticmethod
    def from_dense(entries: Sequence[Sequence[Poly]], ncols: int | None = None) -> SparseMatrix:
        terms = [(i, j, m) for i, row in enumerate(entries) for j, f in enumerate(row) for m in f]
        shape = (len(entries), len(entries[0]) if ncols is None else ncols)
        return SparseMatrix.from_terms(shape, terms)

    @staticmethod
    def from_terms(shape: tuple[int, int], terms: Sequence[tuple[int, int, int]]) -> SparseMatrix:
        return SparseMatrix(shape, *np.array(terms, np.int64).reshape(-1, 3).T)

    @staticmethod
    def from_columns(nrows: int, columns: Sequence[Collection[int]]) -> SparseMatrix:
        """Invert :meth:`columns`."""
        counts = as_array(map(len, columns))
        cols = np.repeat(np.arange(len(columns)), counts)
        try:
            monomials, rows = np.divmod(as_array(chain.from_iterable(columns)), max(nrows, 1))
        except OverflowError:
            pairs = [divmod(term, nrows) for term in chain.from_iterable(columns)]
            monomials, rows = np.array(pairs, np.int64).T
        return SparseMatrix((nrows, len(columns)), rows, cols, monomials)

    def columns(self) -> list[set[int]]:
        """Return each column as the set of its terms ``monomial * nrows + row``."""
        fits = not len(self) or (int(np.abs(self.monomials).max()) + 1) * self.shape[0] < 2**63
        monomials = self.monomials if fits else self.monomials.astype(object)
        terms = (monomials * self.shape[0] + self.rows).tolist()
        return [set(terms[start:stop]) for start, stop in pairwise(self.column_starts().tolist())]

    def column_starts(self) -> Ints:
        """Return the place where each column begins, followed by the number of terms."""
        return np.searchsorted(self.cols, np.arange(self.shape[1] + 1))

    def column_weights(self) -> Ints:
        return np.bincount(self.cols, minlength=self.shape[1])

    def uniform_columns(self, marks: Ints) -> Any:
        """Tell for each column whether all its terms have the same mark."""
        first = self.column_starts()[self.cols]
        return np.bincount(self.cols[marks != marks[first]], minlength=self.shape[1]) == 0

    def rows_within(self, columns: Any) -> Any:
        """Tell for each row whether all its terms lie in the marked columns."""
        return np.bincount(self.rows[~columns[self.cols]], minlength=self.shape[0]) == 0

    def terms(self) -> list[tuple[int, int, int]]:
        arrays = (self.rows, self.cols, self.monomials)
        return list(zip(*(a.tolist() for a in arrays), strict=True))

    def entries(self) -> dict[tuple[int, int], Poly]:
        grouped = defaultdict(list)
        for i, j, monomial in self.terms():
            grouped[i, j].append(monomial)
        return {place: frozenset(monomials) for place, monomials in grouped.items()}

    def dense(self) -> Dense:
        table = [[ZERO] * self.shape[1] for _ in range(self.shape[0])]
        for (i, j), f in self.entries().items():
            table[i][j] = f
        return table

    def __len__(self) -> int:
        """Return the number of terms, so that only the zero matrix is false."""
        return len(self.rows)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, SparseMatrix)
            and self.shape == other.shape
            and np.array_equal(self.rows, other.rows)
            and np.array_equal(self.cols, other.cols)
            and np.array_equal(self.monomials, other.monomials)
        )

    def __hash__(self) -> int:
        return hash((self.shape, self.rows.tobytes(), self.monomials.tobytes()))

    def __add__(self, other: SparseMatrix) -> SparseMatrix:
        assert self.shape == other.shape
        return assemble(self.shape, [(0, 0, self), (0, 0, other)])

    def __matmul__(self, other: SparseMatrix) -> SparseMatrix:
        assert self.shape[1] == other.shape[0]
        shape, starts = (self.shape[0], other.shape[1]), self.column_starts()
        counts = np.diff(starts)[other.rows]
        # Work in blocks, so that the products of terms cancel before they fill the memory.
        cuts = np.searchsorted(np.cumsum(counts), np.arange(0, counts.sum(), _PRODUCT_BLOCK)[1:])
        parts = []
        for start, stop in pairwise([0, *cuts.tolist(), len(other)]):
            right = np.repeat(np.arange(start, stop), counts[start:stop])
            left = ranges(starts[other.rows[start:stop]], counts[start:stop])
            monomials = self.monomials[left] + other.monomials[right]
            parts.append(SparseMatrix(shape, self.rows[left], other.cols[right], monomials))
        return parts[0] if len(parts) == 1 else assemble(shape, [(0, 0, part) for part in parts])

    def transpose(self) -> SparseMatrix:
        return SparseMatrix((self.shape[1], self.shape[0]), self.cols, self.rows, self.monomials)

    def dagger(self) -> SparseMatrix:
        return SparseMatrix((self.shape[1], self.shape[0]), self.cols, self.rows, -self.monomials)

    def at_one(self) -> SparseMatrix:
        """Set `x = y = 1`."""
        return SparseMatrix(self.shape, self.rows, self.cols)

    def over_binomial(self, axis: int) -> tuple[SparseMatrix, SparseMatrix]:
        """Divide by `x - 1` (``axis`` 0) or `y - 1` (1): return the quotient and the remainder."""
        variable = (X, Y)[axis]
        powers = unpack(self.monomials)[axis]
        rest = SparseMatrix(self.shape, self.rows, self.cols, self.monomials - powers * variable)
        # In each line along the axis the terms now pair off, and a geometric series joins a pair.
        even = self + rest
        powers = unpack(even.monomials)[axis]
        lines = even.monomials - powers * variable
        order = np.lexsort((powers, lines, even.rows, even.cols))
        starts, counts = order[::2], powers[order[1::2]] - powers[order[::2]]
        rows, cols, lines = (np.repeat(a[starts], counts) for a in (even.rows, even.cols, lines))
        series = lines + ranges(powers[starts], counts) * variable
        return SparseMatrix(self.shape, rows, cols, series), rest

    def take(self, rows: Any = None, cols: Any = None) -> SparseMatrix:
        """Return the submatrix on the given distinct rows and columns; ``None`` is all."""
        shape, places = [], []
        for size, chosen, old in zip(self.shape, (rows, cols), (self.rows, self.cols), strict=True):
            kept = np.arange(size) if chosen is None else np.asarray(chosen, np.int64)
            renumber = np.full(size, -1)
            renumber[kept] = np.arange(len(kept))
            shape.append(len(kept))
            places.append(renumber[old])
        keep = (places[0] >= 0) & (places[1] >= 0)
        return SparseMatrix(
            (shape[0], shape[1]), places[0][keep], places[1][keep], self.monomials[keep]
        )

    def spread(self, shape: tuple[int, int], rows: Any = None, cols: Any = None) -> SparseMatrix:
        """Place this matrix on the given rows and columns of a zero matrix."""
        return SparseMatrix(
            shape,
            self.rows if rows is None else np.asarray(rows, np.int64)[self.rows],
            self.cols if cols is None else np.asarray(cols, np.int64)[self.cols],
            self.monomials,
        )

    def shifted(self, rows: Ints | None = None, cols: Ints | None = None) -> SparseMatrix:
        """Multiply each row and each column by its own monomial."""
        monomials = self.monomials + (0 if rows is None else rows[self.rows])
        monomials = monomials + (0 if cols is None else cols[self.cols])
        return SparseMatrix(self.shape, self.rows, self.cols, monomials)


def corners(matrix: SparseMatrix) -> Ints:
    """Return for each column the greatest monomial that divides it as a polynomial."""
    starts, filled = matrix.column_starts()[:-1], matrix.column_weights() > 0
    lowest = np.zeros(matrix.shape[1], np.int64)
    if len(matrix):
        a, b = (np.minimum.reduceat(e, starts[filled]) for e in unpack(matrix.monomials))
        lowest[filled] = pack(a, b)
    return lowest


def ranges(starts: Ints, counts: Ints) -> Ints:
    """Concatenate ``range(start, start + count)`` over the two arrays."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def assemble(
    shape: tuple[int, int], blocks: Sequence[tuple[int, int, SparseMatrix]]
) -> SparseMatrix:
    """Sum the blocks, each given with the row and the column of its top left corner."""
    if not blocks:
        return SparseMatrix(shape)
    return SparseMatrix(
        shape,
        np.concatenate([block.rows + i for i, _, block in blocks]),
        np.concatenate([block.cols + j for _, j, block in blocks]),
        np.concatenate([block.monomials for _, _, block in blocks]),
    )


def beside(left: SparseMatrix, right: SparseMatrix) -> SparseMatrix:
    shape = (left.shape[0], left.shape[1] + right.shape[1])
    return assemble(shape, [(0, 0, left), (0, left.shape[1], right)])


def direct_sum(first: SparseMatrix, second: SparseMatrix) -> SparseMatrix:
    shape = (first.shape[0] + second.shape[0], first.shape[1] + second.shape[1])
    return assemble(shape, [(0, 0, first), (*first.shape, second)])


def _sum_terms(
    shape: tuple[int, int], rows: Ints, cols: Ints, monomials: Ints
) -> tuple[Ints, Ints, Ints]:
    """Sort the terms, and keep one of each that occurs an odd number of times."""
    if len(rows) <= _FEW_TERMS:  # NumPy's fixed cost would dominate.
        odd: set[tuple[int, int, int]] = set()
        for term in zip(cols.tolist(), rows.tolist(), monomials.tolist(), strict=True):
            odd ^= {term}
        cols, rows, monomials = np.array(sorted(odd), np.int64).reshape(-1, 3).T
        return rows, cols, monomials
    a, b = unpack(monomials)
    a_low, b_low = int(a.min()), int(b.min())
    width, height = int(a.max()) - a_low + 1, int(b.max()) - b_low + 1
    if shape[0] * shape[1] * width * height < 2**63:
        keys = ((cols * shape[0] + rows) * width + (a - a_low)) * height + (b - b_low)
        keys.sort()
        keys, b = np.divmod(keys[_odd_runs(keys[1:] != keys[:-1])], height)
        keys, a = np.divmod(keys, width)
        cols, rows = np.divmod(keys, shape[0])
        return rows, cols, pack(a + a_low, b + b_low)
    table = np.stack([monomials, rows, cols])
    table = table[:, np.lexsort(table)]
    monomials, rows, cols = table[:, _odd_runs((table[:, 1:] != table[:, :-1]).any(axis=0))]
    return rows, cols, monomials


def _odd_runs(changes: Any) -> Ints:
    bounds = np.concatenate(([0], np.flatnonzero(changes) + 1, [len(changes) + 1]))
    return bounds[:-1][(bounds[1:] - bounds[:-1]) & 1 == 1]
