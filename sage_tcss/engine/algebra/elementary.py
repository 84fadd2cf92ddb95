r"""
An invertible matrix as a diagonal of single terms times elementary matrices.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.elementary import ElementaryProduct
    sage: from sage_tcss.engine.kernel import FactoredMap, Relabel
    sage: exchange = FactoredMap(2, [Relabel.permutation([1, 0])])
    sage: [(i, j) for i, j, _ in ElementaryProduct.of(exchange).steps]
    [(0, 1), (1, 0), (0, 1)]
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ..kernel import (
    FactoredMap,
    Ints,
    Polynomial,
    Relabel,
    Shears,
    SparseMatrix,
    WeightedShear,
    gather,
)


def weighted(shears: Shears) -> list[WeightedShear]:
    """Return the target, the source, the monomial and the coefficient of each step."""
    return [(*step, c) for step, c in zip(shears, shears.coefficients.tolist(), strict=True)]


def shears_from(matrix: SparseMatrix, top: int = 0, left: int = 0) -> Shears:
    """Return a step for each term of a block that lies off the diagonal, at this corner."""
    places = matrix.rows + top, matrix.cols + left
    return Shears(*places, matrix.monomials, matrix.coefficients, matrix.prime)


def scaling(scales: Ints | None, prime: int) -> list[Relabel]:
    """Return the factor that multiplies each place by a constant, if there are any."""
    return [] if scales is None else [Relabel.diagonal(0 * scales, scales, prime)]


def scales_of(relabel: Relabel, idle: int = 0) -> Ints | None:
    """Return the coefficient of each source, unless all are 1. The first ``idle`` do not count."""
    scales = np.ones(relabel.extent, np.int64)
    scales[relabel.sources[idle:]] = relabel.coefficients[idle:]
    return scales if np.any(scales != 1) else None


def rotation(i: int, j: int, monomial: int = 0, sign: int = 1) -> list[WeightedShear]:
    """Return the three shears that take `(v_i, v_j)` to ``sign`` times `(m v_j, -v_i / m)`."""
    return [(i, j, monomial, sign), (j, i, -monomial, -sign), (i, j, monomial, sign)]


def without_permutation(word: FactoredMap) -> tuple[Shears, Relabel]:
    """Return shears, and a diagonal that follows them. Three shears make each exchange."""
    shears, relabel = gather(word)
    sources, steps = relabel.sources.tolist(), []
    holds, place, signs = list(range(word.size)), list(range(word.size)), [1] * word.size
    for i, wanted in enumerate(sources):
        if (j := place[wanted]) != i:
            steps += rotation(i, j)
            signs[i], signs[j] = signs[j], -signs[i]
            holds[j], place[holds[i]] = holds[i], j
    diagonal = Relabel.diagonal(relabel.monomials, relabel.coefficients * signs, word.prime)
    return gather(FactoredMap(word.size, [shears, Shears.of(steps, word.prime), diagonal]))


@dataclass(frozen=True)
class ElementaryProduct:
    """The product `D E_1 ... E_k`. Each of the ``steps`` is the row, column and entry of an `E`."""

    diagonal: SparseMatrix
    steps: tuple[tuple[int, int, Polynomial], ...]

    @staticmethod
    def of(word: FactoredMap) -> ElementaryProduct:
        """Rewrite a word without blocks, merging neighbours that have their entry in one place."""
        shears, diagonal = without_permutation(word)
        steps = []
        for (i, j), run in groupby(reversed(weighted(shears)), key=lambda step: step[:2]):
            _, _, monomials, coefficients = zip(*run, strict=True)
            if f := Polynomial(monomials, coefficients, word.prime):
                steps.append((i, j, f))
        return ElementaryProduct(FactoredMap(word.size, [diagonal]).matrix(), tuple(steps))
