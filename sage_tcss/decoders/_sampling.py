r"""
Seeded depolarizing noise, and the experiment that decodes it.

The noise on a torus is one endless stream of shots that can be entered anywhere. So what a
shot holds depends on its number alone, and not on batches, workers or interruptions.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders import DecoderKind
    sage: from sage_tcss.decoders._sampling import CapacityExperiment
    sage: experiment = CapacityExperiment(codes.toric().on_torus(4, 4), 0.1, DecoderKind(), "X", 0r)
    sage: bool((experiment.errors(0r, 9r)["X"][5:] == experiment.errors(5r, 4r)["X"]).all())
    True
"""

from __future__ import annotations

import copy
import time
from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..engine.arrays import Bits
from ..engine.decoding.checks import apply
from ..engine.kernel import Ints, Mask
from ..finite import Torus
from ._decoder import make_decoder
from ._identity import describe, noise_seed, row_name
from ._kinds import DecoderKind


class Side(NamedTuple):
    """The checks of one type, and the logical operators that tell apart errors of one syndrome."""

    checks: sparse.csr_matrix
    logicals: sparse.csr_matrix

    def failed(self, residuals: Bits) -> Mask:
        """Tell which errors, with their corrections added, flip a logical operator or a check."""
        flipped = apply(self.logicals, residuals).any(axis=1)
        return np.asarray(flipped | apply(self.checks, residuals).any(axis=1))


class Batch(NamedTuple):
    """The outcome of ``shots`` consecutive shots. ``failed`` counts from the first of them."""

    shots: int
    failed: Ints
    seconds: float


class Experiment(ABC):
    """One decoder under one noise. ``metadata`` and ``name`` hold all that decides the outcome."""

    # The shots in a batch of unknown cost, and the random numbers in a shot.
    first_batch: int
    draws_per_shot: int

    def __init__(self, torus: Torus, p: float, kind: DecoderKind, checks: str, seed: int) -> None:
        self.torus, self.p, self.kind, self.name = torus, p, kind, row_name(kind)
        self.metadata = describe(torus, p, kind, checks, seed)
        self.types = "XZ" if checks == "both" else checks
        self.stream = noise_seed(self.metadata)

    @abstractmethod
    def drop_tables(self) -> None:
        """Free the memory that :meth:`run` took."""

    @abstractmethod
    def run(self, start: int, shots: int) -> Batch: ...

    def __getstate__(self) -> dict[str, object]:
        # Other packages' solvers do not pickle, so a copy builds its own.
        return vars(self) | {"_sides": {}}


class CapacityExperiment(Experiment):
    """Errors strike each qubit once, and the checks are measured perfectly."""

    first_batch = 32

    def __init__(self, torus: Torus, p: object, kind: DecoderKind, checks: str, seed: int) -> None:
        self._decoder = make_decoder(torus, p, kind)
        super().__init__(torus, self._decoder.p(), kind, checks, seed)
        self.draws_per_shot = torus.num_qubits()
        self._sides: dict[str, Side] = {}

    def drop_tables(self) -> None:
        self._decoder, self._sides = copy.copy(self._decoder), {}

    def _prepare(self) -> None:
        matrices = zip("XZ", self.torus.to_scipy(), self.torus.logical_operators(), strict=True)
        sides = {name: Side(h, sparse.csr_matrix(logicals)) for name, h, logicals in matrices}
        # One shot builds every table, PyMatching's lazy ones too, outside the timing.
        one_error = np.eye(1, self.draws_per_shot, dtype=np.uint8)
        self._decode([apply(sides[name].checks, one_error) for name in self.types])
        self._sides = sides

    def _decode(self, syndromes: list[Bits]) -> tuple[Bits, ...]:
        if len(syndromes) == 2:
            return self._decoder.decode_both(*syndromes)
        return (self._decoder.decode_batch(syndromes[0], self.types),)

    def errors(self, start: int, shots: int) -> dict[str, Bits]:
        """Return the part of each error that the ``"X"`` checks see, and that the ``"Z"`` do."""
        size, third = self.draws_per_shot, int(self.p / 3 * 2**64)
        draws = np.random.PCG64(self.stream).advance(start * size).random_raw((shots, size))
        z, y, x = (draws < np.uint64(multiple * third) for multiple in (1, 2, 3))
        return {"X": y.view(np.uint8), "Z": (x & ~z).view(np.uint8)}

    def run(self, start: int, shots: int) -> Batch:
        if not self._sides:
            self._prepare()
        errors, failed = self.errors(start, shots), np.zeros(shots, bool)
        syndromes = [apply(self._sides[name].checks, errors[name]) for name in self.types]
        began = time.process_time()
        corrections = self._decode(syndromes)
        seconds = time.process_time() - began
        for name, correction in zip(self.types, corrections, strict=True):
            failed |= self._sides[name].failed(correction ^ errors[name])
        return Batch(shots, np.flatnonzero(failed), seconds)
