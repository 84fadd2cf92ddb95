"""The search for light generators. Its gates must do to the group what it says that they do."""

import random

import pytest

from sage_tcss.engine.circuits.clifford.gates import Core, symplectic_word
from sage_tcss.engine.kernel import CliffordSearch, Shears, SparseMatrix, pack
from sage_tcss.engine.lattices.stabilizer_code import violations


def scrambled_product_state(seed, size=5):
    rng = random.Random(seed)
    pairs = (rng.sample(range(2 * size), 2) for _ in range(12))
    gates = Shears.of([(a, b, pack(*rng.choices([-1, 0, 1], k=2))) for a, b in pairs])
    zeros = SparseMatrix((2 * size, size), range(size), range(size))
    return symplectic_word(gates, size) @ zeros


@pytest.mark.parametrize("seed", range(20))
def test_the_gates_take_the_group_to_the_new_generators(seed):
    given = scrambled_product_state(seed)
    search = CliffordSearch(given, seed)
    search.shake(20_000, seed % 4)
    assert search.terms <= len(given)
    while search.peel(2, 10_000, 10_000):
        search.shake(20_000, 3, until_pivot=True)
    images = symplectic_word(search.gates(), 5) @ given
    assert not violations(search.generators()) @ images and search.terms == 5
    assert len(Core.of_search(search).products) == 5


def test_the_search_is_repeatable():
    searches = [CliffordSearch(scrambled_product_state(1), 7) for _ in range(2)]
    for search in searches:
        search.shake(50_000, 4)
    assert list(searches[0].gates()) == list(searches[1].gates())


def test_other_fields_and_odd_heights_are_refused():
    for matrix in (SparseMatrix((3, 1)), SparseMatrix((2, 1), prime=3)):
        with pytest.raises(ValueError, match="two rows"):
            CliffordSearch(matrix)
