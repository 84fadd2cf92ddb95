r"""
What is known of the distance of one torus. Each call goes on from where the last one stopped.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.gross().on_torus(12, 6)
    sage: torus.distance_bounds()
    d = 12
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf
from time import monotonic

from ...arrays import Digits
from ...lattices.pauli import Pauli
from ..bits import to_rows
from ..box import Box
from .problem import Problem
from .search import Search, narrow
from .symmetries import Symmetries


@dataclass(frozen=True, eq=False)
class DistanceBounds:
    r"""
    No logical operator weighs less than ``lower``, which is proved, and one weighs ``upper``.

    That one is ``witness``, with a bit for each qubit, or a power for each qudit. Its type
    ``pauli`` is ``"X"`` or ``"Z"``. Get one from :meth:`Torus.distance_bounds`.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: bounds = codes.color_666().on_torus(6, 6).distance_bounds()
        sage: bounds.lower, bounds.upper, int(bounds.witness.sum())
        (8, 8, 8)
    """

    lower: int
    upper: int
    witness: Digits
    pauli: str

    def __repr__(self) -> str:
        if self.lower == self.upper:
            return f"d = {self.upper}"
        return f"{self.lower} <= d <= {self.upper}"


class Distances:
    """The searches for the lightest logical operators of each type on the torus of ``box``."""

    def __init__(self, box: Box) -> None:
        self.box = box
        self._searches: dict[Pauli, Search] = {}

    def __reduce__(self) -> tuple[type[Distances], tuple[Box]]:
        """A copy starts afresh, since a lower bound can be checked only by proving it again."""
        return Distances, (self.box,)

    @cached_property
    def types(self) -> list[Pauli]:
        """The types that the distance depends on: one is enough if a symmetry exchanges them."""
        return [Pauli.Z] if Symmetries(self.box).exchanges_types() else [Pauli.Z, Pauli.X]

    def search(self, pauli: Pauli) -> Search:
        if pauli not in self._searches:
            self._searches[pauli] = Search(Problem.of(self.box, pauli))
        return self._searches[pauli]

    def searches(self) -> list[Search]:
        first = self.search(Pauli.Z)  # This refuses a torus that is too large, before other work.
        return [first, *map(self.search, self.types[1:])]

    @property
    def known(self) -> int | None:
        """The distance, if it has been proved."""
        searches = self._searches.values()
        if not searches or not self._searches.keys() >= set(self.types):
            return None
        upper = min(search.upper for search in searches)
        return upper if all(self._searches[p].lower >= upper for p in self.types) else None

    def exact(self, pauli: Pauli | None = None) -> int:
        if pauli is None or len(self.types) == 1:
            return self.bounds(inf).upper
        search = self.search(pauli)
        narrow([search])
        search.problem.verify(search.witness)
        return search.upper

    def bounds(self, seconds: float) -> DistanceBounds:
        deadline, searches = monotonic() + seconds, self.searches()
        narrow(searches, deadline - monotonic())
        pauli = min(self.types, key=lambda pauli: self.search(pauli).upper)
        best = self.search(pauli)
        best.problem.verify(best.witness)
        witness = to_rows(best.witness)[0]
        lower = min(search.lower for search in searches)
        return DistanceBounds(lower, best.upper, witness, pauli.value)
