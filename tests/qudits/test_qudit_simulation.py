"""Circuits on qudit tori, run in the simulator sdim and judged by their measurements."""

import random

import numpy as np
import pytest
from qudit_helpers import PRIMES, colour, dense, row_code, row_periods, scrambled

from sage_tcss import TCSSError, codes, read_circuit

sdim = pytest.importorskip("sdim")
primes = pytest.mark.parametrize("p", PRIMES)


def measured(torus, values, basis, *circuits):
    """Encode a logical state of the Z or the X basis, run the circuits, and measure in it."""
    wires, whole = list(range(torus.num_qubits())), sdim.Circuit(torus.num_qubits(), torus.prime())
    for wire, value in zip(torus.encoder_inputs(), values, strict=True):
        for name in ["X"] * value + ["H"] * (basis == "X"):
            whole.add_gate(name, wire)
    for circuit in (torus.encoding_circuit(), *circuits):
        whole += circuit
    if basis == "X":
        whole.add_gate("H_INV", wires)
    whole.add_gate("M", wires)
    outcomes = {m.qudit_index: m.measurement_value for m in sdim.Program(whole).simulate()}
    return np.array([outcomes[wire] for wire in wires])


def random_values(torus):
    rng = random.Random(torus.prime())
    return [rng.randrange(1, torus.prime()) for _ in range(torus.num_logical_qubits())]


def row_torus(p):
    name = {3: "spencer_24_4_p3", 5: "spencer_48_4_p5", 7: "spencer_30_4_p7"}[p]
    return row_code(name).on_torus(row_periods(name))


@primes
def test_encoders(p):
    for torus in (colour(p).on_torus(3, 3), row_torus(p), scrambled(p, p, 1, 1, 0).on_torus(2, 3)):
        values = random_values(torus)
        for basis, checks, logical in zip(
            "XZ", torus.to_scipy(), torus.logical_operators(), strict=True
        ):
            outcomes = measured(torus, values, basis)
            assert not (checks @ outcomes % p).any()
            assert (logical @ outcomes % p).tolist() == values


@primes
def test_decoupling_keeps_the_logical_state(p, tmp_path):
    for torus in (colour(p).on_torus((6, 0), (3, 3)), scrambled(p, p, 2, 0, 1, 6).on_torus(2, 2)):
        torus.export("decoupling", tmp_path / "a.chp")
        circuit, end = sdim.read_circuit(str(tmp_path / "a.chp")), torus.standard_torus()
        assert str(circuit) == str(torus.decoupling_circuit()) and circuit.dimension == p
        values = random_values(torus)
        for basis, checks, loops in zip("XZ", end.to_scipy(), end.logical_operators(), strict=True):
            outcomes = measured(torus, values, basis, circuit)[torus.decoupling_outputs()]
            assert not (checks @ outcomes % p).any() and (loops @ outcomes % p).tolist() == values


@primes
def test_unfolding_and_untwisting(p):
    torus = row_torus(p)
    unfolding, values = torus.unfolding(), random_values(torus)
    assert unfolding.num_logical_qubits() == torus.num_logical_qubits()
    for basis, checks in zip("XZ", unfolding.torus().to_scipy(), strict=True):
        outcomes = measured(torus, values, basis, unfolding.circuit())[unfolding.outputs()]
        assert not (checks @ outcomes % p).any()


@primes
def test_untwisting_separates_the_layers_of_a_torus_that_fits(p):
    torus = colour(p).on_torus(6, 3)
    unfolding = torus.unfolding([(2, 0), (0, 1)])
    plain = codes.standard(2, prime=p).on_torus(unfolding.torus().periods())
    for basis, checks in zip("XZ", plain.to_scipy(), strict=True):
        outcomes = measured(torus, random_values(torus), basis, unfolding.circuit(untwist=True))
        assert not (checks @ outcomes[unfolding.outputs()] % p).any()


@primes
def test_logical_gates(p):
    torus = row_torus(p)
    group, values, k = torus.unfolding().gate_group(), random_values(torus), 4
    assert group.order >= p - 1
    for gate in group.generators:
        assert np.array_equal(torus.logical_action(gate.circuit), gate.action)
    outcomes = measured(torus, values, "Z", gate.circuit)
    assert not (dense(torus.to_scipy()[1]) @ outcomes % p).any()
    found = torus.logical_operators()[1] @ outcomes
    assert not ((found - gate.action[k:, k:] @ values) % p).any()


def test_the_action_of_each_gate_of_sdim(tmp_path):
    # On a torus of one cell the toric code has no check, so every circuit is logical.
    torus, path = codes.toric(5).on_torus(1, 1), tmp_path / "a.chp"
    lx, lz = torus.logical_operators()
    for line in ("H 0", "H_INV 1", "P 0", "P_INV 1", "CZ 0 1", "CZ_INV 0 1", "CNOT 0 1",
                 "CNOT_INV 1 0", "SWAP 0 1", "MUL 0 a=2", "X 0"):  # fmt: skip
        path.write_text(f"#\nd 5 qudits=2\n{line}\n", encoding="utf-16")
        program = sdim.Program(circuit := read_circuit(path))
        program.simulate()
        table = program.stabilizer_tableau  # The images of each Z, and of each X.
        V = np.block([[table.z_block, table.destab_z_block], [table.x_block, table.destab_x_block]])
        into = np.block([[lz.T, 0 * lx], [0 * lz, lx.T]])
        assert not ((into @ torus.logical_action(circuit) - V @ into) % 5).any()
    for text, message in [
        ("#\nd 5\nM 0", "not a Clifford unitary"),
        ("#\nd 3\nH 0", "one field"),
        ("#\nd 5\nH 7", "at most the 2 qudits"),
        ("#\nd 5\nFOO 0", "not a valid circuit"),
        ("H 0", "not a valid circuit"),
    ]:
        path.write_text(text)
        with pytest.raises(TCSSError, match=message):
            torus.logical_action(read_circuit(path))
