r"""
The Stim circuit of a memory experiment, under the noise of Bravyi et al., arXiv:2308.07915.

The data qubits come first, then the ancillas of the X checks, then those of the Z checks. An
ancilla is reset in the layer before its first CNOT, and measured in the one after its last. So
resets and measurements share layers with CNOTs, and a reset may fall into the previous round.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: circuit = codes.gross().on_torus(6, 6).memory_circuit(0.001, 6)
    sage: circuit.num_qubits, circuit.num_detectors, circuit.num_observables
    (144, 432, 12)
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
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
    """The ``layers`` in which a schedule measures every check once."""

    def __init__(self, wiring: Wiring, times: Times) -> None:
        self.box = box = wiring.box
        self.data = list(range(box.size(1)))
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
        for layer in layers:
            layer.idle += np.setdiff1d(self.data, layer.cnots).tolist()

    @cached_property
    def coordinates(self) -> list[str]:
        """The cell and the place of each qubit. The places of ancillas follow those of the data."""
        box = self.box
        starts = {1: 0, 0: box.ranks[1], 2: box.ranks[1] + box.ranks[0]}
        return [f"{a}, {b}, {i + starts[k]}" for k in starts for a, b, i in box.generators(k)]

    def circuit(
        self, p: float, rounds: int, basis: Pauli, watched: Iterable[Pauli], logicals: Bits
    ) -> stim.Circuit:
        """
        Prepare the data in ``basis``, run the rounds, and measure the data and the ``logicals``.

        Each check of a ``watched`` type has a detector in each round where its outcome is known.
        """
        order = [q for layer in self.layers for pauli in Pauli for q in layer.measurements[pauli]]
        count, size = len(order), len(self.data)
        record = {qubit: index - count for index, qubit in enumerate(order)}
        gates = [line for layer in self.layers for line in layer.lines(p)]

        def detector(ancilla: int, records: Iterable[int]) -> str:
            return f"DETECTOR({self.coordinates[ancilla]}, 0) {_records(records)}"

        def ancillas(pauli: Pauli) -> range:
            start = self.first_ancilla[pauli]
            return range(start, start + self.box.size(pauli.degree))

        start = Layer(resets={pauli: [*qubits] for pauli, qubits in self.layers[-1].resets.items()})
        start.resets[basis] += self.data
        lines = [f"QUBIT_COORDS({place}) {qubit}" for qubit, place in enumerate(self.coordinates)]
        lines += [*start.lines(p), *gates, *(detector(a, [record[a]]) for a in ancillas(basis))]
        if rounds > 1:
            lines += [f"REPEAT {rounds - 1} {{", "SHIFT_COORDS(0, 0, 0, 1)", *gates]
            for pauli in watched:
                lines += [detector(a, [record[a], record[a] - count]) for a in ancillas(pauli)]
            lines.append("}")
        end = Layer()
        end.measurements[basis] = self.data
        lines += ["SHIFT_COORDS(0, 0, 0, 1)", *list(end.lines(p))[:-1]]
        supports = to_csr(self.box.wrapped_checks(basis)).tolil().rows
        for a, support in zip(ancillas(basis), supports, strict=True):
            lines.append(detector(a, [record[a] - size, *(qubit - size for qubit in support)]))
        for index, row in enumerate(logicals):
            lines.append(f"OBSERVABLE_INCLUDE({index}) {_records(np.flatnonzero(row) - size)}")
        return optional_module("stim").Circuit("\n".join(lines))


def _records(offsets: Iterable[int]) -> str:
    return " ".join(f"rec[{offset}]" for offset in offsets)
