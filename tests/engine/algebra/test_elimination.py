import random

import pytest
from helpers import random_invertible, x, y

from sage_tcss import TCSSError
from sage_tcss.algebra._ring import read_matrix, to_sage
from sage_tcss.engine.algebra.elimination.inversion import invert
from sage_tcss.engine.algebra.elimination.solving import local_solver
from sage_tcss.engine.kernel import ShiftSolver


def test_solver_falls_back_past_its_budget():
    A, B = read_matrix([["1+x", "1+y"]], "A"), read_matrix([["1+x^30y^30"]], "B")
    assert ShiftSolver(A, budget=10).attempt(B) is None
    assert A @ local_solver(A, budget=10)(B) == B


@pytest.mark.parametrize("seed", range(6))
def test_inversion_and_determinant(seed):
    M, inverse = random_invertible(random.Random(seed), 2 + seed, 8)
    assert to_sage(invert(read_matrix(M, "M"), "M")) == inverse
    M.rescale_row(0, 1 + x * y)
    with pytest.raises(TCSSError, match="determinant") as caught:
        invert(read_matrix(M, "M"), "M")
    assert caught.value.witness == M.determinant()
