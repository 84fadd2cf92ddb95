r"""
Monomials as integers: `x^a y^b` is ``a * 2**32 + b``.

So they multiply by ``+`` and invert by ``-``. Each function takes integers or NumPy arrays of them.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import pack, unpack
    sage: unpack(pack(2, -3) + pack(-5, 1))
    (-3, -2)
    sage: pack(0, 2^30)
    Traceback (most recent call last):
    ...
    LimitError: an exponent has grown past the limit of 1,073,741,823
"""

from libc.stdint cimport int64_t
from libcpp.vector cimport vector

from ..base.arrays cimport read_ints
from ..base.terms cimport frame_of, overflow

import numpy as np

X, Y = 1 << 32, 1
UNIT_BASIS = ((1, 0), (0, 1))

cdef object ndarray = np.ndarray


cdef object _in_range(exponents):
    cdef vector[int64_t] values
    cdef int64_t value
    if not isinstance(exponents, ndarray):
        if not -(1 << 30) < exponents < 1 << 30:
            overflow()
        return int(exponents)
    read_ints(exponents, &values)
    for value in values:
        if not -(1 << 30) < value < 1 << 30:
            overflow()
    return exponents.astype(np.int64, copy=False)


def pack(a, b):
    """Return the monomial `x^a y^b`."""
    return (_in_range(a) << 32) + _in_range(b)


def unpack(monomial):
    """Return the two exponents."""
    a = (monomial + (<int64_t>1 << 31)) >> 32
    return a, monomial - (a << 32)


cdef tuple _exponents_in(monomial, basis):
    if basis is UNIT_BASIS:
        return unpack(monomial)
    frame_of(basis)  # Its entries are small enough that no product below wraps around.
    (a, b), ((ux, uy), (vx, vy)) = unpack(monomial), basis
    return a * ux + b * vx, a * uy + b * vy


def substitute(monomial, basis):
    """Rewrite a monomial in which x and y stand for the two translations in ``basis``."""
    a, b = _exponents_in(monomial, basis)
    return pack(a, b)


def length(monomial, basis=UNIT_BASIS):
    """Return `|a| + |b|`, after rewriting the monomial through ``basis``."""
    a, b = _exponents_in(monomial, basis)
    return abs(a) + abs(b)


def as_array(values):
    return np.fromiter(values, dtype=np.int64)


def monomial_text(monomial):
    powers = zip("xy", unpack(monomial))
    return "*".join([name if n == 1 else f"{name}^{n}" for name, n in powers if n]) or "1"
