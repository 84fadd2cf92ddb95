r"""
The cells that each column of a matrix reaches, and the shifts that centre them.

A product qubit of the standard code can be moved to any cell, and so can a whole toric
sector. That costs no gate, and it often halves the degree of the map.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import Shears, FactoredMap
    sage: from sage_tcss.engine.decoupling.centring import footprints
    sage: word = FactoredMap(2, [Shears.of([(0, 1, 5)])])
    sage: [sorted(cells) for cells in footprints(word, range(2))]
    [[0], [0, 5]]
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..algebra.elimination.solving import bits
from ..kernel import (
    EXACT_SIZE,
    Basis,
    FactoredMap,
    Ints,
    Poly,
    Relabel,
    as_array,
    length,
    pack,
    unpack,
)
from ..lattices.lattice import Lattice
from ..lattices.standard_form import StandardForm

_NEIGHBOURS = pack(*np.mgrid[-2:3, -2:3].reshape(2, -1))
_WATCHED = 256
_THIN, _SMALL = 32, 1200


def footprints(word: FactoredMap, columns: Sequence[int]) -> list[Poly]:
    """Return the set of monomials in each of the given columns."""
    masks = [0] * word.size
    for n, j in enumerate(columns):
        masks[j] = 1 << n
    holders: dict[int, int] = {}
    for line in word.sliced(masks):
        for monomial, mask in line.items():
            holders[monomial] = holders.get(monomial, 0) | mask
    found: list[list[int]] = [[] for _ in columns]
    for monomial, mask in holders.items():
        for n in bits(mask):
            found[n].append(monomial)
    return [frozenset(monomials) for monomials in found]


def watched(size: int, basis: Basis) -> int:
    """Return how many product qubits of each kind it is cheap to follow."""
    short, long = sorted(abs(a) + abs(b) for a, b in Lattice(basis).reduced().basis)
    if long > _THIN * short and size > _SMALL:
        return 0  # Their operators may wind, and reach many cells each.
    return size if size <= EXACT_SIZE else _WATCHED


def centred(
    words: Sequence[FactoredMap], form: StandardForm, basis: Basis
) -> tuple[tuple[FactoredMap, ...], tuple[int, int]]:
    r"""
    Shift the standard qubits so that `\psi_1^{-1}`, and then `\psi_1`, has the least degree.

    Return the new words and those two degrees. In a large cell only the last pivots are looked
    at, since the rest lie where they should; the degrees are then those of that part.
    """
    t, p_x, p_z = form
    size = words[1].size
    most = watched(size, basis)
    products = [*range(max(0, p_x - most), p_x), *range(p_x + max(0, p_z - most), p_x + p_z)]
    columns = [*products, *range(size - 2 * t, size)]

    def by_group(word: FactoredMap) -> list[Poly]:
        found, n = footprints(word, columns), len(products)
        return found[:n] + [a | b for a, b in zip(found[n : n + t], found[n + t :], strict=True)]

    @cache
    def options(z_cells: Poly, x_cells: Poly) -> list[tuple[int, int, int]]:
        z_array, x_array = as_array(z_cells), as_array(x_cells)
        middles = [0, middle(z_array), middle(np.r_[z_array, x_array])]
        moves = np.unique(np.add.outer(middles, _NEIGHBOURS))
        radii = [length(a[:, None] - moves, basis).max(axis=0).tolist() for a in (z_array, x_array)]
        return list(zip(*radii, moves.tolist(), strict=True))

    groups = list(zip(by_group(words[1].inverse()), by_group(words[1].dagger()), strict=True))
    degree = max((min(options(*group))[0] for group in set(groups)), default=0)
    chosen = {
        group: min((x, z, move) for z, x, move in options(*group) if z <= degree)
        for group in set(groups)
    }
    moves = as_array(chosen[group][2] for group in groups)
    shifts = np.zeros(size, np.int64)
    shifts[columns] = np.r_[moves, moves[len(products) :]]
    sectors = shifts[size - t :]
    parts = (np.r_[shifts[:p_x], sectors], shifts, np.r_[shifts[p_x : p_x + p_z], sectors])
    moved = tuple(
        FactoredMap(word.size, [Relabel.diagonal(part)]) * word
        for word, part in zip(words, parts, strict=True)
    )
    return moved, (degree, max((choice[0] for choice in chosen.values()), default=0))


def middle(monomials: Ints) -> int:
    """Return the monomial at the middle of the box around the given ones, rounded toward 1."""
    return int(pack(*(int((e.min() + e.max()) / 2) for e in unpack(monomials))))
