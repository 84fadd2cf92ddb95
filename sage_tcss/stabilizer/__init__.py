r"""
Stabilizer codes that need not be CSS: their anyons, their decoupling and their tori.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.xzzx().decouple().verify()
    True
"""

from ._anyons import StabilizerAnyons
from ._code import TopologicalStabilizerCode
from ._map import SymplecticMap
from ._torus import StabilizerTorus

__all__ = ["StabilizerAnyons", "StabilizerTorus", "SymplecticMap", "TopologicalStabilizerCode"]
