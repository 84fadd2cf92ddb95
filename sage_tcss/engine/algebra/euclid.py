r"""
Euclid's algorithm in `R = A[y^{\pm 1}]`, where `A = \GF{p}[x^{\pm 1}]`.

`R` is not Euclidean, but three of its relatives are: `A`, `R` modulo a prime of `A`, and
`R` with the elements of `A` inverted. This module has the division step of each.
A quotient comes with the sign that makes *adding* its multiple of the divisor leave the remainder.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_polynomial
    sage: from sage_tcss.engine.algebra.euclid import content
    sage: content([read_polynomial("(1+x^3)(1+x+y)")])
    1 + x^3
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from ..kernel import Polynomial, X, Y
from .adapters.univariate import bezout, common_divisor, line_quotient, line_remainder


def constant(value: int, prime: int) -> Polynomial:
    return Polynomial([0], value, prime)


def over_unit(f: Polynomial, unit: Polynomial) -> Polynomial:
    """Divide by a polynomial of one term."""
    ((monomial, coefficient),) = unit.items()
    return f.shifted(-monomial, pow(coefficient, -1, f.prime))


def add_multiple(
    line: Iterable[Polynomial], f: Polynomial, other: Iterable[Polynomial]
) -> list[Polynomial]:
    return [a + f * b if b else a for a, b in zip(line, other, strict=True)]


def height(f: Polynomial) -> int:
    """Return the difference between the greatest and the least power of `y`; -1 for zero."""
    powers = f.by_power_of_y()
    return max(powers) - min(powers) if f else -1


def width(f: Polynomial) -> int:
    """Return the Euclidean size of an element of `A`; -1 for zero."""
    return (max(f) - min(f)) // X if f else -1


def content(polynomials: Sequence[Polynomial]) -> Polynomial:
    """Return the greatest element of `A` that divides all the polynomials. It is monic."""
    parts = (a for f in polynomials for a in f.by_power_of_y().values())
    return common_divisor(parts, polynomials[0].prime)


def exact(f: Polynomial, a: Polynomial) -> Polynomial:
    """Divide by an element of `A` that is known to be a factor."""
    quotient = f.quotient(a)
    assert quotient is not None
    return quotient


def residue(f: Polynomial, modulus: Polynomial) -> Polynomial:
    """Return the normal form modulo an element of `A`."""
    parts = f.by_power_of_y().items()
    return sum(
        (line_remainder(a, modulus).shifted(power * Y) for power, a in parts), constant(0, f.prime)
    )


def residue_quotient(f: Polynomial, g: Polynomial, prime: Polynomial) -> Polynomial:
    """Divide with remainder in `R/p`, for normal forms with `g` nonzero."""
    top, lead = max(g.by_power_of_y().items())
    inverse, quotient = bezout(lead, prime)[1], constant(0, f.prime)
    while height(f) >= height(g):
        power, coefficient = max(f.by_power_of_y().items())
        term = residue(coefficient * inverse, prime).shifted(power - top, -1)
        quotient += term
        f = residue(f + term * g, prime)
    return quotient


def pseudo_step(f: Polynomial, g: Polynomial) -> tuple[Polynomial, Polynomial]:
    """Return `a` in `A`, monic and least, and `q` such that `af + qg` is lower than `f`."""
    options = []
    for end in (max, min):
        (power, lead), (other_power, other) = (end(h.by_power_of_y().items()) for h in (f, g))
        common = bezout(lead, other)[0]
        scale, quotient = exact(other, common), exact(lead, common).shifted(power - other_power)
        unit = Polynomial([min(scale)], scale.items()[-1][1], f.prime)
        options.append(
            (width(scale), len(quotient), over_unit(scale, unit), over_unit(-quotient, unit))
        )
    return min(options, key=lambda option: option[:2])[2:]


def euclid_steps(
    values: list[Polynomial], prime: Polynomial | None = None
) -> Iterator[tuple[int, int, Polynomial]]:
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
            quotient = -line_quotient(values[i], values[j])
            values[i] += quotient * values[j]
        else:
            quotient = residue_quotient(values[i], values[j], prime)
            values[i] = residue(values[i] + quotient * values[j], prime)
        yield i, j, quotient
