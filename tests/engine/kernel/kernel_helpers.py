"""Random values of the kernel over any prime field, and the same values in Sage."""

import functools

from sage_tcss._sage import GF, LaurentPolynomialRing, matrix
from sage_tcss.engine.kernel import (
    Block,
    FactoredMap,
    Polynomial,
    Relabel,
    Shears,
    SparseMatrix,
    pack,
    unpack,
)

PRIMES = [2, 3, 7, 32749]


@functools.cache
def ring(p):
    return LaurentPolynomialRing(GF(p), "x,y")


def in_sage(value):
    R = ring(value.prime)
    if isinstance(value, Polynomial):
        return R({unpack(m): c for m, c in value.items()}) if value else R.zero()
    if isinstance(value, SparseMatrix):
        return matrix(R, *value.shape, {place: in_sage(f) for place, f in value.entries().items()})
    return matrix(GF(value.prime), *value.shape, value.array().ravel().tolist())


def sage_dagger(M):
    x, y = M.base_ring().gens()
    return M.transpose().apply_map(lambda f: f.subs(x=~x, y=~y), M.base_ring())


def monomials(rng, count, reach=2):
    return [pack(rng.randint(-reach, reach), rng.randint(-reach, reach)) for _ in range(count)]


def units(rng, count, p):
    return [rng.randrange(1, p) for _ in range(count)]


def polynomial(rng, p, terms, reach=2):
    return Polynomial(monomials(rng, terms, reach), units(rng, terms, p), p)


def sparse(rng, p, shape, terms, reach=2):
    rows, cols = ([rng.randrange(size) for _ in range(terms)] for size in shape)
    return SparseMatrix(shape, rows, cols, monomials(rng, terms, reach), units(rng, terms, p), p)


def shears(rng, p, size, count, reach=1):
    targets, sources = zip(*(rng.sample(range(size), 2) for _ in range(count)), strict=True)
    return Shears(targets, sources, monomials(rng, count, reach), units(rng, count, p), p)


def relabel(rng, p, size):
    return Relabel(rng.sample(range(size), size), monomials(rng, size, 1), units(rng, size, p), p)


def word(rng, p, size, blocks=True):
    inner = FactoredMap(2, [shears(rng, p, 2, 3)])
    block = Block(rng.sample(range(size), 2), inner.matrix(), inner.inverse().matrix())
    factors = [shears(rng, p, size, size), relabel(rng, p, size), *[block] * blocks]
    return FactoredMap(size, [*factors, shears(rng, p, size, 2), relabel(rng, p, size)])


def scrambled_complex(rng, p, products, steps):
    """Return a toric code with product states, behind random shears, as ``lower`` and ``upper``."""
    size, first = 2 * products + 2, list(range(products))

    def checks(start, on_x_edge, on_y_edge, signs):
        cols = [start + n for n in first] + [size - 2] * 2 + [size - 1] * 2
        terms = [0] * products + [on_x_edge, 0, on_y_edge, 0]
        shape = (products + 1, size)
        return SparseMatrix(shape, first + [products] * 4, cols, terms, [1] * products + signs, p)

    lower = checks(0, pack(1, 0), pack(0, 1), [1, -1, 1, -1])
    upper = checks(products, pack(0, -1), pack(-1, 0), [-1, 1, 1, -1])
    mixing = FactoredMap(size, [shears(rng, p, size, steps)])
    return mixing.after(lower), mixing.dual().after(upper)
