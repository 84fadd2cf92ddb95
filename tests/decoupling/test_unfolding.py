"""Unfolding on the plane."""

import csv
import random

import pytest
from helpers import (
    LARGE_ROWS,
    PAPER_ROWS,
    check_gate_by_gate,
    check_with_sage,
    random_bicycle,
    scrambled,
)

from sage_tcss import TCSSError, TopologicalCSSCode, codes, load, survey
from sage_tcss._sage import F2, matrix

CYCLE = [[0, 1], [1, 1]]
OTHERS = {
    "toric": codes.toric,
    "4.8.8": codes.color_488,
    "no anyons": lambda: scrambled(1, 0, 2, 2),
    "scrambled": lambda: scrambled(2, 2, 1, 1),
    "Koszul": lambda: codes.koszul(CYCLE, CYCLE, 1, 2),
    "coarse": lambda: codes.color_666().coarse_grain([(2, 0), (0, 1)]),
    "skewed": lambda: codes.bivariate_bicycle("1+x+x^41y", "1+x^40y+x^41y"),
    "more Z checks": lambda: TopologicalCSSCode(
        [["1+x", "1+y", "1+xy"]], [["1", "1/x", "1"], ["1/y", "1", "1"]]
    ),
    **{f"random {n}": lambda n=n: random_bicycle(random.Random(n)) for n in range(8)},
}


@pytest.mark.parametrize("name", PAPER_ROWS + LARGE_ROWS)
def test_every_row_unfolds_with_a_short_map(name):
    code = codes.by_name(name)
    psi, t = code.unfold(), code.num_toric_codes()
    assert psi.verify() and psi.circuit().verify()
    assert t <= psi.lattice().index() <= 2 * t + 2
    assert max(psi.degree(), psi.inverse().degree()) <= 30


@pytest.mark.parametrize("name", OTHERS)
def test_other_codes_against_sage(name):
    code = OTHERS[name]()
    psi = code.unfold()
    check_with_sage(psi)
    check_gate_by_gate(psi.circuit())
    s, r = psi.domain().num_checks()
    t = code.num_toric_codes()
    assert psi.codomain() == codes.koszul(*psi.twist(), s - t, r - t)
    assert psi.domain() == code.coarse_grain(psi.lattice().basis())


@pytest.mark.parametrize(
    "basis",
    [((4, 0), (0, 2)), ((0, 3), (3, 0)), ((3, 0), (7, 3)), ((1, 0), (0, 9)), ((5, 1), (-1, 5))],
)
def test_any_lattice_that_is_large_enough(basis):
    code = codes.gross()
    psi = code.unfold(basis)
    check_with_sage(psi)
    assert psi.lattice().basis() == basis and psi.domain() == code.coarse_grain(basis)
    assert psi.circuit().verify() and psi.inverse().circuit().verify()
    for twist, vector in zip(psi.twist(), basis, strict=True):
        assert twist.charpoly() == code.anyons().translation(*vector).charpoly()


def test_a_lattice_that_is_too_small_is_refused():
    with pytest.raises(TCSSError, match=r"7 X checks.*at least t = 8"):
        codes.gross().unfold([(7, 0), (0, 1)])


def test_a_decoupling_is_the_unfolding_with_no_twist():
    code = codes.by_name("A04")
    psi = code.unfold(code.superlattice())
    assert psi == code.decouple() and all(twist.is_one() for twist in psi.twist())


@pytest.mark.parametrize(
    ("twist", "cause"),
    [
        (([[1, 1], [0, 1]], [[1, 0], [1, 1]]), "must commute"),
        (([[1, 1], [1, 1]], CYCLE), "T_u must be invertible"),
        ((CYCLE, [[1]]), "T_v is 1 x 1, but must be 2 x 2"),
        (([["x"]], [[1]]), "must be numbers"),
    ],
)
def test_bad_twists(twist, cause):
    with pytest.raises(TCSSError, match=cause):
        codes.koszul(*twist)


def test_a_koszul_code_is_a_code_like_any_other():
    code = codes.koszul(matrix(F2, CYCLE), [[1, 0], [0, 1]], 1, 0)
    plain = TopologicalCSSCode(code.H_X()[::-1], code.H_Z())
    assert code.superlattice() == plain.superlattice() and code.superlattice().index() == 3
    assert code.decouple().circuit().verify()
    assert codes.koszul([[1]], [[1]], 2, 1) == codes.standard(1, 2, 1)


def test_the_methods_of_a_map(tmp_path):
    psi = codes.gross().unfold()
    assert psi.homology().ext == (0, 0, 8)
    assert psi.qca().inverse() * psi.qca() == (psi.inverse() * psi).qca()
    assert 0 < psi.inverse().degree_lower_bound() <= psi.inverse().degree()
    assert psi.plot().axes and psi.inverse().plot().axes and psi.circuit().plot().axes
    assert [role.kind for role in psi.circuit().roles()].count("x-edge") == 8
    for result in (psi, psi.inverse(), psi.circuit()):
        result.save(tmp_path / "saved.json")
        assert load(tmp_path / "saved.json") == result
    with pytest.raises(TCSSError, match="layers of this unfolding mix"):
        psi.reabsorb()
    with pytest.raises(TCSSError, match="does not commute with the twist"):
        psi.transported_cnot(0, 1)


@pytest.mark.parametrize("name", ["color_666", "gross", "A15"])
def test_layer_gates_are_logical(name):
    psi = codes.by_name(name).unfold()
    gates = psi.layer_gates()
    assert gates
    for mixing, gate in gates:
        assert mixing.is_invertible() and all(mixing * T == T * mixing for T in psi.twist())
        assert gate.preserves(psi.domain()) and gate.circuit().verify()


def test_survey_columns(tmp_path):
    pairs = [("x^3+y+y^2", "y^3+x+x^2"), ("1+x", "y+xy")]
    gross, bad = rows = survey(pairs, tmp_path / "table.csv", unfold=True, workers=1)
    circuit = codes.gross().unfold().circuit()
    assert (gross["unfolded_q"], gross["unfolded_depth"]) == (18, circuit.depth())
    assert bad["unfolded_gates"] is None
    assert survey(pairs, tmp_path / "table.csv", unfold=True, workers=1) == rows


def test_the_default_cell_keeps_within_max_qubits():
    psi = codes.gross().unfold(max_qubits=18)
    assert psi.verify() and psi.domain().num_qubits() <= 18
    with pytest.raises(TCSSError, match="past the limit of 15"):
        codes.gross().unfold(max_qubits=15)


def test_a_survey_row_keeps_its_period_if_the_unfolding_is_refused(tcss, tmp_path):
    table, output = tmp_path / "codes.csv", tmp_path / "survey.csv"
    table.write_text("f,g\nx^3+y+y^2,y^3+x+x^2\n1+x,1+y\n")
    assert (
        tcss("survey", table, "--unfold", "--max-qubits", 8, "--workers", 1, "-o", output)[0] == 0
    )
    gross, toric = csv.DictReader(output.read_text().splitlines())
    assert (gross["period"], gross["unfolded_q"]) == ("12", "") and "limit of 8" in gross["reason"]
    assert (toric["unfolded_q"], toric["unfolded_gates"], toric["reason"]) == ("2", "0", "")
