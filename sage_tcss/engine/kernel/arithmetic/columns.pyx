r"""
The inner loops of sparse arithmetic: sums of sorted lists of terms, transposes and products.

Adding a short vector to a long one must not cost the length of the long one. So a ``Line`` lets
new terms pile up at its end, and sorts them in only when it is read or the pile has grown large.
"""

from libc.stdint cimport INT64_MAX, INT64_MIN, uint64_t
from libc.string cimport memmove
from libcpp.algorithm cimport sort

from ..base.lanes cimport next_lane
from ..base.terms cimport (
    column_of, excess, monomial_of, overflow, plus, term_of, tick, times, weight_of, width_of,
    wrapping_product, x_power, y_power,
)

cdef enum:
    LONGEST_SORT = 1 << 19  # Longer lists are halved first, so that Ctrl-C gets through.
    LARGEST_GRID = 1 << 22
    LONG_LINE = 1 << 13


cdef Box box_of(const Term* terms, int64_t count) noexcept nogil:
    cdef Box box = Box(INT64_MAX, INT64_MIN, INT64_MAX, INT64_MIN) if count else Box(0, 0, 0, 0)
    cdef int64_t n, a, b
    for n in range(count):
        a, b = x_power(terms[n].monomial), y_power(terms[n].monomial)
        box.x_low, box.x_high = min(box.x_low, a), max(box.x_high, a)
        box.y_low, box.y_high = min(box.y_low, b), max(box.y_high, b)
    return box


cdef inline bint _before(const Term* first, const Term* second) noexcept nogil:
    if first.place != second.place:
        return first.place < second.place
    return first.monomial < second.monomial


cdef extern from "<algorithm>" namespace "std" nogil:
    void nth_element(Term* first, Term* middle, Term* last)


