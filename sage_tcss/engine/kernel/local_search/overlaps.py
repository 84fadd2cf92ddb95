r"""
Count the terms that shifted columns share, by a Fourier transform. This pays for dense entries.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import SparseMatrix, X
    sage: from sage_tcss.engine.kernel.local_search.overlaps import best_overlaps
    sage: best_overlaps([SparseMatrix((1, 2), 0, [0, 0, 1, 1], [1, X + 1, 0, X])], (3, 3))
    [(0, 1, 1, 2)]
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arithmetic.monomials import pack, unpack
from ..arithmetic.sparse_matrix import SparseMatrix


def best_overlaps(
    matrices: Sequence[SparseMatrix], sides: tuple[int, int]
) -> list[tuple[int, int, int, int]]:
    """
    Return each ``i < j``, the best ``m``, and the terms that column i shares with m times column j.

    The matrices are over GF(2), and the differences of their exponents fit in a box of ``sides``.
    """
    from scipy import fft

    shape, spectra = [fft.next_fast_len(int(n), real=True) for n in sides], []
    for matrix in matrices:
        grid = np.zeros((*shape, *matrix.shape))
        a, b = unpack(matrix.monomials)
        grid[a % shape[0], b % shape[1], matrix.rows, matrix.cols] = 1
        transform = fft.rfft2(grid, axes=(0, 1))
        spectra.append(transform.swapaxes(2, 3) @ transform.conj())
    i, j = np.triu_indices(matrices[0].shape[1], 1)
    total = np.sum([spectrum[:, :, i, j] for spectrum in spectra], axis=0)
    counts = np.rint(fft.irfft2(total, shape, axes=(0, 1))).reshape(-1, len(i))
    best = np.unravel_index(counts.argmax(axis=0), shape)
    a, b = ((e + n // 2) % n - n // 2 for e, n in zip(best, shape, strict=True))
    columns = i, j, pack(a, b), counts.max(axis=0).astype(np.int64)
    return list(zip(*(column.tolist() for column in columns), strict=True))
