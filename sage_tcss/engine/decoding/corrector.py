r"""
From batches of syndromes to corrections, with any solver.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.lattices.pauli import Pauli
    sage: corrector = data_of(codes.toric().on_torus((3, 0), (0, 3)).decoder())
    sage: syndromes = corrector.checks[Pauli.X].matrix.T[4].toarray()
    sage: corrector.correct(syndromes, Pauli.X).nonzero()[1].tolist()
    [4]
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..._errors import TCSSError
from ..._progress import progress_bar
from ..arrays import Bits
from ..lattices.pauli import Pauli
from ..tori.bits import parities
from ..tori.finite_code import FiniteCode
from ..tori.listing import Listing
from .checks import Checks, Solver, apply

# Makes the solver for some checks, given the probability that a qubit flips them.
Builder = Callable[[Checks, float], Solver]

# Shots times qubits in one call of a solver, which bounds the memory of a long batch.
BLOCK = 1 << 21


class Corrector:
    """Decodes ``torus`` at the depolarizing rate ``p``. A solver is built on first use."""

    def __init__(self, torus: FiniteCode, p: float, build: Builder) -> None:
        self.torus, self.p, self.build = torus, p, build
        self.checks = {pauli: Checks(torus, pauli) for pauli in Pauli}
        self.solvers: dict[Pauli, Solver] = {}

    def _solver(self, pauli: Pauli) -> Solver:
        if pauli not in self.solvers:
            self.solvers[pauli] = self.build(self.checks[pauli], 2 * self.p / 3)
        return self.solvers[pauli]

    def correct(self, syndromes: Bits, pauli: Pauli) -> Bits:
        """Return a correction for each row of outcomes of the caller's checks of one type."""
        checks, listing = self.checks[pauli], self.torus.listings[pauli]
        if listing.rows is not None:
            syndromes = _completed(listing, syndromes)
        _check_neutral(pauli, checks.symmetries, syndromes)
        corrections = np.zeros((len(syndromes), checks.num_qubits), np.uint8)
        shots = np.flatnonzero(syndromes.any(axis=1))
        step = max(1, BLOCK // checks.num_qubits)
        if len(shots) > step:
            with progress_bar("decoding", len(shots), "shot") as bar:
                for block in np.split(shots, range(step, len(shots), step)):
                    corrections[block] = self._solver(pauli)(syndromes[block])
                    bar.update(len(block))
        elif len(shots):
            corrections[shots] = self._solver(pauli)(syndromes[shots])
        return corrections


def _completed(listing: Listing, syndromes: Bits) -> Bits:
    """Return the outcomes of every check, which those of the listed rows decide."""
    _check_neutral(listing.pauli, listing.relations, syndromes)
    return apply(listing.completion, syndromes)


def _check_neutral(pauli: Pauli, symmetries: Bits, syndromes: Bits) -> None:
    broken = np.argwhere(parities(syndromes, symmetries))
    if len(broken):
        shot, symmetry = broken[0]
        which = "this syndrome" if len(syndromes) == 1 else f"the syndrome in row {shot}"
        raise TCSSError(
            f"no error causes {which}: its anyons do not fuse to the vacuum. Check that it comes "
            f"from the {pauli.value} checks, in the order of to_scipy(), and has no "
            "measurement errors. It has odd parity on the rows in error.witness, where every "
            "error has even",
            "syndrome",
            np.flatnonzero(symmetries[symmetry]).tolist(),
        )
