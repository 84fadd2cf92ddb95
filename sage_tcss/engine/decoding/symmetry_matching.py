r"""
The symmetry decoder: match in the graph of each symmetry, and let the graphs vote on qubits.

A vote on logical classes needs a cut for each logical qubit and every one of the `2^t - 1`
graphs. A vote on qubits needs neither, so it works on any torus and for any `t`. An edge
belongs to several qubits, and a few sweeps of belief propagation decide between them.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.gross().on_torus((12, 0), (0, 6))
    sage: syndrome = torus.to_scipy()[0].T[100].toarray()[0]
    sage: torus.decoder(kind="symmetry").decode(syndrome).nonzero()[0].tolist()
    [100]
"""

from __future__ import annotations

from ..arrays import Bits
from .belief_propagation import Propagation, prior_odds
from .checks import Checks
from .osd import Elimination
from .symmetry_graphs import SymmetryGraphs


class SymmetrySolver:
    def __init__(self, checks: Checks, flip: float) -> None:
        self._odds = prior_odds(flip)
        self._elimination = Elimination(checks.matrix)
        self._graphs = SymmetryGraphs(checks, flip)
        self._propagation = Propagation(checks.matrix)

    def __call__(self, syndromes: Bits) -> Bits:
        odds = self._odds * self._graphs.evidence(syndromes)
        return self._elimination.solve(syndromes, self._propagation.run(syndromes, odds).scores)
