r"""
Bound the degree of each row of a factored map from above, in one pass, as if no terms cancelled.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import UNIT_BASIS, FactoredMap, Shears
    sage: from sage_tcss.engine.kernel.maps.bounds import row_bounds
    sage: row_bounds(FactoredMap(2, [Shears.of([(0, 1, 5), (0, 1, 5)])]), UNIT_BASIS).tolist()
    [5, 0]
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..base.arrays cimport new_ints
from ..base.terms cimport Columns, Frame, Step, Term, frame_of, tick, width_of, x_in, y_in
from .factors cimport Block, Reading, Relabel, Shears, read_step

from .factors import check_factors

# A side that reaches this value stays there, so that no sum wraps around.
cdef int64_t FAR = <int64_t>1 << 60

cdef struct Diamond:
    int64_t sides[4]  # The greatest a + b, -a - b, a - b and b - a.


cdef inline void _widen(
    Diamond* target, const Diamond* source, const Frame* frame, int64_t monomial
) noexcept nogil:
    cdef int64_t a = x_in(frame, monomial), b = y_in(frame, monomial), side
    cdef int64_t[4] moves = [a + b, -a - b, a - b, b - a]
    cdef int k
    for k in range(4):
        side = FAR if source.sides[k] == FAR else min(FAR, source.sides[k] + moves[k])
        target.sides[k] = max(target.sides[k], side)


def row_bounds(word, basis):
    """Return a bound on `|a| + |b|` in each row, after rewriting it through ``basis``."""
    cdef Frame frame = frame_of(basis)
    cdef vector[Diamond] rows, mixed
    cdef Diamond empty
    cdef Reading reading
    cdef Relabel relabel
    cdef Block block
    cdef const Columns* matrix
    cdef Step step
    cdef Term term
    cdef int64_t j, n, size = word.size
    cdef int64_t* bounds
    check_factors(word.factors, size, word.prime)
    empty.sides[:] = [-FAR, -FAR, -FAR, -FAR]
    rows.resize(size)
    for factor in word.factors:
        if type(factor) is Shears:
            reading = (<Shears>factor).reading
            for n in range(reading.count):
                step = read_step(&reading, n)
                _widen(&rows[step.target], &rows[step.source], &frame, step.monomial)
            tick(reading.count)
        elif type(factor) is Relabel:
            relabel = factor
            mixed.assign(size, empty)
            for n in range(size):
                _widen(&mixed[n], &rows[relabel.terms[n].place], &frame, relabel.terms[n].monomial)
            rows.swap(mixed)
        else:
            block = factor
            matrix = &block.forward.data
            mixed.assign(matrix.height, empty)
            for j in range(width_of(matrix)):
                for n in range(matrix.starts[j], matrix.starts[j + 1]):
                    term = matrix.terms[n]
                    _widen(&mixed[term.place], &rows[block.indices[j]], &frame, term.monomial)
            for j in range(matrix.height):
                rows[block.indices[j]] = mixed[j]
    result = new_ints(size, &bounds)
    for n in range(size):
        bounds[n] = max(rows[n].sides[0], rows[n].sides[1], rows[n].sides[2], rows[n].sides[3])
    return result
