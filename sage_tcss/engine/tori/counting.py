r"""
Count logical qubits from the anyon matrices alone.

The logical space is `\operatorname{Tor}_1(A, R/I)`, for the anyons `A` and the ideal `I` of the
periods `u, v`. That is the middle homology of the Koszul complex `A \to A^2 \to A` of `T^u - 1`
and `T^v - 1`, whose Euler characteristic is zero.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.gross().on_torus((10^6 + 2, 0), (0, 500004)).num_logical_qubits()
    12
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from ... import _limits as limits
from ..._errors import LimitError
from ..kernel import FieldMatrix, Pair
from ..lattices.check_complex import CheckComplex
from ..lattices.pauli import Anyon


class TorusSummary(NamedTuple):
    r"""
    A code of ``n`` qubits and ``k`` logical qubits, on the torus with periods ``u`` and ``v``.

    It ``fits`` if those periods leave the type of every anyon unchanged.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: codes.color_666().tori(18, min_logical=4)[0]
        TorusSummary(n=6, k=4, u=(3, 0), v=(2, 1), fits=True)
    """

    n: int
    k: int
    u: Pair
    v: Pair
    fits: bool


def _koszul(first: FieldMatrix, second: FieldMatrix) -> int:
    """Return the dimension of the middle homology, given `T^u - 1` and `T^v - 1`."""
    return 2 * first.shape[0] - first.beside(second).rank() - first.above(second).rank()


def count_logical(code: CheckComplex, u: Pair, v: Pair) -> int:
    anyons = code.anyons(Anyon.ELECTRIC)
    return _koszul(anyons.translation(*u).minus_one(), anyons.translation(*v).minus_one())


def list_tori(code: CheckComplex, max_qubits: int, min_logical: int) -> list[TorusSummary]:
    cells = max_qubits // code.num_qubits
    if cells > limits.MAX_LISTED_CELLS:
        raise LimitError(
            f"a listing is limited to tori of {limits.MAX_LISTED_CELLS:,} cells, which is "
            f"{limits.MAX_LISTED_CELLS * code.num_qubits:,} qubits; on_torus takes any one torus"
        )
    found = _tori(code, cells, min_logical)
    return sorted(found, key=lambda torus: (torus.n, -torus.k, torus.u, torus.v))


def _tori(code: CheckComplex, cells: int, least: int) -> Iterator[TorusSummary]:
    """Yield each lattice once, in its Hermite basis ``(width, 0), (slant, height)``."""
    anyons, t = code.anyons(Anyon.ELECTRIC), code.num_toric_codes
    power = cache(anyons.translation)
    for width in range(1, cells + 1):
        first = power(width, 0).minus_one()
        most = 2 * (t - first.rank())
        for height in range(1, cells // width + 1) if most >= least else ():
            for slant in range(width):
                k = _koszul(first, (power(slant, 0) @ power(0, height)).minus_one()) if most else 0
                if k >= least:
                    n = width * height * code.num_qubits
                    yield TorusSummary(n, k, (width, 0), (slant, height), k == 2 * t)
