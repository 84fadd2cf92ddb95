import pickle
import random

import pytest
from helpers import R, adjoint, random_invertible, random_polynomial, x, y

from sage_tcss import TCSSError, dagger
from sage_tcss._sage import F2, GF, PolynomialRing, infinity, latex, matrix, vector
from sage_tcss.algebra import ChainComplex, ChainMap, Submodule
from sage_tcss.algebra._ring import polynomial_to_sage, read_matrix, read_polynomial, to_sage
from sage_tcss.codes import Superlattice
from sage_tcss.engine.algebra.elimination.inversion import invert
from sage_tcss.engine.algebra.elimination.solving import ShiftSolver
from sage_tcss.engine.algebra.modules.periods import relation_lattice
from sage_tcss.engine.kernel import divide, multiply


def random_matrix(rng, rows, columns):
    return matrix(R, rows, columns, [random_polynomial(rng, 3) for _ in range(rows * columns)])


@pytest.mark.parametrize("terms", [1, 5, 200])
def test_polynomial_arithmetic_matches_sage(terms):
    rng = random.Random(terms)
    f, g = (random_polynomial(rng, terms, 9) for _ in range(2))
    product = multiply(read_polynomial(f), read_polynomial(g))
    assert polynomial_to_sage(product) == f * g
    assert divide(product, read_polynomial(g)) == read_polynomial(f)
    assert divide(read_polynomial(f * g * (1 + x) + 1), read_polynomial(g * (1 + x))) is None


@pytest.mark.parametrize("seed", range(5))
def test_sparse_arithmetic_matches_sage(seed):
    rng = random.Random(seed)
    A, B, C = random_matrix(rng, 2, 3), random_matrix(rng, 3, 4), random_matrix(rng, 2, 4)
    a, b, c = (read_matrix(M, "M") for M in (A, B, C))
    assert to_sage(a @ b + c) == A * B + C
    assert dagger(A) == adjoint(A)


@pytest.mark.parametrize("seed", range(5))
def test_membership_solving_and_kernel(seed):
    rng = random.Random(seed)
    A, X = random_matrix(rng, 2, 3) * (1 + x), random_matrix(rng, 3, 2)
    module = Submodule(A)
    assert (A * X).column(0) in module
    assert (A * X).column(0) + vector(R, [1, 0]) not in module
    assert A * module.solve(A * X) == A * X
    by_shifts = ShiftSolver(read_matrix(A, "A")).attempt(read_matrix(A * X, "B"))
    assert A * to_sage(by_shifts) == A * X
    assert (A * module.relations().matrix()).is_zero()
    cross = [A[0, j - 2] * A[1, j - 1] + A[0, j - 1] * A[1, j - 2] for j in range(3)]
    assert cross in module.relations()
    with pytest.raises(TCSSError, match="not in the submodule"):
        module.solve([1, 0])


def test_solver_falls_back_past_its_budget():
    A, B = read_matrix([["1+x", "1+y"]], "A"), read_matrix([["1+x^30y^30"]], "B")
    assert ShiftSolver(A, budget=10).attempt(B) is None
    assert A @ ShiftSolver(A, budget=10).solve(B) == B


def test_quotients():
    assert Submodule([["1+x"]]).quotient().dimension() == infinity
    with pytest.raises(TCSSError, match="infinite"):
        Submodule([["1+x"]]).quotient().basis()
    module = Submodule([["1+x+x^2", "1+y^3"]]).quotient()
    T_x, T_y = module.translation_matrices()
    assert module.dimension() == 6 and T_x * T_y == T_y * T_x
    for j, element in enumerate(module.basis()):
        assert module.coordinates(element / x * y) == (T_x**-1 * T_y).column(j)
    assert module == Submodule([["y^3+x+x^2", "x+xy^3"]]).quotient()
    assert module != Submodule([["1+y+y^2", "1+x^3"]]).quotient()
    assert Submodule([["1+x", "1+y"]]) == Submodule([["x+y", "y+y^2"]]) != Submodule([["1+x"]])


def test_complexes_and_maps():
    koszul = ChainComplex([[["1+x", "1+y"]], [["1+y"], ["1+x"]]])
    assert koszul.module(1) == R**2 and koszul.differential(1) == matrix(R, [[1 + x, 1 + y]])
    assert koszul.is_exact(1) and koszul.is_exact(2) and not koszul.is_exact(0)
    assert koszul.cycles(1) == koszul.boundaries(1)
    assert koszul.dual().differential(1) == adjoint(koszul.differential(2))
    loose = ChainComplex([[["1+x", "1+y"]], [["(1+y)(1+x)", "(1+y)^2"], ["(1+x)^2", "(1+x)(1+y)"]]])
    assert loose.homology(1).dimension() == 1 and loose.homology(2).dimension() == infinity
    shift = ChainMap(koszul, koszul, [[["x"]], [["x", 0], [0, "x"]], [["x"]]])
    assert (shift * shift).matrix(0)[0, 0] == x**2 and shift.dagger().dagger() == shift
    for each in (koszul, shift, koszul.cycles(1), koszul.homology(0)):
        assert pickle.loads(pickle.dumps(each)) == each and "\\" in latex(each)
    with pytest.raises(TCSSError, match="differs"):
        ChainMap(koszul, koszul, [[["x"]], [["x", 0], [0, "y"]], [["x"]]])
    with pytest.raises(TCSSError, match="not zero"):
        ChainComplex([[["1+x"]], [["1"]]])


@pytest.mark.parametrize("seed", range(6))
def test_inversion_and_determinant(seed):
    M, inverse = random_invertible(random.Random(seed), 2 + seed, 8)
    assert to_sage(invert(read_matrix(M, "M"), "M")) == inverse
    M.rescale_row(0, 1 + x * y)
    with pytest.raises(TCSSError, match="determinant") as caught:
        invert(read_matrix(M, "M"), "M")
    assert caught.value.witness == M.determinant()


@pytest.mark.parametrize("seed", range(25))
def test_relation_lattice_matches_a_walk(seed):
    rng = random.Random(seed)
    while not (T := matrix(F2, 5, 5, [rng.randrange(2) for _ in range(25)])).is_invertible():
        pass
    J = matrix(F2, [[1, 1, 0], [0, 1, 1], [0, 0, 1]])
    X, Y = ((T ** rng.randrange(9)).block_sum(J ** rng.randrange(4)) for _ in range(2))
    lattice = Superlattice(relation_lattice(X, Y))
    for a in range(-20, 21):
        for b in range(0, 21):
            assert ((a, b) in lattice) == (X**a * Y**b).is_one()


def test_relation_lattice_with_a_large_prime():
    T = GF(2**31, "z", modulus=PolynomialRing(F2, "z")("z^31+z^3+1")).gen().matrix()
    assert Superlattice(relation_lattice(T, T**123456789)) == Superlattice(
        (2**31 - 1, 0), (-123456789, 1)
    )
    apart = relation_lattice(T.block_sum(T), (T**5).block_sum(T**7))
    assert Superlattice(apart).index() == (2**31 - 1) ** 2
