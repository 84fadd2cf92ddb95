r"""
Sum-product belief propagation on many shots at once.

The checks act in layers that share no qubit, so that each layer sees the news of the last.
Messages are odds, not their logarithms, so that a step needs only arithmetic.

EXAMPLES::

    sage: import numpy as np
    sage: from sage_tcss import codes
    sage: from sage_tcss.engine.decoding.belief_propagation import Propagation
    sage: hx, _ = codes.gross().on_torus((12, 0), (0, 6)).to_scipy()
    sage: beliefs = Propagation(hx).run(hx.T[5].toarray(), np.full((1, 144), 0.02))
    sage: beliefs.guesses.nonzero()[1].tolist(), int(beliefs.scores.argmax())
    ([5], 5)
"""

from __future__ import annotations

from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..arrays import Bits, Floats
from ..kernel import Ints

_SWEEPS = 10
# Shots times qubits in one pass, so that its arrays stay in the processor's cache.
_BLOCK = 1 << 16
# The greatest odds that one check may claim, and that all the checks on a qubit may.
_MESSAGE, _TOTAL = 2e4, 1e30
# Below this rate the ranking of qubits hardly changes, but one check could not outweigh the prior.
_LEAST_FLIP = 1e-3


class Beliefs(NamedTuple):
    """For each shot and qubit: the last verdict, and a score that grows with the mean log-odds."""

    guesses: Bits
    scores: Ints


class Layer(NamedTuple):
    """Checks of equal weight on distinct qubits. ``qubits`` has a column for each."""

    checks: Ints
    qubits: Ints


def _layers(matrix: sparse.csr_matrix) -> list[Layer]:
    """Colour the checks greedily."""
    weights, colours = np.diff(matrix.indptr), np.zeros(matrix.shape[0], np.int64)
    taken: list[set[int]] = [set() for _ in range(matrix.shape[1])]
    for check, qubits in enumerate(matrix.tolil().rows):
        near = set().union(*(taken[qubit] for qubit in qubits))
        colours[check] = colour = next(c for c in count() if c not in near)
        for qubit in qubits:
            taken[qubit].add(colour)
    layers = []
    for colour, weight in np.unique(np.stack([colours, weights], axis=1)[weights > 0], axis=0):
        checks = np.flatnonzero((colours == colour) & (weights == weight))
        qubits = matrix[checks].indices.reshape(len(checks), weight)
        layers.append(Layer(checks, np.ascontiguousarray(qubits.T, np.int64)))
    return layers


def prior_odds(flip: float) -> float:
    """Return the odds with which to start, for a probability of a flip."""
    return max(flip, _LEAST_FLIP) / (1 - flip)


def log_score(odds: Floats | float) -> NDArray[np.int32]:
    """Return a piecewise linear logarithm that is exact on every machine: the bits of a float."""
    return np.asarray(odds, np.float32).view(np.int32)


class Propagation:
    """Belief propagation on the Tanner graph of a CSR matrix."""

    def __init__(self, matrix: sparse.csr_matrix) -> None:
        self.layers = _layers(matrix)
        degree = int(np.bincount(matrix.indices).max(initial=1))
        cap = min(_MESSAGE, _TOTAL ** (1 / degree))
        self._trust = np.float32((cap - 1) / (cap + 1))

    def run(self, syndromes: Bits, odds: Floats, order: Ints | None = None) -> Beliefs:
        """
        Sweep the layers, in the given order, from the prior ``odds`` of a flip.

        ``odds`` has a row for each shot, or one for all.
        """
        layers = self.layers if order is None else [self.layers[i] for i in order]
        shape = (len(syndromes), odds.shape[1])
        odds = np.broadcast_to(np.asarray(odds, np.float32), shape)
        beliefs = Beliefs(np.empty(shape, np.uint8), np.empty(shape, np.int64))
        step = max(16, _BLOCK // shape[1])
        for start in range(0, shape[0], step):
            block = slice(start, start + step)
            posterior = odds[block].T.copy()
            beliefs.scores[block] = self._sweep(layers, syndromes[block].T, posterior).T
            beliefs.guesses[block] = posterior.T > 1
        return beliefs

    def _sweep(self, layers: list[Layer], syndromes: Bits, posterior: Floats) -> Ints:
        """Update ``posterior``, which has a column for each shot, and return the scores."""
        signs = [np.where(syndromes[layer.checks], -self._trust, self._trust) for layer in layers]
        messages = [np.ones(layer.qubits.shape + posterior.shape[1:], "f") for layer in layers]
        total = np.zeros(posterior.shape, np.int64)
        for _ in range(_SWEEPS):
            for layer, sign, message in zip(layers, signs, messages, strict=True):
                odds = posterior.take(layer.qubits, axis=0)
                odds /= message
                bias = 1 - odds
                bias /= np.add(odds, 1, out=message)
                # A qubit's own bias is divided out of the product below, so it must not vanish.
                bias += np.float32(1e-12)
                parity = bias.prod(axis=0)
                parity *= sign
                np.subtract(bias, parity, out=message)
                bias += parity
                message /= bias
                odds *= message
                posterior[layer.qubits] = odds
            total += log_score(posterior)
        return total // _SWEEPS
