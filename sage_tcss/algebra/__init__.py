r"""
Algebra over `R = \GF{p}[x^{\pm 1}, y^{\pm 1}]`: polynomials, modules and complexes.

Nothing here knows of qubits.

EXAMPLES::

    sage: from sage_tcss.algebra import Submodule
    sage: Submodule([["1+x+xy", "1+y+xy"]]).quotient().dimension()
    2
"""

from .._errors import public_witness
from ..engine.kernel import Polynomial, SparseMatrix
from ._complexes import ChainComplex, ChainMap
from ._factorization import ElementaryFactorization, elementary_factorization
from ._modules import QuotientModule, Submodule
from ._ring import dagger, laurent_polynomial, laurent_ring, polynomial_to_sage, vector_to_sage

# In an error, the engine's polynomials and columns reach the user as Sage's.
public_witness.register(Polynomial, polynomial_to_sage)
public_witness.register(SparseMatrix, vector_to_sage)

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
