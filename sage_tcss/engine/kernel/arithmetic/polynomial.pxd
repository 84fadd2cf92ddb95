from libc.stdint cimport int32_t, int64_t

from ..base.terms cimport Columns, Term

cdef class Polynomial:
    cdef Columns data
    cdef readonly int32_t prime

cdef Polynomial polynomial_of(const Term* terms, int64_t count, int32_t prime)
