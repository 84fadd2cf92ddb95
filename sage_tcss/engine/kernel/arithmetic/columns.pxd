from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..base.terms cimport Columns, Line, Term

# The least and the greatest exponents of some terms.
cdef struct Box:
    int64_t x_low, x_high, y_low, y_high

cdef Box box_of(const Term* terms, int64_t count) noexcept nogil
cdef int64_t sort_and_sum(Term* terms, int64_t count, int32_t p) except -1 nogil
cdef int settle(Line* line, int32_t p, vector[Term]* scratch) except -1 nogil
cdef int add_multiple(
    Line* line, const Term* terms, int64_t count, int64_t monomial, int32_t coefficient,
    int32_t p, vector[Term]* scratch,
) except -1 nogil
cdef int scale(
    Term* terms, int64_t count, int64_t monomial, int32_t coefficient, int32_t p
) except -1 nogil
cdef int append_column(Columns* matrix, const Term* terms, int64_t count) except -1 nogil
cdef int sum_columns(Columns* matrix, int32_t p) except -1 nogil
cdef int transpose(const Columns* matrix, Columns* out) except -1 nogil
cdef int to_lines(const Columns* matrix, vector[Line]* lines) except -1 nogil
cdef int from_lines(vector[Line]* lines, int64_t height, int32_t p, Columns* out) except -1 nogil
cdef int multiply(
    const Columns* left, const Columns* right, int32_t p, Columns* out
) except -1 nogil

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)