cdef int _sort(Term* terms, int64_t count) except -1 nogil:
    cdef int64_t n = 1
    while n < count and not _before(terms + n, terms + n - 1):
        n += 1
    if n >= count:
        return 0
    if count > LONGEST_SORT:
        nth_element(terms, terms + count // 2, terms + count)
        tick(count)
        _sort(terms, count // 2)
        return _sort(terms + count // 2, count - count // 2)
    sort(terms, terms + count)
    return tick(8 * count)


cdef int64_t sort_and_sum(Term* terms, int64_t count, int32_t p) except -1 nogil:
    """Sort the terms in place, and add up like ones. Return how many are left."""
    cdef int64_t n, kept = 0
    _sort(terms, count)
    for n in range(count):
        if kept and not _before(terms + kept - 1, terms + n):
            terms[kept - 1].coefficient = plus(terms[kept - 1].coefficient, terms[n].coefficient, p)
            kept -= not terms[kept - 1].coefficient
        elif terms[n].coefficient:
            terms[kept] = terms[n]
            kept += 1
    return kept


cdef int _merge(
    Line* line, const Term* terms, int64_t count, int64_t monomial, int32_t coefficient,
    int32_t p, vector[Term]* scratch,
) except -1 nogil:
    """Make the line the sum of its settled part and a multiple of the sorted ``terms``."""
    if <int64_t>scratch.size() < line.settled + count:
        scratch.resize((line.settled + count) * 5 // 4)
    cdef const Term* own = line.terms.data()
    cdef const Term* end = own + line.settled
    cdef Term* out = scratch.data()
    cdef Term term
    cdef uint64_t beyond = 0
    cdef int64_t n
    for n in range(count):
        term.place = terms[n].place
        term.monomial = wrapping_product(terms[n].monomial, monomial)
        term.coefficient = times(terms[n].coefficient, coefficient, p)
        beyond |= excess(term.monomial)
        while own < end and _before(own, &term):
            out[0] = own[0]
            out, own = out + 1, own + 1
        if own < end and own.place == term.place and own.monomial == term.monomial:
            term.coefficient = plus(term.coefficient, own.coefficient, p)
            own += 1
        out[0] = term
        out += term.coefficient != 0
    if beyond:
        overflow()
    if own < end:
        memmove(out, own, (end - own) * sizeof(Term))
    line.settled = out - scratch.data() + (end - own)
    line.terms.clear()
    if <int64_t>line.terms.capacity() < line.settled:
        line.terms.reserve(line.settled + line.settled // 8)
    line.terms.insert(line.terms.end(), scratch.data(), scratch.data() + line.settled)
    return 0


cdef int settle(Line* line, int32_t p, vector[Term]* scratch) except -1 nogil:
    """Sort in the terms that have piled up."""
    cdef Term* pile = line.terms.data() + line.settled
    cdef int64_t count = line.terms.size() - line.settled
    return _merge(line, pile, sort_and_sum(pile, count, p), 0, 1, p, scratch) if count else 0


cdef int add_multiple(
    Line* line, const Term* terms, int64_t count, int64_t monomial, int32_t coefficient,
    int32_t p, vector[Term]* scratch,
) except -1 nogil:
    """Add a multiple of sorted terms, which may be all of the line's own if it is settled."""
    cdef int64_t size = line.terms.size()
    if not count:
        return 0
    if size <= 8 * count + 16:
        settle(line, p, scratch)
        return _merge(line, terms, count, monomial, coefficient, p, scratch)
    line.terms.insert(line.terms.end(), <Term*>terms, <Term*>terms + count)
    scale(line.terms.data() + size, count, monomial, coefficient, p)
    return settle(line, p, scratch) if size > 2 * line.settled else 0


cdef int scale(
    Term* terms, int64_t count, int64_t monomial, int32_t coefficient, int32_t p
) except -1 nogil:
    cdef uint64_t beyond = 0
    cdef int64_t n
    for n in range(count):
        terms[n].monomial = wrapping_product(terms[n].monomial, monomial)
        terms[n].coefficient = times(terms[n].coefficient, coefficient, p)
        beyond |= excess(terms[n].monomial)
    return overflow() if beyond else 0


cdef int append_column(Columns* matrix, const Term* terms, int64_t count) except -1 nogil:
    matrix.terms.insert(matrix.terms.end(), <Term*>terms, <Term*>terms + count)
    matrix.starts.push_back(matrix.terms.size())
    return 0


cdef int sum_columns(Columns* matrix, int32_t p) except -1 nogil:
    """Settle a matrix whose columns hold their terms in any order, with repeats."""
    cdef Term* terms = matrix.terms.data()
    cdef int64_t j, count, start = 0
    for j in range(width_of(matrix)):
        count = sort_and_sum(terms + start, matrix.starts[j + 1] - start, p)
        if count and start != matrix.starts[j]:
            memmove(terms + matrix.starts[j], terms + start, count * sizeof(Term))
        start = matrix.starts[j + 1]
        matrix.starts[j + 1] = matrix.starts[j] + count
    matrix.terms.resize(matrix.starts.back())
    return 0


cdef int transpose(const Columns* matrix, Columns* out) except -1 nogil:
    cdef int64_t i, j, n
    cdef Term term
    out.height = width_of(matrix)
    out.starts.assign(matrix.height + 2, 0)
    out.terms.resize(matrix.terms.size())
    cdef int64_t* starts = out.starts.data()
    for n in range(<int64_t>matrix.terms.size()):
        starts[matrix.terms[n].place + 2] += 1
    for i in range(matrix.height):
        starts[i + 2] += starts[i + 1]
    for j in range(out.height):
        for n in range(matrix.starts[j], matrix.starts[j + 1]):
            term = matrix.terms[n]
            out.terms[starts[term.place + 1]] = term_of(j, term.monomial, term.coefficient)
            starts[term.place + 1] += 1
        if not j & 63:
            tick(64 * weight_of(matrix, j) + 64)
    out.starts.pop_back()
    return 0


cdef int to_lines(const Columns* matrix, vector[Line]* lines) except -1 nogil:
    cdef int64_t j
    cdef Line* line
    cdef Term* first
    lines.resize(width_of(matrix))
    for j in range(width_of(matrix)):
        line, first = lines.data() + j, <Term*>column_of(matrix, j)
        line.settled = weight_of(matrix, j)
        line.terms.clear()
        line.terms.insert(line.terms.end(), first, first + line.settled)
        tick(line.settled)
    return 0


cdef int from_lines(vector[Line]* lines, int64_t height, int32_t p, Columns* out) except -1 nogil:
    """Make the lines the columns of ``out``. They may be left empty."""
    cdef vector[Term] scratch
    cdef int64_t j, total = 0
    cdef Line* line
    for j in range(<int64_t>lines.size()):
        settle(lines.data() + j, p, &scratch)
        total += lines.data()[j].settled
    out.height = height
    out.starts.assign(1, 0)
    out.terms.clear()
    out.terms.reserve(total)
    for j in range(<int64_t>lines.size()):
        line = lines.data() + j
        if j + 8 < <int64_t>lines.size():
            prefetch(line[8].terms.data())
        append_column(out, line.terms.data(), line.settled)
        tick(line.settled)
        if line.settled > LONG_LINE:  # Its memory goes straight back to the system.
            line.terms.clear()
            line.terms.shrink_to_fit()
            line.settled = 0
    return 0


cdef int multiply(
    const Columns* left, const Columns* right, int32_t p, Columns* out
) except -1 nogil:
    """Set ``out`` to the product, by the way that suits the density of the factors."""
    cdef Box first = box_of(left.terms.const_data(), left.terms.size())
    cdef Box second = box_of(right.terms.const_data(), right.terms.size())
    cdef Box box = Box(
        first.x_low + second.x_low, first.x_high + second.x_high,
        first.y_low + second.y_low, first.y_high + second.y_high,
    )
    cdef double pairs = 0, grid = (box.x_high - box.x_low + 1.0) * (box.y_high - box.y_low + 1.0)
    cdef int64_t n
    for n in range(<int64_t>right.terms.size()):
        pairs += weight_of(left, right.terms[n].place)
    grid *= left.height
    out.height = left.height
    out.starts.assign(1, 0)
    out.terms.clear()
    cdef bint is_dense = grid * width_of(right) < 4 * pairs
    if not is_dense or grid > LARGEST_GRID or max(
        -box.x_low, box.x_high, -box.y_low, box.y_high
    ) >> 30 > 0:
        return _multiply_by_merging(left, right, p, out)
    if p == 2 and width_of(left) == 1 and 32 * <double>left.terms.size() > grid:
        return _multiply_bits(left, right, first, second, box, out)
    return _multiply_on_grid(left, right, first, second, box, p, out)


cdef int _multiply_by_merging(
    const Columns* left, const Columns* right, int32_t p, Columns* out
) except -1 nogil:
    cdef vector[Term] scratch
    cdef Line total
    cdef Term term
    cdef int64_t j, n, count
    for j in range(width_of(right)):
        total.terms.clear()
        total.settled = 0
        for n in range(right.starts[j], right.starts[j + 1]):
            term = right.terms[n]
            count = weight_of(left, term.place)
            add_multiple(
                &total, column_of(left, term.place), count, term.monomial, term.coefficient, p,
                &scratch,
            )
            tick(4 * count)
        settle(&total, p, &scratch)
        append_column(out, total.terms.data(), total.settled)
    return 0


# On a grid, the exponents in ``box`` and the rows are numbered in the order of sorted terms.
# The number of a product is then the sum of the numbers of its factors, each from its own corner.

cdef inline int64_t _number(int64_t row, int64_t monomial, Box corner, Box box) noexcept nogil:
    cdef int64_t a = row * (box.x_high - box.x_low + 1) + x_power(monomial) - corner.x_low
    return a * (box.y_high - box.y_low + 1) + y_power(monomial) - corner.y_low


cdef inline Term _numbered(int64_t number, int32_t coefficient, Box box) noexcept nogil:
    cdef int64_t across = box.x_high - box.x_low + 1, up = box.y_high - box.y_low + 1
    cdef int64_t monomial = monomial_of(number // up % across + box.x_low, number % up + box.y_low)
    return term_of(number // up // across, monomial, coefficient)


cdef inline int64_t _grid_size(int64_t height, Box box) noexcept nogil:
    return height * (box.x_high - box.x_low + 1) * (box.y_high - box.y_low + 1)


cdef int _multiply_on_grid(
    const Columns* left, const Columns* right, Box first, Box second, Box box, int32_t p,
    Columns* out,
) except -1 nogil:
    cdef vector[int64_t] sums
    cdef vector[int32_t] numbers
    cdef int64_t j, k, n
    cdef int64_t* shifted
    cdef Term term
    sums.resize(_grid_size(left.height, box))
    for n in range(<int64_t>left.terms.size()):
        numbers.push_back(_number(left.terms[n].place, left.terms[n].monomial, first, box))
    for j in range(width_of(right)):
        for n in range(right.starts[j], right.starts[j + 1]):
            term = right.terms[n]
            shifted = sums.data() + _number(0, term.monomial, second, box)
            for k in range(left.starts[term.place], left.starts[term.place + 1]):
                shifted[numbers[k]] += term.coefficient * left.terms[k].coefficient
            tick(weight_of(left, term.place))
        for n in range(<int64_t>sums.size()):
            if sums[n]:
                k = sums[n] & 1 if p == 2 else sums[n] % p
                sums[n] = 0
                if k:
                    out.terms.push_back(_numbered(n, k, box))
        out.starts.push_back(out.terms.size())
    return 0


cdef int _multiply_bits(
    const Columns* left, const Columns* right, Box first, Box second, Box box, Columns* out
) except -1 nogil:
    """Over GF(2), add up shifts of the one dense column of ``left``, 64 terms at a time."""
    cdef vector[uint64_t] column, sums
    cdef int64_t j, k, n, number, words = _grid_size(left.height, box) // 64 + 2, used = 0
    cdef uint64_t* shifted
    column.resize(words)
    for n in range(<int64_t>left.terms.size()):
        number = _number(left.terms[n].place, left.terms[n].monomial, first, box)
        column[number >> 6] |= <uint64_t>1 << (number & 63)
        used = (number >> 6) + 1
    for j in range(width_of(right)):
        sums.assign(words, 0)
        for n in range(right.starts[j], right.starts[j + 1]):
            number = _number(0, right.terms[n].monomial, second, box)
            shifted, number = sums.data() + (number >> 6), number & 63
            for k in range(used):
                shifted[k] ^= column[k] << number
            for k in range(used if number else 0):
                shifted[k + 1] ^= column[k] >> (64 - number)
            tick(used)
        number = next_lane(sums.data(), words, 0, 2)
        while number >= 0:
            out.terms.push_back(_numbered(number, 1, box))
            number = next_lane(sums.data(), words, number + 1, 2)
        out.starts.push_back(out.terms.size())
    return 0
