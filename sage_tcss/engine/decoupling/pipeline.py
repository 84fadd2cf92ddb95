r"""
The entry point: choose the supercell, and hand it to the algorithm that was asked for.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.color_666().decouple(algorithm="groebner").verify()
    True
    sage: codes.color_666().decouple(lattice=[(2, 0), (0, 2)])
    Traceback (most recent call last):
    ...
    TCSSError: the translation (2, 0) permutes anyons, ...
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..._errors import TCSSError, one_of
from ...codes._catalogue import standard
from ...codes._code import TopologicalCSSCode
from ...codes._superlattice import Superlattice
from ...decoupling._isomorphism import ChainIsomorphism
from ..algebra.adapters.singular import Span
from ..kernel import Basis, FactoredMap, pack
from ..lattices.cell import Supercell
from .algorithm1 import standardize
from .centring import centred
from .core import form_of
from .peeling import Frame, quick_decoupling
from .search import search
from .skewed_bases import change_of_basis, rebased

_FAR = 4
_SMALL = 100


def decouple(
    code: TopologicalCSSCode,
    lattice: Any = None,
    algorithm: str | None = None,
    optimize: bool = False,
    max_qubits: int | None = None,
) -> ChainIsomorphism:
    if one_of(algorithm, "algorithm", None, "groebner") and optimize:
        raise TCSSError(
            "optimize=True searches the default algorithm's choices; 'groebner' has none"
        )
    lattice = _anyon_preserving(code, lattice)
    coarse = code.coarse_grain(lattice, max_qubits=max_qubits)
    if algorithm == "groebner":
        hx, hz = coarse._hx, coarse._hz
        return _decoupling(coarse, standardize(hx, hz, Span(hx).solve, Span(hz.dagger()).solve))
    change = change_of_basis(lattice.reduced(), lattice)
    if np.abs(change).sum() > 2 and (np.abs(change).max() > 1 or coarse.num_qubits() > _SMALL):
        return _skewed(
            decouple(code, lattice.reduced(), None, optimize, max_qubits), lattice, change
        )
    start = _without_offsets(coarse)
    cell, found = search(start) if optimize else (start, quick_decoupling(Frame(start)))
    psi = _decoupling(cell, found.words)
    if start is coarse:
        return psi
    return psi * ChainIsomorphism._of(coarse, coarse, [FactoredMap(n) for n in coarse._ranks()])


def _decoupling(code: TopologicalCSSCode, words: Sequence[FactoredMap]) -> ChainIsomorphism:
    return ChainIsomorphism._of(code, standard(*form_of(code)), words)


def _skewed(psi: ChainIsomorphism, lattice: Superlattice, change: Basis) -> ChainIsomorphism:
    """Carry a decoupling from a shortest basis, where searches are short, to the given one."""
    cell, form = psi.domain()._cell, form_of(psi.domain())
    assert cell
    words, _ = centred(rebased(psi._words, form, change), form, lattice.basis())
    return _decoupling(TopologicalCSSCode._on_cell(replace(cell, lattice=lattice)), words)


def _without_offsets(code: TopologicalCSSCode) -> TopologicalCSSCode:
    """A supercell of one unit cell is kept as given. If its parts lie far apart, gather them."""
    cell = code._cell
    if (
        not cell
        or cell.lattice.index() > 1
        or np.abs(np.concatenate(cell.fine._layout())).max() < _FAR
    ):
        return code
    sites = tuple(-pack(*np.rint(points).astype(np.int64).T) for points in cell.fine._layout())
    return TopologicalCSSCode._on_cell(Supercell(cell.fine, cell.lattice, sites))


def _anyon_preserving(code: TopologicalCSSCode, lattice: Any) -> Superlattice:
    widest = code.superlattice()
    if lattice is None:
        return widest
    lattice = Superlattice(lattice)
    for vector in lattice.basis():
        if vector not in widest:
            u, v = widest.basis()
            raise TCSSError(
                f"the translation {vector} permutes anyons, so no decoupling keeps it. Use the "
                f"superlattice with basis {u}, {v}, or a lattice inside it.",
                "anyon permutation",
                widest,
            )
    return lattice
