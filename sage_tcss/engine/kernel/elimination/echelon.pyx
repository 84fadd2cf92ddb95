r"""
Gaussian elimination over `\GF{p}`, one vector at a time.

Each vector carries its *history*: the combination of the inputs that it is. Both are dense, and
end with their last nonzero word.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import Echelon, SparseMatrix, X
    sage: echelon = Echelon()
    sage: columns = SparseMatrix((1, 3), 0, [0, 1, 2, 2], [0, X, 0, X]); columns.dense()
    [[1, x, 1 + x]]
    sage: echelon.absorb(columns).dense(), echelon.rank
    ([[1], [1], [1]], 2)
"""

cimport cython

from ..arithmetic.columns cimport append_column
from ..arithmetic.sparse_matrix cimport SparseMatrix, empty_matrix
from ..base.arrays cimport checked_prime, same_prime
from ..base.lanes cimport (
    add_lanes, add_to_lane, count_lanes, lane, last_lane, next_lane, scale_lanes, words_for
)
from ..base.terms cimport (
    column_of, product_of, reciprocal, term_of, tick, weight_of, width_of
)


cdef inline void _trim(Lanes* vector) noexcept nogil:
    while vector.size() and not vector.back():
        vector.pop_back()


cdef int add_at(Lanes* vector, int64_t n, int32_t value, int32_t p) except -1 nogil:
    if <int64_t>vector.size() < words_for(n + 1, p):
        vector.resize(words_for(n + 1, p))
    add_to_lane(vector.data(), n, value, p)
    return 0


cdef int nonzero_lanes(Lanes* vector, int32_t p, vector[Term]* out) except -1 nogil:
    """Set ``out`` to a constant term for each lane that is not zero."""
    cdef int64_t n = next_lane(vector.data(), vector.size(), 0, p)
    out.clear()
    while n >= 0:
        out.push_back(term_of(n, 0, lane(vector.data(), n, p)))
        n = next_lane(vector.data(), vector.size(), n + 1, p)
    return 0


cdef inline int _add(Lanes* target, Lanes* source, int32_t factor, int32_t p) except -1 nogil:
    if target.size() < source.size():
        target.resize(source.size())
    add_lanes(target.data(), source.data(), source.size(), factor, p)
    _trim(target)
    return 0


