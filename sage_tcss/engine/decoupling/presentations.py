r"""
Undo what makes a simple code look hard: gates that scramble it, and skewed variables.

Both are cheap to undo on the unit cell, and costly to meet in a supercell.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.presentations import compact_variables, unscrambled
    sage: compact_variables(data_of(codes.bivariate_bicycle("1+x", "1+x^499y")))
    ((0, 1), (1, -499))
    sage: code = codes.bivariate_bicycle("1+x", "1+y+(1+x)(x^2+y^2+1/y+x^3y^3+x^2/y^2)")
    sage: unscrambled(data_of(code)).codomain.hx.dense()
    [[1 + x, 1 + y]]
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..algebra.elimination.thinning import thin
from ..arrays import Floats
from ..kernel import (
    Basis,
    Factor,
    FactoredMap,
    Relabel,
    Shears,
    SparseMatrix,
    substitute,
    unpack,
)
from ..lattices.cell import Cell
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import UNIT_LATTICE, Lattice
from .isomorphism import Isomorphism

# The codes that people write down have at most this many terms for each qubit, and these exponents.
_USUAL_TERMS, _USUAL_EXPONENT = 10, 16
# A new presentation must have this much fewer terms, or shorter checks, to be worth the change.
_THINNER, _SHORTER = 1.5, 3


def unscrambled(code: CheckComplex) -> Isomorphism | None:
    """Return gates and new checks that make a heavy code much lighter, if descent finds some."""
    terms = len(code.hx) + len(code.hz)
    if terms <= _USUAL_TERMS * code.num_qubits:
        return None
    if cell := code.cell:
        if not (gates := unscrambled(cell.fine)):
            return None
        coarse = gates.codomain.coarse_grained(cell.lattice, code.num_qubits)
        return on_supercells(gates, code, coarse)
    found = thin(code.hx, code.hz)
    if terms < _THINNER * (len(found.first) + len(found.second)):
        return None
    words = found.rows, found.columns.inverse(), found.others.dual()
    return Isomorphism(code, CheckComplex(found.first, found.second), words)


def on_supercells(gates: Isomorphism, domain: CheckComplex, codomain: CheckComplex) -> Isomorphism:
    """Return a map without blocks, between coarse-grainings of its two ends on one basis."""
    old, new = domain.cell, codomain.cell
    assert old and new
    words = (
        shifts * FactoredMap(shifts.size, [repeated(f, old, k) for f in word.factors])
        for k, (word, shifts) in enumerate(
            zip(gates.words, old.recut(new, domain.prime), strict=True)
        )
    )
    return Isomorphism(domain, codomain, tuple(words))


def repeated(factor: Factor, cell: Cell, k: int) -> Factor:
    """Repeat a factor in every coset. The copies of a shear commute."""
    if not isinstance(factor, Shears):
        moves = cell.coarse_map(FactoredMap(cell.fine.ranks[k], [factor]).matrix(), k, k)
        by_row = moves.transpose()
        return Relabel(by_row.rows, by_row.monomials, by_row.coefficients, by_row.prime)
    shears, index = factor, cell.lattice.index
    sources = (shears.sources[:, None] * index + np.arange(index)).ravel()
    cells = cell.sites[k][sources] + np.repeat(shears.monomials, index)
    targets, monomials = cell.locate(k, np.repeat(shears.targets, index), cells)
    return Shears(targets, sources, monomials, np.repeat(shears.coefficients, index), shears.prime)


def compact_variables(code: CheckComplex) -> Basis | None:
    """Return what to put for `x` and `y` so that the checks get much shorter, if anything."""
    if np.abs(code.hx.boxes()).max(initial=0) <= _USUAL_EXPONENT:
        return None
    # Lagrange and Gauss's reduction, of the two coordinates of all the steps from qubits to checks.
    a, b = given = np.concatenate([_steps(code, code.hx, 0), _steps(code, code.hz, 2)]).T
    u, v = np.array([1, 0]), np.array([0, 1])
    while True:
        if a @ a > b @ b:
            a, b, u, v = b, a, v, u
        if a @ a < 0.1 or not (times := round(0.999_999_999 * (a @ b) / (a @ a))):
            break
        b, v = b - times * a, v - times * u
    if np.abs(given).max() <= _SHORTER * max(1, np.abs([a, b]).max()):
        return None
    (p, q), (r, s) = u.tolist(), v.tolist()
    return (p, r), (q, s)


def _steps(code: CheckComplex, checks: SparseMatrix, k: int) -> Floats:
    cells = np.stack(unpack(checks.monomials), axis=1)
    return cells + code.layout[k][checks.rows] - code.layout[1][checks.cols]


def undoing(variables: Basis) -> Basis:
    """Return the change of variables that goes back."""
    return UNIT_LATTICE.in_basis_of(Lattice(variables)).basis


def lattice_in(variables: Basis, lattice: Lattice) -> Lattice:
    """Return the same translations, written in new ``variables``."""
    ((a, b), (c, d)), ((p, q), (r, s)) = lattice.basis, variables
    return Lattice(((a * p + b * r, a * q + b * s), (c * p + d * r, c * q + d * s)))


def code_in(variables: Basis, code: CheckComplex) -> CheckComplex:
    """Return the same code, written in new ``variables``."""
    if cell := code.cell:
        steps = lattice_in(cell.lattice.basis, Lattice(undoing(variables)))
        return CheckComplex.on_cell(replace(cell, lattice=steps))
    return CheckComplex(code.hx.substituted(variables), code.hz.substituted(variables))


def restored(psi: Isomorphism, variables: Basis, code: CheckComplex) -> Isomorphism:
    """Return a decoupling of ``code_in(variables, code)`` as one of ``code``."""
    cell, back = psi.domain.cell, undoing(variables)
    assert cell
    lattice, sites, words = lattice_in(back, cell.lattice), [], []
    for word, old in zip(psi.words, cell.sites, strict=True):
        points = substitute(old, back)  # Their cosets have other numbers now.
        first = np.arange(word.size) // lattice.index * lattice.index
        places = first + lattice.coset(*unpack(points))
        sites.append(points[np.argsort(places)])
        words.append(word * FactoredMap(word.size, [Relabel.permutation(places, word.prime)]))
    domain = CheckComplex.on_cell(Cell(code, lattice, tuple(sites)))
    return Isomorphism(domain, psi.codomain, tuple(words))
