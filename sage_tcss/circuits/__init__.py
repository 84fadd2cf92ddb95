r"""
Clifford automata, and the circuits of CNOT gates that realize decouplings.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.color_666().decouple().circuit().verify()
    True
"""

from ..engine.circuits.layered_circuit import Role
from ..engine.circuits.reabsorption import Sector
from ._circuit import Circuit, Gate, QuditGate
from ._qca import CliffordQCA
from ._reabsorption import Reabsorption

__all__ = ["Circuit", "CliffordQCA", "Gate", "QuditGate", "Reabsorption", "Role", "Sector"]
