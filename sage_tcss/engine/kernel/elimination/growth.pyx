r"""
Choose pivots by growing a region, as in the coreduction algorithm of Mrozek and Batko.

A column is paired with a row as soon as that is the only untouched row in it, nearest first. When
no column qualifies, the nearest untouched row is set aside. Clearing these pivots in order never
changes the row of a later one, which is what keeps the fill-in low.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import SparseMatrix, rows_set_aside
    sage: cycle = SparseMatrix((3, 3), [0, 1, 1, 2, 2, 0], [0, 0, 1, 1, 2, 2])
    sage: rows_set_aside(cycle, range(3), range(3), True)
    1
"""

from libc.stdint cimport int32_t, uint8_t
from libcpp.algorithm cimport pop_heap, push_heap

from ..arithmetic.columns cimport transpose
from ..arithmetic.sparse_matrix cimport SparseMatrix
from ..base.arrays cimport read_ints, read_places
from ..base.terms cimport Term, column_of, step_of, tick, weight_of, width_of


cdef int read_order(nearest, vector[int64_t]* out, int64_t size) except -1:
    """Read a list of all the places below ``size``."""
    cdef vector[uint8_t] listed
    read_places(nearest, out, size, size)
    listed.resize(size)
    for place in out[0]:
        if listed[place]:
            raise ValueError(f"an order lists the place {place} twice")
        listed[place] = True
    return 0


cdef int grow(
    const Columns* matrix, const Columns* by_row, const vector[int64_t]* nearest_rows,
    const vector[int64_t]* nearest_columns, const vector[int64_t]* allowed, vector[Step]* pivots,
) except -1 nogil:
    """Append the pivots, each with its row as ``target`` and its column as ``source``."""
    cdef vector[int32_t] ranks, untouched, ready  # ``ready`` is a heap of negated ranks.
    cdef vector[uint8_t] touched
    cdef const Term* term
    cdef int64_t i, j, n, aside = 0
    ranks.resize(width_of(matrix))
    untouched.resize(width_of(matrix))
    touched.resize(matrix.height)
    for n in range(width_of(matrix)):
        j = nearest_columns[0][n]
        ranks[j], untouched[j] = n, weight_of(matrix, j) if allowed[0][j] else 0
        if untouched[j] == 1:
            ready.push_back(-n)  # These fall, so they form a heap.
    while ready.size() or aside < matrix.height:
        if ready.size():
            pop_heap(ready.begin(), ready.end())
            j = nearest_columns[0][-ready.back()]
            ready.pop_back()
            if untouched[j] != 1:
                continue
            term = column_of(matrix, j)
            while touched[term.place]:
                term += 1
            i = term.place
            pivots.push_back(step_of(i, j, term.monomial, term.coefficient))
        else:
            i, aside = nearest_rows[0][aside], aside + 1
            if touched[i]:
                continue
        touched[i] = True
        for n in range(by_row.starts[i], by_row.starts[i + 1]):
            j = by_row.terms[n].place
            untouched[j] -= 1
            if untouched[j] == 1:
                ready.push_back(-ranks[j])
                push_heap(ready.begin(), ready.end())
        tick(16 * weight_of(by_row, i))
    return 0


def rows_set_aside(SparseMatrix matrix not None, nearest_rows, nearest_columns, allowed):
    """Count the rows that get no pivot, when only the ``allowed`` columns may have one."""
    cdef vector[int64_t] rows, columns, marks
    cdef vector[Step] pivots
    cdef Columns by_row
    read_order(nearest_rows, &rows, matrix.data.height)
    read_order(nearest_columns, &columns, width_of(&matrix.data))
    read_ints(allowed, &marks, width_of(&matrix.data))
    with nogil:
        transpose(&matrix.data, &by_row)
        grow(&matrix.data, &by_row, &rows, &columns, &marks, &pivots)
    return matrix.data.height - <int64_t>pivots.size()
