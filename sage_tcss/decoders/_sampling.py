r"""
Seeded depolarizing noise, and the experiment that decodes it.

The noise on a torus is one endless stream of shots that can be entered anywhere. So what a
shot holds depends on its number alone, and not on batches, workers or interruptions.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders._sampling import Experiment
    sage: experiment = Experiment(codes.toric().on_torus((4, 0), (0, 4)).decoder(0.1), "X", 0r)
    sage: bool((experiment.errors(0r, 9r)["X"][5:] == experiment.errors(5r, 4r)["X"]).all())
    True
"""

from __future__ import annotations

import copy
import time
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..engine.arrays import Bits
from ..engine.decoding.checks import apply
from ..engine.kernel import Ints
from ._decoder import Decoder
from ._identity import describe, noise_seed


class _Side(NamedTuple):
    """The checks of one type, and the logical operators that tell apart errors of one syndrome."""

    checks: sparse.csr_matrix
    logicals: sparse.csr_matrix


class Batch(NamedTuple):
    """The outcome of ``shots`` consecutive shots. ``failed`` counts from the first of them."""

    shots: int
    failed: Ints
    seconds: float


class Experiment:
    """A decoder at its own rate. ``metadata`` and ``name`` hold all that decides the outcome."""

    def __init__(self, decoder: Decoder, checks: str, seed: int) -> None:
        self.decoder, self.name = decoder, decoder.kind() or "default"
        self.metadata = describe(decoder, checks, seed)
        self._types = "XZ" if checks == "both" else checks
        self._stream = noise_seed(self.metadata)
        self._sides: dict[str, _Side] = {}

    def __getstate__(self) -> dict[str, object]:
        # A copy of a decoder has no tables, so its sides must be prepared again.
        return vars(self) | {"_sides": {}}

    def drop_tables(self) -> None:
        """Free the memory that :meth:`run` took."""
        self.decoder, self._sides = copy.copy(self.decoder), {}

    def _prepared(self, name: str) -> _Side:
        if name not in self._sides:
            torus, index = self.decoder.torus(), "XZ".index(name)
            checks, logicals = torus.to_scipy()[index], torus.logical_operators()[index]
            # One shot builds every table, PyMatching's lazy ones too, outside the timing.
            one_error = np.eye(1, checks.shape[1], dtype=np.uint8)
            self.decoder.decode_batch(apply(checks, one_error), name)
            self._sides[name] = _Side(checks, sparse.csr_matrix(logicals))
        return self._sides[name]

    def errors(self, start: int, shots: int) -> dict[str, Bits]:
        """Return the part of each error that the ``"X"`` checks see, and that the ``"Z"`` do."""
        size, third = self.metadata["n"], int(self.decoder.p() / 3 * 2**64)
        draws = np.random.PCG64(self._stream).advance(start * size).random_raw((shots, size))
        z, y, x = (draws < np.uint64(multiple * third) for multiple in (1, 2, 3))
        return {"X": y.view(np.uint8), "Z": (x & ~z).view(np.uint8)}

    def run(self, start: int, shots: int) -> Batch:
        errors, failed, seconds = self.errors(start, shots), np.zeros(shots, bool), 0.0
        for name in self._types:
            checks, logicals = self._prepared(name)
            syndromes = apply(checks, errors[name])
            began = time.process_time()
            corrections = self.decoder.decode_batch(syndromes, name)
            seconds += time.process_time() - began
            residual = corrections ^ errors[name]
            if apply(checks, residual).any():
                raise AssertionError(f"a correction misses its syndrome: {self.decoder}")
            failed |= apply(logicals, residual).any(axis=1)
        return Batch(shots, np.flatnonzero(failed), seconds)
