"""Automata and circuits of SUM gates, against the definitions of the gates."""

import random
from dataclasses import replace

import pytest
from qudit_helpers import (
    PRIMES,
    TOPOLOGICAL_ROWS,
    adjoint,
    check_gate_by_gate,
    cohn,
    colour,
    identity,
    random_bicycle,
    random_invertible,
    row_code,
    run_gates,
    scrambled,
)

from sage_tcss import (
    ChainIsomorphism,
    CliffordQCA,
    TCSSError,
    TopologicalCSSCode,
    VerificationError,
    codes,
    laurent_ring,
    load,
)
from sage_tcss._sage import matrix
from sage_tcss._wrapper import data_of, wrap
from sage_tcss.engine.circuits.automaton import Automaton
from sage_tcss.engine.circuits.compiler import on_both_edges
from sage_tcss.engine.circuits.transport import _sector_action, _toric_gate, couplings, duality
from sage_tcss.engine.kernel import FieldMatrix

primes = pytest.mark.parametrize("p", PRIMES)


def product_of_gates(circuit, p):
    n = circuit.num_qubits()
    return run_gates(circuit, identity(p, 2 * n)[:n, :], identity(p, 2 * n)[n:, :])


@primes
def test_gates_keep_the_symplectic_form(p):
    F, S = CliffordQCA.hadamard(2, [0], prime=p), CliffordQCA.phase(2, prime=p)
    SUM, CZ = CliffordQCA.cnot(2, 0, 1, (1, 0), prime=p), CliffordQCA.cz(2, 0, 1, (1, 0), prime=p)
    one, x = CliffordQCA.identity(2, prime=p), laurent_ring(p).gen()
    assert F**4 == S**p == SUM**p == CZ**p == one != F**2
    assert SUM.apply(x=[1, 0])[1].list() == [1, x] and SUM.apply(z=[0, 1])[0][0] == -(x**-1)
    other = CliffordQCA.hadamard(2, [1], prime=p)
    assert other * SUM * other.inverse() == CZ
    gate = F * SUM * S * CliffordQCA.shift(2, (0, 1), [1], prime=p) * CZ
    V, form = gate.matrix(), CliffordQCA.hadamard(2, prime=p).matrix()
    assert adjoint(V) * form * V == form == -form.T and gate.is_symplectic()
    assert CliffordQCA(V).inverse().matrix() * V == identity(p, 4)
    assert gate.shift_index() == (0, 1)
    with pytest.raises(TCSSError, match="not symplectic"):
        CliffordQCA([[0, 1], [1, 0]], prime=p)


@primes
def test_the_circuit_of_an_automaton_equals_it(p):
    rng, (x, y) = random.Random(p), laurent_ring(p).gens()
    cases = [random_invertible(rng, p, n, 4)[0][rng.sample(range(n), n), :] for n in (1, 2, 3, 4)]
    for Q in [*cases, cohn(x - 1, y - 1)]:
        a, b = CliffordQCA.from_css(Q).shift_index()
        Q[0] *= x**-a * y**-b
        gate = CliffordQCA.from_css(Q)
        circuit = gate.circuit()
        assert circuit.verify() and product_of_gates(circuit, p) == gate.matrix()
        assert product_of_gates(circuit.inverse(), p) == gate.inverse().matrix()


def test_a_multiplication_is_listed():
    circuit = CliffordQCA.from_css([[2, 1], [0, 1]], prime=5).circuit()
    assert str(circuit) == (
        "Circuit over GF(5) of 1 SUM gate and 1 multiplication in 2 layers on 2 qudits per "
        "supercell"
    )
    assert [str(gate) for (gate,) in circuit.layers()] == ["SUM(2) 0 -> 1", "MUL(3) 0"]


@primes
def test_random_codes_compile(p):
    rng = random.Random(p)
    forms = (1, 0, 0), (2, 0, 0), (2, 1, 0), (1, 0, 1), (0, 1, 1)
    for code in (*(scrambled(p, p, *form, 3) for form in forms), random_bicycle(rng, p, 12)):
        check_gate_by_gate(code.decouple().circuit())
    for _ in range(3):
        check_gate_by_gate(random_bicycle(rng, p).unfold().circuit())
    check_gate_by_gate(colour(p).decouple(algorithm="groebner").inverse().circuit())


@pytest.mark.parametrize("name", TOPOLOGICAL_ROWS)
def test_published_codes_compile(name):
    assert row_code(name).unfold().circuit().verify()


