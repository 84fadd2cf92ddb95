# The inner loops of the random search for light words, on a table of dense vectors.

from libc.stdint cimport int32_t, int64_t, uint16_t, uint32_t, uint64_t

from ..base.lanes cimport add_lanes, count_ones, lane

cdef enum:
    # Sums of four take two vectors from each of two groups. A byte names one within its group.
    LARGEST_GROUP = 180
    MOST_QUADRUPLES = 64
    # Up to so many words, adding zero costs less than a branch that goes either way.
    SHORT_VECTOR = 16


# The dense vectors. Each is ``pivot_words`` words of pivots, and then its observables.
cdef struct Tableau:
    uint64_t* vectors
    int64_t count, stride, pivot_words
    int32_t prime
    # For ``eliminate``: clear this lane of all vectors with multiples of ``source``.
    int64_t lane
    const uint64_t* source
    # For ``find_partner``: the first of some vectors whose sum with ``source`` is light.
    const int64_t* partners
    int64_t num_partners, below
    # For ``find_quadruples``: two groups of vectors, one after the other, and their bits on some
    # pivots. ``slots`` has a zero for each value of those, and ``matches`` room for every pair.
    const int64_t* members
    const uint16_t* keys
    uint16_t* slots
    uint32_t* matches
    int64_t group


cdef inline int64_t eliminate(void* state) noexcept nogil:
    cdef Tableau t = (<Tableau*>state)[0]
    cdef int64_t j, w
    cdef uint64_t mask
    cdef uint64_t* vector
    for j in range(t.count):
        vector = t.vectors + j * t.stride
        if t.prime == 2 and t.stride <= SHORT_VECTOR:
            mask = -<uint64_t>lane(vector, t.lane, 2)
            for w in range(t.stride):
                vector[w] ^= t.source[w] & mask
        elif lane(vector, t.lane, t.prime):
            add_lanes(vector, t.source, t.stride, t.prime - lane(vector, t.lane, t.prime), t.prime)
    return 0


cdef inline int64_t find_partner(void* state) noexcept nogil:
    """Over GF(2), pass over the sums that are heavy or pass the observables."""
    cdef Tableau t = (<Tableau*>state)[0]
    cdef int64_t n, w, weight
    cdef const uint64_t* vector
    for n in range(t.num_partners):
        vector, weight = t.vectors + t.partners[n] * t.stride, 2
        for w in range(t.pivot_words):
            weight += count_ones(vector[w] ^ t.source[w])
        if weight < t.below:
            for w in range(t.pivot_words, t.stride):
                if vector[w] != t.source[w]:
                    return n
    return t.num_partners


cdef inline int64_t find_quadruples(void* state) noexcept nogil:
    """
    Over GF(2), find light words among the sums of four vectors whose keys cancel.

    They go to the start of ``matches``, a byte for each vector. Return their number.
    """
    cdef Tableau t = (<Tableau*>state)[0]
    cdef int64_t i, j, n, w, weight, count = 0, found = 0
    cdef uint32_t match
    cdef uint64_t observed
    cdef const uint16_t* later = t.keys + t.group
    cdef const uint64_t *a
    cdef const uint64_t *b
    cdef const uint64_t *c
    cdef const uint64_t *d
    # A pair overwrites any other with its key. That loses a few, and saves all branches.
    for i in range(t.group):
        for j in range(i):
            t.slots[t.keys[i] ^ t.keys[j]] = i << 8 | j
    for i in range(t.group):
        for j in range(i):
            match = t.slots[later[i] ^ later[j]]
            t.matches[count] = match << 16 | i << 8 | j
            count += match != 0
    for n in range(count):
        match, weight = t.matches[n], 4
        a = t.vectors + t.members[match >> 24] * t.stride
        b = t.vectors + t.members[match >> 16 & 255] * t.stride
        c = t.vectors + t.members[t.group + (match >> 8 & 255)] * t.stride
        d = t.vectors + t.members[t.group + (match & 255)] * t.stride
        for w in range(t.pivot_words):
            weight += count_ones(a[w] ^ b[w] ^ c[w] ^ d[w])
        if weight < t.below and found < MOST_QUADRUPLES:
            observed = 0
            for w in range(t.pivot_words, t.stride):
                observed |= a[w] ^ b[w] ^ c[w] ^ d[w]
            t.matches[found] = match
            found += observed != 0
    return found
