r"""
Circuits on the wires of a torus, and their form in a simulator: Stim for qubits, sdim for qudits.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.tori.layers import sdim_gates
    sage: layers = data_of(codes.toric(prime=5).on_torus(2, 2)).encoder.layers
    sage: sorted({name for name, *_ in sdim_gates(layers)} - {"MUL"})
    ['CNOT', 'CNOT_INV', 'H', 'TICK']
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from ..._errors import TCSSError, optional_module, require_qubits, same_field
from ..algebra.elementary import scales_of, weighted
from ..arrays import Digits
from ..kernel import FactoredMap, Ints, Shears, gather, schedule, simplify
from .box import Box

if TYPE_CHECKING:
    import sdim
    import stim

FiniteCircuit: TypeAlias = "stim.Circuit | sdim.Circuit"
# The name, the wires and any factor.
SdimGate = tuple[str, tuple[int, ...], int | None]
_WITHOUT_EFFECT = ("TICK", "I", "X", "X_INV", "Z", "Z_INV")


class Layers(NamedTuple):
    """
    Hadamard gates on the ``pluses``, and then the layers of ``gates``, and then the ``scales``.

    The rest is as in a ``LayeredCircuit``.
    """

    gates: Shears
    starts: Ints
    scales: Ints | None = None
    pluses: Ints | None = None

    @staticmethod
    def of(word: FactoredMap, shorten: bool = False) -> Layers:
        """Take a word of shears and multiplications."""
        gates, last = gather(word)
        gates = simplify(gates, word.size) if shorten else gates
        return Layers(*schedule(gates, word.size), scales_of(last))

    @property
    def hadamards(self) -> list[int]:
        return [] if self.pluses is None else np.sort(self.pluses).tolist()

    @property
    def depth(self) -> int:
        return bool(self.hadamards) + len(self.starts) - 1 + (self.scales is not None)


def to_simulator(box: Box, layers: Layers) -> FiniteCircuit:
    if box.prime == 2:
        return _to_stim(box, layers)
    circuit = optional_module("sdim").Circuit(box.size(1), box.prime)
    for name, wires, factor in sdim_gates(layers):
        circuit.add_gate(name, *wires, **({"a": factor} if factor else {}))
    return circuit


def coordinates(box: Box) -> stim.Circuit:
    """Return a circuit that only gives every qubit its coordinates `(a, b, i)`."""
    lines = [f"QUBIT_COORDS({a}, {b}, {i}) {n}" for n, (a, b, i) in enumerate(box.generators(1))]
    return optional_module("stim").Circuit("\n".join(lines))


def stim_lines(targets: dict[str, Ints]) -> list[str]:
    """Return one layer as Stim's text, given the wires of each gate. An empty one has no tick."""
    lines = [
        f"{name} {' '.join(map(str, own.tolist()))}" for name, own in targets.items() if len(own)
    ]
    return lines + ["TICK"] * bool(lines)


def _to_stim(box: Box, layers: Layers) -> stim.Circuit:
    lines = stim_lines({"H": np.array(layers.hadamards, np.int64)})
    pairs = np.stack([layers.gates.targets, layers.gates.sources], axis=1)
    for layer in np.split(pairs, layers.starts[1:-1]):
        lines += stim_lines({"CX": layer.ravel()})
    return coordinates(box) + optional_module("stim").Circuit("\n".join(lines))


def sdim_gates(layers: Layers) -> Iterator[SdimGate]:
    """
    Yield each gate, with a tick after each layer.

    The SUM gates of sdim have the weights 1 and -1. For another, the control is multiplied by it.
    """
    prime, steps, tick = layers.gates.prime, weighted(layers.gates), ("TICK", (), None)
    if layers.hadamards:
        yield from (("H", (wire,), None) for wire in layers.hadamards)
        yield tick
    for start, stop in pairwise(layers.starts.tolist()):
        for control, target, _, c in steps[start:stop]:
            if c in (1, prime - 1):
                yield "CNOT_INV" if c == 1 else "CNOT", (control, target), None
            else:
                yield "MUL", (control,), prime - c
                yield "CNOT", (control, target), None
                yield "MUL", (control,), pow(-c, -1, prime)
        yield tick
    if layers.scales is not None:
        for wire in np.flatnonzero(layers.scales != 1).tolist():
            yield "MUL", (wire,), pow(int(layers.scales[wire]), -1, prime)
        yield tick


