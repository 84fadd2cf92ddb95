import pickle

import numpy as np
import pytest
from helpers import PAPER_ROWS, adjoint, check_gate_by_gate, identity, scrambled, x, y

from sage_tcss import Circuit, TCSSError, TopologicalCSSCode, VerificationError, codes, load
from sage_tcss._wrapper import data_of
from sage_tcss.engine.kernel import FactoredMap, Shears


@pytest.mark.parametrize("name", [*PAPER_ROWS, "color_666", "color_488", "toric"])
def test_published_rows_compile(name, decoupled):
    circuit = decoupled(name).circuit()
    assert circuit.verify() and circuit.inverse().verify() and not circuit.num_hadamards()
    assert circuit.inputs() == list(range(circuit.num_qubits())) == sorted(circuit.outputs())
    if circuit.num_qubits() <= 18:
        check_gate_by_gate(circuit)
        check_gate_by_gate(circuit.inverse())


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "form", [(0, 1, 0), (0, 1, 2), (1, 0, 0), (1, 1, 0), (1, 0, 1), (2, 0, 0), (2, 3, 1)]
)
def test_scrambled_codes_compile(form, seed):
    code = scrambled(seed, *form)
    for psi in (code.decouple(), code.decouple(algorithm="groebner")):
        circuit = psi.circuit()
        assert circuit.verify() and circuit.codomain() == codes.standard(*form)
        check_gate_by_gate(circuit)


@pytest.mark.parametrize(("a", "b"), [(-1, 0), (0, 2), (3, -2), (-2, -1)])
@pytest.mark.parametrize("products", [(0, 0), (1, 0), (0, 1)])
def test_shifts_are_removed(products, a, b):
    standard = codes.standard(1, *products)
    D = identity(standard.num_qubits())
    D[-1, -1] = x**a * y**b
    circuit = TopologicalCSSCode(standard.H_X() * D, standard.H_Z() * D).decouple().circuit()
    check_gate_by_gate(circuit)
    assert circuit.qca().shift_index() == (0, 0)
    assert circuit.num_gates() <= (4 if any(products) else 2 * (abs(a) + abs(b)))


def test_other_isomorphisms_compile(decoupled):
    first, second = decoupled("A02"), decoupled("A05")
    reference = codes.by_name("A12").decouple(algorithm="groebner")
    for psi in (first.inverse(), second.inverse() * first, reference):
        circuit = psi.circuit()
        assert circuit.verify() and (circuit.domain(), circuit.codomain()) == (
            psi.domain(),
            psi.codomain(),
        )
    check_gate_by_gate((second.inverse() * first).circuit())


def test_figures_and_roles(decoupled):
    psi = decoupled("A07")
    circuit, sites, (u, v) = psi.circuit(), psi.domain().qubit_sites(), psi.lattice().basis()
    gates = [gate for layer in circuit.layers() for gate in layer]
    assert (circuit.num_gates(), circuit.depth()) == (len(gates), len(circuit.layers()))
    assert circuit.range() == max(
        sum(abs(sites[j][k] + a * u[k] + b * v[k] - sites[i][k]) for k in (0, 1))
        for _, i, j, (a, b) in gates
    )
    roles = [circuit.roles()[wire] for wire in circuit.outputs()]
    assert (
        roles[0] == ("X product", 0)
        and roles[16] == ("Z product", 0)
        and roles[-1] == ("y-edge", 4)
    )
    assert (circuit.inverse().qca() * circuit.qca()).matrix().is_one()


def test_the_verifier_rejects_wrong_circuits(decoupled):
    good = decoupled("A02").circuit()
    gates, starts, inputs, outputs = (
        data_of(good).gates,
        data_of(good).starts,
        data_of(good).inputs,
        data_of(good).outputs,
    )
    moved = Shears(gates.targets, gates.sources, gates.monomials + (np.arange(len(gates)) == 3))
    for parts, condition in [
        ((moved, starts, inputs, outputs), "stabilizers"),
        ((gates, starts, inputs, outputs[::-1]), "stabilizers"),
        ((gates, np.delete(starts, 1), inputs, outputs), "layers"),
        ((gates, starts[:-1], inputs, outputs), "layers"),
        ((gates, starts, inputs, 0 * outputs), "wires"),
    ]:
        with pytest.raises(VerificationError) as caught:
            Circuit(data_of(good).claim, *parts).verify()
        assert caught.value.condition == condition
    with pytest.raises(VerificationError, match="differs from the QCA"):
        Circuit(
            data_of(good).claim._replace(exact=FactoredMap(14)), gates, starts, inputs, outputs
        ).verify()


