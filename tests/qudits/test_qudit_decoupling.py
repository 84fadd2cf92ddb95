"""Anyons, decouplings and unfoldings over GF(p), against Sage's arithmetic."""

import random

import pytest
from qudit_helpers import (
    PRIMES,
    ROWS,
    TOPOLOGICAL_ROWS,
    adjoint,
    check_with_sage,
    colour,
    identity,
    random_bicycle,
    row_code,
    scrambled,
)

from sage_tcss import (
    ChainIsomorphism,
    RedundantChecksWarning,
    TCSSError,
    TopologicalCSSCode,
    VerificationError,
    codes,
    laurent_ring,
)
from sage_tcss._sage import matrix
from sage_tcss.algebra import Submodule

primes = pytest.mark.parametrize("p", PRIMES)


@pytest.mark.parametrize("name", TOPOLOGICAL_ROWS)
def test_published_codes_unfold(name):
    code = row_code(name)
    assert code.num_toric_codes() == int(ROWS[name]["t"]) == code.anyons("m").dimension()
    assert code.unfold().verify()


@primes
def test_the_superlattice_fixes_the_anyons_and_no_more_does(p):
    rng = random.Random(p)
    for _ in range(4):
        code = random_bicycle(rng, p, 150)
        (T_x, T_y), lattice = code.anyons().translation_matrices(), code.superlattice()
        for h in code.H_X()[0]:
            assert not sum(h[a, b] * T_x**a * T_y**b for a, b in h.exponents())
        powers = ([T**n for n in range(T.multiplicative_order())] for T in (T_x, T_y))
        along_x, along_y = powers
        assert len({tuple((A * B).list()) for A in along_x for B in along_y}) == lattice.index()
        assert all((T_x**a * T_y**b).is_one() for a, b in lattice.basis())


def test_a_period_that_is_the_characteristic():
    code = codes.koszul([[1, 1], [0, 1]], [[1, 1234], [0, 1]], prime=32749)
    assert code.superlattice().index() == 32749 and (-1234, 1) in code.superlattice()


@primes
@pytest.mark.parametrize("options", [{}, {"algorithm": "groebner"}])
def test_random_codes_decouple(p, options):
    rng = random.Random(p)
    cases = [scrambled(p, p, *form) for form in ((1, 0, 0), (2, 1, 0), (1, 1, 2), (0, 1, 1))]
    for code in [*cases, *(random_bicycle(rng, p, 12) for _ in range(3))]:
        psi = code.decouple(**options)
        assert psi.verify() and psi.codomain().num_toric_codes() == code.num_toric_codes()
        check_with_sage(psi)


@primes
def test_random_codes_unfold(p):
    rng = random.Random(p)
    for _ in range(4):
        code = random_bicycle(rng, p)
        for psi in (code.unfold(), code.unfold([(3, 0), (7, -2)])):
            assert psi.verify()
            check_with_sage(psi)


def test_the_search_for_locality():
    psi = colour(5).decouple(optimize=True)
    check_with_sage(psi)
    assert 0 < psi.inverse().degree_lower_bound() <= psi.inverse().degree()


@primes
def test_awkward_cells_and_presentations(p):
    for basis in ([(3, 0), (30, 3)], [(-3, 21), (0, -3)], [(2, 1), (-90, 90)], [(33, 3), (30, 3)]):
        assert colour(p).decouple(basis).verify()
    skewed = codes.bivariate_bicycle("2 + x", "1 + 2x^40y", prime=p)
    heavy = codes.bivariate_bicycle("x + 1", "y + 2 + (x + 1)(x^2+2y^2+1/y - x^3y^3+x^2/y^2)", p)
    for code in (skewed, heavy):
        assert code.decouple().verify() and code.unfold().verify()


def test_the_largest_prime():
    code = codes.bivariate_bicycle("1 + 1234x + 77xy", "5 + 31000y + x^2", prime=32749)
    check_with_sage(code.unfold())
    check_with_sage(colour(32749).decouple())
    check_with_sage(scrambled(0, 32749, 2, 1, 1).decouple())


@primes
def test_homology(p):
    report = colour(p).decouple().homology()
    assert (report.ext, report.tor, report.extension_rank) == ((0, 0, 2), (2, 4, 2), 2)


@primes
def test_a_lost_sign_does_not_verify(p):
    toric = codes.toric(p)
    assert ChainIsomorphism(toric, toric, [2 * identity(p, n) for n in (1, 2, 1)]).verify()
    with pytest.raises(VerificationError, match="Z square"):
        ChainIsomorphism(toric, toric, [[[1]], identity(p, 2), [[-1]]]).verify()


@primes
def test_validation_has_witnesses(p):
    code, (x, y) = scrambled(1, p, 1, 1, 1, 4), laurent_ring(p).gens()
    H_X, H_Z = code.H_X(), code.H_Z()
    with pytest.raises(TCSSError, match="not topological") as caught:
        TopologicalCSSCode(H_X, matrix([[x + 1, 0], [0, 1]]) * H_Z)
    witness, smaller = caught.value.witness, matrix([[x + 1, 0], [0, 1]]) * H_Z
    assert not H_X * witness and witness not in Submodule(adjoint(smaller))
    more = matrix([[x + 1, 0], [x + 2, 0], [y, 2]]) * H_X
    with pytest.raises(TCSSError, match="not independent") as caught:
        TopologicalCSSCode(more, H_Z, reduce_checks=False)
    assert caught.value.witness and not adjoint(more) * caught.value.witness
    with pytest.warns(RedundantChecksWarning):
        reduced = TopologicalCSSCode(more, H_Z)
    assert Submodule(adjoint(reduced.H_X())) == Submodule(adjoint(H_X))
    assert TopologicalCSSCode([[2]], [], prime=p).decouple().verify()
