r"""
The ring `R = \GF{2}[x^{\pm 1}, y^{\pm 1}]`, and the way between Sage objects and plain data.

EXAMPLES::

    sage: from sage_tcss import dagger, laurent_polynomial, laurent_ring
    sage: x, y = laurent_ring().gens()
    sage: laurent_polynomial([(0, 0), (-1, 1)]) == 1 + y/x
    True
    sage: dagger(matrix([[1 + x, y]]))
    [1 + x^-1]
    [    y^-1]
"""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import numpy as np

from .. import _limits as limits
from .. import _sage as sage
from .._errors import LimitError, TCSSError, brief, integer_pair
from ..engine.algebra.parser import parse
from ..engine.kernel import (
    ONE,
    ZERO,
    Pair,
    Poly,
    SparseMatrix,
    antipode,
    divide,
    from_monomials,
    pack,
    unpack,
)

_DENSE_ENTRIES = 2500


@cache
def laurent_ring() -> Any:
    r"""
    Return the Sage ring `\GF{2}[x^{\pm 1}, y^{\pm 1}]`, in which `x` and `y` are translations.

    EXAMPLES::

        sage: from sage_tcss import laurent_ring
        sage: laurent_ring()
        Multivariate Laurent Polynomial Ring in x, y over Finite Field of size 2
    """
    return sage.LaurentPolynomialRing(sage.F2, "x,y")


def laurent_polynomial(value: Any) -> Any:
    r"""
    Return ``value`` as an element of :func:`laurent_ring`.

    It may be a string, an integer, a list of exponent pairs, a SymPy expression, or a Sage
    polynomial in at most two variables over `\GF{2}` or `\ZZ`.

    EXAMPLES::

        sage: from sage_tcss import laurent_polynomial
        sage: laurent_polynomial("(1 + X)(1 - y)")
        x*y + x + y + 1
    """
    return polynomial_to_sage(read_polynomial(value))


def dagger(value: Any) -> Any:
    r"""
    Return the transpose of a matrix under `x, y \mapsto x^{-1}, y^{-1}`, or that of a polynomial.

    EXAMPLES::

        sage: from sage_tcss import dagger
        sage: dagger("1 + xy")
        1 + x^-1*y^-1
    """
    if isinstance(value, sage.Matrix):
        return to_sage(read_matrix(value, "the matrix").dagger())
    return polynomial_to_sage(antipode(read_polynomial(value)))


def read_polynomial(value: Any) -> Poly:
    if isinstance(value, str):
        return parse(value)
    if type(value).__module__.startswith("sympy"):
        return _from_sympy(value)
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        return ONE if int(value) % 2 else ZERO
    if isinstance(value, sage.Element) and not isinstance(value, (sage.Matrix, sage.Vector)):
        return _from_sage(value)
    if isinstance(value, (list, tuple, set, frozenset, np.ndarray)):
        _check_terms(len(value))
        return _from_exponents(integer_pair(pair, "an exponent pair") for pair in value)
    raise TCSSError(
        f"cannot read {brief(value)} as a polynomial; give a string such as '1+x+xy', "
        "a Sage or SymPy polynomial, or a list of exponent pairs"
    )


def _check_terms(count: int) -> None:
    if count > limits.MAX_TERMS:
        raise LimitError(
            f"a polynomial of {count:,} terms exceeds the limit of {limits.MAX_TERMS:,}"
        )


def _from_exponents(pairs: Iterable[Pair]) -> Poly:
    monomials = []
    for a, b in pairs:
        if max(abs(a), abs(b)) > limits.MAX_EXPONENT:
            raise LimitError(f"an exponent exceeds the limit of {limits.MAX_EXPONENT:,}")
        monomials.append(pack(a, b))
    return from_monomials(monomials)


def _axes(names: list[str]) -> list[int]:
    """Return 0 or 1 for each variable: x and y go by name, and others in their order."""
    lower = [name.lower() for name in names]
    if len(names) > 2:
        third = next((name for name in names if name.lower() not in ("x", "y")), names[2])
        third = third if {"x", "y"} <= set(lower) else names[2]
        raise TCSSError(f"the third variable '{third}' is not allowed; codes here are in x and y")
    if set(lower) <= {"x", "y"} and len(set(lower)) == len(lower):
        return ["xy".index(name) for name in lower]
    if len(names) == 1 or {"x", "y"} & set(lower):
        raise TCSSError(f"it is unclear how the variables {names} match x and y; rename them")
    return [0, 1]


def _from_sympy(value: Any) -> Poly:
    expression = value.as_expr() if getattr(value, "is_Poly", False) else value
    if getattr(value, "is_Poly", False) and value.domain.characteristic() not in (0, 2):
        raise TCSSError(f"coefficients must be in GF(2) or ZZ, not in {value.domain}")
    for name in sorted(str(symbol) for symbol in getattr(expression, "free_symbols", ())):
        if name.lower() not in ("x", "y"):
            raise TCSSError(f"the variable '{name}' is not allowed; codes here are in x and y only")
    return parse(str(expression))


