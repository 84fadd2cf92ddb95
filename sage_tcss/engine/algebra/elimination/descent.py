r"""
Greedy descent: elementary operations that lower the number of terms of a pair of matrices.

The two matrices are dual: adding `m` times column `j` to column `i` of the first adds `\bar m`
times column `i` to column `j` of the second. That fits the two maps of a complex, and it fits
a matrix with the dagger of its inverse.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.elimination.descent import descend
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: first = read_matrix([["1+x", "1+y+(1+x)^5"]], "first")
    sage: second = read_matrix([["1+1/y+(1+1/x)^5", "1+1/x"]], "second")
    sage: len(first), len(descend(first, second, linked=False).first)
    (6, 4)
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...kernel import FactoredMap, Ints, Shear, Shears, SparseMatrix, pack, ranges, unpack

_OVERHEAD = 5000


@dataclass
class Descent:
    """The matrices ``first = rows @ given @ columns`` and ``second = others @ given @ dual``."""

    first: SparseMatrix
    second: SparseMatrix
    rows: FactoredMap
    others: FactoredMap
    columns: FactoredMap


def descend(
    first: SparseMatrix, second: SparseMatrix, linked: bool, budget: int = 20_000_000
) -> Descent:
    """
    Operate on rows and columns until no step helps, or ``budget`` pairs of terms were compared.

    With ``linked``, the rows of the two matrices are dual as well; otherwise they are free.
    """
    matrices = [first, second]
    steps: list[list[Shear]] = [[], [], []]
    while budget > 0:
        flipped = [matrix.transpose() for matrix in matrices]
        spaces = (
            {2: matrices, 0: flipped} if linked else {2: matrices, 0: flipped[:1], 1: flipped[1:]}
        )
        found = {k: _best_moves(*lines) for k, lines in spaces.items()}
        budget -= sum(work + _OVERHEAD for _, _, work in found.values())
        k = max(found, key=lambda k: found[k][0])
        if not (moves := found[k][1]):
            break
        steps[k] += moves
        duals = [(j, i, -m) for i, j, m in moves]
        lines = list(map(_add_columns, spaces[k], (moves, duals)))
        if k == 2:
            matrices = lines
        else:
            matrices[k : k + len(lines)] = [matrix.transpose() for matrix in lines]
    sizes = (first.shape[0], second.shape[0], first.shape[1])
    rows, others, columns = (
        FactoredMap(n, [Shears.of(s)]) for n, s in zip(sizes, steps, strict=True)
    )
    return Descent(
        matrices[0], matrices[1], rows, rows.dual() if linked else others, columns.transpose()
    )


def _add_columns(matrix: SparseMatrix, moves: list[Shear]) -> SparseMatrix:
    targets, sources, monomials = np.array(moves).T
    starts = matrix.column_starts()
    counts = starts[sources + 1] - starts[sources]
    picked = ranges(starts[sources], counts)
    return SparseMatrix(
        matrix.shape,
        np.concatenate([matrix.rows, matrix.rows[picked]]),
        np.concatenate([matrix.cols, np.repeat(targets, counts)]),
        np.concatenate([matrix.monomials, matrix.monomials[picked] + np.repeat(monomials, counts)]),
    )


def _coincidences(matrix: SparseMatrix) -> tuple[Ints, Ints, Ints]:
    """Return each ``i < j`` and ``m`` at which a term of column i is m times one of column j."""
    order = np.argsort(matrix.rows, kind="stable")
    rows, cols, monomials = matrix.rows[order], matrix.cols[order], matrix.monomials[order]
    entries = rows * matrix.shape[1] + cols
    starts = np.searchsorted(entries, entries, "right")
    counts = np.searchsorted(rows, rows, "right") - starts
    later = ranges(starts, counts)
    return np.repeat(cols, counts), cols[later], np.repeat(monomials, counts) - monomials[later]


def _overlaps(matrices: Sequence[SparseMatrix]) -> tuple[Ints, Ints, Ints, Ints, int]:
    """
    Return ``i``, ``j``, ``m``, how many terms column i shares with m times column j; and the work.
    """
    size = matrices[0].shape[1]
    pairs = sum(int((np.bincount(matrix.rows) ** 2).sum()) for matrix in matrices) // 2
    spans = [[np.ptp(e) if len(e) else 0 for e in unpack(matrix.monomials)] for matrix in matrices]
    reach = np.array(spans, np.int64).max(axis=0)
    sides = tuple(2 * reach + 1)
    if (volume := size * size * int(sides[0]) * int(sides[1])) < pairs // 2:
        return (*_overlaps_by_transform(matrices, sides), 2 * volume)
    i, j, m = map(np.concatenate, zip(*map(_coincidences, matrices), strict=True))
    a, b = unpack(m)
    keys = np.ravel_multi_index((i, j, a + reach[0], b + reach[1]), (size, size, *sides))
    keys, counts = np.unique(keys, return_counts=True)
    i, j, a, b = np.unravel_index(keys, (size, size, *sides))
    return i, j, pack(a - reach[0], b - reach[1]), counts, pairs


def _overlaps_by_transform(
    matrices: Sequence[SparseMatrix], sides: tuple[int, ...]
) -> tuple[Ints, Ints, Ints, Ints]:
    """Find the best overlap of each two columns by a Fourier transform, for dense entries."""
    from scipy import fft

    sides = tuple(fft.next_fast_len(int(n), real=True) for n in sides)
    spectrum: Any = 0
    for matrix in matrices:
        grid = np.zeros((*sides, *matrix.shape))
        a, b = unpack(matrix.monomials)
        grid[a % sides[0], b % sides[1], matrix.rows, matrix.cols] = 1
        transform = fft.rfft2(grid, axes=(0, 1))
        spectrum = spectrum + transform.swapaxes(2, 3) @ transform.conj()
    i, j = np.triu_indices(matrices[0].shape[1], 1)
    counts = np.rint(fft.irfft2(spectrum[:, :, i, j], sides, axes=(0, 1))).reshape(-1, len(i))
    best = np.unravel_index(counts.argmax(axis=0), sides)
    a, b = ((e + n // 2) % n - n // 2 for e, n in zip(best, sides, strict=True))
    return i, j, pack(a, b), counts.max(axis=0).astype(np.int64)


def _best_moves(
    first: SparseMatrix, second: SparseMatrix | None = None
) -> tuple[int, list[Shear], int]:
    """Return the best gain, operations on disjoint columns that come near it, and the work."""
    if first.shape[1] < 2:
        return 0, [], 0
    matrices = [first] if second is None else [first, second]
    i, j, monomials, overlaps, work = _overlaps(matrices)
    weights = first.column_weights()
    others = 0 * weights if second is None else second.column_weights()
    costs = np.concatenate([weights[j] + others[i], weights[i] + others[j]])
    gains = np.tile(2 * overlaps, 2) - costs
    best = int(gains.max(initial=0))
    good = np.flatnonzero(gains >= max(1, 0.6 * best))
    moves, used = [], set[int]()
    for n in good[np.argsort(-gains[good], kind="stable")].tolist():
        backwards, place = divmod(n, len(i))
        a, b, monomial = int(i[place]), int(j[place]), int(monomials[place])
        if a not in used and b not in used:
            used |= {a, b}
            moves.append((b, a, -monomial) if backwards else (a, b, monomial))
    return best, moves, work
