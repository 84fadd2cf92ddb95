r"""
Greedy descent: elementary operations that lower the number of terms of a pair of matrices.

The two matrices are dual: adding `m` times column `j` to column `i` of the first subtracts `\bar m`
times column `i` from column `j` of the second. That fits the two maps of a complex, and it fits
a matrix with the dagger of its inverse.

Each round counts, for every two columns and every shift, the terms that would meet; and likewise
for rows. Two terms that meet become one, or none if they cancel, and the coefficient of a move is
the one that cancels the most. The best moves are then made, on the side that has the best one.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import SparseMatrix, X, descend
    sage: first = SparseMatrix((1, 2), 0, [0, 0, 1, 1, 1], [0, X, 0, 4*X, 5*X]); first.dense()
    [[1 + x, 1 + x^4 + x^5]]
    sage: descend(first, SparseMatrix((0, 2)), linked=False).first.dense()
    [[0, 1]]
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset
from libcpp.algorithm cimport sort
from libcpp.vector cimport vector

from ..arithmetic.columns cimport Box, add_multiple, box_of, from_lines, to_lines, transpose
from ..arithmetic.sparse_matrix cimport SparseMatrix, empty_matrix
from ..base.arrays cimport same_prime
from ..base.terms cimport (
    Columns, Line, PairTable, Step, Term, column_of, dual_of, monomial_of, negative, product_of,
    reciprocal, step_of, tick, times, weight_of, width_of, x_power, y_power,
)
from ..maps.factors cimport shears_of

from collections import namedtuple

from ..maps.factored_map import FactoredMap
from .overlaps import best_overlaps

cdef enum:
    ROUND_WORK = 5000  # What a search is charged besides its pairs of terms.
    LARGEST_GRID = 1 << 22
    PAIRS_PER_TRANSFORMED_POINT = 40  # Where a Fourier transform overtakes counting.

cdef double NEAR = 0.6  # Moves with this share of the best gain are made in the same round.

Descent = namedtuple("Descent", "first second rows others columns")
Descent.__doc__ = """
The matrices ``first = rows @ given @ columns`` and ``second = others @ given @ columns.dual()``.
"""


# Adding ``coefficient * monomial`` times column j to column i, for i < j, or ``backwards`` its
# inverse times column i to column j. Moves are tried by gain, and then in the order of the fields.
cdef struct Move:
    int64_t gain, backwards, i, j, shift_rank, coefficient, monomial


cdef bint _comes_first(const Move& first, const Move& second) noexcept nogil:
    cdef int k = 1
    if first.gain != second.gain:
        return first.gain > second.gain
    while k < 6 and (<const int64_t*>&first)[k] == (<const int64_t*>&second)[k]:
        k += 1
    return (<const int64_t*>&first)[k] < (<const int64_t*>&second)[k]


@cython.final
cdef class _Search:
    """Finds moves on the columns of one matrix, or of two dual ones. It needs their rows too."""

    cdef int count
    cdef const Columns* columns[2]
    cdef const Columns* rows[2]
    cdef int32_t prime
    cdef vector[Move] moves, hits
    cdef vector[Step] chosen
    cdef vector[int32_t] grid, enough, ratios, tallies, inverses
    cdef vector[vector[int32_t]] offsets
    cdef PairTable table
    cdef bint is_dense
    cdef int64_t work, best_gain, reach_x, reach_y

    cdef int watch(self, const Columns* columns, const Columns* rows) except -1:
        self.columns[self.count], self.rows[self.count] = columns, rows
        self.count += 1
        self.offsets.resize(self.count)
        return 0

    cdef inline int64_t added_terms(self, int64_t target, int64_t source) noexcept nogil:
        cdef int64_t total = weight_of(self.columns[0], source)
        return total + weight_of(self.columns[1], target) if self.count == 2 else total

    cdef int run(self) except -1 nogil:
        """Set ``chosen`` to moves on disjoint columns that come near the best gain."""
        cdef int k
        cdef int64_t i, size = width_of(self.columns[0]), pairs = 0
        cdef Box box
        self.moves.clear()
        self.chosen.clear()
        self.work = self.best_gain = self.reach_x = self.reach_y = 0
        if size < 2:
            return 0
        for k in range(self.count):
            for i in range(width_of(self.rows[k])):
                pairs += weight_of(self.rows[k], i) * weight_of(self.rows[k], i)
            box = box_of(self.columns[k].terms.const_data(), self.columns[k].terms.size())
            self.reach_x = max(self.reach_x, box.x_high - box.x_low)
            self.reach_y = max(self.reach_y, box.y_high - box.y_low)
        pairs //= 2
        cdef double grid = size * (2.0 * self.reach_x + 1) * (2.0 * self.reach_y + 1)
        self.is_dense = self.prime == 2 and size * grid < pairs // 2
        self.work = <int64_t>(2 * size * grid) if self.is_dense else pairs
        if self.prime == 2 and PAIRS_PER_TRANSFORMED_POINT * size * grid < pairs:
            self.count_by_transform()
        elif grid < LARGEST_GRID:
            self.count_on_grid()
        else:
            self.count_in_table()
        return self.choose()

    cdef int64_t most_cancelled(
        self, int64_t i, int64_t j, int64_t monomial, int32_t* coefficient
    ) except -1 nogil:
        """Find the least coefficient that cancels the most terms, and return their number."""
        cdef int k
        cdef int32_t ratio, p = self.prime
        cdef int64_t m, n, gap, most = 0, steps = self.added_terms(i, j) + self.added_terms(j, i)
        cdef const Term* terms
        self.ratios.clear()
        for k in range(self.count):
            terms = self.columns[k].terms.const_data()
            m, n = self.columns[k].starts[i], self.columns[k].starts[j]
            while m < self.columns[k].starts[i + 1] and n < self.columns[k].starts[j + 1]:
                gap = terms[m].place - terms[n].place
                gap = gap or terms[m].monomial - monomial - terms[n].monomial
                if not gap:
                    ratio = times(terms[m].coefficient, self.inverse(terms[n].coefficient), p)
                    self.ratios.push_back(self.inverse(ratio) if k else negative(ratio, p))
                m, n = m + (gap <= 0), n + (gap >= 0)
        for ratio in self.ratios:
            self.tallies[ratio] += 1
        for ratio in self.ratios:
            n, self.tallies[ratio] = self.tallies[ratio], 0
            if n > most or (n == most and ratio < coefficient[0]):
                most, coefficient[0] = n, ratio
        self.work += steps
        tick(steps)
        return most

    cdef inline int32_t inverse(self, int32_t value) noexcept nogil:
        if not self.inverses[value]:
            self.inverses[value] = reciprocal(value, self.prime)
        return self.inverses[value]

    cdef int offer(self, int64_t i, int64_t j, int64_t monomial, int64_t met) except -1 nogil:
        cdef int64_t gain, backwards, a = x_power(monomial), b = y_power(monomial)
        cdef int32_t coefficient = 1
        if 2 * met - min(self.added_terms(i, j), self.added_terms(j, i)) < NEAR * self.best_gain:
            return 0
        cdef int64_t saved = met + (
            met if self.prime == 2 else self.most_cancelled(i, j, monomial, &coefficient)
        )
        if self.is_dense:  # Break ties as the transform does, with negative powers last.
            a, b = a + (a < 0) * (2 * self.reach_x + 1), b + (b < 0) * (2 * self.reach_y + 1)
        for backwards in range(2):
            gain = saved - (self.added_terms(j, i) if backwards else self.added_terms(i, j))
            if gain > 0:
                self.best_gain = max(self.best_gain, gain)
                self.moves.push_back(
                    Move(gain, backwards, i, j, monomial_of(a, b), coefficient, monomial)
                )
        return 0

    cdef int set_thresholds(self, int64_t i) except -1 nogil:
        """Note for each later column how many terms must meet for a move to gain."""
        cdef int64_t j
        self.hits.clear()
        self.enough.resize(width_of(self.columns[0]))
        for j in range(i + 1, width_of(self.columns[0])):
            self.enough[j] = min(self.added_terms(i, j), self.added_terms(j, i)) // 2 + 1
        return 0

    cdef int count_on_grid(self) except -1 nogil:
        """With a counter for each later column and each shift."""
        cdef int k
        cdef int64_t up = 2 * self.reach_y + 1, area = (2 * self.reach_x + 1) * up
        cdef int64_t centre = self.reach_x * up + self.reach_y, size = width_of(self.columns[0])
        cdef int64_t i, n, pairs
        cdef Term term
        if <int64_t>self.grid.size() < size * area:
            self.grid.resize(size * area)
        for k in range(self.count):
            self.offsets[k].resize(self.rows[k].terms.size())
            for n in range(<int64_t>self.offsets[k].size()):
                term = self.rows[k].terms[n]
                self.offsets[k][n] = term.place * area - self.grid_step(k, term.monomial)
        for i in range(size - 1):
            self.set_thresholds(i)
            pairs = self.sweep(i, centre, False)
            for hit in self.hits:
                n = hit.j * area + centre + x_power(hit.monomial) * up + y_power(hit.monomial)
                self.offer(i, hit.j, hit.monomial, self.grid[n])
            if (size - i) * area < 16 * pairs:
                memset(&self.grid[(i + 1) * area], 0, (size - i - 1) * area * sizeof(int32_t))
            else:
                self.sweep(i, centre, True)
        return 0

    cdef inline int64_t grid_step(self, int k, int64_t monomial) noexcept nogil:
        """Return how far a monomial lies on the grid from the first one of its matrix."""
        monomial -= self.columns[k].terms[0].monomial
        return x_power(monomial) * (2 * self.reach_y + 1) + y_power(monomial)

    cdef int64_t sweep(self, int64_t i, int64_t centre, bint erase) except -1 nogil:
        """Pair each term of column i with those of later columns in its row. Count the pairs."""
        cdef int k
        cdef int32_t* grid = self.grid.data()
        cdef const int32_t* enough = self.enough.data()
        cdef const int32_t* offsets
        cdef const Term* others
        cdef int64_t n, m, own, pairs = 0
        cdef Term term
        for k in range(self.count):
            offsets, others = self.offsets[k].data(), self.rows[k].terms.const_data()
            for n in range(self.columns[k].starts[i], self.columns[k].starts[i + 1]):
                term = self.columns[k].terms[n]
                own = centre + self.grid_step(k, term.monomial)
                m = self.rows[k].starts[term.place + 1] - 1
                while erase and others[m].place > i:
                    grid[own + offsets[m]] = 0
                    m -= 1
                while others[m].place > i:
                    grid[own + offsets[m]] += 1
                    if grid[own + offsets[m]] == enough[others[m].place]:
                        self.hits.push_back(
                            Move(0, 0, i, others[m].place, 0, 1, term.monomial - others[m].monomial)
                        )
                    m -= 1
                pairs += self.rows[k].starts[term.place + 1] - 1 - m
        tick(pairs)
        return pairs

    cdef int count_in_table(self) except -1 nogil:
        """With a counter for each later column and each shift that occurs."""
        cdef int k
        cdef int64_t i, n, m, monomial
        cdef int64_t* counter
        cdef Term term, other
        for i in range(width_of(self.columns[0]) - 1):
            self.set_thresholds(i)
            self.table.clear()
            for k in range(self.count):
                for n in range(self.columns[k].starts[i], self.columns[k].starts[i + 1]):
                    term = self.columns[k].terms[n]
                    m = self.rows[k].starts[term.place + 1] - 1
                    while self.rows[k].terms[m].place > i:
                        other, m = self.rows[k].terms[m], m - 1
                        monomial = product_of(term.monomial, -other.monomial)
                        counter = self.table.find_or_add(monomial, other.place)
                        counter[0] += 1
                        if counter[0] == self.enough[other.place]:
                            self.hits.push_back(Move(0, 0, i, other.place, 0, 1, monomial))
                    tick(4 * weight_of(self.rows[k], term.place))
            for hit in self.hits:
                self.offer(i, hit.j, hit.monomial, self.table.find_or_add(hit.monomial, hit.j)[0])
        return 0

    cdef int count_by_transform(self) except -1 with gil:
        matrices = [_copied(self.columns[k], self.prime) for k in range(self.count)]
        sides = 2 * self.reach_x + 1, 2 * self.reach_y + 1
        for i, j, monomial, shared in best_overlaps(matrices, sides):
            self.offer(i, j, monomial, shared)
        return 0

    cdef int choose(self) except -1 nogil:
        cdef vector[uint8_t] used
        cdef int32_t inverse
        used.resize(width_of(self.columns[0]))
        sort(self.moves.begin(), self.moves.end(), _comes_first)
        for move in self.moves:
            if move.gain < NEAR * self.best_gain:
                break
            if not (used[move.i] or used[move.j]):
                used[move.i] = used[move.j] = True
                inverse = reciprocal(move.coefficient, self.prime)
                self.chosen.push_back(
                    step_of(move.j, move.i, -move.monomial, inverse)
                    if move.backwards else step_of(move.i, move.j, move.monomial, move.coefficient)
                )
        return 0

    cdef int apply(self, vector[Step]* record) except -1 nogil:
        """Make the chosen moves, and bring the rows up to date."""
        cdef int k
        cdef vector[Line] lines
        cdef vector[Term] scratch
        cdef Columns* matrix
        cdef Step step
        for k in range(self.count):
            matrix = <Columns*>self.columns[k]
            to_lines(matrix, &lines)
            for step in self.chosen:
                step = dual_of(step, self.prime) if k else step
                add_multiple(
                    &lines[step.target], column_of(matrix, step.source),
                    weight_of(matrix, step.source), step.monomial, step.coefficient, self.prime,
                    &scratch,
                )
            from_lines(&lines, matrix.height, self.prime, matrix)
            transpose(matrix, <Columns*>self.rows[k])
        record.insert(record.end(), self.chosen.begin(), self.chosen.end())
        return 0


cdef SparseMatrix _copied(const Columns* matrix, int32_t prime):
    cdef SparseMatrix result = empty_matrix(0, prime)
    cdef Columns by_row
    transpose(matrix, &by_row)
    transpose(&by_row, &result.data)
    return result


cdef _Search _search(int32_t prime):
    cdef _Search search = _Search()
    search.prime = prime
    search.tallies.resize(prime)
    search.inverses.resize(prime)
    return search


def descend(
    SparseMatrix first not None, SparseMatrix second not None, bint linked,
    int64_t budget=20_000_000,
):
    """
    Operate on rows and columns until no step helps, or ``budget`` pairs of terms were compared.

    With ``linked``, the rows of the two matrices are dual as well; otherwise they are free.
    """
    cdef int32_t p = same_prime(first.prime, second.prime)
    if first.shape[1] != second.shape[1] or (linked and first.shape != second.shape):
        raise ValueError(f"the shapes {first.shape} and {second.shape} are not dual")
    first, second = _copied(&first.data, p), _copied(&second.data, p)
    cdef SparseMatrix first_rows = first.transpose(), second_rows = second.transpose()
    cdef _Search on_columns = _search(p), on_rows = _search(p), on_others = _search(p)
    cdef vector[Step] column_steps, row_steps, other_steps
    on_columns.watch(&first.data, &first_rows.data)
    on_columns.watch(&second.data, &second_rows.data)
    on_rows.watch(&first_rows.data, &first.data)
    (on_rows if linked else on_others).watch(&second_rows.data, &second.data)
    with nogil:
        while budget > 0:
            on_columns.run()
            on_rows.run()
            if not linked:
                on_others.run()
            budget -= on_columns.work + on_rows.work + on_others.work + (3 - linked) * ROUND_WORK
            if on_others.best_gain > max(on_columns.best_gain, on_rows.best_gain):
                on_others.apply(&other_steps)
            elif on_rows.best_gain > on_columns.best_gain:
                on_rows.apply(&row_steps)
            elif on_columns.best_gain:
                on_columns.apply(&column_steps)
            else:
                break
    rows = FactoredMap(first.shape[0], [shears_of(&row_steps, p)])
    others = rows.dual() if linked else FactoredMap(second.shape[0], [shears_of(&other_steps, p)])
    columns = FactoredMap(first.shape[1], [shears_of(&column_steps, p)]).transpose()
    return Descent(first, second, rows, others, columns)
