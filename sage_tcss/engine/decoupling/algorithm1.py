r"""
Algorithm 1 of the paper: take a code whose translations fix its anyons to the standard form.

Names follow the paper, whose `\phi` is `\psi^{-1}`. Its `\xi_1` is left out: that is a change
of unknowns in the first linear system, which the last line undoes.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.algebra.adapters.singular import Span
    sage: from sage_tcss.algebra._ring import to_sage
    sage: from sage_tcss.engine.decoupling.algorithm1 import standardize
    sage: code = data_of(codes.bivariate_bicycle("1+x", "x+y"))
    sage: words = standardize(code.hx, code.hz, Span(code.hx).solve,
    ....:                     Span(code.hz.dagger()).solve)
    sage: to_sage(words[1].matrix())
    [1 1]
    [0 1]
"""

from __future__ import annotations

from collections import Counter
from itertools import product

import numpy as np

from ..algebra.elimination.solving import Solver
from ..kernel import (
    ZERO,
    FactoredMap,
    FieldMatrix,
    Pair,
    Polynomial,
    SparseMatrix,
    assemble,
    beside,
    direct_sum,
    length,
)
from ..lattices.standard_form import StandardForm, standard_checks


def standardize(
    hx: SparseMatrix, hz: SparseMatrix, x_solver: Solver, z_solver: Solver
) -> tuple[FactoredMap, ...]:
    r"""Return `\psi_0, \psi_1, \psi_2`. The solvers solve systems in `H_X` and in `H_Z^\dagger`."""
    (s, q), r = hx.shape, hz.shape[0]
    stabilizers = hz.dagger()
    xi_0, p_x = _image_then_rest(FieldMatrix.from_sparse(hx))
    xi_2, p_z = _rest_then_kernel(FieldMatrix.from_sparse(stabilizers))
    form = StandardForm(s - p_x, p_x, p_z)
    standard_x, standard_z = standard_checks(form)
    phi_0, psi_0 = xi_0.to_sparse(), xi_0.inverse().to_sparse()
    generators, ungenerators = xi_2.to_sparse(), xi_2.inverse().to_sparse()
    products, sectors = np.arange(p_z), np.arange(p_z, r)

    phi_1 = x_solver(phi_0 @ standard_x)
    phi_1 += (stabilizers @ generators.take(cols=products)).spread((q, q), cols=p_x + products)

    plaquettes = standard_z.dagger().take(cols=sectors)
    last_columns = ungenerators @ z_solver(phi_1 @ plaquettes)

    # W is a right inverse of phi_1 up to stabilizers, and V tells which.
    w = _solve_standard(psi_0 @ hx, form)
    v = z_solver(SparseMatrix.identity(q) + phi_1 @ w)

    # A homotopy changes the corner of phi_2 by any multiple of x - 1 and y - 1.
    coupling, corner = last_columns.take(rows=products), last_columns.take(rows=sectors)
    change, corner_inverse = _homotopy(corner)
    over_x, over_y = split(change)
    eta = generators @ beside(over_y, over_x).spread((r, q), sectors, np.arange(p_x + p_z, q))
    phi_1 += stabilizers @ eta
    phi_2 = generators @ _triangular(coupling, corner + change)
    psi_2 = _triangular(coupling @ corner_inverse, corner_inverse) @ ungenerators
    psi_1 = w + standard_z.dagger() @ (psi_2 @ (v + eta @ w))
    pairs = ((psi_0, phi_0), (psi_1, phi_1), (psi_2, phi_2))
    return tuple(FactoredMap.from_matrices(*pair) for pair in pairs)


def _image_then_rest(matrix: FieldMatrix) -> tuple[FieldMatrix, int]:
    """Return a basis of the target space that starts with one of the image, and the rank."""
    height, width = matrix.shape
    extended = matrix.beside(FieldMatrix.identity(height))
    pivots = extended.pivots()
    return extended.take(cols=pivots), sum(j < width for j in pivots)


