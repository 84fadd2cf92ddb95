from libc.stdint cimport int32_t, int64_t

from ..base.terms cimport Columns

cdef class SparseMatrix:
    cdef Columns data
    cdef readonly int32_t prime

cdef SparseMatrix empty_matrix(int64_t height, int32_t prime)
