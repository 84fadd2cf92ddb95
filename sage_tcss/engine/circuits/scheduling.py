r"""
Shorten a list of CNOT gates, and sort it into layers.

A gate is a shear ``v[control] += monomial * v[target]`` on `Z` operators. Two gates commute
unless the control of one is the target of the other.

EXAMPLES::

    sage: from sage_tcss.engine.kernel import Shears
    sage: from sage_tcss.engine.circuits.scheduling import simplify
    sage: list(simplify(Shears.of([(0, 1, 0), (1, 2, 0), (0, 1, 0)]), 3))
    [(1, 2, 0), (0, 2, 0)]
"""

from __future__ import annotations

import numpy as np

from ..._process import collector_paused
from ..kernel import Ints, Shear, Shears, as_array

_MOST_PASSES = 4


def _select(gates: Shears, chosen: Ints) -> Shears:
    return Shears(gates.targets[chosen], gates.sources[chosen], gates.monomials[chosen])


def without_idle(gates: Shears, zeros: Ints, pluses: Ints, size: int) -> Shears:
    """Drop gates that leave the state alone, given the wires that end as 0 and as +."""
    zero, plus = (np.isin(np.arange(size), wires).tolist() for wires in (zeros, pluses))
    kept = []
    for control, target, _ in gates.inverse():
        kept.append(not (zero[control] or plus[target]))
        if kept[-1]:
            zero[target] = plus[control] = False
    return _select(gates, np.flatnonzero(kept[::-1]))


def simplify(gates: Shears, size: int) -> Shears:
    """Cancel equal gates that commute up to each other, and merge ``G B G`` into two gates."""
    for _ in range(_MOST_PASSES):
        before, gates = len(gates), _simplified(gates, size)
        if before - len(gates) <= before // 1000:
            break
    return gates


@collector_paused()
def _simplified(gates: Shears, size: int) -> Shears:
    kept: list[Shear | None] = []
    latest: dict[Shear, int] = {}
    controlling: list[list[int]] = [[] for _ in range(size)]
    targeting: list[list[int]] = [[] for _ in range(size)]

    def since(places: list[int], start: int) -> list[int]:
        """Return the live gates after ``start``, but two at the most."""
        found: list[int] = []
        for place in reversed(places):
            if place <= start or len(found) > 1:
                break
            if kept[place]:
                found.append(place)
        return found

    def merged(gate: Shear, twin: int) -> list[Shear] | None:
        """Return what takes the place of the gate and its twin, if they can meet."""
        control, target, monomial = gate
        blockers = since(targeting[control], twin) + since(controlling[target], twin)
        if len(blockers) != 1:
            return None if blockers else []
        place = blockers[0]
        first, second, other = kept[place] or gate
        # The commutator goes at the end, so it must commute with all that follows the blocker.
        if first == target and not since(controlling[second], place):
            return [(control, second, monomial + other)]
        if second == control and not since(targeting[first], place):
            return [(first, target, monomial + other)]
        return None

    for given in gates:
        pending = [given]
        while pending:
            gate = pending.pop()
            if (twin := latest.pop(gate, -1)) >= 0 and (rest := merged(gate, twin)) is not None:
                kept[twin], pending = None, rest
                continue
            latest[gate] = len(kept)
            controlling[gate[0]].append(len(kept))
            targeting[gate[1]].append(len(kept))
            kept.append(gate)
    return Shears.of([gate for gate in kept if gate])


@collector_paused()
def schedule(gates: Shears, size: int) -> tuple[Shears, Ints]:
    """
    Put each gate in the first layer where it fits. Return them in order, and where layers start.

    A gate whose two wires are the same is a Hadamard, and commutes with nothing on that wire.
    """
    busy, after_control, after_target = [0] * size, [0] * size, [0] * size
    layers = []
    for control, target, _ in gates:
        first = max(after_target[control], after_control[target])
        taken = (busy[control] | busy[target]) >> first
        layer = first + (taken ^ (taken + 1)).bit_length() - 1
        layers.append(layer)
        busy[control] |= 1 << layer
        busy[target] |= 1 << layer
        after_control[control] = max(after_control[control], layer + 1)
        after_target[target] = max(after_target[target], layer + 1)
    numbers = as_array(layers)
    starts = np.r_[0, np.cumsum(np.bincount(numbers))]
    return _select(gates, np.lexsort((gates.targets, numbers))), starts
