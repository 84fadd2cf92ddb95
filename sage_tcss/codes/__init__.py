r"""
Topological CSS codes, their anyons and superlattices, and a catalogue of named codes.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.gross().num_toric_codes()
    8
"""

from ._anyons import AnyonModule
from ._catalogue import (
    bivariate_bicycle,
    by_name,
    color_488,
    color_666,
    gross,
    koszul,
    names,
    standard,
    toric,
    xyz2,
    xzzx,
)
from ._code import TopologicalCSSCode
from ._superlattice import Superlattice

__all__ = [
    "AnyonModule",
    "Superlattice",
    "TopologicalCSSCode",
    "bivariate_bicycle",
    "by_name",
    "color_488",
    "color_666",
    "gross",
    "koszul",
    "names",
    "standard",
    "toric",
    "xyz2",
    "xzzx",
]