def _from_sage(value: Any) -> Poly:
    ring = value.parent()
    if ring is sage.F2:
        return ONE if value else ZERO
    if str(ring) == "Symbolic Ring":
        return parse(str(value))
    if hasattr(ring, "ring") and ring.is_field():  # Sage puts y/x in the field of fractions.
        quotient = divide(_from_sage(value.numerator()), _nonzero(value.denominator()))
        if quotient is None:
            raise TCSSError(f"{brief(value)} is not a Laurent polynomial")
        return quotient
    base = ring.base_ring()
    if not (base is sage.ZZ or (base.is_finite() and base.cardinality() == 2)):
        raise TCSSError(f"coefficients must be in GF(2) or ZZ, not in {base}")
    if not hasattr(value, "exponents"):
        raise TCSSError(f"coefficients must be in GF(2) or ZZ, not in {ring}")
    axes = _axes(list(ring.variable_names()))
    terms = value.dict() if hasattr(value, "dict") else value.monomial_coefficients()
    _check_terms(len(terms))
    pairs = []
    for powers, coefficient in terms.items():
        if int(coefficient) % 2:
            pair = [0, 0]
            powers = [powers] if isinstance(powers, numbers.Integral) else powers
            for axis, power in zip(axes, powers, strict=True):
                pair[axis] = int(power)
            pairs.append((pair[0], pair[1]))
    return _from_exponents(pairs)


def _nonzero(denominator: Any) -> Poly:
    if f := _from_sage(denominator):
        return f
    raise TCSSError(f"the denominator {brief(denominator)} is zero modulo 2")


def read_matrix(value: Any, name: str) -> SparseMatrix:
    """Read a Sage, SymPy or NumPy matrix, or a list of rows."""
    if isinstance(value, SparseMatrix):
        return value
    if isinstance(value, sage.Matrix):
        shape = (value.nrows(), value.ncols())
        check_shape(shape, name, dense=not value.is_sparse())
        return _read_entries(shape, value.dict().items(), name)
    rows = value.tolist() if hasattr(value, "tolist") else value
    if not _is_list(rows) or not all(map(_is_list, rows)):
        raise TCSSError(
            f"{name} must be a matrix or a list of rows, such as [['1+x', '1+y']], "
            f"not {brief(value)}"
        )
    shape = (len(rows), len(rows[0]) if rows else 0)
    check_shape(shape, name, dense=True)
    for i, row in enumerate(rows):
        if len(row) != shape[1]:
            raise TCSSError(
                f"row {i} of {name} has {len(row)} entries, but row 0 has {shape[1]}", "shape"
            )
    entries = (((i, j), entry) for i, row in enumerate(rows) for j, entry in enumerate(row))
    return _read_entries(shape, entries, name)


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, sage.Vector))


def check_shape(shape: tuple[int, int], name: str, dense: bool) -> None:
    if (
        max(shape) > limits.MAX_MATRIX_SIDE
        or dense * shape[0] * shape[1] > limits.MAX_MATRIX_ENTRIES
    ):
        raise LimitError(
            f"{name} is {shape[0]:,} x {shape[1]:,}, past the limit of {limits.MAX_MATRIX_SIDE:,} "
            f"rows or columns and, unless it is sparse, {limits.MAX_MATRIX_ENTRIES:,} entries"
        )


def _read_entries(
    shape: tuple[int, int], entries: Iterable[tuple[Any, Any]], name: str
) -> SparseMatrix:
    terms: list[tuple[int, int, int]] = []
    read_text = cache(parse)
    for (i, j), entry in entries:
        try:
            f = read_text(entry) if isinstance(entry, str) else read_polynomial(entry)
        except TCSSError as error:
            raise type(error)(f"{name}[{i}, {j}]: {error}") from None
        terms.extend((i, j, monomial) for monomial in f)
        if len(terms) > limits.MAX_MATRIX_TERMS:
            raise LimitError(f"{name} exceeds the limit of {limits.MAX_MATRIX_TERMS:,} terms")
    return SparseMatrix.from_terms(shape, terms)


def read_vector(value: Any, size: int, name: str) -> SparseMatrix:
    """Read a column: a Sage vector, a list, or a mapping from places to polynomials."""
    if isinstance(value, Mapping):
        places = [integer_pair((i, 0), f"a place in {name}") for i in value]
        if not all(0 <= i < size for i, _ in places):
            raise TCSSError(f"the places in {name} must be from 0 to {size - 1}")
        return _read_entries((size, 1), zip(places, value.values(), strict=True), name)
    if not _is_list(value) or len(value) != size:
        raise TCSSError(
            f"{name} must be a vector of {size} polynomials, or a dict from places to polynomials"
        )
    entries = value.dict().items() if isinstance(value, sage.Vector) else enumerate(value)
    return _read_entries((size, 1), (((i, 0), entry) for i, entry in entries), name)


def polynomial_to_sage(f: Poly) -> Any:
    ring = laurent_ring()
    return ring({unpack(monomial): 1 for monomial in f}) if f else ring.zero()


def _sage_entries(matrix: SparseMatrix) -> dict[tuple[int, int], Any]:
    convert = cache(polynomial_to_sage)
    return {place: convert(f) for place, f in matrix.entries().items()}


def to_sage(matrix: SparseMatrix) -> Any:
    """Return a Sage matrix over the Laurent ring, sparse if it is large."""
    sparse = matrix.shape[0] * matrix.shape[1] > _DENSE_ENTRIES
    return sage.matrix(laurent_ring(), *matrix.shape, _sage_entries(matrix), sparse=sparse)


def vector_to_sage(column: SparseMatrix) -> Any:
    entries = {i: f for (i, _), f in _sage_entries(column).items()}
    size = column.shape[0]
    if size > _DENSE_ENTRIES:
        return sage.FreeModule(laurent_ring(), size, sparse=True)(entries)
    zero = laurent_ring().zero()
    return sage.FreeModule(laurent_ring(), size)([entries.get(i, zero) for i in range(size)])
