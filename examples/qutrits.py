"""Encode a state of a qutrit code, unfold the code, and check the result in the simulator sdim."""

import numpy as np
import sdim

from sage_tcss import Torus

torus = Torus.from_polynomials("x + x^2", "x^3 + 2y + 2y^2", (4, 0), (0, 3), prime=3)
torus.distance()
unfolding = torus.unfolding()
print(torus, unfolding, sep="\n")


def measure(*circuits):
    """Start from the logical state |1, 2, 0, 1>, run the circuits, and measure every Z."""
    wires, whole = list(range(torus.num_qubits())), sdim.Circuit(torus.num_qubits(), 3)
    for wire, value in zip(torus.encoder_inputs(), [1, 2, 0, 1], strict=True):
        for _ in range(value):
            whole.add_gate("X", wire)
    for circuit in (torus.encoding_circuit(), *circuits):
        whole += circuit
    whole.add_gate("M", wires)
    outcomes = {m.qudit_index: m.measurement_value for m in sdim.Program(whole).simulate()}
    return np.array([outcomes[wire] for wire in wires])


print("The logical Z operators read", torus.logical_operators()[1] @ measure() % 3)
layers = measure(unfolding.circuit())[unfolding.outputs()]
violated = np.count_nonzero(unfolding.torus().to_scipy()[1] @ layers % 3)
print(f"After the unfolding, {violated} Z checks of the layers are violated")