def conjugated(circuit: FiniteCircuit, z: Digits, x: Digits, prime: int) -> tuple[Digits, Digits]:
    """Return the `Z` and the `X` parts of the images of some operators, one in each row."""
    if _is_sdim(circuit):
        return _through_sdim(circuit, z, x, prime)
    require_qubits(prime, "a Stim or OpenQASM circuit", "Give an sdim.Circuit, or a .chp file")
    stim, size = optional_module("stim"), z.shape[1]
    if not isinstance(circuit, stim.Circuit) or circuit.num_qubits > size:
        raise TCSSError(f"expected a stim.Circuit on at most the {size} qubits of the torus")
    parts = np.zeros((2, *z.shape), np.uint8)
    for n, (zs, xs) in enumerate(zip(z, x, strict=True)):
        try:
            image = stim.PauliString.from_numpy(xs=xs > 0, zs=zs > 0).after(circuit)
        except ValueError as error:
            raise TCSSError(f"the circuit is not a Clifford unitary: {str(error)[:200]}") from None
        parts[1, n], parts[0, n] = image.to_numpy()
    return parts[0], parts[1]


def _through_sdim(
    circuit: sdim.Circuit, zs: Digits, xs: Digits, prime: int
) -> tuple[Digits, Digits]:
    size = zs.shape[1]
    if not isinstance(circuit, optional_module("sdim").Circuit) or circuit.num_qudits > size:
        raise TCSSError(f"expected an sdim.Circuit on at most the {size} qudits of the torus")
    same_field(circuit.dimension, prime, "the circuit and the code")
    z, x = (list(part.T.astype(np.int64, order="C")) for part in (zs, xs))
    wires = range(circuit.num_qudits)
    for gate in circuit.operations:
        if gate.name in _WITHOUT_EFFECT:
            continue
        name, sign = gate.name.removesuffix("_INV"), -1 if gate.name.endswith("_INV") else 1
        if name not in ("H", "P", "MUL", "CNOT", "CZ", "SWAP"):
            raise TCSSError(f"the circuit is not a Clifford unitary: it has the gate {gate.name}")
        try:  # An index may count from the end.
            i, j = wires[gate.qudit_index], wires[gate.target_index or 0]
        except IndexError:
            raise TCSSError(f"a gate {gate.name} is on a qudit outside the circuit") from None
        if name == "H":
            z[i], x[i] = sign * x[i], -sign * z[i]
        elif name == "P":
            z[i] = (z[i] + sign * x[i]) % prime
        elif name == "MUL":
            a = int(gate.params.get("a", gate.params.get("scalar"))) % prime
            z[i], x[i] = z[i] * pow(a, -1, prime) % prime, x[i] * a % prime
        elif name == "CNOT":
            z[i], x[j] = (z[i] - sign * z[j]) % prime, (x[j] + sign * x[i]) % prime
        elif name == "CZ":
            z[i], z[j] = (z[i] + sign * x[j]) % prime, (z[j] + sign * x[i]) % prime
        else:
            z[i], z[j], x[i], x[j] = z[j], z[i], x[j], x[i]
    return np.array(z).T % prime, np.array(x).T % prime


def num_ticks(circuit: FiniteCircuit) -> int:
    if _is_sdim(circuit):
        return sum(gate.name == "TICK" for gate in circuit.operations)
    return int(circuit.num_ticks)


def to_text(circuit: FiniteCircuit) -> str:
    """Return a result of ``to_simulator`` in its simulator's file format."""
    if not _is_sdim(circuit):
        return str(circuit)
    gates = (
        (gate.name, (gate.qudit_index, gate.target_index), (gate.params or {}).get("a"))
        for gate in circuit.operations
    )
    return sdim_text(gates, circuit.num_qudits, circuit.dimension)


def sdim_text(gates: Iterable[SdimGate], size: int, prime: int) -> str:
    """Return the lines of a ``.chp`` file that follow its comment."""
    lines = (
        " ".join([name, *(str(wire) for wire in wires if wire is not None)]) + f" a={a}" * bool(a)
        for name, wires, a in gates
    )
    return "\n".join(["#", f"d {prime} qudits={size}", *lines, ""])


def _is_sdim(circuit: FiniteCircuit) -> bool:
    return type(circuit).__module__.startswith("sdim")
