r"""
Rank schedules by their circuit distance: the fewest faults that flip a logical qubit unseen.

A fault on an ancilla spreads to the qubits that it has yet to meet: a *hook*. If time is ignored,
every fault is a hook, an error on one qubit, or a wrong outcome. So light logical operators made
of hooks rank the schedules cheaply. For the best few, they also tell where to look among the faults
of the real circuit, and the lightest set of those is an upper bound on the circuit distance.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.gross().on_torus(6, 6).memory_schedule().distance_bound
    6
"""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...._progress import progress_bar
from ...arrays import Bits
from ...kernel import Ints, light_words
from ...lattices.pauli import Pauli
from ..bits import from_csr, to_csr
from ..box import Box
from .circuit import Round
from .faults import faults_of
from .schedules import depth_of, shallow_schedules
from .wiring import Times, Wiring

# The rounds of the circuit in which faults are sought. The bound holds from there on.
ROUNDS = 3
# A torus of up to _SMALL hooks and qubits gets this many candidates, and a larger one fewer. Past
# _LARGE the first schedule is taken.
_CANDIDATES, _SMALL, _LARGE = 128, 500, 12_000
# The rounds of a random search: a glance at every schedule, and a closer look at the best.
_GLANCE, _LOOK = 4, 60
# Each stage keeps this share of the schedules, or at least so many.
_STAGES = (_GLANCE, 1 / 8, 4), (_LOOK, 1 / 4, 2)
# The light operators that a search keeps.
_KEPT = 256


class Schedule(NamedTuple):
    round: Round
    depth: int
    distance_bound: int | None
    code_distance_bound: int | None


class _Side:
    """The errors that the checks of type ``basis`` see."""

    def __init__(self, wiring: Wiring, basis: Pauli, logicals: Bits) -> None:
        self._wiring, self._basis, self._logicals = wiring, basis, logicals
        checks = to_csr(wiring.box.wrapped_checks(basis))
        self._height = checks.shape[0]
        self._effects = sparse.vstack([checks, sparse.csr_matrix(logicals)], "csr")
        self._keys = np.random.PCG64(0).random_raw(self._effects.shape[0]).view(np.int64)
        self._words_of, self._effects_of = cache(self._light_words), cache(self._hook_effects)
        # Errors on the data alone are faults of every circuit.
        self.distance = len(self._words_of((), _LOOK)[0])

    def _hashes(self, effects: sparse.csr_matrix, keys: Ints) -> Ints:
        """Return a linear hash of each column."""
        entries, hashes = effects.tocoo(), np.zeros(effects.shape[1], keys.dtype)
        np.bitwise_xor.at(hashes, entries.col, keys[entries.row])
        return hashes

    def _hook_effects(self, hook: tuple[int, ...]) -> sparse.csr_matrix:
        """Return what each translate of an error on the qubits of these terms flips."""
        wiring = self._wiring
        effects = sparse.csr_matrix(
            sum(self._effects[:, wiring.qubits_of(wiring.terms[i])] for i in hook)
        )
        effects.data &= 1
        effects.eliminate_zeros()
        return effects

    def _light_words(self, hooks: tuple[tuple[int, ...], ...], effort: int) -> list[Ints]:
        """Return light logical operators, the lightest first, as the hashes of their parts."""
        effects = sparse.hstack([self._effects, *map(self._effects_of, hooks)], "csr")
        parts = from_csr(effects[: self._height]), from_csr(effects[self._height :])
        words = light_words(*parts, effort, keep=_KEPT)
        hashes = self._hashes(effects, self._keys)
        return np.split(hashes[words.rows], words.column_starts()[1:-1])

    def words(self, times: Times, effort: int) -> list[Ints]:
        hooks = []
        for (pauli, _), terms in self._wiring.of_check.items():
            order = sorted(terms, key=times.__getitem__) if pauli is not self._basis else []
            # A hook and the rest of its check have the same effect.
            cuts = [(sorted(order[:i]), sorted(order[i:])) for i in range(2, len(order) - 1)]
            hooks += [tuple(min(cut)) for cut in cuts]
        return self._words_of(tuple(sorted(hooks)), effort)

    def bound(self, times: Times, cycle: Round) -> int:
        """Return the fewest faults of the circuit that were found to make a logical error."""
        circuit = cycle.circuit(0.001, ROUNDS, self._basis, [self._basis], self._logicals)
        detectors, observables, _ = faults_of(circuit)
        keys = np.concatenate([*[self._keys[: self._height]] * ROUNDS, self._keys])
        hashes = self._hashes(sparse.vstack([detectors, observables]), keys)
        detectors, observables, best = detectors.tocsc(), observables.tocsc(), self.distance
        for word in self.words(times, _LOOK):
            if len(word) >= best:
                break
            # Wrong outcomes have the hash 0.
            near = np.flatnonzero(np.isin(hashes, word) | (hashes == 0))
            parts = from_csr(detectors[:, near]), from_csr(observables[:, near])
            best = min(best, len(light_words(*parts, _LOOK // 2, enough=len(word))) or best)
        return best


def _promise(sides: list[_Side], times: Times, effort: int) -> tuple[int, int]:
    """Prefer a heavier lightest operator, and then fewer of that weight."""
    weights = [len(word) for side in sides for word in side.words(times, effort)]
    return min(weights), -weights.count(min(weights))


def best_schedule(box: Box, logicals: Mapping[Pauli, Bits]) -> Schedule:
    wiring = Wiring(box)
    size = box.size(1) + len(wiring.terms) * box.lattice.index // 4
    if size > _LARGE or not len(logicals[Pauli.Z]):
        (times,) = shallow_schedules(wiring, 1)
        weights = [int(weight) for rows in logicals.values() for weight in rows.sum(axis=1)]
        lightest = min(weights, default=None)
        return Schedule(Round(wiring, times), depth_of(times), lightest, lightest)
    candidates = shallow_schedules(wiring, max(4, int(_CANDIDATES * min(1, _SMALL / size) ** 1.5)))
    sides = [_Side(wiring, pauli, logicals[pauli]) for pauli in Pauli]
    for effort, share, least in _STAGES:
        promises = {}
        with progress_bar("ranking schedules", len(candidates), "schedule") as bar:
            for times in candidates:
                promises[times] = _promise(sides, times, effort)
                bar.update()
        candidates.sort(key=promises.__getitem__, reverse=True)
        del candidates[max(least, int(share * len(candidates))) :]
    finalists, distance = [], min(side.distance for side in sides)
    for times in candidates:
        cycle = Round(wiring, times)
        bound = min(side.bound(times, cycle) for side in sides)
        finalists.append(Schedule(cycle, depth_of(times), bound, distance))
        if bound == distance:
            break
    return max(finalists, key=lambda schedule: schedule.distance_bound or 0)
