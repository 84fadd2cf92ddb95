r"""
Bounded complexes of free modules over the Laurent ring, and the maps between them.

Matrices act on columns, and the differential of degree `k` goes from `C_k` to `C_{k-1}`.

EXAMPLES::

    sage: from sage_tcss.algebra import ChainComplex
    sage: C = ChainComplex([[["1+x", "1+y"]], [["1+y"], ["1+x"]]]); C
    Chain complex R^1 -> R^2 -> R^1
    sage: [C.homology(k).dimension() for k in range(3)]
    [1, 0, 0]
    sage: C.dual().dual() == C
    True
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from .. import _sage as sage
from .._errors import TCSSError, integer
from ..engine.algebra.adapters.singular import Span
from ..engine.algebra.elimination.unit_pivots import cancel_units
from ..engine.algebra.modules.cokernel import Cokernel
from ..engine.algebra.modules.resolution import Resolution
from ..engine.kernel import SparseMatrix
from ._modules import QuotientModule, Submodule, subquotient
from ._ring import laurent_ring, read_matrix, read_polynomial, to_sage


def homology(outgoing: SparseMatrix, incoming: SparseMatrix) -> Cokernel:
    """Return the kernel of one map modulo the image of the one before it."""
    if not outgoing:
        return Cokernel(incoming)
    core = cancel_units(outgoing, incoming.dagger())
    return subquotient(Span(core.lower).kernel(), core.upper.dagger())


class ChainComplex(sage.SageObject):
    r"""The complex `C_n \to \dots \to C_0` with the given differentials `d_1, \dots, d_n`."""

    def __init__(self, differentials: Sequence[Any]) -> None:
        if not isinstance(differentials, (list, tuple)) or not differentials:
            raise TCSSError("a chain complex needs a list of differentials d_1, ..., d_n")
        self._maps = tuple(read_matrix(d, f"d_{k}") for k, d in enumerate(differentials, 1))
        self._ranks = (self._maps[0].shape[0], *(d.shape[1] for d in self._maps))
        for k in range(1, len(self._maps)):
            after, before = self._maps[k - 1], self._maps[k]
            if after.shape[1] != before.shape[0]:
                raise TCSSError(
                    f"d_{k} has {after.shape[1]} columns, but d_{k + 1} has {before.shape[0]} rows",
                    "shape",
                )
            if product := after @ before:
                raise TCSSError(f"d_{k} d_{k + 1} is not zero", "commutation", to_sage(product))

    def length(self) -> int:
        """Return the top degree `n`."""
        return len(self._maps)

    def rank(self, k: int) -> int:
        """Return the rank of `C_k`, which is zero outside the complex."""
        return self._ranks[k] if 0 <= integer(k, "the degree") <= self.length() else 0

    def module(self, k: int) -> Any:
        """Return `C_k` as a Sage free module."""
        return sage.FreeModule(laurent_ring(), self.rank(k))

    def _differential(self, k: int) -> SparseMatrix:
        if 1 <= integer(k, "the degree") <= self.length():
            return self._maps[k - 1]
        return SparseMatrix((self.rank(k - 1), self.rank(k)))

    def differential(self, k: int) -> Any:
        r"""Return the Sage matrix of `d_k \colon C_k \to C_{k-1}`."""
        return to_sage(self._differential(k))

    def cycles(self, k: int) -> Submodule:
        """Return the kernel of `d_k`."""
        return Submodule(self._differential(k)).relations()

    def boundaries(self, k: int) -> Submodule:
        """Return the image of `d_{k+1}`."""
        return Submodule(self._differential(k + 1))

    def homology(self, k: int) -> QuotientModule:
        """Return `H_k`, as a quotient of the free module on some generating cycles."""
        return QuotientModule(homology(self._differential(k), self._differential(k + 1)))

    def is_exact(self, k: int) -> bool:
        """Tell whether `H_k` is zero."""
        return bool(self.homology(k).dimension() == 0)

    def ext(self, i: int) -> QuotientModule:
        r"""Return `\operatorname{Ext}^i(A, R)` for `A = \operatorname{coker} d_1`."""
        return QuotientModule(Resolution(self._maps[0]).ext(min(integer(i, "the degree", 0), 4)))

    def tor(self, i: int, ideal: Sequence[Any]) -> QuotientModule:
        r"""
        Return `\operatorname{Tor}_i(A, R/I)` for `A = \operatorname{coker} d_1`.

        ``ideal`` lists generators of `I`.
        """
        if not isinstance(ideal, (list, tuple)):
            raise TCSSError("the ideal must be a list of polynomials")
        degree = min(integer(i, "the degree", 0), 4)
        return QuotientModule(
            Resolution(self._maps[0]).tor(degree, list(map(read_polynomial, ideal)))
        )

    def extension_class(self) -> Any:
        r"""
        Return the class of `0 \to C_2 \to C_1 \to \operatorname{im} d_1 \to 0`, if that is exact.

        It lies in `\operatorname{Ext}^1(\operatorname{im} d_1, C_2)`, and is a binary matrix with
        one row, in the basis of ``ext(2)``, for each generator of `C_2`.
        """
        return Resolution(self._maps[0]).extension_class(self._differential(2))

    def dual(self) -> ChainComplex:
        """Return the complex of daggers, in which degree `k` is the dual of `C_{n-k}`."""
        return ChainComplex([d.dagger() for d in reversed(self._maps)])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChainComplex) and self._maps == other._maps

    def __hash__(self) -> int:
        return hash(self._maps)

    def _repr_(self) -> str:
        return "Chain complex " + " -> ".join(f"R^{n}" for n in reversed(self._ranks))

    def _latex_(self) -> str:
        arrows = (
            rf"R^{{{self._ranks[k]}}} \xrightarrow{{d_{{{k}}}}} "
            for k in range(self.length(), 0, -1)
        )
        return "".join(arrows) + f"R^{{{self._ranks[0]}}}"


class ChainMap(sage.SageObject):
    r"""
    A map of complexes, from its matrices in degrees `0, \dots, n`. Every square must commute.

    EXAMPLES::

        sage: from sage_tcss.algebra import ChainComplex, ChainMap
        sage: C = ChainComplex([[["1+x"]]])
        sage: f = ChainMap(C, C, [[["y"]], [["y"]]])
        sage: (f * f).matrix(1), f.dagger().matrix(0)
        ([y^2], [y^-1])
    """

    def __init__(self, domain: ChainComplex, codomain: ChainComplex, matrices: Sequence[Any]):
        if not (isinstance(domain, ChainComplex) and isinstance(codomain, ChainComplex)):
            raise TCSSError("the domain and the codomain of a chain map must be chain complexes")
        top = max(domain.length(), codomain.length())
        if not isinstance(matrices, (list, tuple)) or len(matrices) != top + 1:
            raise TCSSError(f"a map of these complexes needs a list of {top + 1} matrices", "shape")
        self._domain, self._codomain = domain, codomain
        self._maps = tuple(read_matrix(f, f"f_{k}") for k, f in enumerate(matrices))
        for k, f in enumerate(self._maps):
            if f.shape != (codomain.rank(k), domain.rank(k)):
                raise TCSSError(f"f_{k} must be {codomain.rank(k)} x {domain.rank(k)}", "shape")
        for k in range(1, top + 1):
            down_first = self._maps[k - 1] @ domain._differential(k)
            if difference := down_first + codomain._differential(k) @ self._maps[k]:
                raise TCSSError(f"d f_{k} differs from f_{k - 1} d", "square", to_sage(difference))

    def domain(self) -> ChainComplex:
        """Return the complex from which this maps."""
        return self._domain

    def codomain(self) -> ChainComplex:
        """Return the complex to which this maps."""
        return self._codomain

    def matrix(self, k: int) -> Any:
        """Return the Sage matrix in degree `k`."""
        return to_sage(self._maps[integer(k, "the degree", 0, len(self._maps))])

    def dagger(self) -> ChainMap:
        """Return the dual map, from the dual of the codomain to that of the domain."""
        if self._domain.length() != self._codomain.length():
            raise TCSSError("the dual map needs two complexes of one length", "shape")
        daggers = [f.dagger() for f in reversed(self._maps)]
        return ChainMap(self._codomain.dual(), self._domain.dual(), daggers)

    dual = dagger

    def __mul__(self, other: ChainMap) -> ChainMap:
        if not isinstance(other, ChainMap):
            return NotImplemented
        if other._codomain != self._domain:
            raise TCSSError("cannot compose: the right map does not end where the left one starts")
        products = [f @ g for f, g in zip(self._maps, other._maps, strict=False)]
        return ChainMap(other._domain, self._codomain, products)

    def _key(self) -> tuple[Any, ...]:
        return self._domain, self._codomain, self._maps

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChainMap) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return f"Chain map from {self._domain} to {self._codomain}"

    def _latex_(self) -> str:
        return rf"\left({self._domain._latex_()}\right) \to \left({self._codomain._latex_()}\right)"
