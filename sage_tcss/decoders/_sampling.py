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

import hashlib
import json
import time
from typing import Any, NamedTuple

import numpy as np

from .. import __version__
from ..engine.decoding.checks import apply
from ..engine.kernel import Ints, SparseMatrix
from ..engine.tori.wrapping import Bits
from ._decoder import Decoder


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _fingerprint(*matrices: SparseMatrix) -> str:
    return digest([[matrix.shape, list(matrix.terms())] for matrix in matrices])[:16]


class Batch(NamedTuple):
    """The outcome of ``shots`` consecutive shots. ``failed`` counts from the first of them."""

    shots: int
    failed: Ints
    seconds: float


class Experiment:
    """A decoder at its own rate. ``metadata`` and ``name`` hold all that decides the outcome."""

    def __init__(self, decoder: Decoder, checks: str, seed: int) -> None:
        torus, code = decoder.torus(), decoder.torus().code()
        self.decoder, self.name = decoder, decoder.kind() or "default"
        self._types = "XZ" if checks == "both" else checks
        self.metadata: dict[str, Any] = {
            "code": _fingerprint(code._hx, code._hz),
            "periods": [list(period) for period in torus.periods()],
            "n": torus.num_qubits(),
            "k": torus.num_logical_qubits(),
            "p": decoder.p(),
            "checks": checks,
            "seed": seed,
            "version": __version__,
        }
        self._stream = int(
            digest([self.metadata[key] for key in ("code", "periods", "p", "seed")]), 16
        )
        if self.name == "unitary":
            self.metadata["map"] = _fingerprint(torus.decoupling()._word(1).expand("psi_1"))

    def errors(self, start: int, shots: int) -> dict[str, Bits]:
        """Return the part of each error that the ``"X"`` checks see, and that the ``"Z"`` do."""
        size, third = self.metadata["n"], int(self.decoder.p() / 3 * 2**64)
        draws = np.random.PCG64(self._stream).advance(start * size).random_raw((shots, size))
        z, y, x = (draws < np.uint64(multiple * third) for multiple in (1, 2, 3))
        return {"X": y.view(np.uint8), "Z": (x & ~z).view(np.uint8)}

    def run(self, start: int, shots: int) -> Batch:
        errors, failed, seconds = self.errors(start, shots), np.zeros(shots, bool), 0.0
        for name in self._types:
            checks = self.decoder._checks[name]
            self.decoder._prepare(name)
            syndromes = apply(checks.matrix, errors[name])
            began = time.process_time()
            corrections = self.decoder.decode_batch(syndromes, name)
            seconds += time.process_time() - began
            residual = corrections ^ errors[name]
            if apply(checks.matrix, residual).any():
                raise AssertionError(f"a correction misses its syndrome: {self.decoder}")
            failed |= apply(checks.logicals, residual).any(axis=1)
        return Batch(shots, np.flatnonzero(failed), seconds)