@primes
@pytest.mark.parametrize("products", [(0, 0), (1, 0), (0, 1)])
def test_shifted_edges(p, products):
    rng, (x, y) = random.Random(p), laurent_ring(p).gens()
    for T in ([[1, 0], [0, 1]], [[0, 2], [1, 1]], [[2, 0], [0, 1]]):
        end = codes.koszul(T, [[1, 0], [0, 1]], *products, prime=p)
        D, inverse = random_invertible(rng, p, end.num_qubits(), 0)
        D[-1], inverse[-1] = D[-1] * x**2 * y, inverse[-1] * x**-2 * y**-1
        start = TopologicalCSSCode(end.H_X() * D, end.H_Z() * adjoint(inverse))
        s, r = end.num_checks()
        psi = ChainIsomorphism(start, end, [identity(p, s), D, identity(p, r)])
        check_gate_by_gate(psi.circuit())


@primes
def test_a_hard_core_borrows_product_states(p):
    x, y = laurent_ring(p).gens()
    for products in ((0, 4), (4, 0)):
        end = codes.koszul([[2]], [[1]], *products, prime=p)
        Q = identity(p, 4).block_sum(cohn(x + y, 1 + x * y, 2))
        inverse = identity(p, 4).block_sum(matrix([[Q[5, 5], -Q[4, 5]], [-Q[5, 4], Q[4, 4]]]))
        start = TopologicalCSSCode(end.H_X() * Q, end.H_Z() * adjoint(inverse))
        s, r = end.num_checks()
        check_gate_by_gate(
            ChainIsomorphism(start, end, [identity(p, s), Q, identity(p, r)]).circuit()
        )


@primes
def test_reabsorption(p, tmp_path):
    psi = colour(p).decouple()
    assert psi.reabsorb().isomorphism().verify()
    for sectors in (None, ["triangular"] * 2, ["hexagonal"] * 2):
        folded = psi.reabsorb(sectors)
        circuit = folded.circuit()
        check_gate_by_gate(circuit)
        check_gate_by_gate(circuit.inverse())
        assert product_of_gates(circuit, p) == circuit.qca().matrix()
        assert circuit.inverse().qca() == circuit.qca().inverse() and folded.qca().is_symplectic()
        circuit.save(tmp_path / "circuit.json")
        assert load(tmp_path / "circuit.json") == circuit


def test_a_wrong_logical_action_is_noticed():
    # Negating every qudit keeps each stabilizer group, but takes each anyon to its inverse.
    circuit = colour(3).decouple().circuit()
    data = data_of(circuit)
    scales = 2 * (data.inputs * 0 + 1 if data.scales is None else data.scales) % 3
    with pytest.raises(VerificationError, match="logical action is wrong"):
        wrap(type(circuit), replace(data, scales=scales)).verify()


@primes
def test_transported_gates(p):
    psi, SUM = colour(p).decouple(), CliffordQCA.cnot
    gate = psi.transported_cnot(0, 1)
    assert gate == psi.transport(SUM(4, 0, 1, prime=p) * SUM(4, 2, 3, prime=p))
    assert gate.preserves(psi.domain()) and gate.circuit().verify()
    for seed in range(3):
        other = scrambled(seed, p, 2, 2, 1, 12).decouple()
        assert other.transported_cnot(1, 0) == other.transport(
            SUM(4, 1, 0, prime=p) * SUM(4, 3, 2, prime=p)
        )
    unfolded = colour(p).unfold([(2, 0), (0, 1)])
    for _, gate in unfolded.layer_gates():
        assert gate.preserves(unfolded.domain()) and gate.circuit().verify()
    assert len({str(gate.matrix()) for _, gate in codes.toric(p).unfold().layer_gates()}) == 1


@primes
def test_a_transfer_keeps_the_action_on_the_sectors(p):
    start, end = (codes.standard(2, *n, prime=p).decouple() for n in ((0, 0), (1, 0)))
    parts = [
        Automaton(couplings(FieldMatrix([[0, 1], [p - 1, 0]], p))),
        Automaton(duality(2, [1], p)),
        Automaton.of_css(on_both_edges(FieldMatrix([[2, 1], [0, 1]], p))),
    ]
    rng, gate = random.Random(p), parts[0]
    for _ in range(8):
        gate = gate * rng.choice(parts)
        action = _sector_action(data_of(start), gate, (2, 0, 0))
        assert gate.preserves(data_of(start).domain)
        assert _sector_action(data_of(start), _toric_gate(action), (2, 0, 0)) == action
        assert start.transfer(wrap(CliffordQCA, gate), end).preserves(end.domain())
