r"""
The two types of Pauli operator, and the two kinds of anyon.

EXAMPLES::

    sage: from sage_tcss.engine.lattices.pauli import Anyon, Pauli
    sage: Anyon.ELECTRIC.checks, Pauli.Z.degree
    (<Pauli.X: 'X'>, 2)
"""

from __future__ import annotations

from enum import Enum


class Pauli(Enum):
    X = "X"
    Z = "Z"

    @property
    def opposite(self) -> Pauli:
        """The type of the checks that an operator of this type can violate."""
        return Pauli.Z if self is Pauli.X else Pauli.X

    @property
    def degree(self) -> int:
        """Where the checks of this type stand in the complex; the qubits have degree 1."""
        return 0 if self is Pauli.X else 2

    @property
    def anyon(self) -> Anyon:
        """The kind of anyon that a violated check of this type is."""
        return Anyon.ELECTRIC if self is Pauli.X else Anyon.MAGNETIC


class Anyon(Enum):
    ELECTRIC = "e"
    MAGNETIC = "m"

    @property
    def checks(self) -> Pauli:
        """The type of the checks that these anyons violate."""
        return Pauli.X if self is Anyon.ELECTRIC else Pauli.Z
