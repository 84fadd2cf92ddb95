r"""
Write an invertible matrix as a product of elementary matrices and one diagonal of monomials.

EXAMPLES::

    sage: from sage_tcss import elementary_factorization, laurent_ring
    sage: R = laurent_ring(); x, y = R.gens(); a, b = 1 + x, 1 + y
    sage: cohn = matrix(R, [[1 + a*b, a^2, 0], [b^2, 1 + a*b, 0], [0, 0, 1]])
    sage: prod(elementary_factorization(cohn).matrices()) == cohn
    True
"""

from __future__ import annotations

from itertools import groupby
from typing import Any

from .. import _sage as sage
from .._errors import TCSSError
from ..engine.algebra.elimination.inversion import invert
from ..engine.algebra.suslin.factoring import factor
from ..engine.kernel import FactoredMap, Relabel, Shears, SparseMatrix, from_monomials, gather
from ._ring import polynomial_to_sage, read_matrix, to_sage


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


class ElementaryFactorization(sage.SageObject):
    r"""
    A product `D E_1 E_2 \cdots E_k`, in which each `E` is the identity but for one entry.

    `D` is a diagonal of monomials. Get one from :func:`elementary_factorization`.
    """

    def __init__(self, word: FactoredMap) -> None:
        shears, diagonal = without_permutation(word)
        self._size, self._diagonal = word.size, tuple(diagonal.monomials.tolist())
        runs = groupby(shears.inverse(), key=lambda step: step[:2])
        merged = ((i, j, from_monomials(m for _, _, m in run)) for (i, j), run in runs)
        self._steps = tuple((i, j, f) for i, j, f in merged if f)

    def diagonal(self) -> Any:
        """Return the Sage matrix `D`."""
        places = range(self._size)
        return to_sage(SparseMatrix((self._size, self._size), places, places, self._diagonal))

    def steps(self) -> list[tuple[int, int, Any]]:
        """Return the row, the column and the entry of each `E`, from left to right."""
        return [(i, j, polynomial_to_sage(f)) for i, j, f in self._steps]

    def matrices(self) -> list[Any]:
        """Return Sage matrices whose product, in order, is the matrix. `D = 1` is left out."""
        identity = to_sage(SparseMatrix.identity(self._size))
        result = [self.diagonal()] if any(self._diagonal) or not self._steps else []
        for i, j, f in self.steps():
            result.append(identity.__copy__())
            result[-1][i, j] = f
        return result

    def num_gates(self) -> int:
        """Return the number of terms in all the `E`: each is one layer of CNOT gates."""
        return sum(len(f) for _, _, f in self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ElementaryFactorization) and (
            (self._diagonal, self._steps) == (other._diagonal, other._steps)
        )

    def __hash__(self) -> int:
        return hash((self._diagonal, self._steps))

    def _repr_(self) -> str:
        return (
            f"Factorization of a {self._size} x {self._size} matrix into {len(self)} elementary "
            f"matrices ({self.num_gates()} terms)" + " and a diagonal" * any(self._diagonal)
        )

    def _latex_(self) -> str:
        shown = [rf"E_{{{i},{j}}}({sage.latex(f)})" for i, j, f in self.steps()[:12]]
        return " ".join([str(sage.latex(self.diagonal())), *shown]) + r" \cdots" * (len(self) > 12)


def elementary_factorization(M: Any, *, shortcuts: bool = True) -> ElementaryFactorization:
    r"""
    Factor an invertible `n \times n` matrix over the Laurent ring.

    For `n \ge 3` this always succeeds (Suslin). For `n = 2` no theorem promises a result, and
    the error says so if none is found. A matrix that is not invertible is refused, with its
    determinant as the witness.

    With ``shortcuts=False`` only the complete algorithm runs. Its results are longer, and it
    can take exponential time.

    EXAMPLES::

        sage: from sage_tcss import elementary_factorization
        sage: elementary_factorization([["1", "x"], ["y", "1+xy"]]).steps()
        [(1, 0, y), (0, 1, x)]
        sage: elementary_factorization([["1+x"]])
        Traceback (most recent call last):
        ...
        TCSSError: M is not invertible: its determinant is 1 + x, which is not a monomial
    """
    matrix = read_matrix(M, "M")
    if not any(matrix.shape):
        raise TCSSError("M has no rows", "shape")
    inverse = invert(matrix, "M")
    return ElementaryFactorization(factor(matrix, inverse if shortcuts else None))
