import pickle
import random

import pytest
from helpers import R, adjoint, random_matrix, x, y

from sage_tcss import TCSSError
from sage_tcss._sage import infinity, latex, matrix, vector
from sage_tcss.algebra import ChainComplex, ChainMap, Submodule
from sage_tcss.algebra._ring import read_matrix, to_sage
from sage_tcss.engine.kernel import ShiftSolver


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
