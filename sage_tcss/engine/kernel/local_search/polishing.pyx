r"""
Lighten the operators of the standard qubits, by adding them to one another.

Each standard qubit has a `Z` operator and an `X` operator. Adding the `Z` of `b` to that of `a`
subtracts the `X` of `a` from that of `b`. This keeps the standard form if `b` is a `Z` product
state, or `a` is an `X` product state, or it is done to both edges of two toric sectors.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import UNIT_BASIS, FactoredMap, Shears, lighten
    sage: word = FactoredMap(2, [Shears.of([(1, 0, 0)])])
    sage: z, x = word.inverse().matrix(), word.dagger().matrix()
    sage: steps, weight = lighten(z, x, (0, 1, 1), (0, 0), UNIT_BASIS, budget=100)
    sage: list(steps), weight
    ([(0, 1, 0)], 4)
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from ..arithmetic.columns cimport add_multiple, settle, to_lines, transpose
from ..arithmetic.sparse_matrix cimport SparseMatrix
from ..base.arrays cimport same_prime
from ..base.terms cimport (
    Columns, Frame, Line, PairTable, Step, Term, dual_of, frame_of, length_in, negative, plus,
    product_of, reciprocal, step_of, term_of, tick, times,
)
from ..maps.factors cimport shears_of

cdef enum:
    TORIC_WEIGHT = 8  # The toric qubits carry the logical gates, so their operators count for more.
    SHORTLIST = 6
    TOO_FAR = 1 << 30


# The step on Z operators of a move, with the terms that it saves in the operator at hand.
cdef struct Option:
    int64_t saved
    Step step


cdef inline bint _step_before(const Step* first, const Step* second) noexcept nogil:
    if first.target != second.target:
        return first.target < second.target
    if first.source != second.source:
        return first.source < second.source
    if first.monomial != second.monomial:
        return first.monomial < second.monomial
    return first.coefficient < second.coefficient


cdef bint _comes_first(const Option& first, const Option& second) noexcept nogil:
    if first.saved != second.saved:
        return first.saved > second.saved
    return _step_before(&first.step, &second.step)


@cython.final
cdef class _Operators:
    """The Z or the X operators, with an index of the operators on each qubit."""

    cdef vector[Line] columns, on_qubit
    cdef vector[Term] scratch
    cdef vector[Step] found
    cdef PairTable counts
    cdef Frame frame
    cdef int64_t degree
    cdef int32_t prime

    def __init__(self, SparseMatrix matrix, int64_t degree, basis):
        cdef Columns by_row
        self.prime, self.degree, self.frame = matrix.prime, degree, frame_of(basis)
        with nogil:
            transpose(&matrix.data, &by_row)
            to_lines(&matrix.data, &self.columns)
            to_lines(&by_row, &self.on_qubit)

    cdef int64_t find_helpers(self, int64_t j) except -1 nogil:
        """List the steps that would lighten operator ``j``. Return the pairs of terms compared."""
        cdef int64_t* counter
        cdef int64_t monomial, pairs = 0
        cdef int32_t ratio, p = self.prime
        self.counts.clear()
        self.found.clear()
        for term in self.columns[j].terms:
            pairs += self.on_qubit[term.place].terms.size()
            for other in self.on_qubit[term.place].terms:
                if self.columns[other.place].settled >= 2 * self.columns[j].settled:
                    continue
                monomial = product_of(term.monomial, -other.monomial)
                ratio = negative(times(term.coefficient, reciprocal(other.coefficient, p), p), p)
                counter = self.counts.find_or_add(monomial, <int64_t>other.place * p + ratio)
                counter[0] += 1
                if counter[0] == self.columns[other.place].settled // 2 + 1:
                    self.found.push_back(step_of(j, other.place, monomial, ratio))
        tick(8 * pairs)
        return pairs

    cdef int64_t saved_by_helper(self, Step step) except? -1 nogil:
        cdef int64_t key = <int64_t>step.source * self.prime + step.coefficient
        cdef int64_t* counter = self.counts.find_or_add(step.monomial, key)
        return 2 * counter[0] - self.columns[step.source].settled

    cdef int64_t growth(self, Step step) except? -1 nogil:
        """Return how many terms the step adds, or ``TOO_FAR`` if one is past the degree."""
        cdef vector[Term]* own = &self.columns[step.target].terms
        cdef int64_t total = 0
        cdef Term* same
        for term in self.columns[step.source].terms:
            term.monomial = product_of(term.monomial, step.monomial)
            same = _find(own, term)
            if same:
                term.coefficient = times(term.coefficient, step.coefficient, self.prime)
                total -= not plus(same.coefficient, term.coefficient, self.prime)
            elif length_in(&self.frame, term.monomial) > self.degree:
                return TOO_FAR
            else:
                total += 1
        return total

    cdef int apply(self, Step step) except -1 nogil:
        cdef Line* source = &self.columns[step.source]
        cdef vector[Term]* index
        cdef Term* same
        add_multiple(
            &self.columns[step.target], source.terms.data(), source.settled, step.monomial,
            step.coefficient, self.prime, &self.scratch,
        )
        settle(&self.columns[step.target], self.prime, &self.scratch)
        for term in source.terms:
            index = &self.on_qubit[term.place].terms
            term = term_of(
                step.target, term.monomial + step.monomial,
                times(term.coefficient, step.coefficient, self.prime),
            )
            same = _find(index, term)
            if not same:
                index.insert(lower_bound(index.begin(), index.end(), term), term)
                continue
            same.coefficient = plus(same.coefficient, term.coefficient, self.prime)
            if not same.coefficient:
                index.erase(index.begin() + (same - index.data()))
        return 0


cdef inline Term* _find(vector[Term]* terms, Term term) noexcept nogil:
    cdef Term* end = terms.data() + terms.size()
    cdef Term* found = lower_bound(terms.data(), end, term)
    if found < end and found.place == term.place and found.monomial == term.monomial:
        return found
    return NULL


@cython.final
cdef class _Polisher:
    cdef _Operators z, x
    cdef int64_t t, p_x, products
    cdef int32_t prime
    cdef vector[Option] options
    cdef vector[Step] done

    cdef inline int64_t weight(self, int64_t j) noexcept nogil:
        return 1 if j < self.products else TORIC_WEIGHT

    cdef int complete(self, Step step, Step* move) noexcept nogil:
        """Write the automorphism that has this step. Return its length, or 0 if there is none."""
        cdef int64_t edge, a = step.target - self.products, b = step.source - self.products
        if a == b:
            return 0
        if step.target < self.p_x or self.p_x <= step.source < self.products:
            move[0] = step
            return 1
        if min(a, b) < 0 or a // self.t != b // self.t:
            return 0
        for edge in range(2):
            move[edge] = step
            move[edge].target = self.products + edge * self.t + a % self.t
            move[edge].source = self.products + edge * self.t + b % self.t
        return 2

    cdef int64_t gain(self, Step first) except? -1 nogil:
        cdef Step move[2]
        cdef int64_t n, in_z, in_x, total = 0
        for n in range(self.complete(first, move)):
            in_z, in_x = self.z.growth(move[n]), self.x.growth(dual_of(move[n], self.prime))
            if max(in_z, in_x) == TOO_FAR:
                return 0
            total -= self.weight(move[n].target) * in_z + self.weight(move[n].source) * in_x
        return total

    cdef int64_t list_options(self, _Operators side, int64_t j, bint is_x) except -1 nogil:
        cdef int64_t pairs = side.find_helpers(j)
        cdef Step move[2]
        for step in side.found:
            if self.complete(dual_of(step, self.prime) if is_x else step, move):
                self.options.push_back(Option(side.saved_by_helper(step), move[0]))
        return pairs

    cdef bint improve(self, int64_t j, int64_t* budget) except -1 nogil:
        """Make the best of the likeliest moves on the operators of qubit ``j``, if it gains."""
        cdef const Step* best = NULL
        cdef int64_t n, gain, best_gain = 0
        cdef Step move[2]
        self.options.clear()
        budget[0] -= self.list_options(self.z, j, False) + self.list_options(self.x, j, True)
        sort(self.options.begin(), self.options.end(), _comes_first)
        for n in range(min(<int64_t>self.options.size(), SHORTLIST)):
            gain = self.gain(self.options[n].step)
            if gain > best_gain or (
                best and gain == best_gain and _step_before(best, &self.options[n].step)
            ):
                best, best_gain = &self.options[n].step, gain
        for n in range(self.complete(best[0], move) if best else 0):
            self.z.apply(move[n])
            self.x.apply(dual_of(move[n], self.prime))
            self.done.push_back(move[n])
        return best != NULL

    cdef int64_t run(self, int64_t budget) except -1 nogil:
        """Work on the heaviest qubits first. Return the weight of all the operators at the end."""
        cdef vector[pair[int64_t, int64_t]] pending
        cdef int64_t j, support, total = 0, size = self.z.columns.size()
        for j in range(size if budget > 0 else 0):
            support = self.z.columns[j].settled
            for term in self.x.columns[j].terms:
                support += not _find(&self.z.columns[j].terms, term)
            pending.push_back(pair[int64_t, int64_t](self.weight(j) * support, j))
            tick(8 * support)
        sort(pending.begin(), pending.end())
        while pending.size() and budget > 0:
            if not self.improve(pending.back().second, &budget):
                pending.pop_back()
        for j in range(size):
            total += self.weight(j) * (self.z.columns[j].settled + self.x.columns[j].settled)
        return total


def lighten(
    SparseMatrix z_operators not None, SparseMatrix x_operators not None, form, degrees, basis,
    int64_t budget,
):
    """
    Return the steps on the `Z` operators, and the weight of all operators after them.

    The operators are the columns of the two matrices, for a standard code of the given ``form``
    `(t, p_X, p_Z)`. No step adds a term past the ``degrees`` of the two kinds, and the search stops
    after comparing ``budget`` pairs of terms.
    """
    cdef _Polisher polisher = _Polisher()
    cdef int64_t weight
    t, p_x, p_z = form
    if min(form) < 0 or not z_operators.shape == x_operators.shape == (2 * t + p_x + p_z,) * 2:
        raise ValueError("the operators are not those of this standard code")
    polisher.t, polisher.p_x, polisher.products = t, p_x, p_x + p_z
    polisher.prime = same_prime(z_operators.prime, x_operators.prime)
    polisher.z = _Operators(z_operators, degrees[0], basis)
    polisher.x = _Operators(x_operators, degrees[1], basis)
    with nogil:
        weight = polisher.run(budget)
    return shears_of(&polisher.done, polisher.prime), weight
