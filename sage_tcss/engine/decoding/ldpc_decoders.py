r"""
Decoders of the ``ldpc`` package: BP-OSD as the baseline, and BP-LSD for very large tori.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.gross().on_torus((12, 0), (0, 6))
    sage: syndrome = torus.to_scipy()[0].T[7].toarray()[0]
    sage: torus.decoder(kind="bposd").decode(syndrome).nonzero()[0].tolist()
    [7]
"""

from __future__ import annotations

from typing import Protocol

import numpy as np

from ..._errors import optional_module
from ..arrays import Bits
from .checks import Checks, Solver


class _SingleShot(Protocol):
    def decode(self, syndrome: Bits) -> Bits: ...


def _shot_by_shot(decoder: _SingleShot) -> Solver:
    return lambda syndromes: np.array([decoder.decode(row) for row in syndromes], np.uint8)


def bposd_solver(checks: Checks, flip: float) -> Solver:
    """Return `n` iterations of min-sum, scaled by 0.625, and then OSD-CS of order 7."""
    free = checks.num_qubits - checks.num_checks + len(checks.symmetries)
    decoder = optional_module("ldpc").BpOsdDecoder(
        checks.matrix,
        error_rate=flip,
        max_iter=checks.num_qubits,
        bp_method="minimum_sum",
        ms_scaling_factor=0.625,
        osd_method="OSD_CS",
        osd_order=min(7, free),  # ldpc writes past its arrays if the order exceeds n - rank.
        input_vector_type="syndrome",
    )
    return _shot_by_shot(decoder)


def bplsd_solver(checks: Checks, flip: float) -> Solver:
    """Return a decoder that eliminates within clusters, so that its memory is linear in `n`."""
    decoder = optional_module("ldpc.bplsd_decoder").BpLsdDecoder(
        checks.matrix,
        error_rate=flip,
        max_iter=30,
        bp_method="minimum_sum",
        ms_scaling_factor=0.8,
        schedule="serial",
        input_vector_type="syndrome",
    )
    return _shot_by_shot(decoder)
