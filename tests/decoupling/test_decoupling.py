import pickle
import random

import numpy as np
import pytest
from helpers import (
    PAPER_ROWS,
    R,
    adjoint,
    check_with_sage,
    random_bicycle,
    random_polynomial,
    scrambled,
    unchecked_isomorphism,
    x,
    y,
)

from sage_tcss import (
    ChainIsomorphism,
    LimitError,
    TCSSError,
    TopologicalCSSCode,
    VerificationError,
    codes,
)
from sage_tcss._sage import ZZ, latex, matrix, vector
from sage_tcss._wrapper import data_of
from sage_tcss.codes._catalogue import published_rows
from sage_tcss.engine.kernel import Block, FactoredMap, Relabel, Shears, SparseMatrix

X, Y = x**-1, y**-1
FORMS = [
    (0, 1, 0),
    (0, 0, 2),
    (0, 2, 3),
    (1, 0, 0),
    (1, 2, 0),
    (1, 0, 1),
    (2, 0, 0),
    (2, 1, 3),
    (3, 2, 1),
]


@pytest.mark.parametrize("name", PAPER_ROWS)
def test_published_rows_decouple(name, decoupled):
    psi, row = decoupled(name), published_rows()[name]
    t, q = int(row["t"]), int(row["q"])
    assert psi.verify() is True
    assert psi.codomain() == codes.standard(t, q // 2 - t, q // 2 - t)
    code = codes.by_name(name)
    assert psi.domain() == code.coarse_grain(code.superlattice())
    if q <= 42:
        check_with_sage(psi)


def printed_666():
    H_X = [[1, 1, X, 1, 1, Y], [y, 1, 1, x, 1, 1], [x * y, y, 1, x * y, x, 1]]
    H_Z = [[1, X, X * Y, 1, Y, X * Y], [1, 1, X, 1, 1, Y], [y, 1, 1, x, 1, 1]]
    phi_1 = [
        [1 + Y, 1, 1, 0, 1 + Y, 1 + Y],
        [x * Y + 1 + Y, x, 1, 1, x * Y + 1 + Y, x * Y + Y],
        [x * Y, x * y, 0, 0, x * Y, x * Y],
        [1, 1, 1, 0, 1, 1],
        [1 + Y, y, 0, 0, Y, 1 + Y],
        [x + y, x * y, y, y, x + y, x + y],
    ]
    phi_2 = [[1, 1, 1 + x * Y], [0, y, x + x * Y + y], [0, 0, x]]
    return H_X, H_Z, [[1, 0, 0], [1, 1, 0], [1, 0, 1]], phi_1, phi_2


def printed_488():
    H = [
        [1, 1, 1, 1, 1, X * y, 1, X * y],
        [x, 1, x, 1, y, 1, y, 1],
        [y, 0, 0, 1, y, 0, 0, X * y],
        [0, y, x, 0, 0, y, y, 0],
    ]
    phi_1 = [
        [0, 0, 1, Y, 1, 0, 1, 0],
        [0, 0, 1, 0, 1, 1, 1, 1],
        [0, 0, 1, 0, 0, 0, 1, 0],
        [1, 0, 1, 1, 0, 0, 1, 1],
        [0, Y, 1, Y, 1, 0, 1 + Y, Y],
        [0, 0, x * Y, 0, 0, 0, 0, 0],
        [0, Y, 1, 0, 1, 1, 1 + Y, Y],
        [0, 0, x * Y, x * Y, 0, 0, 0, 0],
    ]
    phi_0 = [[1, 0, 0, 0], [1, 0, 1, 0], [1, 1, 0, 0], [0, 1, 0, 1]]
    return H, H, phi_0, phi_1, [[1, 0, y, y], [0, 0, 0, x], [0, 1, y, 0], [0, 0, x * y, 0]]


@pytest.mark.parametrize(("printed", "p"), [(printed_666, 1), (printed_488, 2)])
def test_printed_maps_are_accepted(printed, p):
    H_X, H_Z, phi_0, phi_1, phi_2 = printed()
    code, standard = TopologicalCSSCode(H_X, H_Z), codes.standard(2, p, p)
    # The worked examples interleave x-edges and y-edges, and the theorem does not.
    ordered = matrix(R, phi_1)[:, [*range(2 * p + 1), 2 * p + 2, 2 * p + 1, 2 * p + 3]]
    phi = ChainIsomorphism(standard, code, [phi_0, ordered, phi_2])
    assert phi.verify() and phi.inverse().verify()
    assert (code.decouple() * phi).verify()
    with pytest.raises(VerificationError, match="square"):
        ChainIsomorphism(standard, code, [phi_0, phi_1, phi_2]).verify()


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", FORMS)
def test_scrambled_standard_codes(form, seed):
    code = scrambled(seed, *form)
    psi = code.decouple()
    assert psi.codomain() == codes.standard(*form) and psi.verify()
    check_with_sage(psi)


@pytest.mark.parametrize("name", ["toric", "color_666", "color_488", "A02", "B10", "A12", *FORMS])
def test_the_two_algorithms_agree(name):
    code = codes.by_name(name) if isinstance(name, str) else scrambled(7, *name, steps=4)
    fast, reference = code.decouple(), code.decouple(algorithm="groebner")
    assert reference.verify() and (reference * fast.inverse()).verify()
    assert (fast.domain(), fast.codomain()) == (reference.domain(), reference.codomain())
    if reference.domain().num_qubits() < 20:
        check_with_sage(reference)


@pytest.mark.parametrize("seed", range(25))
def test_random_bicycle_codes(seed):
    rng = random.Random(seed)
    while (code := random_bicycle(rng)).superlattice().index() > 300:
        pass
    psi = code.decouple()
    assert psi.verify() and psi.codomain().num_toric_codes() == code.num_toric_codes()


@pytest.mark.parametrize(
    ("f", "g"), [("x+x^-1y+x^3+x^3y^-2", "y+xy^-2"), ("y^2+y^-2+x^2y", "xy+x^-1y^-2+x^2y^2")]
)
def test_thin_cells_do_not_swell(f, g):
    circuit = codes.bivariate_bicycle(f, g).decouple().circuit()
    assert circuit.verify() and circuit.num_gates() < 20 * circuit.num_qubits()


FIELDS = {
    Shears: ("targets", "sources", "monomials"),
    Relabel: ("sources", "monomials"),
    Block: ("places", "forward", "backward"),
}


def corruptions(word):
    """Yield the word with one number of one factor changed, for each array of each factor."""
    for n, factor in enumerate(word.factors):
        fields = {name: getattr(factor, name) for name in FIELDS[type(factor)]}
        for field, value in fields.items():
            if isinstance(value, SparseMatrix):
                changed = value + SparseMatrix(value.shape, [0], [0], 1)
            elif len(value):
                changed = np.array(value)
                changed[-1] = (changed[-1] + 1) % (10**9 if field == "monomials" else word.size)
            else:
                continue
            wrong = type(factor)(*(fields | {field: changed}).values())
            other = FactoredMap(word.size, [*word.factors[:n], wrong, *word.factors[n + 1 :]])
            if field != "places" or other != word:  # A block may fix the place that moved.
                yield other


@pytest.mark.parametrize("k", range(3))
@pytest.mark.parametrize("name", ["A02", "gross"])
def test_each_corrupted_part_is_rejected(name, k, decoupled):
    psi, conditions = decoupled(name), set()
    for word in corruptions(data_of(psi).words[k]):
        wrong = unchecked_isomorphism(
            psi.domain(),
            psi.codomain(),
            [*data_of(psi).words[:k], word, *data_of(psi).words[k + 1 :]],
        )
        with pytest.raises(VerificationError) as caught:
            wrong.verify()
        conditions.add(caught.value.condition)
        if "square" in caught.value.condition:
            with pytest.raises(VerificationError, match="square"):
                wrong.inverse().verify()
    assert {"invertibility", "Z square" if k == 2 else "X square"} <= conditions


def test_wrong_codes_are_rejected(decoupled):
    psi = decoupled("A02")
    for domain, codomain in [
        (decoupled("A05").domain(), psi.codomain()),
        (psi.domain(), codes.standard(2, 5, 5)),
        (psi.domain(), codes.standard(3, 5, 3)),
    ]:
        with pytest.raises(VerificationError):
            unchecked_isomorphism(domain, codomain, data_of(psi).words).verify()


def test_a_chain_map_that_is_not_invertible_is_rejected():
    toric, f = codes.toric(), 1 + x + x**2
    maps = [[[1]], [[1, x + x * y], [0, f]], [[f]]]
    with pytest.raises(VerificationError, match="psi_1 is not invertible"):
        ChainIsomorphism(toric, toric, maps)
    with pytest.raises(VerificationError, match="not shown invertible"):
        ChainIsomorphism(toric, toric, maps, maps).verify()


def test_lattices():
    code = codes.color_666()
    for basis in ([(3, 0), (0, 3)], [(2, 1), (1, 2)], [(ZZ(30), ZZ(3)), (11, 1)]):
        psi = code.decouple(lattice=basis)
        assert psi.verify() and psi.domain() == code.coarse_grain(basis)
        assert list(psi.lattice().basis()) == basis
    with pytest.raises(TCSSError, match=r"\(2, 0\) permutes anyons.*\(2, 1\), \(-1, 1\)") as caught:
        code.decouple(lattice=[(3, 3), (2, 0)])
    assert caught.value.witness == code.superlattice()


@pytest.mark.parametrize(
    "change", [[[1, 0], [40, 1]], [[5, 3], [3, 2]], [[-2, 7], [1, -3]], [[3, -1], [-1, 0]]]
)
@pytest.mark.parametrize("name", ["toric", "color_488", "A02"])
def test_skewed_bases(name, change):
    code = codes.by_name(name)
    basis = np.array(change) @ code.superlattice().basis()
    psi = code.decouple(basis)
    assert psi.verify() and psi.circuit().verify() and psi.domain() == code.coarse_grain(basis)
    with pytest.raises(LimitError, match="skewed"):
        code.decouple(np.array([[1, 0], [10**6, 1]]) @ code.superlattice().basis())


def test_a_coarse_grained_code_given_as_matrices(decoupled):
    coarse = decoupled("gross").domain()
    assert TopologicalCSSCode(coarse.H_X(), coarse.H_Z()).decouple().verify()
    assert coarse.decouple().verify()


@pytest.mark.parametrize("name", ["A02", "A07", "B25"])
def test_degree_counts_in_the_original_variables(name, decoupled):
    for psi in (decoupled(name), decoupled(name).inverse()):
        u, v = map(vector, psi.lattice().basis())
        M = psi.matrix(1)
        assert psi.degree() == max(
            (a * u + b * v).norm(1) for f in M.list() for a, b in f.exponents()
        )
        assert psi.column_weight() == max(sum(len(f.exponents()) for f in c) for c in M.columns())


def test_monomial_offsets_do_not_lengthen_the_map(decoupled):
    moved = codes.bivariate_bicycle("x^40 y^-9 (1+x+x^-1y)", "y^23 (1+y+xy)").decouple()
    assert moved.verify() and moved.inverse().degree() == decoupled("A02").inverse().degree()


@pytest.mark.parametrize("optimize", [False, True])
def test_offsets_in_a_supercell_of_one_unit_cell(optimize):
    code = codes.bivariate_bicycle("x^900 (1+x)", "y^-700 (x+y)")
    psi = code.decouple(optimize=optimize)
    assert psi.verify() and psi.domain() == code and psi.circuit().verify()


def test_apply_compose_pickle(decoupled):
    psi, other = decoupled("A02"), decoupled("A05")
    operator = vector(R, [random_polynomial(random.Random(n)) for n in range(14)])
    assert psi.apply(operator) == psi.matrix(1) * operator
    assert psi.apply(operator, "X") == adjoint(psi.inverse().matrix(1)) * operator
    switch = other.inverse() * psi
    assert switch.verify() and switch.matrix(1) == other.inverse().matrix(1) * psi.matrix(1)
    assert psi.chain_map().matrix(2) == psi.matrix(2)
    assert pickle.loads(pickle.dumps(psi)) == psi == codes.by_name("A02").decouple() != other
    assert psi != codes.by_name("A02").decouple(algorithm="groebner")
    assert r"\psi_1" in latex(psi) and r"\psi_1" in latex(decoupled("color_666"))
    with pytest.raises(TCSSError, match="cannot compose"):
        psi * psi


def test_refusals(decoupled):
    with pytest.raises(LimitError, match="1,028,778,869,790 qubits"):
        codes.by_name("C21").decouple()
    with pytest.raises(LimitError, match="288 qubits, past the limit of 100"):
        codes.gross().decouple(max_qubits=100)
    with pytest.raises(TCSSError, match="algorithm must be"):
        codes.toric().decouple(algorithm="fast")
    with pytest.raises(TCSSError, match="degree k"):
        decoupled("toric").matrix(3)
    with pytest.raises(LimitError, match=r"2,646 x 2,646 with about .* apply\(\)"):
        decoupled("A15").matrix(1, max_terms=1000)
    assert decoupled("gross").matrix(1).is_sparse()
