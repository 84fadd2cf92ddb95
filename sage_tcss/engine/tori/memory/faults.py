r"""
The independent faults of a noisy circuit, as the columns of two matrices.

EXAMPLES::

    sage: import stim
    sage: from sage_tcss.engine.tori.memory.faults import faults_of
    sage: faults = faults_of(stim.Circuit("X_ERROR(0.25) 0 \n M(0.25) 0 \n DETECTOR rec[-1]"))
    sage: faults.detectors.toarray().tolist(), faults.priors.tolist()
    ([[1]], [0.375])
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy import sparse

from ...arrays import Floats

if TYPE_CHECKING:
    import stim


class Faults(NamedTuple):
    """What each fault flips, and its probability. No two faults flip the same."""

    detectors: sparse.csr_matrix
    observables: sparse.csr_matrix
    priors: Floats


def faults_of(circuit: stim.Circuit) -> Faults:
    """Return Stim's error model, with the faults in an order that is not up to Stim."""
    height, merged = circuit.num_detectors, dict[tuple[int, ...], float]()
    # Reading the text is many times faster than asking Stim for each target.
    for line in str(circuit.detector_error_model().flattened()).splitlines():
        if line.startswith("error("):
            number, _, targets = line.removeprefix("error(").partition(")")
            rows = tuple(sorted(int(t[1:]) + height * (t[0] == "L") for t in targets.split()))
            old, new = merged.get(rows, 0.0), float(number)
            merged[rows] = old + new - 2 * old * new
    columns = sorted(merged)
    flat = np.array([row for column in columns for row in column], np.int64)
    matrix = sparse.csc_matrix(
        (np.ones(len(flat), np.uint8), flat, np.cumsum([0, *map(len, columns)])),
        (height + circuit.num_observables, len(columns)),
    ).tocsr()
    # Rounding hides the last bits, which differ between machines.
    priors = np.array([float(f"{merged[column]:.9g}") for column in columns])
    return Faults(matrix[:height], matrix[height:], priors)
