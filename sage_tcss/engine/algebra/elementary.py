r"""
An invertible matrix as a diagonal of monomials times elementary matrices.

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

from ..kernel import FactoredMap, Polynomial, Relabel, Shears, gather


def without_permutation(word: FactoredMap) -> tuple[Shears, Relabel]:
    """Return shears, and a diagonal that follows them. Three shears make each exchange."""
    shears, relabel = gather(word)
    sources, steps = relabel.sources.tolist(), []
    holds, place = list(range(word.size)), list(range(word.size))
    for i, wanted in enumerate(sources):
        if (j := place[wanted]) != i:
            steps += [(i, j, 0), (j, i, 0), (i, j, 0)]
            holds[j], place[holds[i]] = holds[i], j
    return gather(
        FactoredMap(word.size, [shears, Shears.of(steps), Relabel.diagonal(relabel.monomials)])
    )


@dataclass(frozen=True)
class ElementaryProduct:
    """The product `D E_1 ... E_k`. Each of the ``steps`` is the row, column and entry of an `E`."""

    diagonal: tuple[int, ...]
    steps: tuple[tuple[int, int, Polynomial], ...]

    @staticmethod
    def of(word: FactoredMap) -> ElementaryProduct:
        """Rewrite a word without blocks, merging neighbours that have their entry in one place."""
        shears, diagonal = without_permutation(word)
        runs = groupby(shears.inverse(), key=lambda step: step[:2])
        merged = ((i, j, Polynomial(m for _, _, m in run)) for (i, j), run in runs)
        steps = tuple((i, j, f) for i, j, f in merged if f)
        return ElementaryProduct(tuple(diagonal.monomials.tolist()), steps)
