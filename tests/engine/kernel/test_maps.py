import pickle
import random

import numpy as np
import pytest
from kernel_helpers import PRIMES, in_sage, ring, sage_dagger, shears, sparse, word

from sage_tcss._sage import matrix
from sage_tcss.engine.kernel import (
    EXACT_SIZE,
    Block,
    FactoredMap,
    Relabel,
    Shears,
    SparseMatrix,
    footprints,
    gather,
    length,
    schedule,
    simplify,
    substitute,
    unpack,
)

pytestmark = pytest.mark.parametrize("p", PRIMES)
BASIS = ((2, 1), (-1, 3))


def by_definition(factor, size):
    """Build the matrix of a factor in Sage, from what its docstring says."""
    R = ring(factor.prime)
    M = matrix(R, size, size, 1)
    if isinstance(factor, Block):
        M[factor.places.tolist(), factor.places.tolist()] = in_sage(factor.forward)
        return M
    pairs = zip(factor.monomials.tolist(), factor.coefficients.tolist(), strict=True)
    entries = [R({unpack(m): c}) for m, c in pairs]
    if isinstance(factor, Relabel):
        places = enumerate(factor.sources.tolist())
        return matrix(R, size, size, dict(zip(places, entries, strict=True)), sparse=False)
    for (target, source, _), entry in zip(factor, entries, strict=True):
        M.add_multiple_of_row(target, source, entry)
    return M


@pytest.mark.parametrize("seed", range(4))
def test_factored_maps_match_sage(p, seed):
    rng, size = random.Random(seed), 3 + seed
    given, M = word(rng, p, size), matrix(ring(p), size, size, 1)
    for factor in given.factors:
        M = by_definition(factor, size) * M
    a = sparse(rng, p, (size, size), 12)
    assert in_sage(given @ a) == M * in_sage(a) and in_sage(given.after(a)) == in_sage(a) * M
    assert (in_sage(given.inverse().matrix()) * M).is_one()
    assert in_sage(given.transpose().matrix()) == M.transpose()
    assert in_sage(given.dagger().matrix()) == sage_dagger(M)
    assert given.substituted(BASIS).matrix() == given.matrix().substituted(BASIS)
    assert given.on_last(9).matrix().take(range(9 - size, 9), range(9 - size, 9)) == given.matrix()
    assert pickle.loads(pickle.dumps(given)) == given != given * given
    plain = word(rng, p, size, blocks=False)
    assert FactoredMap(size, gather(plain)).matrix() == plain.matrix()


@pytest.mark.parametrize("size", [4, 300, EXACT_SIZE + 1])
def test_slices_see_what_the_matrix_holds(p, size):
    rng = random.Random(size)
    given = word(rng, p, size)
    whole, columns = given.matrix(), rng.sample(range(size), min(size, 270))
    assert given.degree(BASIS) == length(whole.monomials, BASIS).max()
    assert given.inverse() * given == FactoredMap(size, prime=p)
    assert given != given * FactoredMap(size, [shears(rng, p, size, 1)])
    found = footprints(given, columns, BASIS)
    for n, j in enumerate(columns):
        cells = np.unique(whole.take(cols=[j]).monomials)
        (a, b), (c, d) = unpack(cells), unpack(substitute(cells, BASIS))
        assert found.sizes[n] == len(cells)
        assert found.boxes[n].tolist() == [e.max() for e in (a, -a, b, -b)]
        assert found.diamonds[n].tolist() == [e.max() for e in (c + d, -c - d, c - d, d - c)]


@pytest.mark.parametrize("seed", range(8))
def test_simplifying_and_scheduling_keep_the_product(p, seed):
    gates = shears(random.Random(seed), p, 4, 150, reach=0)
    shorter = simplify(gates, 4)
    layered, starts = schedule(shorter, 4)
    assert len({FactoredMap(4, [each]).matrix() for each in (gates, shorter, layered)}) == 1
    assert len(starts) - 1 < len(shorter) < len(gates)
    for layer in np.split(np.stack([layered.targets, layered.sources], axis=1), starts[1:-1]):
        assert len(np.unique(layer)) == layer.size


def test_a_factor_that_does_not_fit_is_refused(p):
    one, three = (SparseMatrix.identity(n, p) for n in (1, 3))
    for factor in (Shears(0, 3, prime=p), Relabel([0, 1], prime=p), Block([0, 1], one, one)):
        for use in (lambda given: given.after(three), lambda given: given.degree(BASIS)):
            with pytest.raises(IndexError, match="does not fit"):
                use(FactoredMap(3, [factor]))
    with pytest.raises(ValueError, match="zero modulo"):
        Shears(0, 1, 0, p, p)