def test_saving(decoupled, tmp_path):
    psi = decoupled("color_666")
    unfolded = psi.reabsorb(["triangular"] * 2).circuit()
    for circuit in (
        psi.circuit(),
        psi.circuit().inverse(),
        psi.transported_cnot(0, 1).circuit(),
        unfolded,
    ):
        circuit.save(tmp_path / "a")
        copy = load(tmp_path / "a")
        assert (
            copy == circuit == pickle.loads(pickle.dumps(circuit))
            and copy.range() == circuit.range()
        )


def test_the_command(tcss, tmp_path):
    status, report, _ = tcss("circuit", "color_488", "--gates", "--json", "-o", tmp_path / "a")
    assert (
        status == 0
        and sum(map(len, report["layers"])) == report["gates"] == load(tmp_path / "a").num_gates()
    )
    assert tcss("verify", tmp_path / "a", "--json")[1]["depth"] == report["depth"]
    assert (
        "3 (triangular) + 3 (hexagonal)" in tcss("circuit", "color_666", "--reabsorb", "--gates")[1]
    )


def test_the_papers_reabsorption():
    printed = TopologicalCSSCode(
        [[1, 1, y + 1, 0], [x, 1, 0, y + 1]], [["1+1/y", 0, 1, "1/x"], [0, "1+1/y", 1, 1]]
    )
    assert printed.decouple().codomain() == codes.standard(1, 1, 1)
    for code in (codes.standard(1, 1, 1), printed):
        result = code.decouple().reabsorb()
        assert result.codomain() == codes.toric().coarse_grain([(2, 0), (0, 1)])
        assert result.isomorphism().verify() and result.isomorphism().domain() == code
        check_gate_by_gate(result.circuit())


@pytest.mark.parametrize(("sectors", "hadamards"), [(None, 0), (["triangular", "triangular"], 1)])
def test_the_colour_code_unfolds(sectors, hadamards, decoupled):
    result = decoupled("color_666").reabsorb(sectors)
    assert [sector.num_qubits() for sector in result.sectors()] == [3, 3]
    assert result.circuit().verify() and result.circuit().num_hadamards() == hadamards
    check_gate_by_gate(result.circuit())
    H_X, H_Z = result.codomain().H_X(), result.codomain().H_Z()
    for half in (slice(0, 3), slice(3, 6)):
        blocks = [[list(row) for row in H[:, half].rows() if row] for H in (H_X, H_Z)]
        assert TopologicalCSSCode(*blocks).num_toric_codes() == 1


@pytest.mark.parametrize("t", [1, 2, 3])
def test_every_count_of_product_states(t):
    for p_X, p_Z in [(0, 0), (0, 1), (2, 0), (2, 1), (0, 5), (3, 3), (1, 6), (7, 2)]:
        psi = codes.standard(t, p_X, p_Z).decouple()
        if t == 1 and (p_X + p_Z) % 6 in (3, 5):
            with pytest.raises(TCSSError, match="fits neither"):
                psi.reabsorb()
            continue
        result = psi.reabsorb()
        assert result.circuit().verify() and len(result.sectors()) == t
        image = result.qca().matrix() * adjoint(psi.domain().H_Z()).block_sum(
            adjoint(psi.domain().H_X())
        )
        assert (result.codomain().H_X().block_sum(result.codomain().H_Z()) * image).is_zero()


def test_reabsorbing_the_gross_code(decoupled):
    result = decoupled("gross").reabsorb()
    assert result.circuit().verify() and result.isomorphism().verify()
    assert {sector.num_qubits() for sector in result.sectors()} == {36}
    for sectors, message in [
        (["square"], "each of the 8"),
        (["square"] * 8, "hold 16 qubits"),
        (["cubic"] * 8, "one of"),
    ]:
        with pytest.raises(TCSSError, match=message):
            decoupled("gross").reabsorb(sectors)
    with pytest.raises(TCSSError, match="1 Hadamard gate"):
        decoupled("color_666").reabsorb(["triangular"] * 2).isomorphism()
