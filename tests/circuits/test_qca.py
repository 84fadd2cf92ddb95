import pickle
import random

import pytest
from helpers import R, adjoint, identity, random_invertible, x, y

from sage_tcss import CliffordQCA, TCSSError, codes
from sage_tcss._sage import latex, matrix, vector
from sage_tcss._wrapper import wrap
from sage_tcss.engine.circuits.automaton import Automaton
from sage_tcss.engine.kernel import FactoredMap, Shears, X


def random_qca(rng, q=3):
    result = CliffordQCA.identity(q)
    for _ in range(8):
        (i, j), offset = rng.sample(range(q), 2), (rng.randint(-1, 1), rng.randint(-1, 1))
        layers = [
            CliffordQCA.hadamard(q, [i]),
            CliffordQCA.phase(q, [i, j]),
            CliffordQCA.cz(q, i, i, (1, 0)),
        ]
        layers += [CliffordQCA.cnot(q, i, j, offset), CliffordQCA.cz(q, i, j, offset)]
        result = rng.choice(layers) * result
    return result


def test_the_layers_act_as_their_gates():
    zero, first = vector(R, [0, 0]), vector(R, [1, 0])
    assert CliffordQCA.hadamard(2).apply(z=first) == (zero, first)
    assert CliffordQCA.phase(2, [0]).apply(x=first) == (first, first)
    assert CliffordQCA.cz(2, 0, 1, (0, 1)).apply(x={0: 1}) == (vector(R, [0, y]), first)
    assert CliffordQCA.cnot(2, 0, 1, (1, 0)).apply(z={1: x}) == (vector(R, [1, x]), zero)
    assert CliffordQCA.shift(2, (2, 1), [0])([1, 1, 1, 1]) == vector(R, [x**2 * y, 1] * 2)


@pytest.mark.parametrize("seed", range(8))
def test_group_laws(seed):
    rng = random.Random(seed)
    a, b = random_qca(rng), random_qca(rng)
    V, form = a.matrix(), matrix(R, 6, 6, {(i, (i + 3) % 6): 1 for i in range(6)})
    assert a.is_symplectic() and adjoint(V) * form * V == form
    assert (a * b).matrix() == V * b.matrix() and a.inverse().matrix() * V == identity(6)
    assert (
        CliffordQCA(V) == a == pickle.loads(pickle.dumps(a)) and CliffordQCA(V).inverse() == a**-1
    )
    assert a**2 == a * a != a and "\\" in latex(a)
    assert a.shift_index() == (0, 0)
    assert CliffordQCA((a * CliffordQCA.shift(3, (1, -2), [0, 2]) * b).matrix()).shift_index() == (
        2,
        -4,
    )
    assert a.range() == max(abs(i) + abs(j) for f in V.list() for i, j in f.exponents())


def test_spreading_counts_qubits():
    gate = CliffordQCA.from_css([["1", "1+x+y"], [0, 1]])
    assert (gate.spreading(), gate.spreading("X"), gate.is_css()) == (4, 4, True)
    assert CliffordQCA.phase(1).spreading("X") == 1 and not CliffordQCA.phase(1).is_css()
    assert CliffordQCA(gate.matrix()).spreading() == 4


def test_the_qca_of_a_decoupling(decoupled):
    psi = decoupled("A02")
    qca = psi.qca()
    assert qca.matrix() == psi.matrix(1).block_sum(adjoint(psi.inverse().matrix(1)))
    assert qca.is_symplectic() and qca.range() == max(psi.degree(), psi.inverse().degree())
    assert [qca.shift_index()] == [tuple(e) for e in psi.matrix(1).determinant().exponents()]


@pytest.mark.parametrize("seed", range(8))
def test_a_css_qca_compiles_exactly(seed):
    M, _ = random_invertible(random.Random(seed), 2 + seed % 4, 8)
    qca = CliffordQCA.from_css(M[::-1])
    a, b = qca.shift_index()
    if (a, b) != (0, 0):
        with pytest.raises(TCSSError, match="shift index"):
            qca.circuit()
    qca = CliffordQCA.shift(M.nrows(), (-a, -b), [1]) * qca
    circuit = qca.circuit()
    assert circuit.verify() and circuit.qca() == qca and circuit.outputs() == list(range(M.nrows()))


def test_bad_gates():
    for make, message in [
        (lambda: CliffordQCA([[1, "x"], [0, 1]]), "not symplectic"),
        (lambda: CliffordQCA([[1]]), "2q x 2q"),
        (lambda: CliffordQCA.from_css([["1+x"]]), "determinant"),
        (lambda: CliffordQCA.cnot(2, 0, 0, (1, 0)), "must differ"),
        (lambda: CliffordQCA.hadamard(2, [2]), "less than 2"),
        (lambda: CliffordQCA.phase(2) * CliffordQCA.phase(3), "2 and 3 qubits"),
        (lambda: CliffordQCA.phase(2).circuit(), "mixes X and Z"),
        (lambda: CliffordQCA.phase(3).preserves(codes.toric()), "the code has 2"),
    ]:
        with pytest.raises(TCSSError, match=message):
            make()


def test_the_symplectic_check_can_fail():
    lopsided = FactoredMap(2, [Shears.of([(0, 1, X)])])
    assert not wrap(CliffordQCA, Automaton(lopsided)).is_symplectic()
