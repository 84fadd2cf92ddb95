r"""
Bounded complexes of free modules, and the maps between them.

EXAMPLES::

    sage: from sage_tcss.algebra._ring import read_matrix
    sage: from sage_tcss.engine.algebra.modules.complexes import FreeComplex
    sage: FreeComplex((read_matrix([["1+x", "1+y"]], "d"),)).homology(0).dimension
    1
"""

from __future__ import annotations

from dataclasses import dataclass

from ...kernel import SparseMatrix
from ..adapters.singular import Span
from ..elimination.unit_pivots import cancel_units
from .cokernel import Cokernel, subquotient


@dataclass(frozen=True)
class FreeComplex:
    """The complex whose differentials `d_1, ..., d_n` are ``maps``; `d_k` leaves degree `k`."""

    maps: tuple[SparseMatrix, ...]

    @property
    def ranks(self) -> tuple[int, ...]:
        return (self.maps[0].shape[0], *(d.shape[1] for d in self.maps))

    @property
    def prime(self) -> int:
        return self.maps[0].prime

    def rank(self, k: int) -> int:
        return self.ranks[k] if 0 <= k <= len(self.maps) else 0

    def differential(self, k: int) -> SparseMatrix:
        if 1 <= k <= len(self.maps):
            return self.maps[k - 1]
        return SparseMatrix((self.rank(k - 1), self.rank(k)), prime=self.prime)

    def homology(self, k: int) -> Cokernel:
        """Return the kernel of `d_k` modulo the image of `d_{k+1}`."""
        outgoing, incoming = self.differential(k), self.differential(k + 1)
        if not outgoing:
            return Cokernel(incoming)
        core = cancel_units(outgoing, incoming.dagger())
        return subquotient(Span(core.lower).kernel(), core.upper.dagger())

    def dual(self) -> FreeComplex:
        return FreeComplex(tuple(d.dagger() for d in reversed(self.maps)))


@dataclass(frozen=True)
class ComplexMap:
    """The matrices ``maps``, from degree 0 up, between two complexes."""

    domain: FreeComplex
    codomain: FreeComplex
    maps: tuple[SparseMatrix, ...]

    def defect(self, k: int) -> SparseMatrix:
        """Return `f_{k-1} d - d f_k`, which is zero if that square commutes."""
        down_first = self.maps[k - 1] @ self.domain.differential(k)
        return down_first - self.codomain.differential(k) @ self.maps[k]
