r"""
Number theory by PARI: factors of integers and of polynomials, and logarithms in finite fields.

A polynomial in one variable is the tuple of its coefficients, from the constant term up.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.adapters.pari import characteristic_factors
    sage: from sage_tcss.engine.kernel import FieldMatrix
    sage: characteristic_factors(FieldMatrix([[0, 1, 0], [1, 1, 0], [0, 0, 1]]))
    {(1, 1): 1, (1, 1, 1): 1}
"""

from __future__ import annotations

from collections.abc import Sequence

from .... import _sage as sage
from ...kernel import FieldMatrix

Coefficients = tuple[int, ...]

# Trial division goes this far, in a number that is too large to factor.
_SMALL_PRIMES = 10**6


def _matrix(matrix: FieldMatrix) -> sage.Element:
    entries = sage.pari.matrix(*matrix.shape, matrix.array().ravel().tolist())
    return entries * sage.pari(1).Mod(matrix.prime)


def _polynomial(coefficients: Sequence[int], prime: int) -> sage.Element:
    return sage.pari(list(coefficients)).Polrev() * sage.pari(1).Mod(prime)


def characteristic_factors(matrix: FieldMatrix) -> dict[Coefficients, int]:
    """Return how often each irreducible polynomial divides the characteristic one."""
    factors, repeats = _matrix(matrix).charpoly().factor()
    pairs = zip(factors, repeats, strict=True)
    return {tuple(map(int, factor.lift().Vecrev())): int(times) for factor, times in pairs}


def are_similar(first: FieldMatrix, second: FieldMatrix) -> bool:
    """Tell whether a change of basis takes one square matrix to the other."""
    return bool(_matrix(first).matfrobenius(1) == _matrix(second).matfrobenius(1))


def prime_factors(number: int, only_easy: bool = False) -> tuple[int, ...]:
    """Return the primes in a number: all of them, or those that trial division brings out."""
    factors = sage.pari(number).factor(limit=_SMALL_PRIMES if only_easy else -1)[0]
    return tuple(int(factor) for factor in factors if factor.ispseudoprime())


def root_order(irreducible: Coefficients, prime: int, primes: Sequence[int]) -> int | None:
    """Return the order of a root of a polynomial, or ``None`` if ``primes`` do not make it up."""
    root, order = _polynomial(irreducible, prime).ffgen(), 1
    for factor in primes:
        while (prime ** (len(irreducible) - 1) - 1) % (order * factor) == 0:
            order *= factor
    if root**order != 1:
        return None
    for factor in primes:
        while order % factor == 0 and root ** (order // factor) == 1:
            order //= factor
    return order


def field_logarithm(
    value: Sequence[int], modulus: Sequence[int], prime: int, order: int
) -> int | None:
    """Return `k` with ``value(z) == z^k``, for a root `z` of ``modulus`` of the given order."""
    root = _polynomial(modulus, prime).factor()[0][0].ffgen()
    element = sage.pari(list(value)).Polrev().subst("x", root) * root**0
    return int(element.fflog(root, order)) if element**order == 1 else None
