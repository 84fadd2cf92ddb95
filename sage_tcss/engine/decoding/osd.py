r"""
Turn a ranking of the qubits into a light correction, by Gaussian elimination in that order.

This is ordered statistics decoding that stops soon after the syndrome is spanned, so it never
reaches the costly last columns. A vector is a Python integer, with the checks that it flips
in the high bits and its qubits in the low ones.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_tcss import codes
    sage: from sage_tcss.engine.decoding.osd import Elimination
    sage: hx, _ = codes.toric().on_torus((3, 0), (0, 3)).to_scipy()
    sage: scores = np.zeros((1, 18), int); scores[0, 4] = 1
    sage: Elimination(hx).solve(hx.T[4].toarray(), scores).nonzero()[1].tolist()
    [4]
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from scipy import sparse

from ..arrays import Bits
from ..kernel import Ints

# The table of columns takes about n^2 / 6 bytes.
MAX_QUBITS = 30_000

# Columns between two looks at the syndrome.
_STRIDE = 16


class Elimination:
    """Solves ``matrix @ correction = syndrome`` on the qubits of highest score."""

    def __init__(self, matrix: sparse.csr_matrix) -> None:
        self._m, self._n = matrix.shape
        columns = matrix.tocsc()
        rows = columns.indices.tolist()
        self._columns = [
            sum(1 << row for row in rows[start:stop]) << self._n | 1 << j
            for j, (start, stop) in enumerate(pairwise(columns.indptr.tolist()))
        ]

    def solve(self, syndromes: Bits, scores: Ints, share: float = 0.5) -> Bits:
        """Return a correction for each row, from at least the given share of the qubits."""
        n, size = self._n, -(-self._n // 8)
        # Distinct keys make the order the same under every sorting algorithm.
        shift = n.bit_length()
        keys = np.ascontiguousarray(-scores << shift | np.arange(n))
        keys.sort(axis=1)
        keys &= (1 << shift) - 1
        least = int(share * n)
        packed = b"".join(
            self._solve(int.from_bytes(syndrome, "little"), order, least).to_bytes(size, "little")
            for syndrome, order in zip(np.packbits(syndromes, 1, "little"), keys, strict=True)
        )
        return np.unpackbits(np.frombuffer(packed, np.uint8).reshape(-1, size), 1, n, "little")

    def _solve(self, syndrome: int, order: Ints, least: int) -> int:
        n, columns = self._n, self._columns
        pivots, cycles = [0] * (n + self._m + 1), []
        rest, start, stop = syndrome << n, 0, least
        while rest.bit_length() > n and start < n:
            for j in order[start:stop].tolist():
                vector = columns[j]
                while pivot := pivots[top := vector.bit_length()]:
                    vector ^= pivot
                if top > n:
                    pivots[top] = vector
                else:
                    cycles.append(vector)
            while pivot := pivots[rest.bit_length()]:
                rest ^= pivot
            start, stop = stop, stop + _STRIDE
        return _descend(rest, cycles)


def _descend(correction: int, cycles: list[int]) -> int:
    """Add operators without a syndrome for as long as one makes the correction lighter."""
    weight, before = correction.bit_count(), None
    while weight != before:
        before = weight
        for cycle in cycles:
            if (lighter := (correction ^ cycle).bit_count()) < weight:
                correction, weight = correction ^ cycle, lighter
    return correction
