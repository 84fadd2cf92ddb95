r"""
Gröbner bases of submodules of `R^n`, by Singular.

Sage's own submodules over a Laurent ring give wrong answers or none. So `R` is presented
as `\GF{p}[x, y, w]/(xyw - 1)`, and a submodule is lifted together with that relation.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.adapters.singular import Span
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: span = Span(read_matrix([["1+x", "1+y"]], "A"))
    sage: span.dimension_of_quotient()
    1
    sage: to_sage(span.matrix @ span.solve(read_matrix([["1+1/x"]], "B")))
    [1 + x^-1]
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from itertools import repeat
from typing import Any, TypeAlias, TypeVar

import numpy as np

from .... import _sage as sage
from ...kernel import Polynomial, SparseMatrix, corners, distinct_columns, pack, unpack
from .isolation import isolated

_T = TypeVar("_T")
_Module: TypeAlias = sage.Sequence_generic

# Past this many terms, or this exponent, a call may be long and is worth a process of its own.
_MANY_TERMS, _HIGH_EXPONENT = 1000, 100


@cache
def _ring(prime: int) -> sage.Parent:
    return sage.PolynomialRing(sage.GF(prime), "x,y,w")


_function = cache(sage.singular_function)


def _singular(name: str, prime: int, *arguments: object, basis: _Module | None = None) -> Any:
    attributes = None if basis is None else {basis: {"isSB": 1}}
    return _function(name)(*arguments, ring=_ring(prime), attributes=attributes)


def _lift_polynomial(f: Polynomial) -> sage.Element:
    terms = {}
    for monomial, coefficient in f.items():
        a, b = unpack(monomial)
        c = max(0, -a, -b)
        terms[a + c, b + c, c] = coefficient
    return _ring(f.prime)(terms)


def _vectors(
    height: int, columns: Iterable[dict[int, sage.Element]], prime: int
) -> list[sage.Vector]:
    module, zero = sage.FreeModule(_ring(prime), height), _ring(prime).zero()
    vectors = []
    for column in columns:
        entries = [zero] * height
        for i, f in column.items():
            entries[i] = f
        vectors.append(module.element_class(module, entries, coerce=False, copy=False))
    return vectors


def _module(vectors: Sequence[sage.Vector]) -> _Module:
    """Return the vectors in the hashable form to which Sage can attach attributes."""
    for vector in vectors:
        vector.set_immutable()
    return sage.Sequence_generic(vectors, vectors[0].parent(), check=False, immutable=True)


def _lift(matrix: SparseMatrix) -> list[sage.Vector]:
    columns: list[dict[int, sage.Element]] = [{} for _ in range(matrix.shape[1])]
    convert = cache(_lift_polynomial)
    for (i, j), f in matrix.entries().items():
        columns[j][i] = convert(f)
    return _vectors(matrix.shape[0], columns, matrix.prime)


def _descend(vectors: Sequence[sage.Vector], height: int, prime: int) -> SparseMatrix:
    """Return the first ``height`` entries of each vector, as a column over `R`."""
    terms = [
        (i, j, pack(a - c, b - c), value)
        for j, vector in enumerate(vectors)
        for i, f in enumerate(vector.list(copy=False)[:height])
        if f
        for (a, b, c), value in zip(
            f.exponents(as_ETuples=False),
            repeat(1) if prime == 2 else map(int, f.coefficients()),
            strict=False,
        )
    ]
    return SparseMatrix.from_terms((height, len(vectors)), terms, prime)


def _guarded(task: Callable[[], _T], matrix: SparseMatrix, *vectors: SparseMatrix) -> _T:
    """Run a task on a matrix and on some vectors, in isolation if they are not small."""
    highest = max(np.abs(each.boxes()).max(initial=0) for each in (matrix, *vectors))
    return isolated(task) if len(matrix) > _MANY_TERMS or highest > _HIGH_EXPONENT else task()


class Span:
    """The submodule that the columns of a matrix generate."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self.matrix, self.prime = matrix, matrix.prime
        self.height, self.width = matrix.shape
        self._corners = corners(matrix)
        self._cornered = matrix.shifted(cols=-self._corners)

    def __reduce__(self) -> tuple[type, tuple[SparseMatrix]]:
        return Span, (self.matrix,)

    @cached_property
    def _generators(self) -> _Module:
        x, y, w = _ring(self.prime).gens()
        relations = _vectors(
            self.height, ({i: x * y * w - 1} for i in range(self.height)), self.prime
        )
        return _module(_lift(self._cornered) + relations)

    @cached_property
    def _basis(self) -> _Module:
        return _module(
            _guarded(lambda: list(_singular("std", self.prime, self._generators)), self._cornered)
        )

    @sage.one_at_a_time
    def reduce(self, vectors: SparseMatrix) -> SparseMatrix:
        """Return the normal form of each column, which is zero for a member."""
        if not vectors:
            return vectors
        basis = self._basis

        def task() -> SparseMatrix:
            forms = _singular("reduce", self.prime, _module(_lift(vectors)), basis, basis=basis)
            return _descend(forms, self.height, self.prime)

        return _guarded(task, self._cornered, vectors)

    @sage.one_at_a_time
    def solve(self, targets: SparseMatrix, *, is_hard: bool = False) -> SparseMatrix:
        """
        Return `X` with ``matrix @ X == targets``. Every column must be a member.

        A system that ``is_hard`` is solved in isolation, however small it looks.
        """
        if not targets:
            return SparseMatrix((self.width, targets.shape[1]), prime=self.prime)

        def task() -> SparseMatrix:
            solution = _singular("lift", self.prime, self._generators, _module(_lift(targets)))
            return _descend(solution.columns(), self.width, self.prime)

        solution = isolated(task) if is_hard else _guarded(task, self._cornered, targets)
        return solution.shifted(rows=-self._corners)

    @sage.one_at_a_time
    def kernel(self) -> SparseMatrix:
        """Return columns that generate the kernel of the matrix, the shortest first."""
        if not self.matrix:
            return SparseMatrix.identity(self.width, self.prime)
        relations = _guarded(
            lambda: _descend(
                _singular("syz", self.prime, self._generators), self.width, self.prime
            ),
            self._cornered,
        )
        relations = relations.shifted(cols=-corners(relations))
        weights = relations.column_weights()
        columns = sorted(distinct_columns(relations), key=lambda j: weights[j])
        return relations.take(cols=columns).shifted(rows=-self._corners)

    @sage.one_at_a_time
    def dimension_of_quotient(self) -> int | None:
        r"""Return the dimension over `\GF{p}` of the cokernel, or ``None`` if it is infinite."""
        if not self.height:
            return 0
        dimension = int(_singular("vdim", self.prime, self._basis, basis=self._basis))
        return None if dimension < 0 else dimension

    @sage.one_at_a_time
    def standard_monomials(self) -> SparseMatrix:
        """
        Return a basis of a finite nonzero cokernel: single terms, of which normal forms are sums.
        """
        monomials = _singular("kbase", self.prime, self._basis, basis=self._basis)
        basis = _descend(monomials, self.height, self.prime)
        return basis.take(cols=np.arange(basis.shape[1])[::-1])


@sage.one_at_a_time
def determinant(matrix: SparseMatrix) -> Polynomial:
    """Return the determinant of a square matrix."""
    size, lowest = matrix.shape[0], corners(matrix)
    if not size:
        return Polynomial([0], 1, matrix.prime)
    cornered = matrix.shifted(cols=-lowest)
    value = _guarded(lambda: _singular("det", matrix.prime, sage.matrix(_lift(cornered))), cornered)
    return _descend_polynomial(value).shifted(pack(*(int(e.sum()) for e in unpack(lowest))))


@sage.one_at_a_time
def common_factor(f: Polynomial, g: Polynomial) -> Polynomial:
    """Return the greatest common divisor of two polynomials, up to a monomial."""
    row = SparseMatrix.from_dense([[f, g]])
    row = row.shifted(cols=-corners(row))
    first, second = (vector[0] for vector in _lift(row))
    return _descend_polynomial(_guarded(lambda: first.gcd(second), row))


def _descend_polynomial(f: sage.Element) -> Polynomial:
    prime = int(f.parent().characteristic())
    return _descend(_vectors(1, [{0: f}], prime), 1, prime).dense()[0][0]
