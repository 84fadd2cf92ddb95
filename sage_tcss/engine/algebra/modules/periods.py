r"""
The lattice of pairs `(a, b)` with `X^a Y^b = 1`, for commuting invertible matrices over a field.

Orders come from factored characteristic polynomials, and the relation between the two
matrices from Pohlig and Hellman's discrete logarithm. The lattice is never walked.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.modules.periods import relation_lattice
    sage: from sage_tcss.engine.kernel import FieldMatrix
    sage: T = FieldMatrix([[0, 1], [1, 1]])
    sage: relation_lattice(T, T)
    ((3, 0), (-1, 1))
"""

from __future__ import annotations

from functools import cache, lru_cache, reduce
from math import isqrt, lcm, log2
from operator import matmul

from .... import _limits as limits
from ...._errors import LimitError
from ...kernel import UNIT_BASIS, Basis, FieldMatrix
from ..adapters.pari import (
    Coefficients,
    characteristic_factors,
    field_logarithm,
    prime_factors,
    root_order,
)

# Logarithms modulo a prime of up to this many bits go by baby steps and giant steps.
_TABLE_BITS = 11


def relation_lattice(first: FieldMatrix, second: FieldMatrix) -> Basis:
    """Return a basis ``(n, 0), (-k, m)``: ``n`` is the order of `X`, and `Y^m = X^k`."""
    if not first.shape[0]:
        return UNIT_BASIS
    first_order, first_primes = _order(first)
    second_order, second_primes = _order(second)
    exponent = lcm(first_order, second_order)
    first_squares, second_squares = _squares(first, first_order), _squares(second, second_order)
    least, local = 1, []
    for prime in sorted(first_primes | second_primes):
        order, logarithm, power = _part(first_order, prime), 0, _part(second_order, prime)
        if order > 1 and power > 1:
            cofactor = exponent // _part(exponent, prime)
            target = _power(second_squares, cofactor % second_order)
            base = _power(first_squares, cofactor % first_order)
            logarithm, power = _first_relation(target, base, prime, order)
        least *= power
        local.append((logarithm, power, order))
    total = 0
    for logarithm, power, order in local:
        rest = first_order // order
        total += logarithm * (least // power) * rest * pow(rest, -1, order)
    return (first_order, 0), (-(total % first_order), least)


def _squares(matrix: FieldMatrix, order: int) -> list[FieldMatrix]:
    """Return the repeated squares, which the powers for all the primes share."""
    squares = [matrix]
    while len(squares) < order.bit_length():
        squares.append(squares[-1] @ squares[-1])
    return squares


def _power(squares: list[FieldMatrix], exponent: int) -> FieldMatrix:
    """Return a power whose exponent is positive and less than the order."""
    return reduce(matmul, (square for bit, square in enumerate(squares) if exponent >> bit & 1))


def _first_relation(
    target: FieldMatrix, base: FieldMatrix, prime: int, order: int
) -> tuple[int, int]:
    """Return `k` and the least power `m` of ``prime`` with ``target^m == base^k``."""
    power = 1
    while (logarithm := _log_prime_power(target, base, prime, order)) is None:
        target, power = target**prime, power * prime
    return logarithm, power


def _part(number: int, prime: int) -> int:
    """Return the greatest power of ``prime`` that divides ``number``."""
    power = 1
    while number % (power * prime) == 0:
        power *= prime
    return power


@cache
def _unit_group_primes(prime: int, degree: int) -> tuple[int, ...]:
    """Return the primes in `p^d - 1`: all of them, or past the limit on its size the easy ones."""
    return prime_factors(prime**degree - 1, only_easy=prime**degree > 2**limits.MAX_FIELD_DEGREE)


@lru_cache(maxsize=4096)
def _root_order(irreducible: Coefficients, prime: int) -> tuple[int, frozenset[int]]:
    """Return the order of a root of a polynomial, and the primes in it."""
    degree = len(irreducible) - 1
    primes = _unit_group_primes(prime, degree)
    if (order := root_order(irreducible, prime, primes)) is None:
        raise LimitError(
            f"the period needs the prime factors of {prime}^{degree} - 1, past the limit of degree "
            f"{int(limits.MAX_FIELD_DEGREE / log2(prime))}; the supercell has more than a "
            "million cells"
        )
    return order, frozenset(factor for factor in primes if order % factor == 0)


def _order(matrix: FieldMatrix) -> tuple[int, set[int]]:
    """Return the order of a matrix, and the primes in it."""
    factors, order, primes = characteristic_factors(matrix), 1, set[int]()
    for irreducible in factors:
        own_order, own_primes = _root_order(irreducible, matrix.prime)
        order, primes = lcm(order, own_order), primes | own_primes
    if max(factors.values()) > 1:  # Only then can there be a unipotent part.
        unipotent, p = matrix**order, matrix.prime
        while not unipotent.is_one():
            unipotent, order, primes = unipotent**p, p * order, primes | {p}
    return order, primes


def _log_prime_power(target: FieldMatrix, base: FieldMatrix, prime: int, order: int) -> int | None:
    """Return `k` with ``base^k == target``, one digit at a time, or ``None``."""
    logarithm, place, root = 0, 1, base ** (order // prime)
    while place < order:
        rest = target @ base ** (order - logarithm) if logarithm else target
        digit = _log_prime(rest ** (order // (place * prime)), root, prime)
        if digit is None:
            return None
        logarithm, place = logarithm + digit * place, place * prime
    return logarithm if base**logarithm == target else None


def _log_prime(target: FieldMatrix, base: FieldMatrix, prime: int) -> int | None:
    """Return the only candidate for the logarithm to a base of prime order, or ``None``."""
    if target.is_one():
        return 0
    # A base whose order is the characteristic is unipotent, and generates no field.
    if prime.bit_length() > _TABLE_BITS and prime != base.prime:
        return _log_in_field(target, base, prime)
    step, table, power = isqrt(prime) + 1, {}, target
    for baby in range(step):
        table[power] = baby
        power = power @ base
    power = stride = base**step
    for giant in range(1, step + 1):
        if power in table:
            return int(giant * step - table[power]) % prime
        power = power @ stride
    return None


def _log_in_field(target: FieldMatrix, base: FieldMatrix, prime: int) -> int | None:
    """Restrict to a subspace on which ``base`` generates a field, and ask PARI there."""
    if prime.bit_length() > limits.MAX_LOGARITHM_BITS:
        raise LimitError(
            f"the superlattice needs a discrete logarithm modulo a prime of {prime.bit_length()} "
            f"bits, past the limit of {limits.MAX_LOGARITHM_BITS}; the supercell has more than "
            f"2^{prime.bit_length() - 1} cells"
        )
    moved = base.minus_one()
    start = moved.take(cols=moved.pivots()[:1])
    orbit, power = start, base
    while orbit.shape[1] <= base.shape[0]:
        orbit, power = orbit.beside(power @ orbit), power @ power
    form, pivots = orbit.beside(target @ start).echelon()
    rank = len(pivots)
    if pivots[-1] >= rank:
        return None
    # On this orbit, these give the minimal polynomial of the base, and the target as one in it.
    next_power, value = form.take(range(rank), [rank, orbit.shape[1]]).array().T
    return field_logarithm(value.tolist(), [*(-next_power).tolist(), 1], base.prime, prime)