def _rest_then_kernel(matrix: FieldMatrix) -> tuple[FieldMatrix, int]:
    """Return a basis of the source space that ends with one of the kernel, and the rank."""
    pivots = matrix.pivots()
    rest = FieldMatrix.identity(matrix.shape[1]).take(cols=pivots)
    return rest.beside(matrix.kernel()), len(pivots)


def _triangular(coupling: SparseMatrix, corner: SparseMatrix) -> SparseMatrix:
    diagonal = direct_sum(SparseMatrix.identity(coupling.shape[0]), corner)
    return assemble(diagonal.shape, [(0, 0, diagonal), (0, coupling.shape[0], coupling)])


def _homotopy(corner: SparseMatrix) -> tuple[SparseMatrix, SparseMatrix]:
    r"""
    Return a change in `J` that makes ``corner`` invertible, and the inverse that results.

    The paper takes the corner to its value at `x = y = 1`. Each changed term adds a stabilizer as
    large as the cell, so fewer changes are tried first, and kept if the inverse stays short.
    """
    plain = corner + corner.at_one(), FieldMatrix.from_sparse(corner).inverse().to_sparse()
    table, change = corner.entries(), []
    row_of: dict[int, int] = {}
    column_of: dict[int, int] = {}
    for _ in range(corner.shape[0]):  # Gauss and Jordan's inversion in place.
        rest = {(i, j): f for (i, j), f in table.items() if i not in column_of and j not in row_of}
        i, j = _cheapest_pivot(rest)
        column_of[i], row_of[j] = j, i
        pivot = table[i, j]
        _, unit = min((sum(length(m - other) for other in pivot), m) for m in pivot)
        change += [(i, j, m) for m in pivot if m != unit]
        row = {b: f.shifted(-unit) for (a, b), f in table.items() if a == i and b != j}
        column = {a: f for (a, b), f in table.items() if b == j and a != i}
        for (a, f), (b, g) in product(column.items(), row.items()):
            table[a, b] = table.get((a, b), ZERO) + f * g
        table.update({(i, b): f for b, f in row.items()})
        table.update({(a, j): f.shifted(-unit) for a, f in column.items()})
        table[i, j] = Polynomial([-unit])
        if sum(map(len, table.values())) + len(change) > 2 * len(corner):
            return plain
    inverse = [(column_of[i], row_of[j], m) for (i, j), f in table.items() for m in f]
    return SparseMatrix.from_terms(corner.shape, change), SparseMatrix.from_terms(
        corner.shape, inverse
    )


def _cheapest_pivot(entries: dict[Pair, Polynomial]) -> Pair:
    """Return an entry that is 1 modulo `J`, with the fewest terms and then the least fill-in."""
    rows, columns = Counter[int](), Counter[int]()
    for (i, j), f in entries.items():
        rows[i] += len(f)
        columns[j] += len(f)
    odd = [place for place, f in entries.items() if len(f) % 2]
    return min(odd, key=lambda e: (len(entries[e]), (rows[e[0]] - 1) * (columns[e[1]] - 1), e))


def split(matrix: SparseMatrix) -> tuple[SparseMatrix, SparseMatrix]:
    """Return `A` and `B` with ``matrix`` equal to `(x - 1) A + (y - 1) B`, by geometric series."""
    over_x, rest = matrix.over_binomial(0)
    return over_x, rest.over_binomial(1)[0]


def _solve_standard(targets: SparseMatrix, form: StandardForm) -> SparseMatrix:
    r"""Return `W` with `\tilde H_X W` equal to ``targets``."""
    t, p_x, p_z = form
    over_x, over_y = split(targets.take(rows=np.arange(p_x, p_x + t)))
    blocks = [(0, 0, targets.take(rows=np.arange(p_x))), (p_x + p_z, 0, over_x)]
    return assemble((p_x + p_z + 2 * t, targets.shape[1]), [*blocks, (p_x + p_z + t, 0, over_y)])
