# Dense vectors over GF(p), packed into 64-bit words: 64 lanes to a word for p = 2, and otherwise 4.
# This is the only place where the dense algorithms tell GF(2) from the other fields.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t


cdef extern from * nogil:
    int leading_zeros "__builtin_clzll"(uint64_t word)
    int trailing_zeros "__builtin_ctzll"(uint64_t word)
    int count_ones "__builtin_popcountll"(uint64_t word)


cdef inline int64_t words_for(int64_t lanes, int32_t p) noexcept nogil:
    return (lanes + 63) >> 6 if p == 2 else (lanes + 3) >> 2


cdef inline int64_t lanes_in(int64_t words, int32_t p) noexcept nogil:
    return words * (64 if p == 2 else 4)


cdef inline int32_t lane(const uint64_t* vector, int64_t n, int32_t p) noexcept nogil:
    return vector[n >> 6] >> (n & 63) & 1 if p == 2 else (<const uint16_t*>vector)[n]


cdef inline void add_to_lane(uint64_t* vector, int64_t n, int32_t value, int32_t p) noexcept nogil:
    if p == 2:
        vector[n >> 6] ^= <uint64_t>value << (n & 63)
    else:
        (<uint16_t*>vector)[n] = ((<uint16_t*>vector)[n] + value) % p


cdef inline uint16_t _reduced(uint16_t value, uint16_t p) noexcept nogil:
    """Take a value below twice the prime to its residue."""
    return min(value, <uint16_t>(value - p))


cdef inline void add_lanes(
    uint64_t* target, const uint64_t* source, int64_t words, int32_t factor, int32_t p
) noexcept nogil:
    """Add a nonzero multiple of ``source``."""
    cdef int64_t n
    cdef uint16_t* lanes = <uint16_t*>target
    cdef uint32_t ratio, value
    if p == 2:
        for n in range(words):
            target[n] ^= source[n]
    else:
        # Shoup's product: one division for all the lanes, after which a quotient is off by 0 or 1.
        ratio = (<uint32_t>factor << 16) // <uint32_t>p
        for n in range(4 * words):
            value = (<const uint16_t*>source)[n]
            value = factor * value - (ratio * value >> 16) * p
            lanes[n] = _reduced(lanes[n] + _reduced(value, p), p)


cdef inline void scale_lanes(
    uint64_t* vector, int64_t words, int32_t factor, int32_t p
) noexcept nogil:
    if factor != 1:
        add_lanes(vector, vector, words, factor - 1, p)


cdef inline int64_t last_lane(const uint64_t* vector, int64_t words, int32_t p) noexcept nogil:
    """Return the last lane that is not zero, or -1."""
    cdef int64_t n
    while words and not vector[words - 1]:
        words -= 1
    if not words:
        return -1
    if p == 2:
        return 64 * words - 1 - leading_zeros(vector[words - 1])
    n = 4 * words - 1
    while not lane(vector, n, p):
        n -= 1
    return n


cdef inline int64_t next_lane(
    const uint64_t* vector, int64_t words, int64_t start, int32_t p
) noexcept nogil:
    """Return the first lane from ``start`` on that is not zero, or -1."""
    cdef int64_t end = lanes_in(words, p)
    while start < end:
        if p == 2 and vector[start >> 6] >> (start & 63):
            return start + trailing_zeros(vector[start >> 6] >> (start & 63))
        if p != 2 and lane(vector, start, p):
            return start
        start = (start | 63) + 1 if p == 2 else start + 1
    return -1


cdef inline int64_t count_lanes(const uint64_t* vector, int64_t words, int32_t p) noexcept nogil:
    """Return the number of lanes that are not zero."""
    cdef int64_t n, total = 0
    if p == 2:
        for n in range(words):
            total += count_ones(vector[n])
    else:
        for n in range(4 * words):
            total += lane(vector, n, p) != 0
    return total
