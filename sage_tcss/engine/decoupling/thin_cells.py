r"""
Keep the powers low in a thin cell, where the peel winds around the short side.

Call the short translation `z`. Columns that do not reach along the cell form a matrix over the
Euclidean ring `\GF{p}[z^{\pm 1}]`, and generate `z - 1` times each check. So they can be made
light, and can then take every other column to its value at `z = 1`. Commutation shortens `H_Z`.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.peeling import Frame, peel
    sage: code = codes.by_name("B14")
    sage: len(peel(Frame(data_of(code.coarse_grain(code.superlattice())))).lower) < 400
    True
"""

from __future__ import annotations

from math import isqrt

import numpy as np

from ..algebra.elimination.unit_pivots import (
    Order,
    PivotCost,
    Reduction,
    cancel_units,
    nearest_first,
)
from ..arrays import Floats
from ..kernel import (
    FactoredMap,
    Mask,
    Shears,
    ShiftSolver,
    SparseMatrix,
    X,
    Y,
    assemble,
    corners,
    gather,
    shorten_columns,
    unpack,
)
from ..lattices.check_complex import CheckComplex

_SHIFTS_PER_COLUMN = 40


def peel_slabs(
    code: CheckComplex, distances: list[Floats], axis: int, cost: PivotCost
) -> Reduction:
    """
    Peel slab by slab in order of ``distances``, and unwind after each, so that no power grows.
    """
    peeled, size = Reduction(code.identities, code.hx, code.hz), code.num_qubits

    def within(radius: float) -> Mask:
        return _flat(peeled.lower, axis) & (distances[1] <= radius)

    def cancel(part: Mask | None) -> None:
        nonlocal peeled, distances
        order = Order(nearest_first(distances), _flat(peeled.lower, axis), part)
        rest = cancel_units(peeled.lower, peeled.upper, order, cost)
        peeled = peeled.continued(rest)
        distances = [values[rest.survivors(k)] for k, values in enumerate(distances)]

    # A round costs time in proportion to the cell, and a slab in proportion to its square.
    step = max(12 * code.num_toric_codes, 3 * isqrt(size))
    for radius in np.sort(distances[1])[step // 2 : size - step // 2 : step]:
        cancel(within(radius))
        peeled = _lightened(peeled, within(radius), axis)
        cancel(within(radius))
        peeled = _unwound(peeled, within(radius), axis)
    cancel(None)
    peeled = tidied(peeled, axis, cost)
    words = tuple(FactoredMap(word.size, gather(word)) for word in peeled.words)
    return Reduction(words, peeled.lower, peeled.upper)


def tidied(peeled: Reduction, axis: int, cost: PivotCost) -> Reduction:
    """Unwind a core, and cancel the monomials that this uncovers."""
    peeled = _lightened(peeled, _flat(peeled.lower, axis), axis)
    peeled = _unwound(peeled, _flat(peeled.lower, axis), axis)
    return peeled.continued(cancel_units(peeled.lower, peeled.upper, cost=cost))


def _flat(matrix: SparseMatrix, axis: int) -> Mask:
    """Mark the columns that do not reach along the cell."""
    return matrix.uniform_columns(unpack(matrix.monomials)[1 - axis])


def _lightened(peeled: Reduction, light: Mask, axis: int) -> Reduction:
    """Run Euclid's algorithm on the ``light`` columns, and on the `Z` checks within them."""
    (height, size), columns = peeled.upper.shape, np.flatnonzero(light)
    word = shorten_columns(peeled.lower.take(cols=columns), axis).moved(columns, size)
    rows = np.flatnonzero(peeled.upper.rows_within(light))
    peeled = peeled.transformed(columns=word)
    word = shorten_columns(peeled.upper.take(rows=rows).transpose(), axis).transpose()
    return peeled.transformed(upper_rows=word.moved(rows, height))


def _unwound(peeled: Reduction, light: Mask, axis: int) -> Reduction:
    """
    Reduce the other columns modulo `z - 1`, in the rows for which the ``light`` ones allow it.
    """
    lower, variable = peeled.lower, (X, Y)[axis]
    columns, others = np.flatnonzero(light), np.flatnonzero(~light)
    part = lower.take(cols=columns)
    lowest = corners(part)
    budget = _SHIFTS_PER_COLUMN * len(columns)
    solver = ShiftSolver(
        part.shifted(cols=-lowest), budget=budget, directions=(variable, -variable)
    )
    found = []
    for i in np.unique(part.rows).tolist():
        ends = SparseMatrix((lower.shape[0], 1), i, 0, [0, variable], [-1, 1], lower.prime)
        if hop := solver.attempt(ends):
            found.append((0, i, hop))
    hopping = assemble((len(columns), lower.shape[0]), found, lower.prime).shifted(rows=-lowest)
    steps = hopping @ lower.take(cols=others).over_binomial(axis)[0]
    places = columns[steps.rows], others[steps.cols]
    shears = Shears(*places, steps.monomials, -steps.coefficients, lower.prime)
    return peeled.transformed(columns=FactoredMap(lower.shape[1], [shears]))
