r"""
The computations of ``pari.py``, on lists of integers. As a script, this serves them line by line.

It imports nothing of the package, so that the script starts at once.

EXAMPLES::

    sage: from sage_tcss._sage import pari
    sage: from sage_tcss.engine.algebra.adapters.pari_calls import Calls
    sage: Calls(pari).prime_factors(2^11 - 1, -1)
    [23, 89]
"""

from __future__ import annotations

import json
import signal
import sys
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cypari2 import Gen, Pari

Numbers = Sequence[int]
Factors = list[tuple[list[int], int]]

_LARGEST_STACK = 2**30


class Calls:
    def __init__(self, pari: Pari) -> None:
        self._pari = pari

    def _matrix(self, size: int, entries: Numbers, prime: int) -> Gen:
        return self._pari.matrix(size, size, entries) * self._pari(1).Mod(prime)

    def _polynomial(self, coefficients: Numbers, prime: int) -> Gen:
        return self._pari(list(coefficients)).Polrev() * self._pari(1).Mod(prime)

    def _factors(self, polynomial: Gen) -> Factors:
        pairs = zip(*polynomial.factor(), strict=True)
        return [(list(map(int, factor.lift().Vecrev())), int(times)) for factor, times in pairs]

    def polynomial_factors(self, coefficients: Numbers, prime: int) -> Factors:
        return self._factors(self._polynomial(coefficients, prime))

    def characteristic_factors(self, size: int, entries: Numbers, prime: int) -> Factors:
        return self._factors(self._matrix(size, entries, prime).charpoly())

    def are_similar(self, size: int, first: Numbers, second: Numbers, prime: int) -> bool:
        a, b = (self._matrix(size, entries, prime).matfrobenius(1) for entries in (first, second))
        return bool(a == b)

    def prime_factors(self, number: int, limit: int) -> list[int]:
        factors = self._pari(number).factor(limit=limit)[0]
        return [int(factor) for factor in factors if factor.ispseudoprime()]

    def root_order(self, irreducible: Numbers, prime: int, primes: Numbers) -> int | None:
        root, order = self._polynomial(irreducible, prime).ffgen(), 1
        for factor in primes:
            while (prime ** (len(irreducible) - 1) - 1) % (order * factor) == 0:
                order *= factor
        if root**order != 1:
            return None
        for factor in primes:
            while order % factor == 0 and root ** (order // factor) == 1:
                order //= factor
        return order

    def logarithm(self, value: Numbers, modulus: Numbers, prime: int, order: int) -> int | None:
        root = self._polynomial(modulus, prime).factor()[0][0].ffgen()
        element = self._pari(list(value)).Polrev().subst("x", root) * root**0
        return int(element.fflog(root, order)) if element**order == 1 else None


def serve() -> None:
    """Answer each line of JSON with one, until the input ends."""
    from cypari2 import Pari

    calls = Calls(Pari(sizemax=_LARGEST_STACK))
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the main thread of the caller.
    for line in sys.stdin:
        name, *arguments = json.loads(line)
        print(json.dumps(getattr(calls, name)(*arguments)), flush=True)


if __name__ == "__main__":
    serve()
