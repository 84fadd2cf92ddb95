r"""
Lighten a decoupling by automorphisms of the standard code: chain homotopies and anyon bases.

Each standard qubit has a `Z` operator, a column of `\psi_1^{-1}`, and an `X` operator, a column
of `\psi_1^\dagger`. Adding the `Z` of `b` to that of `a` adds the `X` of `a` to that of `b`. This
keeps the standard form if `b` is a `Z` product state, or `a` is an `X` product state, or it is
done to both edges of two toric sectors.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.core import Candidate
    sage: from sage_tcss.engine.decoupling.polishing import polished
    sage: psi = data_of(codes.gross().decouple())
    sage: start = Candidate(psi.words, (12, 24)), psi.form("polishing"), psi.lattice.basis
    sage: polished(*start, budget=10^5)[1] < polished(*start, budget=0)[1]
    True
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from functools import cache

from ..._process import collector_paused
from ..kernel import Basis, FactoredMap, Shear, Shears, length
from ..lattices.standard_form import StandardForm, standard_checks
from .core import Candidate

# The toric qubits carry the logical gates, so their operators count for more.
_TORIC_WEIGHT = 8
_SHORTLIST = 6


class _Operators:
    """The `Z` or the `X` operators, with an index of the operators on each qubit."""

    def __init__(self, word: FactoredMap, degree: int, basis: Basis) -> None:
        self.size = word.size
        self.columns = word.matrix().columns()
        self.on_qubit: list[set[tuple[int, int]]] = [set() for _ in range(self.size)]
        self.within = cache(lambda monomial: length(monomial, basis) <= degree)
        for j, column in enumerate(self.columns):
            self._index(j, column)

    def _index(self, j: int, terms: set[int]) -> None:
        for term in terms:
            self.on_qubit[term % self.size] ^= {(j, term // self.size)}

    def moved(self, j: int, monomial: int) -> set[int]:
        return {term + monomial * self.size for term in self.columns[j]}

    def add(self, j: int, terms: set[int]) -> None:
        self.columns[j] ^= terms
        self._index(j, terms)

    def overlaps(self, j: int) -> Counter[tuple[int, int]]:
        """Count the terms that operator ``j`` shares with each shift of each operator."""
        pairs = (divmod(term, self.size) for term in self.columns[j])
        return Counter((k, m - own) for m, qubit in pairs for k, own in self.on_qubit[qubit])


@collector_paused()
def polished(
    candidate: Candidate, form: StandardForm, basis: Basis, budget: int
) -> tuple[Candidate, int]:
    """Return a map of no higher degrees, after ``budget`` comparisons at most, and its weight."""
    t, p_x, p_z = form
    word, products = candidate.words[1], p_x + p_z
    z, x = (
        _Operators(w, d, basis)
        for w, d in zip((word.inverse(), word.dagger()), candidate.degrees, strict=True)
    )
    weights = [1] * products + [_TORIC_WEIGHT] * 2 * t

    def completed(a: int, b: int, monomial: int) -> list[Shear]:
        """Return the automorphism that has this step, or nothing if there is none."""
        if a != b and (a < p_x or p_x <= b < products):
            return [(a, b, monomial)]
        if a != b and min(a, b) >= products and (a - products) // t == (b - products) // t:
            edges = (products, products + t)
            return [
                (edge + (a - products) % t, edge + (b - products) % t, monomial) for edge in edges
            ]
        return []

    def changes(steps: list[Shear]) -> Iterator[tuple[_Operators, int, set[int]]]:
        for a, b, monomial in steps:
            yield z, a, z.moved(b, monomial)
            yield x, b, x.moved(a, -monomial)

    def gain(steps: list[Shear]) -> int:
        total = 0
        for side, j, terms in changes(steps):
            new = terms - side.columns[j]
            if not all(side.within(term // side.size) for term in new):
                return 0
            total += weights[j] * (len(terms) - 2 * len(new))
        return total

    done: list[Shear] = []
    pending = sorted(range(word.size), key=lambda j: weights[j] * len(z.columns[j] | x.columns[j]))
    while pending and budget > 0:
        j, options = pending.pop(), []
        for side in (z, x):
            overlaps = side.overlaps(j)
            budget -= overlaps.total()
            for (k, m), count in overlaps.items():
                if (saved := 2 * count - len(side.columns[k])) > 0 and (
                    steps := completed(j, k, m) if side is z else completed(k, j, -m)
                ):
                    options.append((-saved, steps))
        best, steps = max(((gain(s), s) for _, s in sorted(options)[:_SHORTLIST]), default=(0, []))
        if best > 0:
            for side, k, terms in list(changes(steps)):
                side.add(k, terms)
            done += steps
            pending.append(j)
    weight = sum(
        c * (len(a) + len(b)) for c, a, b in zip(weights, z.columns, x.columns, strict=True)
    )
    words = [
        last * first for last, first in zip(_automorphism(done, form), candidate.words, strict=True)
    ]
    return Candidate(tuple(words), candidate.degrees), weight


def _automorphism(
    steps: list[Shear], form: StandardForm
) -> tuple[FactoredMap, FactoredMap, FactoredMap]:
    """Return the maps on checks and qubits that go with these additions of `Z` operators."""
    t, p_x, p_z = form
    on_checks = []
    for checks, first, count, listed in zip(
        standard_checks(form),
        (0, p_x),
        (p_x, p_z),
        (steps, [(b, a, -m) for a, b, m in steps]),
        strict=True,
    ):
        columns, height, shears = checks.columns(), checks.shape[0], []
        for a, b, monomial in listed:
            if first <= a < first + count:  # A product check takes on the checks of qubit b.
                shears += [
                    (term % height, a - first, monomial + term // height)
                    for term in sorted(columns[b])
                ]
            elif min(a, b) >= p_x + p_z + t:  # Sectors mix once for their two edges.
                shears.append((count + b - p_x - p_z - t, count + a - p_x - p_z - t, monomial))
        on_checks.append(FactoredMap(height, [Shears.of(shears)]))
    on_qubits = FactoredMap(p_x + p_z + 2 * t, [Shears.of([(b, a, m) for a, b, m in steps])])
    return on_checks[0], on_qubits, on_checks[1].dual()
