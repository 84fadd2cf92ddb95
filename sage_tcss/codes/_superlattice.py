r"""
Sublattices of `\ZZ^2` of finite index: supercells and tori.

EXAMPLES::

    sage: from sage_tcss import Superlattice
    sage: lattice = Superlattice((2, 1), (1, 2)); lattice
    Superlattice of index 3 with basis (2, 1), (1, 2)
    sage: (3, 0) in lattice, lattice == Superlattice((3, 0), (1, -1))
    (True, True)
"""

from __future__ import annotations

from math import gcd
from typing import Any

from .. import _sage as sage
from .._errors import TCSSError, brief, integer_pair
from ..engine.kernel import Basis, Pair


class Superlattice(sage.SageObject):
    r"""
    The lattice of translations that two independent integer vectors span.

    It keeps the basis that it was given, since that names the `x` and `y` of a coarse-grained
    code. Equality compares lattices, not bases, and ``a <= b`` says that ``a`` lies in ``b``.
    """

    def __init__(self, u: Any, v: Any = None) -> None:
        if v is None:
            try:
                u, v = u.basis() if isinstance(u, Superlattice) else u
            except (TypeError, ValueError):
                raise TCSSError(
                    f"a lattice needs two vectors, such as ((3, 0), (0, 3)), not {brief(u)}"
                ) from None
        self._basis = (integer_pair(u, "a lattice vector"), integer_pair(v, "a lattice vector"))
        (a, b), (c, d) = self._basis
        self._determinant = a * d - b * c
        if not self._determinant:
            raise TCSSError(
                f"the vectors {(a, b)} and {(c, d)} are not independent", "independence"
            )
        height, first, second = map(int, sage.xgcd(b, d))
        width = self.index() // height
        # The Hermite basis is (width, 0), (slant, height).
        self._hermite = (width, (first * a + second * c) % width, height)

    def basis(self) -> Basis:
        """Return the two vectors."""
        return self._basis

    def index(self) -> int:
        """Return the number of unit cells in a cell of this lattice."""
        return abs(self._determinant)

    def period(self) -> int:
        r"""
        Return the least `L` such that `(L, 0)` and `(0, L)` lie in the lattice.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().superlattice().period()
            12
        """
        return self.index() // gcd(*self._basis[0], *self._basis[1])

    def reduced(self) -> Superlattice:
        r"""
        Return the same lattice with a shortest basis, which depends on the lattice alone.

        EXAMPLES::

            sage: from sage_tcss import Superlattice
            sage: Superlattice((18, 42), (10, 44)).reduced().basis()
            ((8, -2), (10, 44))
        """
        width, slant, height = self._hermite
        u, v = (width, 0), (slant, height)
        while True:  # Lagrange and Gauss
            norm = u[0] ** 2 + u[1] ** 2
            times = (2 * (u[0] * v[0] + u[1] * v[1]) + norm) // (2 * norm)
            v = (v[0] - times * u[0], v[1] - times * u[1])
            if v[0] ** 2 + v[1] ** 2 >= norm:
                break
            u, v = v, u
        if abs(u[0] * v[1]) < abs(u[1] * v[0]):
            u, v = v, u
        return Superlattice(u if u[0] > 0 else (-u[0], -u[1]), v if v[1] > 0 else (-v[0], -v[1]))

    def intersection(self, other: Any) -> Superlattice:
        """Return the lattice of the vectors that lie in both, with a shortest basis."""
        mine, theirs = (sage.matrix(sage.ZZ, Superlattice(each).basis()) for each in (self, other))
        return Superlattice(mine.row_module().intersection(theirs.row_module()).basis()).reduced()

    def _steps(self, vector: Any) -> tuple[Any, Any]:
        """Return the coordinates of a vector of the lattice, whose entries may be arrays."""
        (a, b), (u, v), area = vector, self._basis, self._determinant
        return (a * v[1] - b * v[0]) // area, (b * u[0] - a * u[1]) // area

    def _coset(self, a: Any, b: Any) -> Any:
        """Number the cosets by their point in the Hermite box, for integers or arrays."""
        width, slant, height = self._hermite
        return (a - b // height * slant) % width * height + b % height

    def _box_point(self, coset: Any) -> Pair:
        return divmod(coset, self._hermite[2])

    def __contains__(self, vector: Any) -> bool:
        return bool(self._coset(*integer_pair(vector, "a translation")) == 0)

    def __le__(self, other: Superlattice) -> bool:
        if not isinstance(other, Superlattice):
            return NotImplemented
        return all(vector in other for vector in self._basis)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Superlattice) and self._hermite == other._hermite

    def __hash__(self) -> int:
        return hash(self._hermite)

    def _repr_(self) -> str:
        return f"Superlattice of index {self.index()} with basis {self._basis[0]}, {self._basis[1]}"

    def _latex_(self) -> str:
        return rf"\langle {self._basis[0]}, {self._basis[1]} \rangle"
