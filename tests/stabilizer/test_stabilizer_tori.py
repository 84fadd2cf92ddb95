"""Codes that are not CSS, on tori. Stim is the oracle, signs included."""

import math

import numpy as np
import pytest
import stim
from helpers import rank2
from sample_generators import TABLE, from_table, hadamard_gross, scrambled

from sage_tcss import LimitError, TCSSError, TopologicalStabilizerCode, codes, read_circuit

CODES = {name: lambda name=name: from_table(name) for name in TABLE} | {
    f"scramble {seed}": lambda seed=seed: scrambled(seed)[1] for seed in range(10)
}


def bits(strings):
    return np.array([np.concatenate(each.to_numpy()) for each in strings], np.uint8)


def expectations(circuit, strings):
    state = stim.TableauSimulator()
    state.do(circuit)
    return {state.peek_observable_expectation(each) for each in strings}


def is_contradictory(torus):
    """Tell whether the torus says so, and check its witness."""
    try:
        torus.encoding_circuit()
    except TCSSError as error:
        stabilizers, one = torus.stabilizers(), stim.PauliString(torus.num_qubits())
        assert math.prod((stabilizers[n] for n in error.witness), start=one) == -one
        assert "contradict" in str(error)
        return True
    return False


def check_encoder(torus):
    size, k, stabilizers = torus.num_qubits(), torus.num_logical_qubits(), torus.stabilizers()
    assert size - rank2(bits(stabilizers)) == k == len(torus.encoder_inputs())
    signs = not is_contradictory(torus)
    encoder = torus.encoding_circuit(signs=signs)
    assert expectations(encoder, stabilizers) == ({1} if signs else {1, -1})
    for letter, operators in zip("XZ", torus.logical_operators(), strict=True):
        for wire, operator in zip(torus.encoder_inputs(), operators, strict=True):
            bare = stim.PauliString(size)
            bare[wire] = letter
            assert bare.after(encoder) == operator
            assert all(map(operator.commutes, stabilizers))


def check_decoupling(torus):
    signs, outputs = not is_contradictory(torus), torus.decoupling_outputs()
    whole = torus.encoding_circuit(signs=signs) + torus.decoupling_circuit(signs=signs)
    checks = []
    for letter, matrix in zip("XZ", torus.standard_torus().to_scipy(), strict=True):
        for row in matrix:
            checks.append(stim.PauliString(torus.num_qubits()))
            for n in row.indices:
                checks[-1][outputs[n]] = letter
    found = expectations(whole, checks)
    assert found == {1} if signs else 0 not in found


@pytest.mark.parametrize("name", TABLE)
def test_logical_qubits(name):
    tori = [from_table(name).on_torus(side, side) for side in range(3, 7)]
    assert [torus.num_logical_qubits() for torus in tori] == TABLE[name][3]


@pytest.mark.parametrize("name", CODES)
def test_encoders(name):
    code = CODES[name]()
    for periods in ((1, 1), (2, 3), (3, 3), (4, 4), ((2, 1), (-1, 2))):
        check_encoder(code.on_torus(periods))


@pytest.mark.parametrize("name", CODES)
def test_decoupling_circuits(name):
    code = CODES[name]()
    u, v = np.array(code.superlattice().basis())
    for periods in ((u, v), (2 * u, v + u), (3 * u, 2 * v), (4 * u, 4 * v)):
        check_decoupling(code.on_torus(*periods))


def test_the_gross_code_with_hadamard_gates():
    check_encoder(hadamard_gross().on_torus(12, 6))
    check_decoupling(hadamard_gross().on_torus(12, 12))


def test_the_depth_does_not_grow():
    tori = [from_table("cross").on_torus(n, n) for n in (9, 30)]
    assert len({torus.decoupling_circuit(signs=False).num_ticks for torus in tori}) == 1


@pytest.mark.filterwarnings("ignore:the 3 generators")
def test_contradictory_generators():
    bell = TopologicalStabilizerCode.from_paulis([(p + p, [(0, 0, 0), (0, 0, 1)]) for p in "XYZ"])
    assert is_contradictory(bell.on_torus(2, 2))
    with pytest.raises(TCSSError, match="contradict"):
        bell.on_torus(2, 2).decoupling_circuit()
    assert not is_contradictory(codes.xzzx().on_torus(4, 4))


def test_patterns_act_where_they_say():
    sites = [(0, 0), (1, 0), (0, 1), (1, 1)]
    torus = TopologicalStabilizerCode.from_paulis([("XYYX", sites)]).on_torus(4, 5)
    first = torus.stabilizers()[0]
    assert [first[torus.qubits().index((*site, 0))] for site in sites] == [1, 2, 2, 1]


def test_refusals():
    with pytest.raises(TCSSError, match="permute anyons"):
        codes.xzzx().on_torus(3, 3).decoupling_circuit()
    with pytest.raises(LimitError, match="20,000"):
        codes.xzzx().on_torus(200, 200).stabilizers()


def test_exports(tcss, tmp_path):
    torus, names = codes.xyz2().on_torus(4, 4), ["a.stim", "b.qasm", "c.txt", "d.txt"]
    pairs = zip(["decoupling", "encoding", "stabilizers", "logicals"], names, strict=True)
    words = [word for what, name in pairs for word in ("--export", what, tmp_path / name)]
    assert tcss("torus", "xyz2", "--size", 3, 3, *words)[0] == 1 and not list(tmp_path.iterdir())
    assert tcss("torus", "xyz2", "--size", 4, 4, *words)[0] == 0
    assert read_circuit(tmp_path / "a.stim") == torus.decoupling_circuit()
    listed = [stim.PauliString(line) for line in (tmp_path / "c.txt").read_text().split()]
    assert listed == torus.stabilizers() and len((tmp_path / "d.txt").read_text().split()) == 4
    assert expectations(read_circuit(tmp_path / "b.qasm"), listed) == {1}


def test_the_boundary_in_a_picture_holds_every_qubit():
    axes = codes.xyz2().on_torus(4, 4).plot().axes[0]
    (boundary,) = axes.patches
    points = np.concatenate([each.get_offsets() for each in axes.collections])
    assert len(points) > 32 and boundary.get_path().contains_points(points).all()
