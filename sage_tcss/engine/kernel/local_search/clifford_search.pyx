r"""
Lighten the generators of a stabilizer group of qubits, and peel product states off it.

The generators are the columns of a matrix whose rows, the *places*, are the `Z` and then the `X`
parts of the qubits. A step adds a shifted line to another. Between two generators that multiplies
them. Between two places it is a gate, and the conjugate places get the dual step. Every step is
its own inverse, and only the lines that it changes are looked at again.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import CliffordSearch, SparseMatrix, X
    sage: search = CliffordSearch(SparseMatrix((2, 1), [0, 0, 1], 0, [X, -X, 0]))
    sage: search.shake(1000)
    sage: search.generators().dense(), len(search.gates())
    ([[0], [1]], 1)
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libcpp.algorithm cimport lower_bound, sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..arithmetic.columns cimport append_column
from ..arithmetic.sparse_matrix cimport SparseMatrix, empty_matrix
from ..base.terms cimport (
    PairTable, Step, Term, column_of, magnitude, product_of, step_of, term_of, tick, weight_of,
    width_of, x_power, y_power,
)
from ..maps.factors cimport shears_of

cdef enum:
    NOTHING = -(1 << 30)  # The saving of no step.
    CHARGE = 20  # The work of a look at a line, besides its pairs of terms.
    DETOUR = 40  # The most steps from one lightest state to the next. They end up as gates.
    TIES = 1 << 20
    NOISE = 6  # A kick blurs the savings by up to this.

cdef struct Offer:
    int64_t saving
    Step step


cdef inline bint _same(Step first, Step second) noexcept nogil:
    return (
        first.target == second.target and first.source == second.source
        and first.monomial == second.monomial
    )


cdef inline int64_t _size_of(int64_t monomial) noexcept nogil:
    return max(magnitude(x_power(monomial)), magnitude(y_power(monomial)))


@cython.final
cdef class CliffordSearch:
    """The state of a search. Its ``work`` is the number of pairs of terms that it has compared."""

    cdef vector[vector[Term]] lines  # The places, and then the generators.
    cdef vector[Step] log
    cdef vector[int32_t] stale, batch
    cdef vector[uint8_t] is_stale
    cdef vector[pair[int64_t, int32_t]] ranked
    cdef PairTable table
    cdef Step kick
    cdef int32_t size, places
    cdef uint64_t state
    cdef int64_t deadline, reach  # The reach is the greatest exponent that was written of late.
    cdef readonly int64_t terms, work

    def __init__(self, SparseMatrix generators not None, uint64_t seed=0):
        if generators.prime != 2 or generators.data.height % 2:
            raise ValueError("the generators need two rows for each qubit, over GF(2)")
        cdef int64_t j, n
        cdef Term term
        self.places, self.state = generators.data.height, seed
        self.size, self.kick = self.places // 2, step_of(0, 0, 0, 1)
        self.lines.resize(self.places + width_of(&generators.data))
        self.is_stale.resize(self.lines.size())
        for j in range(width_of(&generators.data)):
            for n in range(weight_of(&generators.data, j)):
                term = column_of(&generators.data, j)[n]
                self.toggle(self.places + j, term.place, term.monomial)

    def generators(self):
        cdef SparseMatrix result = empty_matrix(self.places, 2)
        for j in range(self.places, <int32_t>self.lines.size()):
            append_column(&result.data, self.lines[j].data(), self.lines[j].size())
        return result

    def gates(self):
        """Return the gates so far, each without its dual step."""
        cdef vector[Step] gates
        for step in self.log:
            if step.target < self.places:
                gates.push_back(step)
        return shears_of(&gates, 2)

    cdef inline int32_t conjugate(self, int32_t place) noexcept nogil:
        return place + self.size if place < self.size else place - self.size

    cdef inline int64_t weight(self, int32_t line) noexcept nogil:
        return self.lines[line].size()

    cdef inline uint64_t random(self, uint64_t below) noexcept nogil:
        self.state = self.state * 6364136223846793005ULL + 1442695040888963407ULL
        return ((self.state >> 32) * below) >> 32

    cdef int flip(self, int32_t line, int32_t other, int64_t monomial) except -2 nogil:
        """Put a term into a line, or take it out. Return the change in its weight."""
        cdef vector[Term]* terms = &self.lines[line]
        cdef Term term = term_of(other, monomial, 1)
        cdef vector[Term].iterator spot = lower_bound(terms.begin(), terms.end(), term)
        cdef size_t n = spot - terms.begin()
        if self.size <= line < self.places:  # A qubit is looked at through its Z place.
            line -= self.size
        if not self.is_stale[line]:
            self.is_stale[line] = True
            self.stale.push_back(line)
        if n < terms.size() and terms[0][n].place == other and terms[0][n].monomial == monomial:
            terms.erase(spot)
            return -1
        terms.insert(spot, term)
        self.reach = max(self.reach, _size_of(monomial))
        return 1

    cdef int toggle(self, int32_t line, int32_t other, int64_t monomial) except -1 nogil:
        self.flip(other, line, monomial)
        self.terms += self.flip(line, other, monomial)
        return 0

    cdef int add(self, int32_t target, int32_t source, int64_t monomial) except -1 nogil:
        for term in self.lines[source]:
            self.toggle(target, term.place, product_of(term.monomial, monomial))
        cdef int64_t work = self.weight(source) * (4 + self.weight(target) // 64)
        self.work += work
        return tick(work)

    cdef inline Step partner(self, Step step) noexcept nogil:
        return step_of(self.conjugate(step.source), self.conjugate(step.target), -step.monomial, 1)

    cdef int perform(self, Step step) except -1 nogil:
        cdef Step dual = self.partner(step)
        self.add(step.target, step.source, step.monomial)
        if step.target < self.places and not _same(step, dual):
            self.add(dual.target, dual.source, dual.monomial)
        return 0

    cdef int take(self, Step step) except -1 nogil:
        self.log.push_back(step)
        return self.perform(step)

    cdef int undo_to(self, size_t length) except -1 nogil:
        while self.log.size() > length:
            self.perform(self.log.back())
            self.log.pop_back()
        return 0

    cdef void forget_stale(self, size_t kept=0) noexcept nogil:
        while self.stale.size() > kept:
            self.is_stale[self.stale.back()] = False
            self.stale.pop_back()

    cdef int take_if_lighter(self, Step step) except -1 nogil:
        """The saving of a gate from a qubit to its own translates is only an estimate."""
        cdef int64_t before = self.terms, stale = self.stale.size()
        self.take(step)
        if self.terms >= before:
            self.undo_to(self.log.size() - 1)
            self.forget_stale(stale)
        return 0

    cdef inline void offer(self, Offer* best, Step step, int64_t saving, int noise) noexcept nogil:
        if noise:
            saving = 64 * saving + <int64_t>self.random(64 * noise)
        if saving > best.saving and not _same(step, self.kick):
            if step.target >= self.places or not _same(self.partner(step), self.kick):
                best.saving, best.step = saving, step

    cdef int best_step(self, int32_t line, int noise, Offer* best) except -1 nogil:
        """Find the best step that involves a qubit or a generator, but does not undo the kick."""
        cdef int32_t own, other, side, mirrored, target, source
        cdef int64_t monomial, saving, work = CHARGE
        cdef int64_t* shared
        cdef bint is_gate = line < self.places
        best.saving = NOTHING
        self.table.clear()
        for side in range(1 + is_gate):
            own = line + side * self.size
            for first in self.lines[own]:
                work += self.weight(first.place)
                for second in self.lines[first.place]:
                    # Seen from the X place, a gate has the overlap of its mirror image.
                    other = self.conjugate(second.place) if side else second.place
                    if other == line:
                        continue
                    monomial = first.monomial - second.monomial
                    shared = self.table.find_or_add(other, monomial)
                    shared[0] += 2
                    if not is_gate:
                        saving = shared[0] - self.weight(other)
                        self.offer(best, step_of(line, other, monomial, 1), saving, noise)
                        saving = shared[0] - self.weight(line)
                        self.offer(best, step_of(other, line, -monomial, 1), saving, noise)
                        continue
                    for mirrored in range(2):
                        target = line + mirrored * self.size
                        source = self.conjugate(other) if mirrored else other
                        saving = shared[0] - self.weight(source)
                        if source == self.conjugate(target) and not monomial:
                            saving -= shared[0] // 2  # An S gate is its own dual.
                        else:
                            saving -= self.weight(self.conjugate(target))
                        self.offer(best, step_of(target, source, monomial, 1), saving, noise)
        self.work += work
        return tick(work)

    cdef int descend(self) except -1 nogil:
        """Take steps that save terms, the better ones first, until none is left or time is up."""
        cdef Offer best
        cdef int64_t enough
        while self.stale.size() and self.work < self.deadline:
            self.batch = self.stale
            self.forget_stale()
            self.ranked.clear()
            for line in self.batch:
                if self.work < self.deadline:
                    self.best_step(line, 0, &best)
                    if best.saving > 0:
                        self.ranked.push_back(pair[int64_t, int32_t](-best.saving, line))
            sort(self.ranked.begin(), self.ranked.end())
            for entry in self.ranked:
                enough = -self.ranked[0].first // 2
                if -entry.first <= enough and not self.is_stale[entry.second]:
                    self.is_stale[entry.second] = True
                    self.stale.push_back(entry.second)
                if -entry.first > enough:
                    self.best_step(entry.second, 0, &best)
                    if best.saving > enough:
                        self.take_if_lighter(best.step)
        return 0

    cdef Offer best_pivot(self, int32_t generator) noexcept nogil:
        """Find the entry of one term that adds the fewest terms to the other generators."""
        cdef Offer best
        cdef const Term* terms = self.lines[generator].data()
        cdef int64_t n, saving, count = self.weight(generator)
        cdef int32_t place
        best.saving = NOTHING
        for n in range(count):
            place = terms[n].place
            if n and terms[n - 1].place == place or n + 1 < count and terms[n + 1].place == place:
                continue
            saving = self.weight(self.conjugate(place)) - (count - 2) * (self.weight(place) - 2)
            if saving > best.saving and count + self.weight(place) > 2:
                best.saving, best.step = saving, step_of(generator, place, terms[n].monomial, 1)
        return best

    cdef int clear(self, Step pivot) except -1 nogil:
        """Leave the pivot alone on its place, and then alone in its generator."""
        cdef int32_t generator = pivot.target, place = pivot.source
        cdef vector[Term] terms = self.lines[place]
        for term in terms:
            if term.place != generator:
                self.take(step_of(term.place, generator, term.monomial - pivot.monomial, 1))
        terms = self.lines[generator]
        for term in terms:
            if term.place != place and term.place != self.conjugate(place):
                self.take(step_of(term.place, place, term.monomial - pivot.monomial, 1))
        terms = self.lines[generator]  # It commutes with its translates, so these come in pairs.
        for term in terms:
            if term.place != place and term.monomial >= pivot.monomial:
                self.take(step_of(term.place, place, term.monomial - pivot.monomial, 1))
        return 0

    def peel(self, int64_t most, int64_t work, int64_t most_fill):
        """
        Split off the ``most`` cheapest product states, each with some descent, and say how many.

        None adds over ``most_fill`` terms. Ties fall by chance, so that the gates form no chains.
        """
        cdef vector[pair[int64_t, int32_t]] cheapest
        cdef Offer best
        cdef int64_t rank, done = 0
        cdef int32_t generator
        with nogil:
            for generator in range(self.places, <int32_t>self.lines.size()):
                best = self.best_pivot(generator)
                if best.saving >= -min(most_fill, -NOTHING - 1):
                    rank = -best.saving * TIES + <int64_t>self.random(TIES)
                    cheapest.push_back(pair[int64_t, int32_t](rank, generator))
            sort(cheapest.begin(), cheapest.end())
            cheapest.resize(min(<int64_t>cheapest.size(), max(most, 0)))
            for entry in cheapest:
                best = self.best_pivot(entry.second)
                if -best.saving * TIES <= cheapest.back().first:
                    self.clear(best.step)
                    done, self.deadline = done + 1, self.work + work
                    self.descend()
        return done

    cdef bint has_pivot(self, vector[int32_t]* lines) noexcept nogil:
        for line in lines[0]:
            if line >= self.places and self.best_pivot(line).saving > NOTHING:
                return True
        return False

    def shake(self, int64_t work, int64_t slack=-1, bint until_pivot=False):
        """
        Descend, and then kick and descend again and again. End at the lightest state that was met.

        A kick is a step that cancels a term, whatever else it adds. Its outcome is kept if it is
        at most ``slack`` terms above the lightest, and not much wider: the number of terms alone
        would let the exponents drift. ``until_pivot`` stops as soon as there is a pivot.
        """
        cdef vector[int32_t] live
        cdef Offer best
        cdef int64_t least, widest = 0, end = self.work + work
        cdef size_t lightest, start
        cdef int32_t line
        with nogil:
            self.deadline = end
            self.descend()
            least, lightest = self.terms, self.log.size()
            for line in range(<int32_t>self.lines.size()):
                for term in self.lines[line]:
                    widest = max(widest, _size_of(term.monomial) + 1)
                if self.weight(line) > 1 and not self.size <= line < self.places:
                    live.push_back(line)
            while self.work < end and live.size() and not (until_pivot and self.has_pivot(&live)):
                start, self.reach = self.log.size(), 0
                self.best_step(live[self.random(live.size())], 1 + self.random(NOISE), &best)
                if best.saving == NOTHING:
                    continue
                self.kick = best.step
                self.take(best.step)
                self.descend()
                self.kick = step_of(0, 0, 0, 1)
                if self.terms < least or (until_pivot and self.has_pivot(&live)):
                    least, lightest = self.terms, self.log.size()
                elif self.terms > least + slack or self.reach > widest:
                    self.undo_to(start)
                    self.forget_stale()
                elif self.log.size() > lightest + DETOUR:
                    self.undo_to(lightest)
                    self.forget_stale()
            self.undo_to(lightest)
            self.forget_stale()
