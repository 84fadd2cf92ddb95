r"""
Lower the degree of a matrix in one variable, by column operations in that variable.

The coefficients of the other variable are stacked, which gives a matrix over a Euclidean ring.
While its leading or its trailing coefficients are dependent, one column can be shortened. What
is left has the least total degree, as in a weak Popov form.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.elimination.popov import shorten_columns
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: A = read_matrix([["y^40", "1"], ["x + y^40 + y^41", "1 + y"]], "A")
    sage: to_sage(shorten_columns(A, axis=1).after(A))
    [    0     1]
    [    x y + 1]
"""

from __future__ import annotations

from ...kernel import FactoredMap, Shear, Shears, SparseMatrix, X, Y, corners, unpack
from .solving import Echelon, bits


def shorten_columns(matrix: SparseMatrix, axis: int) -> FactoredMap:
    """
    Return an elementary `E` in x (``axis`` 0) or y (1) such that ``matrix @ E`` has least degree.
    """
    size = matrix.shape[1]
    # A column may meet the others at any power of the other variable; its lowest is taken as 0.
    lowest = corners(matrix)
    powers, others = unpack(matrix.monomials - lowest[matrix.cols])[:: 1 if axis == 0 else -1]
    stacked = others * matrix.shape[0] + matrix.rows
    height = int(stacked.max(initial=0)) + 1
    columns, offsets = [0] * size, lowest.tolist()
    for j, place in zip(matrix.cols.tolist(), (powers * height + stacked).tolist(), strict=True):
        columns[j] |= 1 << place

    variable = X if axis == 0 else Y
    steps: list[Shear] = []
    while relation := _relation(columns, height):
        *sources, (j, _) = relation
        for i, lift in sources:
            columns[j] ^= columns[i] << lift * height
            steps.append((j, i, offsets[j] - offsets[i] + lift * variable))
        drop = max(0, (columns[j] & -columns[j]).bit_length() - 1) // height
        columns[j] >>= drop * height
        offsets[j] += drop * variable
    return FactoredMap(size, [Shears.of(steps)]).transpose()


def _relation(columns: list[int], height: int) -> list[tuple[int, int]]:
    """
    Return columns, the longest last, whose ends cancel when each is lifted by the given degree.
    """
    by_degree = sorted(((c.bit_length() - 1) // height, j) for j, c in enumerate(columns) if c)
    tops, bottoms = Echelon(), Echelon()
    for n, (degree, j) in enumerate(by_degree):
        ends = ((tops, columns[j] >> degree * height), (bottoms, columns[j] & (1 << height) - 1))
        for echelon, end in ends:
            if not echelon.add(end, 1 << n):
                members = (by_degree[k] for k in bits(echelon.reduce(end, 1 << n)[1]))
                return [(i, degree - lower if echelon is tops else 0) for lower, i in members]
    return []
