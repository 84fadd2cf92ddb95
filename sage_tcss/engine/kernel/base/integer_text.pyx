r"""
Write and read the long lists of integers in a JSON text, which are nearly all of a saved result.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import format_integers, lift_integer_lists
    sage: format_integers([3, -20])
    b'[3,-20]'
    sage: lift_integer_lists(b'{"[1,2]": [1, 2], "b": [3]}', 2)
    (b'{"[1,2]": NaN, "b": [3]}', [array([1, 2])])
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.vector cimport vector

from .arrays cimport read_ints, to_ints
from .terms cimport tick

cdef enum:
    MOST_DIGITS = 18  # Longer numbers may not fit in 64 bits.


def format_integers(values):
    """Return the JSON of a list of integers."""
    cdef vector[int64_t] numbers
    cdef vector[char] text
    cdef int64_t number, size = 1
    cdef uint64_t rest
    cdef char* digit
    read_ints(values, &numbers)
    with nogil:
        for number in numbers:
            size += _characters(number) + 1
        text.resize(max(size, 2), c",")
        size = 0
        for number in numbers:
            text[size + 1] = c"-"
            size += _characters(number) + 1
            rest, digit = -<uint64_t>number if number < 0 else number, &text[size - 1]
            while rest > 9:
                digit[0], rest = c"0" + rest % 10, rest // 10
                digit -= 1
            digit[0] = c"0" + rest
        text[0], text[text.size() - 1] = c"[", c"]"
        tick(numbers.size())
    return text.data()[:text.size()]


cdef inline int _characters(int64_t number) noexcept nogil:
    cdef int count = 1 + (number < 0)
    while not -10 < number < 10:
        count, number = count + 1, number // 10
    return count


cdef inline const char* _after_blanks(const char* at) noexcept nogil:
    while at[0] == c" " or at[0] == c"\n" or at[0] == c"\t" or at[0] == c"\r":
        at += 1
    return at


cdef const char* _read_list(const char* at, vector[int64_t]* numbers) except? NULL nogil:
    """Read a list of plain integers, and return where it ends; null if it is anything else."""
    cdef const char* first
    cdef uint64_t number
    cdef bint is_negative
    numbers.clear()
    while numbers.empty() or at[0] == c",":
        at = _after_blanks(at + 1)
        is_negative = at[0] == c"-"
        first = at = at + is_negative
        number = 0
        while c"0" <= at[0] <= c"9":
            number, at = 10 * number + (at[0] - c"0"), at + 1
        if not 0 < at - first <= MOST_DIGITS or (first[0] == c"0" and at - first > 1):
            return NULL
        numbers.push_back(-<int64_t>number if is_negative else <int64_t>number)
        at = _after_blanks(at)
    tick(numbers.size())
    return at + 1 if at[0] == c"]" else NULL


def lift_integer_lists(bytes data not None, size_t shortest):
    """
    Put ``NaN`` in the place of each list of at least ``shortest`` integers. Return those too.

    Text that has such constants of its own comes back as it is.
    """
    cdef const char* at = data  # It ends with a zero byte, at which every scan stops.
    cdef const char* end = at + len(data)
    cdef const char* copied = at
    cdef const char* after
    cdef vector[int64_t] numbers
    cdef bint in_string = False
    pieces, lists = [], []
    while at < end:
        if in_string:
            in_string = at[0] != c'"'
            at += 1 + (at[0] == c"\\" and at + 1 < end)
            continue
        if at[0] == c"N" or at[0] == c"I":
            return data, []
        in_string = at[0] == c'"'
        after = NULL
        if at[0] == c"[":
            with nogil:
                after = _read_list(at, &numbers)
        if after != NULL and numbers.size() >= shortest:
            pieces.append(copied[:at - copied])
            lists.append(to_ints(&numbers))
            copied = after
        at = after if after != NULL else at + 1
    pieces.append(copied[:end - copied])
    return b"NaN".join(pieces), lists
