r"""
The default decoder: look for light corrections in several ways, until enough of them agree.

Each round is belief propagation and then elimination. The first starts from the plain prior,
and settles the shots on which its two halves agree. Later rounds start from priors that are
jittered, or that carry the votes of symmetry matching. The lightest correction wins.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.color_488().on_torus((4, 0), (0, 4))
    sage: single_errors = torus.to_scipy()[0].T
    sage: set(torus.decoder().decode_batch(single_errors).sum(axis=1).tolist())
    {1}
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Bits, Floats
from ..kernel import Ints, Mask
from .belief_propagation import Propagation, log_score, prior_odds
from .checks import Checks, apply
from .osd import Elimination
from .symmetry_graphs import MAX_GRAPHS, SymmetryGraphs

_ROUNDS = 15
# The standard deviation of the jitter on the prior log-odds.
_JITTER = 0.6
# A shot is settled once the class of its lightest correction has been found this many times more
# than all rivals together. A rival is another class, found at no more than _CLOSE extra weight.
_LEAD, _CLOSE = 3, 4
# The first round settles a shot if it raised the odds of every qubit it flips by this factor.
_RAISED = 1.5
# A qubit in more checks than this is many edges of each graph, which then takes seconds to build.
_MOST_MATCHED_CHECKS = 8


class Round(NamedTuple):
    odds: Floats
    layer_order: Ints
    matched: bool


def _plan(num_graphs: int, odds: float, size: int, layers: int) -> list[Round]:
    """Return the rounds after the first, which are the same for every shot."""
    # Matching on three graphs costs about one round. On more it waits for a dispute, and on a
    # mere sample of the graphs it adds too little.
    first_matched = 1 if num_graphs <= 3 else _LEAD if num_graphs <= MAX_GRAPHS else _ROUNDS
    matched = range(first_matched, _ROUNDS, 2) if num_graphs else ()
    rng, rounds = np.random.default_rng(0), []
    for index in range(1, _ROUNDS):
        jitter = np.exp(_JITTER * (index != first_matched) * rng.standard_normal((1, size)))
        rounds.append(Round((odds * jitter).astype("f"), rng.permutation(layers), index in matched))
    return rounds


class Tally:
    """The lightest correction of each shot so far, and the weight and class of every one tried."""

    def __init__(self, logicals: sparse.csr_matrix, first: Bits) -> None:
        self.best, self._logicals, self._rounds = first, logicals, 0
        self._weights = np.zeros((_ROUNDS, len(first)), np.int64)
        self._classes = np.zeros((_ROUNDS, len(first), -(-logicals.shape[0] // 8)), np.uint8)

    def add(self, shots: Ints, corrections: Bits) -> Mask:
        """Record a round, and tell which of its shots are still in dispute."""
        now, self._rounds = self._rounds, self._rounds + 1
        self._weights[now, shots] = corrections.sum(axis=1)
        self._classes[now, shots] = np.packbits(apply(self._logicals, corrections), axis=1)
        weights, classes = self._weights[: now + 1, shots], self._classes[: now + 1, shots]
        lightest = weights.argmin(axis=0)
        self.best[shots[lightest == now]] = corrections[lightest == now]
        agree = (classes == classes[lightest, np.arange(len(shots))]).all(axis=2)
        rivals = ~agree & (weights <= weights.min(axis=0) + _CLOSE)
        return agree.sum(axis=0) - rivals.sum(axis=0) < _LEAD


class EnsembleSolver:
    def __init__(self, checks: Checks, flip: float) -> None:
        self._matrix, self._logicals = checks.matrix, checks.logicals
        self._size, self._odds = checks.num_qubits, prior_odds(flip)
        self._elimination = Elimination(checks.matrix)
        self._propagation = Propagation(checks.matrix)
        is_light = checks.matrix.getnnz(axis=0).max(initial=0) <= _MOST_MATCHED_CHECKS
        num_graphs = 2 ** len(checks.symmetries) - 1 if is_light else 0
        self._rounds = _plan(num_graphs, self._odds, self._size, len(self._propagation.layers))
        matches = any(each.matched for each in self._rounds)
        self._graphs = SymmetryGraphs(checks, flip) if matches else None

    def __call__(self, syndromes: Bits) -> Bits:
        corrections, scores = self._propagation.run(syndromes, np.full((1, self._size), self._odds))
        shots = np.flatnonzero((apply(self._matrix, corrections) != syndromes).any(axis=1))
        scores = scores[shots]
        corrections[shots] = found = self._elimination.solve(syndromes[shots], scores, share=0.25)
        shots = shots[(found & (scores < log_score(_RAISED * self._odds))).any(axis=1)]
        corrections[shots] = self._dispute(syndromes[shots], corrections[shots])
        return corrections

    def _dispute(self, syndromes: Bits, first: Bits) -> Bits:
        tally, shots, evidence = Tally(self._logicals, first), np.arange(len(first)), None
        tally.add(shots, first)
        for odds, layer_order, matched in self._rounds:
            if not len(shots):
                break
            disputed = syndromes[shots]
            if matched and self._graphs:
                if evidence is None:
                    evidence = np.ones(first.shape, np.float32)
                    evidence[shots] = self._graphs.evidence(disputed)
                odds = odds * evidence[shots]
            scores = self._propagation.run(disputed, odds, layer_order).scores
            shots = shots[tally.add(shots, self._elimination.solve(disputed, scores))]
        return tally.best
