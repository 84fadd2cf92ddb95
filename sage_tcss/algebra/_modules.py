r"""
Submodules and quotients of free modules over the Laurent ring, on Singular's Gröbner bases.

EXAMPLES::

    sage: from sage_tcss.algebra import Submodule
    sage: J = Submodule([["1+x", "1+y"]])
    sage: ["x + y"] in J, ["x"] in J
    (True, False)
    sage: J.relations().matrix()
    [y + 1]
    [x + 1]
    sage: J.quotient()
    Quotient of R^1 of dimension 1 over GF(2)
"""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _sage as sage
from .._errors import TCSSError, integer
from ..engine.algebra.adapters.singular import Span
from ..engine.algebra.modules.cokernel import Cokernel, Quotient
from ..engine.kernel import SparseMatrix, beside
from ._ring import laurent_ring, read_matrix, read_vector, to_sage, vector_to_sage


def subquotient(cycles: SparseMatrix, boundaries: SparseMatrix) -> Cokernel:
    """Return the span of ``cycles`` modulo that of ``boundaries``, on the cycles as generators."""
    relations = Span(beside(cycles, boundaries)).kernel()
    return Cokernel(relations.take(rows=np.arange(cycles.shape[1])))


class Submodule(sage.SageObject):
    r"""
    The submodule of `R^n` that the columns of an `n \times k` matrix generate.

    Use it in place of Sage's ``submodule``, whose membership test is wrong over this ring.
    """

    def __init__(self, generators: Any) -> None:
        self._span = Span(read_matrix(generators, "the matrix of generators"))

    def ambient(self) -> Any:
        """Return the Sage free module in which this lies."""
        return sage.FreeModule(laurent_ring(), self._span.height)

    def matrix(self) -> Any:
        """Return the generators, as columns."""
        return to_sage(self._span.matrix)

    def __contains__(self, vector: Any) -> bool:
        return not self._span.reduce(read_vector(vector, self._span.height, "the vector"))

    def __le__(self, other: Submodule) -> bool:
        if not isinstance(other, Submodule):
            return NotImplemented
        same_ambient = self._span.height == other._span.height
        return same_ambient and not other._span.reduce(self._span.matrix)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Submodule) and self <= other <= self

    def __hash__(self) -> int:
        return hash(self._span.height)

    def solve(self, target: Any) -> Any:
        r"""
        Return `X` with ``self.matrix() * X == target``, for a vector or a Sage matrix.

        EXAMPLES::

            sage: from sage_tcss.algebra import Submodule
            sage: Submodule([["1+x", "1+y"]]).solve(["1 + x^2"])
            (x + 1, 0)
        """
        height = self._span.height
        many = isinstance(target, sage.Matrix)
        columns = read_matrix(target, "target") if many else read_vector(target, height, "target")
        if columns.shape[0] != height:
            raise TCSSError(f"target has {columns.shape[0]} rows, but must have {height}", "shape")
        if rest := self._span.reduce(columns):
            j = int(rest.cols[0])
            raise TCSSError(
                f"no solution: column {j} of the target is not in the submodule",
                "membership",
                vector_to_sage(rest.take(cols=[j])),
            )
        return (to_sage if many else vector_to_sage)(self._span.solve(columns))

    def relations(self) -> Submodule:
        """Return the kernel of :meth:`matrix`."""
        return Submodule(self._span.kernel())

    def quotient(self) -> QuotientModule:
        """Return the ambient module modulo this one."""
        return QuotientModule(Cokernel(self._span.matrix))

    def _repr_(self) -> str:
        return f"Submodule of R^{self._span.height} with {self._span.width} generators"

    def _latex_(self) -> str:
        return rf"\operatorname{{im}} {sage.latex(self.matrix())}"


class QuotientModule(sage.SageObject):
    r"""
    A quotient of a free module. If it is finite, it is a vector space on which `x` and `y` act.

    Get one from :meth:`Submodule.quotient` or :meth:`ChainComplex.homology`.
    """

    def __init__(self, quotient: Quotient) -> None:
        self._quotient = quotient

    def dimension(self) -> Any:
        r"""Return the dimension over `\GF{2}`, which may be Sage's infinity."""
        dimension = self._quotient.dimension
        return sage.infinity if dimension is None else dimension

    def _finite(self) -> Quotient:
        if self._quotient.dimension is None:
            raise TCSSError("this module has infinite dimension over GF(2)", "finiteness")
        return self._quotient

    def basis(self) -> list[Any]:
        """Return vectors of the free module whose classes are a basis."""
        columns = self._finite().basis
        return [vector_to_sage(columns.take(cols=[j])) for j in range(columns.shape[1])]

    def translation_matrices(self) -> tuple[Any, Any]:
        """Return `T_x` and `T_y`. Column `j` is the translate of basis element `j`."""
        return self.translation(1, 0), self.translation(0, 1)

    def translation(self, a: int, b: int) -> Any:
        """Return `T_x^a T_y^b`."""
        return self._finite().translation(integer(a, "a"), integer(b, "b")).__copy__()

    def coordinates(self, vector: Any) -> Any:
        """Return the class of a vector of the free module, in :meth:`basis`."""
        column = read_vector(vector, self._quotient.rank, "the vector")
        return self._finite().classes(column).column(0)

    def __eq__(self, other: object) -> bool:
        """Tell whether two finite quotients of one free module have the same relations."""
        if not isinstance(other, QuotientModule):
            return False
        mine, theirs = self._quotient, other._quotient
        if mine.dimension is None or (mine.rank, mine.dimension) != (theirs.rank, theirs.dimension):
            return self is other
        change, generators = theirs.classes(mine.basis), SparseMatrix.identity(mine.rank)
        pairs = zip(mine.translations, theirs.translations, strict=True)
        return change * mine.classes(generators) == theirs.classes(generators) and all(
            change * a == b * change for a, b in pairs
        )

    def __hash__(self) -> int:
        return hash((self._quotient.rank, self._quotient.dimension))

    def _repr_(self) -> str:
        return f"Quotient of R^{self._quotient.rank} of dimension {self.dimension()} over GF(2)"

    def _latex_(self) -> str:
        return rf"\mathbb{{F}}_2^{{{sage.latex(self.dimension())}}}"
