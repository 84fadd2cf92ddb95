r"""
Rewrite a decoupling for another basis of its lattice.

New variables turn each toric code into `(m - 1, n - 1)`, for two monomials that are a basis too.
Euclid's algorithm on them takes it back to `(x - 1, y - 1)`, by geometric series.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.color_666().decouple([(3, 0), (3000, 3)]).verify()
    True
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ... import _limits as limits
from ..._errors import LimitError
from ..kernel import Basis, Factor, FactoredMap, Relabel, Shears, X, Y, geometric, pack, unpack
from ..lattices.lattice import Lattice
from ..lattices.standard_form import StandardForm


def change_of_basis(old: Lattice, new: Lattice) -> Basis:
    """Return the old basis in the coordinates of the new one."""
    first, second = old.in_basis_of(new).basis
    if max(map(abs, first + second)) > limits.MAX_EXPONENT:
        raise LimitError(
            f"the basis {new.basis} is skewed past the limit of {limits.MAX_EXPONENT:,} steps; "
            f"{old.basis} spans the same lattice"
        )
    return first, second


def rebased(words: Sequence[FactoredMap], form: StandardForm, change: Basis) -> list[FactoredMap]:
    t, pair = form.t, [pack(*vector) for vector in change]
    factors: list[Factor] = []
    plaquette = 0

    def add(i: int, times: int) -> None:
        factors.append(Shears(1 - i, i, geometric(pair[1 - i], times).shifted(pair[i]).monomials))
        pair[i] += times * pair[1 - i]

    while unpack(pair[1])[0]:
        add(0, -(unpack(pair[0])[0] // unpack(pair[1])[0]))
        factors.append(Relabel.permutation([1, 0]))
        pair.reverse()
    add(0, -unpack(pair[0])[1] * pair[1])
    for i, wanted in enumerate((X, Y)):
        if pair[i] != wanted:
            factors.append(Relabel.diagonal(pair[i] * (np.arange(2) == i)))
            plaquette += pair[i]

    zeroth, first, second = (word.substituted(change) for word in words)
    for edge in range(first.size - 2 * t, first.size - t):
        first = FactoredMap(2, factors).moved(np.array([edge, edge + t]), first.size) * first
    shifts = FactoredMap(t, [Relabel.diagonal(np.full(t, plaquette))])
    return [zeroth, first, shifts.on_last(second.size) * second]
