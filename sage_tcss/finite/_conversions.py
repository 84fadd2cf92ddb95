r"""
Finite codes from and to other packages: binary matrices, and qLDPC's codes.

qLDPC and Bravyi et al. read a polynomial along a row, where this package reads it down a column.
So their `A(x, y)` is `f(x^{-1}, y^{-1})` here, and then the matrices agree entry by entry.

EXAMPLES::

    sage: from sage_tcss import Torus, codes
    sage: torus = codes.gross().on_torus((12, 0), (0, 6))
    sage: Torus.from_matrices(*torus.to_scipy(), (12, 0), (0, 6)) == torus
    True
"""

from __future__ import annotations

from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, TCSSError, brief, optional_module
from .._wrapper import data_of
from ..algebra._ring import read_polynomial
from ..codes._catalogue import bivariate_bicycle
from ..codes._superlattice import read_lattice
from ..engine.kernel import unpack
from ..engine.lattices.lattice import Lattice
from ..engine.lattices.pauli import Pauli
from ..engine.lattices.validation import is_bicycle
from ..engine.tori.finite_code import FiniteCode
from ..engine.tori.lifting import folded, lift_to_plane

if TYPE_CHECKING:
    import qldpc.codes


def _binary(matrix: Any, name: str) -> sparse.coo_matrix:
    try:
        if hasattr(matrix, "nrows"):  # A Sage matrix
            matrix = np.array([int(entry) for entry in matrix.list()]).reshape(matrix.dimensions())
        result = sparse.coo_matrix(matrix if sparse.issparse(matrix) else np.asarray(matrix, float))
    except (TypeError, ValueError):
        raise TCSSError(f"{name} must be a matrix of zeros and ones, not {brief(matrix)}") from None
    if max(result.shape) > limits.MAX_QUBITS:
        raise LimitError(f"{name} has more rows or columns than the limit of {limits.MAX_QUBITS:,}")
    result.sum_duplicates()
    result.eliminate_zeros()
    if np.any(result.data != 1):
        raise TCSSError(
            f"{name} holds {result.data[result.data != 1][0]}, but its entries must be 0 or 1"
        )
    return result


def from_matrices(hx: object, hz: object, lattice: Lattice) -> FiniteCode:
    """Return the finite code of two binary matrices, in any of the usual containers."""
    x_checks = folded(_binary(hx, "hx"), lattice, "hx")
    z_checks = folded(_binary(hz, "hz"), lattice, "hz")
    return FiniteCode(lift_to_plane(x_checks, z_checks, lattice), lattice)


def from_qldpc(code: qldpc.codes.CSSCode, u: object, v: object) -> FiniteCode:
    qldpc = optional_module("qldpc.codes")
    if not isinstance(code, qldpc.CSSCode):
        raise TCSSError(f"expected a BBCode or a CSSCode of qLDPC, not {brief(code)}")
    if code.field.order != 2:
        raise TCSSError(f"the code is over GF({code.field.order}), but only GF(2) is supported")
    if u is not None or v is not None:
        hx, hz = np.asarray(code.matrix_x), np.asarray(code.matrix_z)
        return from_matrices(hx, hz, read_lattice(u, v))
    if not isinstance(code, qldpc.BBCode):
        raise TCSSError("a CSSCode does not record its torus; give the periods u and v")
    names = dict(zip(code.symbols, optional_module("sympy").symbols("x y"), strict=True))
    pair = (read_polynomial(p.as_expr().xreplace(names)) for p in (code.poly_a, code.poly_b))
    f, g = ([unpack(monomial) for monomial in h.antipode()] for h in pair)
    plane = data_of(bivariate_bicycle(f, g))
    return FiniteCode(plane, read_lattice((code.orders[0], 0), (0, code.orders[1])))


def to_qldpc(torus: FiniteCode) -> qldpc.codes.CSSCode:
    qldpc, code = optional_module("qldpc.codes"), torus.code
    width, slant, height = torus.lattice.hermite
    hx, hz = map(torus.check_matrix, Pauli)
    if is_bicycle(code.hx, code.hz) and not slant and min(width, height) > 1:
        x, y = optional_module("sympy").symbols("x y")
        a, b = (sum(x**-i * y**-j for i, j in map(unpack, sorted(f))) for f in code.hx.dense()[0])
        with suppress(ValueError, AttributeError, TypeError):  # It takes no constant polynomial.
            return qldpc.BBCode({x: width, y: height}, a, b)
    return qldpc.CSSCode(hx.toarray(), hz.toarray())
