r"""
Shorten two lists of factors without changing whether their products are equal.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import Shears
    sage: from sage_tcss.engine.kernel.maps.cancelling import without_common_factors
    sage: a, b = Shears.of([(0, 1, 5), (1, 0, 0)]), Shears.of([(0, 1, 1)])
    sage: without_common_factors([b, a, a.inverse()], [b])
    ([], [])
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arithmetic.sparse_matrix import SparseMatrix
from .factors import Block, Relabel, Shears

_Factor = Shears | Relabel | Block
_FIELDS = {
    Shears: ("targets", "sources", "monomials", "coefficients"),
    Relabel: ("sources", "monomials", "coefficients"),
}


def _are_same(first: _Factor, second: _Factor) -> bool:
    """Tell whether two factors are the same, and invertible: a block only claims that it is."""
    if type(first) is not type(second):
        return False
    if isinstance(first, Block) and isinstance(second, Block):
        one = SparseMatrix.identity(len(first.places), first.prime)
        is_same = np.array_equal(first.places, second.places) and first.forward == second.forward
        return is_same and first.forward @ first.backward == one == second.forward @ second.backward
    if isinstance(first, Shears) and isinstance(second, Shears) and len(first) != len(second):
        return False
    return all(np.array_equal(getattr(first, n), getattr(second, n)) for n in _FIELDS[type(first)])


def _reduced(factors: Sequence[_Factor]) -> list[_Factor]:
    kept: list[_Factor] = []
    for factor in factors:
        if kept and _are_same(kept[-1], factor.inverse()):
            kept.pop()
        else:
            kept.append(factor)
    return kept


def without_common_factors(
    first: Sequence[_Factor], second: Sequence[_Factor]
) -> tuple[list[_Factor], list[_Factor]]:
    """Cancel each factor against its inverse beside it, and then what the two share at an end."""
    left, right = _reduced(first), _reduced(second)
    for end in (0, -1):
        while left and right and _are_same(left[end], right[end]):
            del left[end], right[end]
    return left, right
