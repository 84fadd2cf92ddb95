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

from typing import Any

from .._errors import TCSSError, one_of
from ..algebra._groebner import Span
from ..codes._catalogue import standard
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ._core import form_of
from ._isomorphism import ChainIsomorphism
from ._peeling import Frame, quick_decoupling
from ._searching import search
from ._standardize import standardize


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
    coarse = code.coarse_grain(_anyon_preserving(code, lattice), max_qubits=max_qubits)
    if algorithm == "groebner":
        hx, hz = coarse._hx, coarse._hz
        words = standardize(hx, hz, Span(hx).solve, Span(hz.dagger()).solve)
    elif optimize:
        coarse, (words, _) = search(coarse)
    else:
        words = quick_decoupling(Frame(coarse)).words
    return ChainIsomorphism._of(coarse, standard(*form_of(coarse)), words)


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
