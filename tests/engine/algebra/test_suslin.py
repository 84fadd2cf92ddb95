import random

import pytest
from helpers import COHN_PAIRS, cohn, elementary, identity, random_invertible, random_polynomial

from sage_tcss.algebra._ring import read_matrix, to_sage
from sage_tcss.engine.algebra.suslin.horrocks import make_unit
from sage_tcss.engine.algebra.suslin.tableau import Tableau
from sage_tcss.engine.algebra.suslin.two_by_two import factor_plane


@pytest.mark.parametrize("seed", range(30))
def test_horrocks_descent_alone(seed):
    rng, n = random.Random(seed), 3 + seed % 2
    M = (
        random_invertible(rng, n, 3)[0]
        * cohn(*COHN_PAIRS[seed % 3], n)
        * elementary(n, 2, 0, random_polynomial(rng))
    )
    tableau = Tableau(read_matrix(M, "M").dense())
    make_unit(tableau, list(range(n)), 0)
    assert any(len(row[0]) == 1 for row in tableau.rows)


@pytest.mark.parametrize("seed", range(20))
def test_the_last_two_rows_alone(seed):
    rng = random.Random(seed)
    a, b = (random_polynomial(rng, 3) for _ in "ab")
    M = random_invertible(rng, 2, 2)[0] * cohn(a, b, 2) * random_invertible(rng, 2, 1)[0]
    assert to_sage(factor_plane(read_matrix(M, "M").dense()).matrix()) == M.block_sum(identity(1))
