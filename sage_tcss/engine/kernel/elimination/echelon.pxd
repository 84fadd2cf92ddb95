from libc.stdint cimport int32_t, int64_t, uint64_t
from libcpp.vector cimport vector

from ..base.terms cimport PairTable, Term

ctypedef vector[uint64_t] Lanes

cdef class Echelon:
    cdef vector[Lanes] vectors, histories
    cdef vector[int64_t] owners
    cdef PairTable coordinates
    cdef readonly int64_t rank
    cdef readonly int32_t prime

    cdef void clear(self) noexcept nogil
    cdef int write(
        self, Lanes* out, const Term* terms, int64_t count, int64_t shift
    ) except -1 nogil
    cdef bint cancel_last(self, Lanes* vector, Lanes* history, int64_t last) except -1 nogil
    cdef bint reduce(self, Lanes* vector, Lanes* history) except -1 nogil
    cdef bint add(self, Lanes* vector, Lanes* history) except -1 nogil

cdef int add_at(Lanes* vector, int64_t n, int32_t value, int32_t p) except -1 nogil
cdef int nonzero_lanes(Lanes* vector, int32_t p, vector[Term]* out) except -1 nogil
