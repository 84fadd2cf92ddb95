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
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, TCSSError, brief, optional_module
from ..algebra._ring import read_polynomial
from ..codes._catalogue import bivariate_bicycle
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ..engine.algebra.modules.cokernel import column_spans
from ..engine.kernel import SparseMatrix, antipode, pack, unpack
from ..engine.lattices.validation import is_bicycle

if TYPE_CHECKING:
    from ._torus import Torus


def _binary(matrix: Any, name: str) -> Any:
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


def _folded(matrix: Any, lattice: Superlattice, name: str) -> SparseMatrix:
    """Return the polynomials, with exponents in the Hermite box, of a block-circulant matrix."""
    cells = lattice.index()
    if matrix.shape[0] % cells or matrix.shape[1] % cells:
        raise TCSSError(
            f"{name} is {matrix.shape[0]} x {matrix.shape[1]}, which does not divide into "
            f"{cells:,} cells",
            "shape",
        )
    (i, checks), (j, qubits) = (
        np.divmod(a.astype(np.int64), cells) for a in (matrix.row, matrix.col)
    )
    steps = lattice._coset(*np.subtract(lattice._box_point(checks), lattice._box_point(qubits)))
    terms, counts = np.unique(np.stack([i, j, steps]), axis=1, return_counts=True)
    if np.any(counts != cells):
        raise TCSSError(
            f"{name} is not translation invariant on this torus. Rows and columns must go place by "
            "place, then by x, then by y, as in Torus.qubits()",
            "translation",
        )
    shape = (matrix.shape[0] // cells, matrix.shape[1] // cells)
    return SparseMatrix(shape, terms[0], terms[1], pack(*lattice._box_point(terms[2])))


def _lift(matrix: SparseMatrix, basis: Any, centre: Any) -> SparseMatrix:
    """Move each exponent into the cell of the lattice around ``centre``, in its coordinates."""
    steps = np.floor(
        np.stack(unpack(matrix.monomials), axis=1) @ np.linalg.inv(basis) - centre + 0.5
    )
    moves = pack(*(steps.astype(np.int64) @ basis).T)
    return SparseMatrix(matrix.shape, matrix.rows, matrix.cols, matrix.monomials - moves)


def code_of_matrices(hx: Any, hz: Any, lattice: Superlattice) -> TopologicalCSSCode:
    """Return the most compact code found on the plane that wraps to the matrices."""
    folded = [_folded(_binary(h, name), lattice, name) for h, name in ((hx, "hx"), (hz, "hz"))]
    basis, lifts = np.array(lattice.reduced().basis()), []
    # An exponent is known only modulo the periods, so try cells that lean each way.
    for centre in map(np.array, product([1e-6, -1e-6, 0.5 - 1e-6, 1e-6 - 0.5], repeat=2)):
        for mirror in (-1, 1):
            lifts.append(
                (_lift(folded[0], basis, centre), _lift(folded[1], basis, mirror * centre))
            )
    errors = []
    for pair in sorted(
        dict.fromkeys(lifts), key=lambda pair: sum(column_spans(h).sum() for h in pair)
    ):
        try:
            return TopologicalCSSCode(*pair, reduce_checks=False)
        except TCSSError as error:
            errors.append(error)
    raise TCSSError(
        f"found no topological code on the plane that wraps to these matrices: {errors[0]}",
        errors[0].condition,
        errors[0].witness,
    )


def read_qldpc(code: Any, u: Any, v: Any) -> tuple[TopologicalCSSCode, Superlattice]:
    qldpc = optional_module("qldpc.codes")
    if not isinstance(code, qldpc.CSSCode):
        raise TCSSError(f"expected a BBCode or a CSSCode of qLDPC, not {brief(code)}")
    if code.field.order != 2:
        raise TCSSError(f"the code is over GF({code.field.order}), but only GF(2) is supported")
    if u is not None or v is not None:
        hx, hz, lattice = np.asarray(code.matrix_x), np.asarray(code.matrix_z), Superlattice(u, v)
        return code_of_matrices(hx, hz, lattice), lattice
    if not isinstance(code, qldpc.BBCode):
        raise TCSSError("a CSSCode does not record its torus; give the periods u and v")
    names = dict(zip(code.symbols, optional_module("sympy").symbols("x y"), strict=True))
    pair = (read_polynomial(p.as_expr().xreplace(names)) for p in (code.poly_a, code.poly_b))
    f, g = ([unpack(monomial) for monomial in antipode(h)] for h in pair)
    return bivariate_bicycle(f, g), Superlattice((code.orders[0], 0), (0, code.orders[1]))


def to_qldpc(torus: Torus) -> Any:
    qldpc, code = optional_module("qldpc.codes"), torus.code()
    width, slant, height = torus.lattice()._hermite
    hx, hz = torus.to_scipy()
    if is_bicycle(code._hx, code._hz) and not slant and min(width, height) > 1:
        x, y = optional_module("sympy").symbols("x y")
        a, b = (sum(x**-i * y**-j for i, j in map(unpack, sorted(f))) for f in code._hx.dense()[0])
        with suppress(ValueError, AttributeError, TypeError):  # It takes no constant polynomial.
            return qldpc.BBCode({x: width, y: height}, a, b)
    return qldpc.CSSCode(hx.toarray(), hz.toarray())
