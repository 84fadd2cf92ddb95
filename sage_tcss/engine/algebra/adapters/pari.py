r"""
Number theory by PARI: factors of integers and of polynomials, and logarithms in finite fields.

A polynomial in one variable is the tuple of its coefficients, from the constant term up.

PARI keeps its stack in the thread that started it, and crashes in any other. So other threads hand
their calls to a small process, which starts at the first of them and ends with this one.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.adapters.pari import characteristic_factors
    sage: from sage_tcss.engine.kernel import FieldMatrix, Ints
    sage: characteristic_factors(FieldMatrix([[0, 1, 0], [1, 1, 0], [0, 0, 1]]))
    {(1, 1): 1, (1, 1, 1): 1}
"""

from __future__ import annotations

import atexit
import json
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from .... import _sage as sage
from ...._errors import LimitError
from ...kernel import FieldMatrix, Ints
from . import pari_calls
from .pari_calls import Calls

Coefficients = tuple[int, ...]
_P = ParamSpec("_P")
_T = TypeVar("_T")

# Trial division goes this far, in a number that is too large to factor.
_SMALL_PRIMES = 10**6
_HOME_THREAD = threading.main_thread().ident


@cache
def _server(_owner: int) -> subprocess.Popen[str]:
    """Start the process. A fork has another ``_owner``, and must not share its pipes."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    command, pipe = [sys.executable, pari_calls.__file__], subprocess.PIPE
    server = subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, env=environment)
    atexit.register(server.terminate)
    return server


def _call(method: Callable[Concatenate[Calls, _P], _T], *values: _P.args, **named: _P.kwargs) -> _T:
    if threading.get_ident() == _HOME_THREAD:
        return method(Calls(sage.pari), *values, **named)
    with sage.LOCK:
        server = _server(os.getpid())
        assert server.stdin and server.stdout
        with suppress(BrokenPipeError):
            print(
                json.dumps([method.__name__, *values], default=int), file=server.stdin, flush=True
            )
        if not (answer := server.stdout.readline()):
            _server.cache_clear()
            raise LimitError("PARI's process has ended, perhaps for lack of memory")
    return json.loads(answer)


def _entries(matrix: FieldMatrix) -> list[int]:
    return matrix.array().ravel().tolist()


def polynomial_factors(coefficients: Sequence[int], prime: int) -> dict[Coefficients, int]:
    """Return how often each irreducible polynomial divides one that is not constant."""
    return {tuple(f): times for f, times in _call(Calls.polynomial_factors, coefficients, prime)}


def characteristic_factors(matrix: FieldMatrix) -> dict[Coefficients, int]:
    """Return how often each irreducible polynomial divides the characteristic one."""
    factors = _call(Calls.characteristic_factors, matrix.shape[0], _entries(matrix), matrix.prime)
    return {tuple(f): times for f, times in factors}


def are_similar(first: FieldMatrix, second: FieldMatrix) -> bool:
    """Tell whether a change of basis takes one square matrix to another of its size."""
    return _call(Calls.are_similar, first.shape[0], _entries(first), _entries(second), first.prime)


def frobenius_basis(matrix: FieldMatrix) -> FieldMatrix:
    """Return columns in whose basis the matrix is a sum of companion matrices."""
    columns = _call(Calls.frobenius_basis, matrix.shape[0], _entries(matrix), matrix.prime)
    return FieldMatrix(columns, matrix.prime).transpose()


class SplitAlgebra(NamedTuple):
    """
    An algebra is, modulo its ``radical``, a product of the matrices of a size over a field.

    ``parts`` lists those sizes and fields. Adding 1 to the ``steps`` gives generators of their
    groups. Elements are rows of coordinates.
    """

    radical: Ints
    steps: Ints
    parts: list[tuple[int, int]]


def split_algebra(table: Ints, prime: int) -> SplitAlgebra:
    """Take the matrices of left multiplication by a basis whose first element is 1."""
    size = len(table)
    *rows, parts = _call(Calls.split_algebra, size, table.reshape(size, -1).tolist(), prime)
    radical, steps = (np.array(each, np.int64).reshape(-1, size) for each in rows)
    return SplitAlgebra(radical, steps, parts)


def prime_factors(number: int, only_easy: bool = False) -> tuple[int, ...]:
    """Return the primes in a number: all of them, or those that trial division brings out."""
    return tuple(_call(Calls.prime_factors, number, _SMALL_PRIMES if only_easy else -1))


def root_order(irreducible: Coefficients, prime: int, primes: Sequence[int]) -> int | None:
    """Return the order of a root of a polynomial, or ``None`` if ``primes`` do not make it up."""
    return _call(Calls.root_order, irreducible, prime, primes)


def field_logarithm(
    value: Sequence[int], modulus: Sequence[int], prime: int, order: int
) -> int | None:
    """Return `k` with ``value(z) == z^k``, for a root `z` of ``modulus`` of the given order."""
    return _call(Calls.logarithm, value, modulus, prime, order)
