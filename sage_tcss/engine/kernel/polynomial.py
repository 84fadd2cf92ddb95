r"""
Laurent polynomials over `\GF{2}` as plain data, for the inner loops.

A monomial `x^a y^b` is the integer ``a * STRIDE + b``, so that monomials multiply by
``+`` and the antipode is ``-``. A polynomial is the set of its monomials, so that
polynomials add by ``^``.

EXAMPLES::

    sage: from sage_tcss.engine.kernel.polynomial import pack, multiply, to_text
    sage: f = frozenset({pack(0, 0), pack(-1, 1)})
    sage: to_text(multiply(f, f))
    '1 + x^-2*y^2'
"""

from __future__ import annotations

from collections.abc import Iterable
from collections.abc import Set as AbstractSet
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Poly = frozenset[int]
Pair = tuple[int, int]
Basis = tuple[Pair, Pair]
_Packed = TypeVar("_Packed", int, Ints)

# The odd low bits spread the monomials over the slots of a hash table.
STRIDE = 2**32 + 40503
ZERO: Poly = frozenset()
ONE: Poly = frozenset({0})
X, Y = STRIDE, 1
UNIT_BASIS: Basis = ((1, 0), (0, 1))


def pack(a: Any, b: Any) -> Any:
    """Return the monomial `x^a y^b`, for integers or arrays."""
    return a * STRIDE + b


def unpack(monomial: _Packed) -> tuple[_Packed, _Packed]:
    """Return the exponents of a monomial, or of an array of them."""
    a = (monomial + STRIDE // 2) // STRIDE
    return a, monomial - a * STRIDE


def as_array(values: Iterable[int]) -> Ints:
    return np.fromiter(values, dtype=np.int64)


def substitute(monomial: Any, basis: Basis) -> Any:
    """Rewrite a monomial in which x and y stand for the translations in ``basis``."""
    a, b = unpack(monomial)
    return a * pack(*basis[0]) + b * pack(*basis[1])


def length(monomial: Any, basis: Basis = UNIT_BASIS) -> Any:
    """Return `|a| + |b|` for a monomial or an array, after rewriting it through ``basis``."""
    a, b = unpack(monomial)
    (ux, uy), (vx, vy) = basis
    return abs(a * ux + b * vx) + abs(a * uy + b * vy)


def from_monomials(monomials: Iterable[int]) -> Poly:
    """Return the sum of the monomials: those that occur twice cancel."""
    total: set[int] = set()
    for monomial in monomials:
        total ^= {monomial}
    return frozenset(total)


def shift(f: AbstractSet[int], monomial: int) -> Poly:
    return frozenset([term + monomial for term in f])


def antipode(f: Poly) -> Poly:
    return frozenset([-term for term in f])


def multiply(f: Poly, g: Poly) -> Poly:
    if len(f) > len(g):
        f, g = g, f
    if len(f) * len(g) > 5000 and (product := _convolve(f, g)) is not None:
        return product
    total: set[int] = set()
    for monomial in f:
        total ^= {term + monomial for term in g}
    return frozenset(total)


def add_multiple(line: Iterable[Poly], f: Poly, other: Iterable[Poly]) -> list[Poly]:
    return [a ^ multiply(f, b) if b else a for a, b in zip(line, other, strict=True)]


def _convolve(f: Poly, g: Poly) -> Poly | None:
    """Multiply by a Fourier transform, unless the factors are too sparse to gain by it."""
    points = [np.stack(unpack(as_array(factor))) for factor in (f, g)]
    corners = [p.min(axis=1, keepdims=True) for p in points]
    shape = [int(n) for n in np.ptp(points[0], axis=1) + np.ptp(points[1], axis=1) + 1]
    if shape[0] * shape[1] > min(len(f) * len(g), 1 << 26):
        return None
    from scipy import fft

    shape = [fft.next_fast_len(n, real=True) for n in shape]
    spectrum: Any = 1
    for p, corner in zip(points, corners, strict=True):
        grid = np.zeros(shape)
        grid[tuple(p - corner)] = 1
        spectrum = spectrum * fft.rfft2(grid)
    counts = np.rint(fft.irfft2(spectrum, shape)).astype(np.int64)
    a, b = np.array(np.nonzero(counts & 1)) + corners[0] + corners[1]
    return frozenset(pack(a, b).tolist())


def geometric(variable: int, n: int) -> Poly:
    """Return `(z^n - 1)/(z - 1)` for the monomial `z`, and `n` of either sign."""
    return frozenset(variable * k for k in range(min(n, 0), max(n, 0)))


def divide(f: Poly, g: Poly) -> Poly | None:
    """Return `f/g` for nonzero `g`, or ``None`` if that is not a Laurent polynomial."""
    if not f:
        return ZERO
    heights = [[unpack(term)[1] for term in h] for h in (f, g)]
    low, high = min(heights[0]) - min(heights[1]), max(heights[0]) - max(heights[1])
    rest, quotient, lead, last = set(f), [], max(g), min(f) - min(g)
    while rest:
        term = max(rest) - lead
        if term < last or not low <= unpack(term)[1] <= high:
            return None
        quotient.append(term)
        rest ^= {term + monomial for monomial in g}
    return frozenset(quotient)


def monomial_text(monomial: int) -> str:
    powers = zip("xy", unpack(monomial), strict=True)
    return "*".join(name if n == 1 else f"{name}^{n}" for name, n in powers if n) or "1"


def to_text(f: AbstractSet[int]) -> str:
    """Return text that the parser reads back, with the short monomials first."""
    return " + ".join(map(monomial_text, sorted(f, key=lambda m: (length(m), -m)))) or "0"
