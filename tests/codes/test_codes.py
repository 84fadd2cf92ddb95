import pickle
import random

import pytest
from helpers import LARGE_ROWS, PAPER_ROWS, R, adjoint, random_polynomial, scrambled, x, y

from sage_tcss import (
    LimitError,
    RedundantChecksWarning,
    Superlattice,
    TCSSError,
    TopologicalCSSCode,
    codes,
)
from sage_tcss._sage import F2, ZZ, latex, matrix
from sage_tcss.algebra import Submodule
from sage_tcss.codes._catalogue import published_rows


@pytest.mark.parametrize("name", PAPER_ROWS + LARGE_ROWS)
def test_published_invariants(name):
    row, code = published_rows()[name], codes.by_name(name)
    lattice = code.superlattice()
    assert code.num_toric_codes() == code.anyons("m").dimension() == int(row["t"])
    assert (2 * lattice.index(), lattice.period()) == (int(row["q"]), int(row["period"]))
    assert lattice == Superlattice(*[[int(row[f"{v}_{c}"]) for c in "xy"] for v in "uv"])
    assert all(code.anyons("m").translation(*vector).is_one() for vector in lattice.basis())
    assert 2 * int(row["t"]) <= code.bounds().anyon_dimension
    assert int(row["q"]) <= code.bounds().qubits_per_supercell


@pytest.mark.parametrize(
    ("code", "printed", "basis"),
    [
        (codes.color_666, [[0, 1], [1, 1]], [(3, 0), (2, 1)]),
        (codes.color_488, [[1, 0], [1, 1]], [(2, 0), (1, 1)]),
    ],
)
def test_worked_anyon_matrices(code, printed, basis):
    T_x, T_y = code().anyons().translation_matrices()
    changes = [matrix(F2, 2, 2, [n >> k & 1 for k in range(4)]) for n in range(16)]
    printed = matrix(F2, printed)
    assert any(S.is_invertible() and S * T_x == printed * S == S * T_y for S in changes)
    assert code().superlattice() == Superlattice(basis)


def test_superlattice():
    lattice = Superlattice((ZZ(18), ZZ(42)), (10, 44))
    assert lattice.basis() == ((18, 42), (10, 44)) and type(lattice.basis()[0][0]) is int
    assert (8, -2) in lattice and (8, 2) not in lattice and lattice.period() == 186
    assert lattice.reduced() == lattice and len({lattice, lattice.reduced()}) == 1
    both = lattice.intersection([(4, 0), (0, 6)])
    assert both <= lattice and both <= Superlattice((4, 0), (0, 6)) and not lattice <= both
    for bad in ([(1, 2), (2, 4)], [(1, 0)], [(1.5, 0), (0, 1)], 3, "ab"):
        with pytest.raises(TCSSError):
            Superlattice(bad)


@pytest.mark.parametrize(
    "basis", [[(2, 0), (0, 3)], [(1, 2), (3, -1)], [(0, 1), (1, 0)], [(7, 3), (9, 4)]]
)
@pytest.mark.parametrize("name", ["color_488", "A02"])
def test_coarse_graining_keeps_the_anyons(name, basis):
    code = codes.by_name(name)
    coarse = code.coarse_grain(basis)
    fresh = TopologicalCSSCode(coarse.H_X(), coarse.H_Z())
    assert fresh.num_qubits() == code.num_qubits() * Superlattice(basis).index()
    for kind in "em":
        assert fresh.anyons(kind) == coarse.anyons(kind)
        for T, vector in zip(fresh.anyons(kind).translation_matrices(), basis, strict=True):
            assert T.is_similar(code.anyons(kind).translation(*vector))
    assert len(set(coarse.qubit_sites())) == coarse.num_qubits()
    assert code.coarse_grain([(1, 0), (0, 1)]) == code


def test_commutation_witness():
    with pytest.raises(TCSSError, match="do not commute") as caught:
        TopologicalCSSCode([["1+x", "1+y"]], [["x", "0"]])
    i, k, (a, b) = caught.value.witness
    assert caught.value.condition == "commutation" and (i, k) == (0, 0)
    assert (a, b) in [tuple(e) for e in ((1 + x) / x).exponents()]


@pytest.mark.parametrize(
    ("H_X", "H_Z"),
    [
        ([["1+x", "y+xy"]], [["1/y+1/(xy)", "1+1/x"]]),
        ([["1+x", "1+y"]], [["(1+1/y)(1+x+y)", "(1+1/x)(1+x+y)"]]),
        ([["1+x", "1+y"]], []),
        ([["1", "1+x", "0"]], [["1+1/x", "1", "0"]]),
        ([[0, 0]], [[0, 0]]),
    ],
)
def test_finite_logical_operator_is_the_witness(H_X, H_Z):
    with pytest.raises(TCSSError, match="not topological") as caught:
        TopologicalCSSCode(H_X, H_Z)
    logical = caught.value.witness
    H_X, H_Z = Submodule(H_X).matrix(), Submodule(H_Z).matrix() if H_Z else matrix(R, 0, 2)
    assert caught.value.condition == "exactness"
    assert (H_X * logical).is_zero() and logical not in Submodule(adjoint(H_Z))