@cython.final
cdef class Echelon:
    """Independent vectors, whose last nonzero lanes are distinct and hold a 1."""

    def __init__(self, prime=2):
        self.prime = checked_prime(prime)

    cdef void clear(self) noexcept nogil:
        self.rank = 0
        self.owners.clear()
        self.coordinates.clear()

    cdef int write(
        self, Lanes* out, const Term* terms, int64_t count, int64_t shift
    ) except -1 nogil:
        """Make a shifted column a dense vector. Each new place and monomial gets the next lane."""
        cdef int64_t* number
        cdef int64_t n, monomial
        out.clear()
        for n in range(count):
            monomial = product_of(terms[n].monomial, shift)
            number = self.coordinates.find_or_add(monomial, terms[n].place)
            if not number[0]:
                number[0] = self.coordinates.size()
            add_at(out, number[0] - 1, terms[n].coefficient, self.prime)
        return 0

    cdef bint cancel_last(self, Lanes* vector, Lanes* history, int64_t last) except -1 nogil:
        """Cancel the last lane if a vector here ends in it, and tell whether one did."""
        if last >= <int64_t>self.owners.size() or self.owners[last] < 0:
            return False
        cdef int32_t factor = self.prime - lane(vector.data(), last, self.prime)
        _add(vector, &self.vectors[self.owners[last]], factor, self.prime)
        _add(history, &self.histories[self.owners[last]], factor, self.prime)
        return True

    cdef bint reduce(self, Lanes* vector, Lanes* history) except -1 nogil:
        """Cancel last lanes while that is possible, and tell whether anything is left."""
        cdef int64_t work = 0
        _trim(vector)
        while vector.size() and self.cancel_last(
            vector, history, last_lane(vector.data(), vector.size(), self.prime)
        ):
            work += 4 + vector.size() + history.size()
        tick(work)
        return not vector.empty()

    cdef bint add(self, Lanes* vector, Lanes* history) except -1 nogil:
        """Add a vector if it is independent. If not, ``history`` ends as a relation."""
        if not self.reduce(vector, history):
            return False
        cdef int64_t last = last_lane(vector.data(), vector.size(), self.prime)
        cdef int32_t factor = reciprocal(lane(vector.data(), last, self.prime), self.prime)
        scale_lanes(vector.data(), vector.size(), factor, self.prime)
        scale_lanes(history.data(), history.size(), factor, self.prime)
        if <int64_t>self.vectors.size() == self.rank:
            self.vectors.resize(self.rank + 1)
            self.histories.resize(self.rank + 1)
        if <int64_t>self.owners.size() <= last:
            self.owners.resize(last + 1, -1)
        self.vectors[self.rank].assign(vector.begin(), vector.end())
        self.histories[self.rank].assign(history.begin(), history.end())
        self.owners[last] = self.rank
        self.rank += 1
        return True

    def absorb(self, SparseMatrix columns not None):
        """
        Add the columns, as vectors over the field. Return a relation for each that was dependent.

        A relation counts the columns by their number, whichever call they came from.
        """
        cdef int32_t p = same_prime(self.prime, columns.prime)
        cdef SparseMatrix relations = empty_matrix(width_of(&columns.data), p)
        cdef Lanes values, history
        cdef vector[Term] terms
        cdef int64_t j
        with nogil:
            for j in range(width_of(&columns.data)):
                self.write(&values, column_of(&columns.data, j), weight_of(&columns.data, j), 0)
                history.clear()
                add_at(&history, j, 1, p)
                if not self.add(&values, &history):
                    nonzero_lanes(&history, p, &terms)
                    append_column(&relations.data, terms.data(), terms.size())
                    if terms.size():
                        relations.data.height = max(relations.data.height, terms.back().place + 1)
        return relations


def lightest_remainder(SparseMatrix target not None, SparseMatrix divisors not None):
    """
    Divide one constant column by others, from the last row up, and stop where it is lightest.

    Return the combination of the divisors that takes it there, as a column; zero if none helps.
    """
    cdef int32_t p = same_prime(target.prime, divisors.prime)
    cdef SparseMatrix result = empty_matrix(width_of(&divisors.data), p)
    cdef Echelon echelon = Echelon(p)
    cdef Lanes rest, history, best
    cdef vector[Term] terms
    cdef int64_t j, n, last, weight, least = len(target), set_aside = 0
    with nogil:
        for j in range(width_of(&divisors.data)):
            rest.clear()
            history.clear()
            for n in range(divisors.data.starts[j], divisors.data.starts[j + 1]):
                add_at(&rest, divisors.data.terms[n].place, divisors.data.terms[n].coefficient, p)
            add_at(&history, j, 1, p)
            echelon.add(&rest, &history)
        rest.clear()
        history.clear()
        for term in target.data.terms:
            add_at(&rest, term.place, term.coefficient, p)
        _trim(&rest)
        while rest.size():
            last = last_lane(rest.data(), rest.size(), p)
            if not echelon.cancel_last(&rest, &history, last):
                add_at(&rest, last, p - lane(rest.data(), last, p), p)
                _trim(&rest)
                set_aside += 1
            weight = set_aside + count_lanes(rest.data(), rest.size(), p)
            if weight < least or (weight == least and _is_earlier(&history, &best)):
                least = weight
                best.assign(history.begin(), history.end())
            tick(rest.size())
        nonzero_lanes(&best, p, &terms)
        append_column(&result.data, terms.data(), terms.size())
    return result


cdef bint _is_earlier(Lanes* first, Lanes* second) noexcept nogil:
    """Compare two combinations by the last divisor in which they differ."""
    cdef size_t n = first.size()
    if n != second.size():
        return n < second.size()
    while n and first.data()[n - 1] == second.data()[n - 1]:
        n -= 1
    return n and first.data()[n - 1] < second.data()[n - 1]
