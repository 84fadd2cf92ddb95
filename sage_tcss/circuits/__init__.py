r"""
Clifford automata, and the circuits of CNOT gates that realize decouplings.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.color_666().decouple().circuit().verify()
    True
"""

from ._circuit import Circuit, Gate, Role
from ._qca import CliffordQCA
from ._reabsorption import Reabsorption, Sector

__all__ = ["Circuit", "CliffordQCA", "Gate", "Reabsorption", "Role", "Sector"]
