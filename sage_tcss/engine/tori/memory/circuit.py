r"""
The Stim circuit of a memory experiment, under the noise of Bravyi et al., arXiv:2308.07915.

The data qubits come first, then the ancillas of the X checks, then those of the Z checks. An
ancilla is reset in the layer before its first CNOT, and measured in the one after its last. So
resets and measurements share layers with CNOTs, and a reset may fall into the previous round. The
data too are prepared just before their first CNOT, and measured just after their last.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: circuit = codes.gross().on_torus(6, 6).memory_circuit(0.001, 6)
    sage: circuit.num_qubits, circuit.num_detectors, circuit.num_observables
    (144, 432, 12)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ...._errors import optional_module
from ...arrays import Bits
from ...lattices.pauli import Pauli
from ..bits import to_csr
from .schedules import period_of
from .wiring import Times, Wiring

if TYPE_CHECKING:
    import stim

_RESET, _MEASURE = {Pauli.X: "RX", Pauli.Z: "R"}, {Pauli.X: "MX", Pauli.Z: "M"}


def _by_type() -> dict[Pauli, list[int]]:
    return {pauli: [] for pauli in Pauli}


@dataclass
class Layer:
    """What happens at one time. ``cnots`` holds each control and then its target."""

    cnots: list[int] = field(default_factory=list)
    idle: list[int] = field(default_factory=list)
    resets: dict[Pauli, list[int]] = field(default_factory=_by_type)
    measurements: dict[Pauli, list[int]] = field(default_factory=_by_type)

    def copy(self) -> Layer:
        both = self.resets, self.measurements
        resets, measurements = ({pauli: [*each[pauli]] for pauli in Pauli} for each in both)
        return Layer([*self.cnots], [*self.idle], resets, measurements)

    def lines(self, p: float) -> Iterator[str]:
        noise = f"({p!r})" if p else ""
        steps = [("CX", self.cnots), ("DEPOLARIZE2" + noise, self.cnots if p else [])]
        for pauli in Pauli:
            flip, reset = f"{pauli.opposite.value}_ERROR{noise}", self.resets[pauli]
            steps += [(_MEASURE[pauli] + noise, self.measurements[pauli])]
            steps += [(_RESET[pauli], reset), (flip, reset if p else [])]
        steps += [("DEPOLARIZE1" + noise, self.idle if p else [])]
        yield from (f"{name} {' '.join(map(str, qubits))}" for name, qubits in steps if qubits)
        yield "TICK"


class Round:
    """The ``layers`` in which a schedule measures every check once, without the idle data."""

    def __init__(self, wiring: Wiring, times: Times) -> None:
        self.box = box = wiring.box
        self.first_ancilla = {Pauli.X: box.size(1), Pauli.Z: box.size(1) + box.size(0)}
        self.layers = layers = [Layer() for _ in range(period_of(wiring, times))]
        for (pauli, place), terms in wiring.of_check.items():
            ancillas = self.first_ancilla[pauli] + wiring.checks_at(pauli, place)
            busy = {times[i]: wiring.qubits_of(wiring.terms[i]) for i in terms}
            first, last = min(busy, default=0), max(busy, default=0)
            layers[first - 1].resets[pauli] += ancillas.tolist()
            layers[last + 1].measurements[pauli] += ancillas.tolist()
            for time in range(first, last + 1):
                if time in busy:
                    pair = (ancillas, busy[time]) if pauli is Pauli.X else (busy[time], ancillas)
                    layers[time].cnots += np.stack(pair, axis=1).ravel().tolist()
                else:
                    layers[time].idle += ancillas.tolist()
        # Whether each data qubit is in a CNOT of each layer, and the first and last such layers.
        self._busy = np.array([np.isin(np.arange(box.size(1)), layer.cnots) for layer in layers])
        self._first = self._busy.argmax(axis=0)
        self._last = (self._busy * np.arange(len(layers))[:, None]).max(axis=0)

    @cached_property
    def coordinates(self) -> list[str]:
        """The cell and the place of each qubit. The places of ancillas follow those of the data."""
        box = self.box
        starts = {1: 0, 0: box.ranks[1], 2: box.ranks[1] + box.ranks[0]}
        return [f"{a}, {b}, {i + starts[k]}" for k in starts for a, b, i in box.generators(k)]

    def _steps(self, basis: Pauli, is_first: bool, is_last: bool) -> list[Layer]:
        """Return the layers with the data in them. The first round has one more, of resets."""
        count, steps = len(self.layers), []
        born = self._first - 1 if is_first else np.full_like(self._first, -1)
        read = self._last + 1 if is_last else np.full_like(self._last, count)
        for time in range(-is_first, count):
            step = (self.layers[time] if time >= 0 else Layer(resets=self.layers[-1].resets)).copy()
            if is_last and time == count - 1:
                step.resets = _by_type()
            step.resets[basis] += np.flatnonzero(born == time).tolist()
            step.measurements[basis] += np.flatnonzero(read == time).tolist()
            step.idle += np.flatnonzero((born < time) & (time < read) & ~self._busy[time]).tolist()
            steps.append(step)
        return steps

    def circuit(
        self, p: float, rounds: int, basis: Pauli, watched: Sequence[Pauli], logicals: Bits
    ) -> stim.Circuit:
        """
        Prepare the data in ``basis``, run the rounds, and measure the data and the ``logicals``.

        Each check of a ``watched`` type has a detector in each round where its outcome is known.
        """
        lines = [f"QUBIT_COORDS({place}) {qubit}" for qubit, place in enumerate(self.coordinates)]
        # How far back the latest outcome of each qubit lies.
        latest: dict[int, int] = {}

        def ancillas(pauli: Pauli) -> range:
            start = self.first_ancilla[pauli]
            return range(start, start + self.box.size(pauli.degree))

        def add_detector(ancilla: int, records: Iterable[int]) -> None:
            lines.append(f"DETECTOR({self.coordinates[ancilla]}, 0) {_records(records)}")

        def add_round(is_first: bool, is_last: bool) -> None:
            steps = self._steps(basis, is_first, is_last)
            order = [q for step in steps for pauli in Pauli for q in step.measurements[pauli]]
            before = {qubit: offset - len(order) for qubit, offset in latest.items()}
            latest.update((qubit, index - len(order)) for index, qubit in enumerate(order))
            lines.extend(line for step in steps for line in step.lines(p))
            for a in (a for pauli in ([basis] if is_first else watched) for a in ancillas(pauli)):
                add_detector(a, [latest[a]] if is_first else [latest[a], before[a]])
            lines.append("SHIFT_COORDS(0, 0, 0, 1)")

        add_round(True, rounds == 1)
        if rounds > 2:
            lines.append(f"REPEAT {rounds - 2} {{")
            add_round(False, False)
            lines.append("}")
        if rounds > 1:
            add_round(False, True)
        supports = to_csr(self.box.wrapped_checks(basis)).tolil().rows
        for a, support in zip(ancillas(basis), supports, strict=True):
            add_detector(a, (latest[qubit] for qubit in (a, *support)))
        for index, row in enumerate(logicals):
            records = _records(latest[qubit] for qubit in np.flatnonzero(row).tolist())
            lines.append(f"OBSERVABLE_INCLUDE({index}) {records}")
        return optional_module("stim").Circuit("\n".join(lines))


def _records(offsets: Iterable[int]) -> str:
    return " ".join(f"rec[{offset}]" for offset in offsets)
