r"""
Laurent polynomials in `x` alone, by Sage: division, greatest common divisors and prime factors.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.adapters.univariate import primes
    sage: from sage_tcss.engine.kernel import Polynomial, X
    sage: primes(Polynomial([-X, 2*X]))
    [1 + x, 1 + x + x^2]
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from .... import _sage as sage
from ...kernel import Polynomial, X
from .pari import polynomial_factors


@cache
def _ring(prime: int) -> sage.Parent:
    return sage.PolynomialRing(sage.GF(prime), "x")


def _to_sage(f: Polynomial) -> tuple[sage.Element, int]:
    """Split off a power of `x`, and return the Sage polynomial that is left, and that power."""
    terms = f.items() or [(0, 0)]
    low = terms[0][0] // X
    digits = [0] * (terms[-1][0] // X - low + 1)
    for monomial, coefficient in terms:
        digits[monomial // X - low] = coefficient
    return _ring(f.prime)(digits), low


def _from_sage(f: sage.Element, prime: int, low: int = 0) -> Polynomial:
    digits = list(map(int, f.list()))
    return Polynomial(range(low * X, (low + len(digits)) * X, X), digits, prime)


@sage.one_at_a_time
def common_divisor(polynomials: Iterable[Polynomial], prime: int) -> Polynomial:
    """Return the monic greatest common divisor that is prime to `x`."""
    common = _ring(prime).zero()
    for f in polynomials:
        if (common := common.gcd(_to_sage(f)[0])).is_unit():
            break
    return _from_sage(common and common.monic(), prime)  # Sage's is not, if one of two is zero.


@sage.one_at_a_time
def primes(a: Polynomial) -> list[Polynomial]:
    """Return the prime factors of a nonzero polynomial, with repeats."""
    digits = list(map(int, _to_sage(a)[0].list()))
    factors = polynomial_factors(digits, a.prime) if len(digits) > 1 else {}
    ordered = sorted(factors, key=lambda f: (len(f), factors[f], f[::-1]))
    return [
        Polynomial(range(0, len(f) * X, X), f, a.prime) for f in ordered for _ in range(factors[f])
    ]


@sage.one_at_a_time
def bezout(a: Polynomial, b: Polynomial) -> tuple[Polynomial, Polynomial, Polynomial]:
    """Return `g, u, v` with `g = ua + vb` the monic greatest common divisor."""
    (first, first_low), (second, second_low), p = _to_sage(a), _to_sage(b), a.prime
    g, u, v = first.xgcd(second)
    if g and not g.is_monic():  # Sage leaves it so if one of the two is zero.
        g, u, v = (each * ~g.leading_coefficient() for each in (g, u, v))
    return _from_sage(g, p), _from_sage(u, p, -first_low), _from_sage(v, p, -second_low)


@sage.one_at_a_time
def line_quotient(a: Polynomial, b: Polynomial) -> Polynomial:
    """Divide with remainder, and return the quotient."""
    (first, first_low), (second, second_low) = _to_sage(a), _to_sage(b)
    return _from_sage(first // second, a.prime, first_low - second_low)


@sage.one_at_a_time
def line_remainder(a: Polynomial, modulus: Polynomial) -> Polynomial:
    """Return the normal form modulo a polynomial: it has no negative power, and a lower degree."""
    (value, low), (divisor, _), x = _to_sage(a), _to_sage(modulus), _ring(a.prime).gen()
    base = x if low >= 0 else -(divisor // x) * ~divisor[0]  # The inverse of x.
    return _from_sage(value * pow(base % divisor, abs(low), divisor) % divisor, a.prime)
