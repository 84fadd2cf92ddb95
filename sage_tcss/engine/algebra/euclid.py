r"""
Euclid's algorithm in `R = A[y^{\pm 1}]`, where `A = \GF{2}[x^{\pm 1}]`.

`R` is not Euclidean, but three of its relatives are: `A`, `R/p` for a prime `p` of `A`, and
`R` with the elements of `A` inverted. This module has the division step of each.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.euclid import content, primes
    sage: from sage_tcss.engine.algebra.parser import parse
    sage: from sage_tcss.engine.kernel import to_text
    sage: [to_text(p) for p in primes(content([parse("(1+x^3)(1+x+y)")]))]
    ['1 + x', '1 + x + x^2']
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from ... import _sage as sage
from ..kernel import ONE, ZERO, Poly, X, multiply, shift, unpack


@cache
def _line() -> Any:
    return sage.PolynomialRing(sage.F2, "x")


def to_line(f: Poly) -> tuple[Any, int]:
    """Split an element of `A` into a Sage polynomial that is prime to `x`, and a power of `x`."""
    powers = [monomial // X for monomial in f]
    low = min(powers, default=0)
    digits = [0] * (max(powers, default=0) - low + 1)
    for power in powers:
        digits[power - low] = 1
    return _line()(digits), low


def from_line(polynomial: Any, low: int = 0) -> Poly:
    return frozenset((int(power) + low) * X for power in polynomial.exponents())


def coefficients(f: Poly) -> dict[int, Poly]:
    """Return the nonzero coefficient in `A` of each power of `y`."""
    grouped = defaultdict(list)
    for monomial in f:
        power = unpack(monomial)[1]
        grouped[power].append(monomial - power)
    return {power: frozenset(terms) for power, terms in grouped.items()}


def height(f: Poly) -> int:
    """Return the difference between the greatest and the least power of `y`; -1 for zero."""
    powers = [unpack(monomial)[1] for monomial in f]
    return max(powers) - min(powers) if f else -1


def width(f: Poly) -> int:
    """Return the Euclidean size of an element of `A`; -1 for zero."""
    return (max(f) - min(f)) // X if f else -1


def content(polynomials: Iterable[Poly]) -> Poly:
    """Return the greatest element of `A` that divides all the polynomials."""
    common = _line().zero()
    for f in polynomials:
        for coefficient in coefficients(f).values():
            common = common.gcd(to_line(coefficient)[0])
            if common.is_one():
                return ONE
    return from_line(common)


def primes(a: Poly) -> list[Poly]:
    """Return the prime factors of a nonzero element of `A`, with repeats."""
    return [from_line(p) for p, times in to_line(a)[0].factor() for _ in range(times)]


def bezout(a: Poly, b: Poly) -> tuple[Poly, Poly, Poly]:
    """Return `g, u, v` in `A` with `g = ua + vb` the greatest common divisor."""
    (first, first_low), (second, second_low) = to_line(a), to_line(b)
    g, u, v = first.xgcd(second)
    return from_line(g), from_line(u, -first_low), from_line(v, -second_low)


def integer_bezout(a: int, b: int) -> tuple[int, int, int]:
    """Return integers `g, u, v` with `g = ua + vb` the greatest common divisor."""
    g, u, v = map(int, sage.xgcd(a, b))
    return g, u, v


def exact(f: Poly, a: Poly) -> Poly:
    """Divide by an element of `A` that is known to be a factor."""
    total: set[int] = set()
    for power, coefficient in coefficients(f).items():
        total |= shift(line_quotient(coefficient, a), power)
    return frozenset(total)


def line_quotient(a: Poly, b: Poly) -> Poly:
    """Divide with remainder in `A`."""
    (first, first_low), (second, second_low) = to_line(a), to_line(b)
    return from_line(first // second, first_low - second_low)


def residue(f: Poly, modulus: Poly) -> Poly:
    """Return the normal form modulo an element of `A`."""
    line, _ = to_line(modulus)
    total: set[int] = set()
    for power, coefficient in coefficients(f).items():
        polynomial, low = to_line(coefficient)
        base = _line().gen() if low >= 0 else line // _line().gen()  # The inverse of x.
        total |= shift(from_line(polynomial * pow(base % line, abs(low), line) % line), power)
    return frozenset(total)


def residue_quotient(f: Poly, g: Poly, prime: Poly) -> Poly:
    """Divide with remainder in `R/p`, for normal forms with `g` nonzero."""
    top, lead = max(coefficients(g).items())
    inverse, quotient = bezout(lead, prime)[1], ZERO
    while height(f) >= height(g):
        power, coefficient = max(coefficients(f).items())
        term = shift(residue(multiply(coefficient, inverse), prime), power - top)
        quotient ^= term
        f = residue(f ^ multiply(term, g), prime)
    return quotient


def pseudo_step(f: Poly, g: Poly) -> tuple[Poly, Poly]:
    """Return `a` in `A`, as small as can be, and `q` such that `af + qg` is lower than `f`."""
    options = []
    for end in (max, min):
        (power, lead), (other_power, other) = (end(coefficients(h).items()) for h in (f, g))
        common = bezout(lead, other)[0]
        scale, quotient = exact(other, common), shift(exact(lead, common), power - other_power)
        options.append(
            (width(scale), len(quotient), shift(scale, -min(scale)), shift(quotient, -min(scale)))
        )
    return min(options, key=lambda option: option[:2])[2:]


def euclid_steps(values: list[Poly], prime: Poly | None = None) -> Iterator[tuple[int, int, Poly]]:
    """
    Yield steps ``values[i] += q * values[j]`` that leave at most one value nonzero.

    The values are taken in `R/p` if a prime is given, and otherwise lie in `A`. The list is
    changed in place.
    """
    size = width if prime is None else height
    if prime is not None:
        values[:] = [residue(f, prime) for f in values]
    while len(live := [i for i, f in enumerate(values) if f]) > 1:
        j, i, *_ = sorted(live, key=lambda k: (size(values[k]), len(values[k])))
        if prime is None:
            quotient = line_quotient(values[i], values[j])
            values[i] ^= multiply(quotient, values[j])
        else:
            quotient = residue_quotient(values[i], values[j], prime)
            values[i] = residue(values[i] ^ multiply(quotient, values[j]), prime)
        yield i, j, quotient
