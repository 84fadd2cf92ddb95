r"""
The CNOTs that measure the checks of one unit cell, and the rules for putting them into layers.

Each check has an ancilla, which meets each of its qubits once. A *term* is one such meeting, with
its translates. A translation-invariant schedule gives each term a layer. It is valid if no qubit or
ancilla is in two gates at once, and if the X check comes first on an even number of the qubits
that it shares with any Z check. Otherwise the two ancillas would be entangled.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.tori.memory.wiring import Wiring
    sage: wiring = Wiring(data_of(codes.toric().on_torus(3, 3)).box)
    sage: len(wiring.terms), wiring.is_valid(range(8)), wiring.is_valid([0] * 8)
    (8, True, False)
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...kernel import Ints, pack, unpack
from ...lattices.pauli import Pauli
from ..box import Box, folded

# The layer of each term.
Times = tuple[int, ...]


class Term(NamedTuple):
    """The places of a check and of a qubit, and the step from the qubit's cell to the check's."""

    pauli: Pauli
    check: int
    qubit: int
    step: int


class Wiring:
    """
    The ``terms`` of a torus. ``of_check`` and ``of_qubit`` list the numbers of those at each place.

    Each of the ``overlaps`` is an X and a Z check, as their pair of terms on each shared qubit.
    """

    def __init__(self, box: Box) -> None:
        self.box, self.terms = box, list[Term]()
        for pauli in Pauli:
            matrix = folded(box.checks(pauli), box.lattice)
            entries = np.stack([matrix.rows, matrix.cols, matrix.monomials], axis=1).tolist()
            self.terms += [Term(pauli, *entry) for entry in sorted(entries)]
        self.of_check: dict[tuple[Pauli, int], list[int]] = {
            (pauli, place): [] for pauli in Pauli for place in range(box.ranks[pauli.degree])
        }
        self.of_qubit: list[list[int]] = [[] for _ in range(box.ranks[1])]
        for number, term in enumerate(self.terms):
            self.of_check[term.pauli, term.check].append(number)
            self.of_qubit[term.qubit].append(number)
        self.cliques = [*self.of_check.values(), *self.of_qubit]
        overlaps = defaultdict(list)
        for numbers in self.of_qubit:
            of_x, of_z = ([i for i in numbers if self.terms[i].pauli is pauli] for pauli in Pauli)
            for i, j in ((i, j) for i in of_x for j in of_z):
                x, z = self.terms[i], self.terms[j]
                overlaps[x.check, z.check, self.coset(x.step - z.step)].append((i, j))
        self.overlaps = list(overlaps.values())

    def coset(self, step: int) -> int:
        return int(self.box.lattice.coset(*unpack(step)))

    def is_valid(self, times: Sequence[int]) -> bool:
        return all(len({times[i] for i in each}) == len(each) for each in self.cliques) and not any(
            sum(times[x] < times[z] for x, z in pairs) % 2 for pairs in self.overlaps
        )

    def checks_at(self, pauli: Pauli, place: int) -> Ints:
        """Return the number of the check at this place of each cell."""
        cells = self._cells()
        return self.box.number(pauli.degree, np.full(len(cells), place), cells)

    def qubits_of(self, term: Term) -> Ints:
        """Return the qubit that each of those checks meets in this term."""
        cells = self._cells()
        return self.box.number(1, np.full(len(cells), term.qubit), cells - term.step)

    def _cells(self) -> Ints:
        return pack(*self.box.lattice.box_point(np.arange(self.box.lattice.index)))
