r"""
Algebra over `R = \GF{2}[x^{\pm 1}, y^{\pm 1}]`: polynomials, modules and complexes.

Nothing here knows of qubits.

EXAMPLES::

    sage: from sage_tcss.algebra import Submodule
    sage: Submodule([["1+x+xy", "1+y+xy"]]).quotient().dimension()
    2
"""

from ._complexes import ChainComplex, ChainMap
from ._factorization import ElementaryFactorization, elementary_factorization
from ._modules import QuotientModule, Submodule
from ._ring import dagger, laurent_polynomial, laurent_ring

__all__ = [
    "ChainComplex",
    "ChainMap",
    "ElementaryFactorization",
    "QuotientModule",
    "Submodule",
    "dagger",
    "elementary_factorization",
    "laurent_polynomial",
    "laurent_ring",
]
