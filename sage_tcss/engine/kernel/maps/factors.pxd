from libc.stdint cimport int32_t, int64_t
from libcpp.vector cimport vector

from ..arithmetic.sparse_matrix cimport SparseMatrix
from ..base.terms cimport Step, Term


cdef class Steps:
    cdef vector[Step] items


# A way to read stored steps, which makes inverses and transposes cost nothing.
cdef struct Reading:
    const Step* items
    int64_t count
    int32_t prime
    bint reversed, exchanged, conjugated, negated


cdef inline Step read_step(const Reading* reading, int64_t n) noexcept nogil:
    cdef Step step = reading.items[reading.count - 1 - n if reading.reversed else n]
    if reading.exchanged:
        step.target, step.source = step.source, step.target
    if reading.conjugated:
        step.monomial = -step.monomial
    if reading.negated:
        step.coefficient = reading.prime - step.coefficient
    return step


cdef class Shears:
    cdef Steps steps
    cdef Reading reading
    cdef readonly int64_t extent


cdef class Relabel:
    cdef vector[Term] terms
    cdef readonly int32_t prime


cdef class Block:
    cdef vector[int64_t] indices
    cdef readonly SparseMatrix forward, backward


cdef Shears shears_of(vector[Step]* steps, int32_t prime)
cdef Relabel relabel_of(vector[Term]* terms, int32_t prime)
