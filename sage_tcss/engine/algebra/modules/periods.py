r"""
The lattice of pairs `(a, b)` with `X^a Y^b = 1`, for commuting invertible binary matrices.

Orders come from factored characteristic polynomials, and the relation between the two
matrices from Pohlig and Hellman's discrete logarithm. The lattice is never walked.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.modules.periods import relation_lattice
    sage: T = matrix(GF(2), [[0, 1], [1, 1]])
    sage: relation_lattice(T, T)
    ((3, 0), (-1, 1))
"""

from __future__ import annotations

from functools import cache, reduce
from math import isqrt, lcm
from operator import mul
from typing import Any

from .... import _limits as limits
from .... import _sage as sage
from ...._errors import LimitError
from ...kernel import UNIT_BASIS, Basis

_TABLE_BITS = 11


def relation_lattice(first: Any, second: Any) -> Basis:
    """Return a basis ``(n, 0), (-k, m)``: ``n`` is the order of `X`, and `Y^m = X^k`."""
    if not first.nrows():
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


def _squares(matrix: Any, order: int) -> list[Any]:
    """Return the repeated squares, which the powers for all the primes share."""
    squares = [matrix]
    while len(squares) < order.bit_length():
        squares.append(squares[-1] * squares[-1])
    return squares


def _power(squares: list[Any], exponent: int) -> Any:
    """Return a power whose exponent is positive and less than the order."""
    return reduce(mul, (square for bit, square in enumerate(squares) if exponent >> bit & 1))


def _first_relation(target: Any, base: Any, prime: int, order: int) -> tuple[int, int]:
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
def _mersenne_primes(degree: int) -> tuple[int, ...]:
    """Return the primes in `2^d - 1`: all of them, or past the limit on `d` the small ones."""
    number = sage.ZZ(2**degree - 1)
    if degree <= limits.MAX_FIELD_DEGREE:
        return tuple(int(p) for p, _ in number.factor())
    return tuple(int(p) for p, _ in number.factor(limit=10**6) if p.is_pseudoprime())


def _root_order(polynomial: Any) -> tuple[int, frozenset[int]]:
    """Return the order of a root of an irreducible PARI polynomial, and the primes in it."""
    degree, root = int(polynomial.poldegree()), polynomial.ffgen()
    primes, order = _mersenne_primes(degree), 1
    for prime in primes:
        order *= _part(2**degree - 1, prime)
    if root**order != 1:
        raise LimitError(
            f"the period needs the prime factors of 2^{degree} - 1, past the limit of degree "
            f"{limits.MAX_FIELD_DEGREE}; the supercell has more than a million cells"
        )
    for prime in primes:
        while order % prime == 0 and root ** (order // prime) == 1:
            order //= prime
    return order, frozenset(prime for prime in primes if order % prime == 0)


def _order(matrix: Any) -> tuple[int, set[int]]:
    # Sage's wrapping of the factors would take longer than PARI takes to find them.
    factors, repeats = matrix.charpoly().__pari__().factor()
    order, primes = 1, set[int]()
    for polynomial in factors:
        root_order, root_primes = _root_order(polynomial)
        order, primes = lcm(order, root_order), primes | root_primes
    if any(times > 1 for times in repeats):  # Only then can there be a unipotent part.
        unipotent = matrix**order
        while not unipotent.is_one():
            unipotent, order, primes = unipotent * unipotent, 2 * order, primes | {2}
    return order, primes


def _log_prime_power(target: Any, base: Any, prime: int, order: int) -> int | None:
    """Return `k` with ``base^k == target``, one digit at a time, or ``None``."""
    logarithm, place, root = 0, 1, base ** (order // prime)
    while place < order:
        rest = target * base ** (order - logarithm) if logarithm else target
        digit = _log_prime(rest ** (order // (place * prime)), root, prime)
        if digit is None:
            return None
        logarithm, place = logarithm + digit * place, place * prime
    return logarithm if base**logarithm == target else None


def _log_prime(target: Any, base: Any, prime: int) -> int | None:
    """Return the only candidate for the logarithm to a base of prime order, or ``None``."""
    if target.is_one():
        return 0
    if prime.bit_length() > _TABLE_BITS:
        return _log_in_field(target, base, prime)
    step, table, power = isqrt(prime) + 1, {}, target
    for baby in range(step):
        power.set_immutable()
        table[power] = baby
        power = power * base
    power = stride = base**step
    for giant in range(1, step + 1):
        power.set_immutable()
        if power in table:
            return int(giant * step - table[power]) % prime
        power = power * stride
    return None


def _log_in_field(target: Any, base: Any, prime: int) -> int | None:
    """Restrict to a subspace on which ``base`` generates a field, and ask PARI there."""
    if prime.bit_length() > limits.MAX_LOGARITHM_BITS:
        raise LimitError(
            f"the superlattice needs a discrete logarithm modulo a prime of {prime.bit_length()} "
            f"bits, past the limit of {limits.MAX_LOGARITHM_BITS}; the supercell has more than "
            f"2^{prime.bit_length() - 1} cells"
        )
    moved = base + 1
    start = moved[:, moved.pivots()[0]]
    orbit, power = start, base
    while orbit.ncols() <= base.nrows():
        orbit, power = orbit.augment(power * orbit), power * power
    form = orbit.augment(target * start).echelon_form()
    rank = form.rank()
    if form.pivots()[-1] >= rank:
        return None
    # On this orbit, these are the minimal polynomial of the base, and the target as one in it.
    minimal, value = ([int(form[i, j]) for i in range(rank)] for j in (rank, form.ncols() - 1))
    root = (sage.pari([*minimal, 1]).Polrev() * sage.pari(1).Mod(2)).factor()[0][0].ffgen()
    element = sage.pari(value).Polrev().subst("x", root) * root**0
    return int(element.fflog(root, prime)) if element**prime == 1 else None