def test_operator_of_the_other_type_is_found():
    with pytest.raises(TCSSError, match="of type X") as caught:
        TopologicalCSSCode([["1+x"]], [])
    assert list(caught.value.witness) == [1]


@pytest.mark.parametrize(
    ("H_X", "H_Z", "message"),
    [
        ([["1", "x"]], [["1"]], "H_X has 2 columns and H_Z has 1"),
        ([["1", "x"], ["1"]], [], "row 1 of H_X has 1 entries"),
        (["1+x", "1+y"], [], "list of rows"),
        ([], [], "at least one qubit"),
        ([["1+x", "1+y"]], [["1+y", "1+x"]], "antipode"),
        ([["1+x", "1+y"]], [["1+y"], ["1+x"]], "dagger"),
        ([["1+x"], ["1+y"]], [["1+1/y"], ["1+1/x"]], "both matrices transposed"),
        ([["1+x", "1+z"]], [], r"H_X\[0, 1\].*'z'"),
    ],
)
def test_bad_matrices(H_X, H_Z, message):
    with pytest.raises(TCSSError, match=message):
        TopologicalCSSCode(H_X, H_Z)


def combinations(code, rows):
    return matrix(R, rows) * code.H_X(), code.H_Z()


@pytest.mark.parametrize(
    "rows",
    [
        [[1], [x]],
        [[0], [1], [1 + x]],
        # In these, no check is a combination of the others.
        [[1 + x], [1 + x + x**2]],
        [[1 + (1 + x) * (1 + y)], [(1 + x) ** 2]],
        [[1 + x], [1 + y], [1 + x + y]],
    ],
)
def test_redundant_checks(rows):
    code = codes.color_666()
    H_X, H_Z = combinations(code, rows)
    with pytest.warns(RedundantChecksWarning, match="going on with 1"):
        reduced = TopologicalCSSCode(H_X, H_Z)
    assert Submodule(adjoint(reduced.H_X())) == Submodule(adjoint(code.H_X()))
    assert reduced.decouple().verify()
    with pytest.raises(TCSSError, match="not independent") as caught:
        TopologicalCSSCode(H_X, H_Z, reduce_checks=False)
    assert caught.value.witness and (adjoint(H_X) * caught.value.witness).is_zero()


@pytest.mark.parametrize("seed", range(8))
def test_mixed_redundant_checks_of_rank_two(seed):
    rng, code = random.Random(seed), codes.color_488()
    a, b, c, d = (random_polynomial(rng, 2) or 1 + x for _ in range(4))
    mixing = matrix(R, [[1 + a * b, 0], [a**2, 0], [c, 1 + c * d], [d, d**2]])
    with pytest.warns(RedundantChecksWarning):
        reduced = TopologicalCSSCode(code.H_X(), mixing * code.H_Z())
    assert reduced.num_checks() == (2, 2) and reduced.num_toric_codes() == 2
    assert Submodule(adjoint(reduced.H_Z())) == Submodule(adjoint(code.H_Z()))


def test_redundant_and_incomplete_checks_are_not_topological():
    with pytest.raises(TCSSError, match="not topological"):
        TopologicalCSSCode(*combinations(codes.toric(), [[1 + x], [1 + y]]))


def test_codes_are_sage_citizens():
    code = scrambled(0, 1, 1, 0)
    coarse = codes.gross().coarse_grain([(2, 0), (0, 1)])
    for each in (code, coarse, code.anyons(), coarse.anyons(), code.superlattice()):
        copy = pickle.loads(pickle.dumps(each))
        assert copy == each and hash(copy) == hash(each) and repr(copy) == repr(each)
        assert "\\" in latex(each) and "object at" not in repr(each)
    assert code != codes.toric() == codes.standard(1, 0, 0) and code.H_X().base_ring() is R
    assert code.chain_complex().differential(2) == adjoint(code.H_Z())


def test_standard_form_is_the_theorems():
    code = codes.standard(2, 1, 1)
    assert code.H_X() == matrix(
        R, [[1, 0, 0, 0, 0, 0], [0, 0, x - 1, 0, y - 1, 0], [0, 0, 0, x - 1, 0, y - 1]]
    )
    assert adjoint(code.H_Z()) == matrix(
        R, [[0, 0, 0], [1, 0, 0], [0, 1 - y, 0], [0, 0, 1 - y], [0, x - 1, 0], [0, 0, x - 1]]
    )


def test_catalogue_names():
    assert (
        codes.by_name("Colour-6.6.6") == codes.color_666() and codes.by_name("b15") == codes.gross()
    )
    with pytest.raises(TCSSError, match="did you mean gross"):
        codes.by_name("gros")


@pytest.mark.parametrize(
    ("f", "g", "message"),
    [
        ("1+x^400+y", "1+y^400+x", "dimension up to 160,000"),
        ("1+x^9999", "1+y", "9,999 cells apart"),
    ],
)
def test_codes_out_of_reach_are_refused(f, g, message):
    with pytest.raises(LimitError, match=message):
        codes.bivariate_bicycle(f, g)
