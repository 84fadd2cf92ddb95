# Terms, and the arithmetic of their two parts: coefficients in GF(p), and packed monomials.
#
# The monomial x^a y^b is the integer a * 2^32 + b, so monomials multiply by + and invert by -.
# Exponents stay below 2^30 in size, so the sum of two cannot wrap around, and one mask tells
# whether it has left that range. Coefficients lie in [0, p), for a prime p below 2^15.

from libc.stdint cimport int16_t, int32_t, int64_t, uint64_t
from libcpp.vector cimport vector


cdef extern from "support.hpp" namespace "tcss" nogil:
    cdef struct Term:
        int64_t monomial
        int32_t place
        int32_t coefficient

    cdef struct Step:
        int64_t monomial
        int32_t target
        int32_t source
        int16_t coefficient

    cdef cppclass Line:
        vector[Term] terms
        int64_t settled

    cdef cppclass Columns:
        int64_t height
        vector[int64_t] starts
        vector[Term] terms

    cdef cppclass PairTable:
        int64_t* find_or_add(int64_t first, int64_t second) except +
        int64_t size()
        void clear()

    bint pause_is_due(int64_t work)
    void release[List](vector[List]* lists)


cdef extern from "support.hpp" namespace "tcss":
    void raise_limit_error(const char* message) except *
    void raise_out_of_memory() except *


cdef inline int pause(double fraction) except -1 with gil:
    from sage_tcss.engine.kernel.base.threads import pause as look_up
    look_up(fraction)
    return 0


cdef inline int tick(int64_t work) except -1 nogil:
    """Every long loop calls this with its work since the last call, so that Ctrl-C can stop it."""
    return pause(-1) if pause_is_due(work) else 0


cdef inline int tick_at(int64_t work, int64_t done, int64_t total) except -1 nogil:
    """Like ``tick``, for a loop that knows how far it has come."""
    return pause(done / <double>total) if pause_is_due(work) else 0


cdef inline int32_t times(int32_t a, int32_t b, int32_t p) noexcept nogil:
    return a if b == 1 else a * b % p


cdef inline int32_t plus(int32_t a, int32_t b, int32_t p) noexcept nogil:
    return a + b - p if a + b >= p else a + b


cdef inline int32_t negative(int32_t a, int32_t p) noexcept nogil:
    return p - a if a else 0


cdef inline int32_t residue(int64_t a, int32_t p) noexcept nogil:
    return a if 0 <= a < p else (a % p + p) % p


cdef inline int32_t reciprocal(int32_t a, int32_t p) noexcept nogil:
    cdef int32_t result = 1
    while a > 1:  # From p = (p / a) a + p % a.
        result, a = times(result, p - p // a, p), p % a
    return result


cdef inline int64_t monomial_of(int64_t a, int64_t b) noexcept nogil:
    return a * (<int64_t>1 << 32) + b


cdef inline int64_t y_power(int64_t monomial) noexcept nogil:
    return <int32_t>monomial


cdef inline int64_t x_power(int64_t monomial) noexcept nogil:
    return (monomial - <int32_t>monomial) >> 32


cdef inline int64_t wrapping_product(int64_t first, int64_t second) noexcept nogil:
    """Multiply two monomials. The caller must look at the ``excess`` of the result."""
    return <int64_t>(<uint64_t>first + <uint64_t>second)


cdef inline uint64_t excess(int64_t monomial) noexcept nogil:
    """Return zero if both exponents are in range."""
    return (<uint64_t>monomial + 0x4000000040000000ULL) & 0x8000000080000000ULL


cdef inline int overflow() except -1 with gil:
    raise_limit_error("an exponent has grown past the limit of 1,073,741,823")
    return 0


cdef inline int64_t product_of(int64_t first, int64_t second) except? -1 nogil:
    cdef int64_t result = wrapping_product(first, second)
    if excess(result):
        overflow()
    return result


cdef inline Term term_of(int64_t place, int64_t monomial, int32_t coefficient) noexcept nogil:
    cdef Term term
    term.place, term.monomial, term.coefficient = place, monomial, coefficient
    return term


cdef inline Step step_of(
    int64_t target, int64_t source, int64_t monomial, int32_t coefficient
) noexcept nogil:
    cdef Step step
    step.target, step.source = target, source
    step.monomial, step.coefficient = monomial, coefficient
    return step


cdef inline Step dual_of(Step step, int32_t p) noexcept nogil:
    """Return the inverse of the dagger."""
    return step_of(step.source, step.target, -step.monomial, p - step.coefficient)


cdef inline int64_t magnitude(int64_t n) noexcept nogil:
    return -n if n < 0 else n


# The translations for which x and y stand.
cdef struct Frame:
    int64_t ux, uy, vx, vy


cdef inline Frame frame_of(basis) except *:
    cdef Frame frame
    (frame.ux, frame.uy), (frame.vx, frame.vy) = basis
    if (
        magnitude(frame.ux) | magnitude(frame.uy) | magnitude(frame.vx) | magnitude(frame.vy)
    ) >> 30:
        overflow()
    return frame


cdef inline int64_t x_in(const Frame* frame, int64_t monomial) noexcept nogil:
    return x_power(monomial) * frame.ux + y_power(monomial) * frame.vx


cdef inline int64_t y_in(const Frame* frame, int64_t monomial) noexcept nogil:
    return x_power(monomial) * frame.uy + y_power(monomial) * frame.vy


cdef inline int64_t length_in(const Frame* frame, int64_t monomial) noexcept nogil:
    return magnitude(x_in(frame, monomial)) + magnitude(y_in(frame, monomial))


cdef inline int64_t width_of(const Columns* matrix) noexcept nogil:
    return matrix.starts.size() - 1


cdef inline int64_t weight_of(const Columns* matrix, int64_t j) noexcept nogil:
    return matrix.starts[j + 1] - matrix.starts[j]


cdef inline const Term* column_of(const Columns* matrix, int64_t j) noexcept nogil:
    return matrix.terms.const_data() + matrix.starts[j]
