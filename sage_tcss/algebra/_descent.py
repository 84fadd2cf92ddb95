r"""
Greedy descent: elementary operations that lower the number of terms of a pair of matrices.

The two matrices are dual: adding `m` times column `j` to column `i` of the first adds `\bar m`
times column `i` to column `j` of the second. That fits the two maps of a complex, and it fits
a matrix with the dagger of its inverse.

EXAMPLES::

    sage: from sage_tcss.algebra._descent import descend
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: first = read_matrix([["1+x", "1+y+(1+x)^5"]], "first")
    sage: second = read_matrix([["1+1/y+(1+1/x)^5", "1+1/x"]], "second")
    sage: len(first), len(descend(first, second, linked=False).first)
    (6, 4)
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import cycle

import numpy as np

from ._polynomials import Ints, pack, unpack
from ._sparse import Sparse, ranges
from ._words import Shear, Shears, Word

_OVERHEAD = 5000


@dataclass
class Descent:
    """The matrices ``first = rows @ given @ columns`` and ``second = others @ given @ dual``."""

    first: Sparse
    second: Sparse
    rows: Word
    others: Word
    columns: Word


def descend(first: Sparse, second: Sparse, linked: bool, budget: int = 20_000_000) -> Descent:
    """
    Operate on rows and columns until no step helps, or ``budget`` pairs of terms were compared.

    With ``linked``, the rows of the two matrices are dual as well; otherwise they are free.
    """
    matrices = [first, second]
    steps: list[list[Shear]] = [[], [], []]
    spaces, idle = ([2, 0] if linked else [2, 0, 1]), 0
    gains = [0, 0, 0]
    threshold = 1 + (len(first) + len(second)) // max(1, 2 * first.shape[1])
    for k in cycle(spaces):
        if k == 2:
            lines = matrices
        elif linked:
            lines = [matrix.transpose() for matrix in matrices]
        else:
            lines = [matrices[k].transpose(), Sparse((0, matrices[k].shape[0]))]
        moves, best, work = _moves(lines[0], lines[1], threshold)
        steps[k] += moves
        if moves:
            duals = [(j, i, -m) for i, j, m in moves]
            lines = [_add_columns(lines[0], moves), _add_columns(lines[1], duals)]
            if k == 2 or linked:
                matrices = lines if k == 2 else [matrix.transpose() for matrix in lines]
            else:
                matrices[k] = lines[0].transpose()
        # Large gains go first in every space, so the bar falls only when none clears it.
        idle, gains[k] = 0 if moves else idle + 1, best
        budget -= work + _OVERHEAD
        if idle >= len(spaces):
            threshold, idle = max(gains) * 2 // 3 or max(gains), 0
            if threshold < 1:
                break
        if budget < 0:
            break
    sizes = (first.shape[0], second.shape[0], first.shape[1])
    rows, others, columns = (Word(n, [Shears.of(s)]) for n, s in zip(sizes, steps, strict=True))
    return Descent(
        matrices[0], matrices[1], rows, rows.dual() if linked else others, columns.transpose()
    )


def _add_columns(matrix: Sparse, moves: list[Shear]) -> Sparse:
    targets, sources, monomials = np.array(moves).T
    starts = matrix.column_starts()
    counts = starts[sources + 1] - starts[sources]
    picked = ranges(starts[sources], counts)
    return Sparse(
        matrix.shape,
        np.concatenate([matrix.rows, matrix.rows[picked]]),
        np.concatenate([matrix.cols, np.repeat(targets, counts)]),
        np.concatenate([matrix.monomials, matrix.monomials[picked] + np.repeat(monomials, counts)]),
    )


def _coincidences(matrix: Sparse) -> tuple[Ints, Ints, Ints]:
    """Return each ``i < j`` and ``m`` at which a term of column i is m times one of column j."""
    order = np.argsort(matrix.rows, kind="stable")
    rows, cols, monomials = matrix.rows[order], matrix.cols[order], matrix.monomials[order]
    entries = rows * matrix.shape[1] + cols
    starts = np.searchsorted(entries, entries, "right")
    counts = np.searchsorted(rows, rows, "right") - starts
    later = ranges(starts, counts)
    return np.repeat(cols, counts), cols[later], np.repeat(monomials, counts) - monomials[later]


def _moves(first: Sparse, second: Sparse, threshold: int) -> tuple[list[Shear], int, int]:
    """Return disjoint column operations that gain ``threshold``, the best gain, and the work."""
    size = first.shape[1]
    i, j, m = map(np.concatenate, zip(_coincidences(first), _coincidences(second), strict=True))
    if not (work := len(i)):
        return [], 0, 0
    a, b = unpack(m)
    reach = int(max(np.abs(a).max(), np.abs(b).max()))
    side = 2 * reach + 1
    keys = ((i * size + j) * side + a + reach) * side + b + reach
    keys, overlaps = np.unique(keys, return_counts=True)
    i, j = np.divmod(keys // side**2, size)
    weights, others = first.column_weights(), second.column_weights()
    gains = np.tile(2 * overlaps, 2) - np.concatenate(
        [weights[j] + others[i], weights[i] + others[j]]
    )
    good = np.flatnonzero(gains >= threshold)
    moves, used = [], set[int]()
    for n in good[np.argsort(-gains[good], kind="stable")].tolist():
        backwards, place = divmod(n, len(keys))
        pair = int(i[place]), int(j[place])
        if used.isdisjoint(pair):
            used.update(pair)
            a_key, b_key = divmod(int(keys[place]) % side**2, side)
            monomial = pack(a_key - reach, b_key - reach)
            moves.append((pair[1], pair[0], -monomial) if backwards else (*pair, monomial))
    return moves, max(0, int(gains.max())), work
