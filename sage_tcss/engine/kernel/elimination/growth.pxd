from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..base.terms cimport Columns, Step

cdef int read_order(nearest, vector[int64_t]* out, int64_t size) except -1
cdef int grow(
    const Columns* matrix, const Columns* by_row, const vector[int64_t]* nearest_rows,
    const vector[int64_t]* nearest_columns, const vector[int64_t]* allowed, vector[Step]* pivots,
) except -1 nogil
