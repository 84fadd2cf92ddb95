r"""
A basis for the kernel of a matrix over `R`, from dependent generators of that kernel.

Such a kernel is free, by the theorems of Hilbert and of Quillen and Suslin. If no generator
can be dropped, Seshadri's argument finds a basis: run Euclid's algorithm with the
polynomials in `x` inverted, and then divide out one prime at a time.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.modules.free_basis import free_basis
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: to_sage(free_basis(read_matrix([["1+x", "1+x+x^2"], ["y+xy", "y+xy+x^2y"]], "A")))
    [1]
    [y]
"""

from __future__ import annotations

import numpy as np

from ...kernel import Polynomial, SparseMatrix
from ..adapters.singular import Span
from ..adapters.univariate import primes
from ..elimination.thinning import thin
from ..euclid import add_multiple, content, euclid_steps, exact, height, pseudo_step, residue

Column = list[Polynomial]


def free_basis(generators: SparseMatrix) -> SparseMatrix:
    """Return independent columns with the same span, which must be the kernel of some matrix."""
    generators = drop_superfluous(generators)
    if not Span(generators).kernel():
        return generators
    # Seshadri's argument swells the columns, so first look for combinations that are lighter.
    mixing = thin(generators, generators.take(rows=[])).columns
    generators = drop_superfluous(mixing.after(generators))
    if not Span(generators).kernel():
        return generators
    columns, pivots = _echelon_with_fractions(generators.transpose().dense())
    # The rank can fall only modulo a prime that divides the triangular minor.
    for prime in sorted(
        {p for pivot in pivots for p in primes(content([pivot]))}, key=Polynomial.items
    ):
        while _divide_out(columns, prime):
            pass
    return SparseMatrix.from_dense(columns, generators.shape[0], generators.prime).transpose()


def drop_superfluous(generators: SparseMatrix) -> SparseMatrix:
    """Drop columns that the others generate, the heaviest first."""
    weights = generators.column_weights()
    kept = np.flatnonzero(weights).tolist()
    involved = set(Span(generators).kernel().rows.tolist())
    for j in sorted(involved.intersection(kept), key=lambda j: (-weights[j], -j)):
        others = [k for k in kept if k != j]
        if not Span(generators.take(cols=others)).reduce(generators.take(cols=[j])):
            kept = others
    return generators.take(cols=kept)


def _echelon_with_fractions(columns: list[Column]) -> tuple[list[Column], list[Polynomial]]:
    done, pivots = [], []
    for i in range(len(columns[0])):
        while len(live := [column for column in columns if column[i]]) > 1:
            low, high, *_ = sorted(live, key=lambda c: (height(c[i]), sum(map(len, c))))
            scale, quotient = pseudo_step(high[i], low[i])
            high[:] = add_multiple([scale * f for f in high], quotient, low)
            if common := content(high):
                high[:] = [exact(f, common) for f in high]
        done += live
        pivots += [column[i] for column in live]
        columns = [column for column in columns if not column[i]]
    return done, pivots


def _divide_out(columns: list[Column], prime: Polynomial) -> bool:
    """If the columns are dependent modulo ``prime``, make one a multiple of it and divide."""
    rest = list(columns)
    for i in range(len(columns[0])):
        for column in rest:
            if not any(residue(f, prime) for f in column):
                column[:] = [exact(f, prime) for f in column]
                return True
        values = [column[i] for column in rest]
        for target, source, quotient in euclid_steps(values, prime):
            rest[target][:] = add_multiple(rest[target], quotient, rest[source])
        rest = [column for column, value in zip(rest, values, strict=True) if not value]
    for column in rest:
        column[:] = [exact(f, prime) for f in column]
    return bool(rest)
