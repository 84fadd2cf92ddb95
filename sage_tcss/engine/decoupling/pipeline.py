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

from dataclasses import replace
from enum import Enum, auto
from functools import partial

import numpy as np

from ..._errors import TCSSError
from ..._progress import progress_bar
from ..algebra.adapters.singular import Span
from ..kernel import SparseMatrix, pack
from ..lattices.cell import Cell
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import Lattice
from .algorithm1 import algorithm1
from .centring import centred
from .isomorphism import Isomorphism
from .peeling import Frame, light_decoupling, quick_decoupling
from .presentations import (
    code_in,
    compact_variables,
    lattice_in,
    on_supercells,
    restored,
    undoing,
    unscrambled,
)
from .search import search
from .skewed_bases import change_of_basis, rebased

# Generators that lie this many cells from the origin are gathered before the peel.
_FAR = 4
# Up to this many qubits, the peel copes with a basis that is one step from a shortest one.
_SMALL = 100


class Algorithm(Enum):
    PEELING = auto()  # Peel off product states, and run Algorithm 1 on the core.
    SEARCH = auto()  # The same, over many cells and orders, for the most local map.
    THINNING = auto()  # The same, with a long search for a light core, which is easy to compile.
    GROEBNER = auto()  # Algorithm 1 on the whole supercell, with Singular as its solver.


def decouple(
    code: CheckComplex,
    lattice: Lattice | None = None,
    algorithm: Algorithm = Algorithm.PEELING,
    max_qubits: int | None = None,
) -> Isomorphism:
    """Return a map from the code, coarse-grained on ``lattice``, to the standard form."""
    lattice = lattice or code.superlattice
    check_fixes_anyons(code, lattice)
    coarse = code.coarse_grained(lattice, max_qubits)
    if variables := compact_variables(code):
        compact = lattice_in(variables, lattice).reduced()
        change_of_basis(lattice_in(undoing(variables), compact), lattice)  # Refuse before the work.
        psi = decouple(code_in(variables, code), compact, algorithm, max_qubits)
        return _in_basis(restored(psi, variables, code), lattice) * Isomorphism.identity(coarse)
    if gates := unscrambled(code):
        psi = decouple(gates.codomain, lattice, algorithm, max_qubits)
        return psi * on_supercells(gates, coarse, psi.domain)
    if _basis_is_skewed(coarse):
        return _in_basis(decouple(code, lattice.reduced(), algorithm, max_qubits), lattice)
    if _is_scattered(coarse):
        return _on_cell(_gathered(code, lattice), algorithm) * Isomorphism.identity(coarse)
    return _on_cell(coarse, algorithm)


def _on_cell(code: CheckComplex, algorithm: Algorithm) -> Isomorphism:
    if algorithm is Algorithm.GROEBNER:
        return _by_groebner_bases(code)
    if algorithm is Algorithm.SEARCH:
        return search(code)
    if algorithm is Algorithm.THINNING:
        return Isomorphism.decoupling(code, light_decoupling(Frame(code)).words)
    return Isomorphism.decoupling(code, quick_decoupling(Frame(code)).words)


def _by_groebner_bases(code: CheckComplex) -> Isomorphism:
    with progress_bar("solving", 3, "system") as bar:

        def counted(span: Span, targets: SparseMatrix) -> SparseMatrix:
            solution = span.solve(targets)
            bar.update()
            return solution

        solvers = (partial(counted, Span(matrix)) for matrix in (code.hx, code.hz.dagger()))
        return Isomorphism.decoupling(
            code, algorithm1(code.hx, code.hz, next(solvers), next(solvers)).words
        )


def check_fixes_anyons(code: CheckComplex, lattice: Lattice) -> None:
    for vector in lattice.basis:
        if vector not in code.superlattice:
            u, v = code.superlattice.basis
            raise TCSSError(
                f"the translation {vector} permutes anyons, so no decoupling keeps it. Use the "
                f"superlattice with basis {u}, {v}, or a lattice inside it.",
                "anyon permutation",
                code.superlattice,
            )


def _basis_is_skewed(coarse: CheckComplex) -> bool:
    """Tell whether the basis is so far from a shortest one that searches in it would be long."""
    steps = np.abs(change_of_basis(coarse.lattice.reduced(), coarse.lattice))
    is_shortest, is_one_step_off = steps.sum() <= 2, steps.max() <= 1
    return not (is_shortest or (is_one_step_off and coarse.num_qubits <= _SMALL))


def _in_basis(psi: Isomorphism, lattice: Lattice) -> Isomorphism:
    """Carry a decoupling over to another basis of its lattice."""
    cell, form = psi.domain.cell, psi.domain.decoupled_form
    assert cell
    change = change_of_basis(cell.lattice, lattice)
    words, _ = centred(rebased(psi.words, form, change), form, lattice.basis)
    return Isomorphism.decoupling(CheckComplex.on_cell(replace(cell, lattice=lattice)), words)


def _is_scattered(coarse: CheckComplex) -> bool:
    """Tell whether the supercell is one unit cell, which is kept as given, with parts far apart."""
    cell = coarse.cell
    assert cell
    return cell.lattice.index == 1 and np.abs(np.concatenate(cell.fine.layout)).max() >= _FAR


def _gathered(code: CheckComplex, lattice: Lattice) -> CheckComplex:
    """Return the code on a unit cell that takes each generator from nearest the origin."""
    sites = tuple(-pack(*np.rint(points).astype(np.int64).T) for points in code.layout)
    return CheckComplex.on_cell(Cell(code, lattice, sites))
