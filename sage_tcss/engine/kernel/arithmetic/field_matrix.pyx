r"""
Dense matrices over `\GF{p}`, such as those by which translations act on the anyons.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import FieldMatrix
    sage: T = FieldMatrix([[0, 1], [1, 1]])
    sage: (T**3).is_one(), T.inverse() == T @ T, (T + T).rank()
    (True, True, 0)
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.algorithm cimport swap_ranges
from libcpp.vector cimport vector

from ..base.arrays cimport checked_prime, checked_size, new_ints, read_ints, read_places, same_prime
from ..base.lanes cimport add_lanes, add_to_lane, lane, next_lane, scale_lanes, words_for
from ..base.terms cimport negative, reciprocal, residue, term_of, tick, width_of
from .sparse_matrix cimport SparseMatrix, empty_matrix

import numpy as np


@cython.final
cdef class FieldMatrix:
    """The immutable matrix of the given rows of integers, modulo ``prime``."""

    cdef vector[uint64_t] words
    cdef int64_t height, width, stride
    cdef readonly int32_t prime

    def __init__(self, rows, prime=2):
        cdef vector[int64_t] values
        cdef int64_t i, j
        height, width = np.shape(rows)
        read_ints(rows, &values, height * width)
        self.allocate(height, width, checked_prime(prime))
        for i in range(self.height):
            for j in range(self.width):
                self.add(i, j, residue(values[i * self.width + j], self.prime))

    cdef int allocate(self, int64_t height, int64_t width, int32_t prime) except -1:
        self.height, self.width, self.prime = height, width, prime
        self.stride = words_for(width, prime)
        self.words.assign(height * self.stride, 0)
        return 0

    cdef inline uint64_t* row(self, int64_t i) noexcept nogil:
        return self.words.data() + i * self.stride

    cdef inline int32_t at(self, int64_t i, int64_t j) noexcept nogil:
        return lane(self.row(i), j, self.prime)

    cdef inline void add(self, int64_t i, int64_t j, int32_t value) noexcept nogil:
        add_to_lane(self.row(i), j, value, self.prime)

    cdef inline int64_t next_in_row(self, int64_t i, int64_t start) noexcept nogil:
        return next_lane(self.row(i), self.stride, start, self.prime)

    cdef void place(self, FieldMatrix block, int64_t top, int64_t left) noexcept:
        cdef int64_t i, j
        for i in range(block.height):
            j = block.next_in_row(i, 0)
            while j >= 0:
                self.add(top + i, left + j, block.at(i, j))
                j = block.next_in_row(i, j + 1)

    @staticmethod
    def zero(height, width, prime=2):
        return _zero(checked_size(height), checked_size(width), checked_prime(prime))

    @staticmethod
    def identity(size, prime=2):
        cdef FieldMatrix result = FieldMatrix.zero(size, size, prime)
        for i in range(result.height):
            result.add(i, i, 1)
        return result

    @staticmethod
    def from_sparse(SparseMatrix matrix not None):
        """Return the value at `x = y = 1`."""
        cdef FieldMatrix result = _zero(matrix.data.height, width_of(&matrix.data), matrix.prime)
        cdef int64_t j, n
        for j in range(result.width):
            for n in range(matrix.data.starts[j], matrix.data.starts[j + 1]):
                result.add(matrix.data.terms[n].place, j, matrix.data.terms[n].coefficient)
        return result

    def to_sparse(self):
        """Return the same matrix, with constant polynomials as its entries."""
        cdef SparseMatrix rows = empty_matrix(self.width, self.prime)
        cdef int64_t i, j
        for i in range(self.height):
            j = self.next_in_row(i, 0)
            while j >= 0:
                rows.data.terms.push_back(term_of(j, 0, self.at(i, j)))
                j = self.next_in_row(i, j + 1)
            rows.data.starts.push_back(rows.data.terms.size())
        return rows.transpose()

    def array(self):
        cdef int64_t* out
        cdef int64_t i, j
        values = new_ints(self.height * self.width, &out)
        for i in range(self.height):
            for j in range(self.width):
                out[i * self.width + j] = self.at(i, j)
        return values.reshape(self.height, self.width)

    @property
    def shape(self):
        return self.height, self.width

    def __bool__(self):
        for word in self.words:
            if word:
                return True
        return False

    def is_one(self):
        return self == FieldMatrix.identity(self.height, self.prime)

    def __eq__(self, other):
        if not isinstance(other, FieldMatrix):
            return False
        cdef FieldMatrix second = other
        return (
            self.prime == second.prime and self.height == second.height
            and self.width == second.width and self.words == second.words
        )

    def __hash__(self):
        cdef uint64_t word, total = self.width
        for word in self.words:
            total = (total ^ word ^ total >> 29) * 0x9E3779B97F4A7C15ULL
        return <int64_t>(total >> 1)

    def __reduce__(self):
        return FieldMatrix, (self.array(), self.prime)

    def __repr__(self):
        return f"FieldMatrix({self.array().tolist()}, {self.prime})"

    cdef FieldMatrix plus_multiple(self, FieldMatrix other, int32_t factor):
        same_prime(self.prime, other.prime)
        cdef FieldMatrix result = _zero(self.height, self.width, self.prime)
        if self.height != other.height or self.width != other.width:
            raise ValueError(f"cannot add matrices of the shapes {self.shape} and {other.shape}")
        result.words.assign(self.words.begin(), self.words.end())
        add_lanes(result.words.data(), other.words.data(), self.words.size(), factor, self.prime)
        return result

    def __add__(self, FieldMatrix other not None):
        return self.plus_multiple(other, 1)

    def __sub__(self, FieldMatrix other not None):
        return self.plus_multiple(other, self.prime - 1)

    def __neg__(self):
        return _zero(self.height, self.width, self.prime) - self

    def minus_one(self):
        """Subtract the identity."""
        return self - FieldMatrix.identity(self.height, self.prime)

    def __matmul__(self, FieldMatrix other not None):
        same_prime(self.prime, other.prime)
        cdef FieldMatrix result = _zero(self.height, other.width, self.prime)
        cdef int64_t i, k
        if self.width != other.height:
            raise ValueError(f"cannot multiply the shapes {self.shape} and {other.shape}")
        with nogil:
            for i in range(self.height):
                k = self.next_in_row(i, 0)
                while k >= 0:
                    add_lanes(result.row(i), other.row(k), other.stride, self.at(i, k), self.prime)
                    k = self.next_in_row(i, k + 1)
                tick(self.width * other.stride)
        return result

    def __pow__(self, exponent):
        if not exponent:
            return FieldMatrix.identity(self.height, self.prime)
        result = base = self if exponent > 0 else self.inverse()
        for digit in bin(abs(int(exponent)))[3:]:
            result = result @ result @ base if digit == "1" else result @ result
        return result

    def transpose(self):
        return FieldMatrix.from_sparse(self.to_sparse().transpose())

    def take(self, rows=None, cols=None):
        """Return the submatrix on the given rows and columns; ``None`` is all."""
        cdef vector[int64_t] down, across
        read_places(np.arange(self.height) if rows is None else rows, &down, self.height)
        read_places(np.arange(self.width) if cols is None else cols, &across, self.width)
        cdef FieldMatrix result = _zero(down.size(), across.size(), self.prime)
        for i in range(down.size()):
            for j in range(across.size()):
                result.add(i, j, self.at(down[i], across[j]))
        return result

    def beside(self, FieldMatrix right not None):
        if self.height != right.height:
            raise ValueError(f"cannot put the shapes {self.shape} and {right.shape} side by side")
        cdef int32_t p = same_prime(self.prime, right.prime)
        cdef FieldMatrix result = _zero(self.height, self.width + right.width, p)
        result.place(self, 0, 0)
        result.place(right, 0, self.width)
        return result

    def above(self, FieldMatrix below not None):
        if self.width != below.width:
            raise ValueError(f"cannot stack the shapes {self.shape} and {below.shape}")
        cdef int32_t p = same_prime(self.prime, below.prime)
        cdef FieldMatrix result = _zero(self.height + below.height, self.width, p)
        result.place(self, 0, 0)
        result.place(below, self.height, 0)
        return result

    def echelon(self):
        """Return the reduced row echelon form, and the column of the pivot in each nonzero row."""
        cdef FieldMatrix form = _zero(self.height, self.width, self.prime) + self
        cdef vector[int64_t] pivots
        cdef int64_t i, j, rank
        cdef int32_t p = self.prime
        with nogil:
            for j in range(self.width):
                i = rank = pivots.size()
                while i < self.height and not form.at(i, j):
                    i += 1
                if i == self.height:
                    continue
                if i != rank:
                    swap_ranges(form.row(i), form.row(i + 1), form.row(rank))
                scale_lanes(form.row(rank), self.stride, reciprocal(form.at(rank, j), p), p)
                for i in range(self.height):
                    if i != rank and form.at(i, j):
                        add_lanes(form.row(i), form.row(rank), self.stride, p - form.at(i, j), p)
                pivots.push_back(j)
                tick(self.height * self.stride)
        return form, [j for j in pivots]

    def pivots(self):
        """Return the first columns that span all the columns."""
        return self.echelon()[1]

    def rank(self):
        return len(self.pivots())

    def inverse(self):
        size = self.height
        form, pivots = self.beside(FieldMatrix.identity(size, self.prime)).echelon()
        if self.width != size or (size and pivots[size - 1] >= size):
            raise ZeroDivisionError("the matrix is not invertible")
        return form.take(cols=np.arange(size, 2 * size))

    def kernel(self):
        """Return a basis of the kernel, as columns: one for each column that is not a pivot."""
        cdef FieldMatrix form, basis
        cdef int64_t i, n, j, pivot
        form, pivots = self.echelon()
        free = sorted(set(range(self.width)) - set(pivots))
        basis = _zero(self.width, len(free), self.prime)
        for n, j in enumerate(free):
            basis.add(j, n, 1)
            for i, pivot in enumerate(pivots):
                basis.add(pivot, n, negative(form.at(i, j), self.prime))
        return basis


cdef FieldMatrix _zero(int64_t height, int64_t width, int32_t prime):
    cdef FieldMatrix result = FieldMatrix.__new__(FieldMatrix)
    result.allocate(height, width, prime)
    return result
