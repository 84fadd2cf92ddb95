r"""
Invertible matrices, kept as the list of simple factors whose product they are.

The list is linear in size where the matrix is quadratic. Its inverse and its dual cost
nothing, and it acts on a vector in one pass.

EXAMPLES::

    sage: from sage_tcss.engine.kernel.polynomial import X
    sage: from sage_tcss.algebra._ring import to_sage
    sage: from sage_tcss.engine.kernel.factored_map import Shears, FactoredMap
    sage: word = FactoredMap(2, [Shears.of([(0, 1, X), (1, 0, 0)])])
    sage: to_sage(word.matrix())
    [    1     x]
    [    1 x + 1]
    sage: to_sage((word.inverse() * word).matrix()).is_one()
    True
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ... import _limits as limits
from ..._errors import LimitError, integer
from ..._process import collector_paused
from ..._progress import chunks
from .polynomial import Basis, Ints, as_array, length, substitute
from .sparse_matrix import SparseMatrix

Shear = tuple[int, int, int]
Slices = dict[int, int]
_SKETCH_BITS = 256
EXACT_SIZE = 4096


@dataclass(frozen=True, eq=False)
class Shears:
    """The steps ``v[target] += monomial * v[source]``, in order: elementary matrices."""

    targets: Ints
    sources: Ints
    monomials: Ints

    @staticmethod
    def of(steps: Sequence[Shear]) -> Shears:
        return Shears(*np.array(steps, np.int64).reshape(-1, 3).T)

    def __len__(self) -> int:
        return len(self.targets)

    def __iter__(self) -> Iterator[Shear]:
        for part in chunks(len(self), "applying"):
            arrays = (self.targets, self.sources, self.monomials)
            yield from zip(*(a[part].tolist() for a in arrays), strict=True)

    def inverse(self) -> Shears:
        return Shears(self.targets[::-1], self.sources[::-1], self.monomials[::-1])

    def transpose(self, sign: int) -> Shears:
        return Shears(self.sources[::-1], self.targets[::-1], sign * self.monomials[::-1])

    def moved(self, places: Ints, size: int) -> Shears:
        return Shears(places[self.targets], places[self.sources], self.monomials)


@dataclass(frozen=True, eq=False)
class Relabel:
    """The monomial matrix ``new[i] = monomials[i] * v[sources[i]]``."""

    sources: Ints
    monomials: Ints

    @staticmethod
    def permutation(sources: Iterable[int]) -> Relabel:
        array = as_array(sources)
        return Relabel(array, np.zeros_like(array))

    @staticmethod
    def diagonal(monomials: Ints) -> Relabel:
        return Relabel(np.arange(len(monomials)), monomials)

    def inverse(self) -> Relabel:
        return self.transpose(-1)

    def transpose(self, sign: int) -> Relabel:
        order = np.argsort(self.sources)
        return Relabel(order, sign * self.monomials[order])

    def moved(self, places: Ints, size: int) -> Relabel:
        sources, monomials = np.arange(size), np.zeros(size, np.int64)
        sources[places], monomials[places] = places[self.sources], self.monomials
        return Relabel(sources, monomials)

    def then(self, other: Relabel) -> Relabel:
        return Relabel(self.sources[other.sources], self.monomials[other.sources] + other.monomials)


@dataclass(frozen=True, eq=False)
class Block:
    """A square matrix that acts on some places, with what is claimed to be its inverse."""

    places: Ints
    forward: SparseMatrix
    backward: SparseMatrix

    def inverse(self) -> Block:
        return Block(self.places, self.backward, self.forward)

    def transpose(self, sign: int) -> Block:
        flip = SparseMatrix.transpose if sign == 1 else SparseMatrix.dagger
        return Block(self.places, flip(self.forward), flip(self.backward))

    def moved(self, places: Ints, size: int) -> Block:
        return Block(places[self.places], self.forward, self.backward)


Factor = Shears | Relabel | Block


class FactoredMap:
    """An invertible ``size`` by ``size`` matrix; its ``factors`` act on a vector in order."""

    def __init__(self, size: int, factors: Iterable[Factor] = ()) -> None:
        self.size = size
        self.factors = tuple(factors)

    @staticmethod
    def from_matrices(forward: SparseMatrix, backward: SparseMatrix) -> FactoredMap:
        size = forward.shape[0]
        return FactoredMap(size, [Block(np.arange(size), forward, backward)])

    def __mul__(self, other: FactoredMap) -> FactoredMap:
        """Return the matrix product, in which ``other`` acts first."""
        assert self.size == other.size
        return FactoredMap(self.size, other.factors + self.factors)

    def inverse(self) -> FactoredMap:
        return FactoredMap(self.size, [factor.inverse() for factor in reversed(self.factors)])

    def transpose(self) -> FactoredMap:
        return FactoredMap(self.size, [factor.transpose(1) for factor in reversed(self.factors)])

    def dagger(self) -> FactoredMap:
        return FactoredMap(self.size, [factor.transpose(-1) for factor in reversed(self.factors)])

    def dual(self) -> FactoredMap:
        """Return the inverse of the dagger."""
        return self.dagger().inverse()

    def moved(self, places: Ints, size: int) -> FactoredMap:
        """Return the word that acts on the given places among ``size``, and fixes the rest."""
        return FactoredMap(size, [factor.moved(places, size) for factor in self.factors])

    def substituted(self, basis: Basis) -> FactoredMap:
        """Return the word with x and y replaced by the two monomials in ``basis``."""

        def rewritten(factor: Factor) -> Factor:
            if not isinstance(factor, Block):
                return replace(factor, monomials=substitute(factor.monomials, basis))
            pair = (factor.forward, factor.backward)
            return Block(
                factor.places,
                *(
                    SparseMatrix(m.shape, m.rows, m.cols, substitute(m.monomials, basis))
                    for m in pair
                ),
            )

        return FactoredMap(self.size, map(rewritten, self.factors))

    def on_last(self, size: int) -> FactoredMap:
        return self.moved(np.arange(size - self.size, size), size)

    def expand(self, name: str, max_terms: int | None = None) -> SparseMatrix:
        """Multiply the word out, unless the matrix would be too large to hold."""
        limit = limits.MAX_MATRIX_TERMS if max_terms is None else integer(max_terms, "max_terms", 1)
        if self.size > 1000 and (terms := self._estimated_terms()) > limit:
            raise LimitError(
                f"{name} is {self.size:,} x {self.size:,} with about {terms:,} terms, or "
                f"{terms * limits.BYTES_PER_TERM / 1e9:.1f} GB in Sage, past the limit of "
                f"{limit:,} terms. Call apply() for the image of one operator, or degree(), "
                "circuit() or save(), none of which builds it; or raise max_terms=",
                "size",
                terms,
            )
        return self.matrix()

    def __matmul__(self, matrix: SparseMatrix) -> SparseMatrix:
        assert matrix.shape[0] == self.size
        return self._times_transposed(matrix.transpose()).transpose()

    def after(self, matrix: SparseMatrix) -> SparseMatrix:
        """Return ``matrix @ self``."""
        assert matrix.shape[1] == self.size
        return self.transpose()._times_transposed(matrix)

    @collector_paused()
    def _times_transposed(self, matrix: SparseMatrix) -> SparseMatrix:
        """Apply the factors to the list of columns of ``matrix``."""
        lines, stride = matrix.columns(), matrix.shape[0]
        for factor in self.factors:
            if isinstance(factor, Shears):
                for target, source, monomial in factor:
                    if not monomial:
                        lines[target] ^= lines[source]
                    elif lines[source]:
                        step = monomial * stride
                        lines[target] ^= {term + step for term in lines[source]}
            elif isinstance(factor, Relabel):
                steps = zip(factor.sources.tolist(), factor.monomials.tolist(), strict=True)
                lines = [{t + m * stride for t in lines[i]} if m else lines[i] for i, m in steps]
            else:
                places = factor.places.tolist()
                part = SparseMatrix.from_columns(stride, [lines[i] for i in places])
                for i, line in zip(
                    places, (part @ factor.forward.transpose()).columns(), strict=True
                ):
                    lines[i] = line
        return SparseMatrix.from_columns(stride, lines)

    def terms(self) -> int:
        """Return the number of terms that the factors hold, relabellings aside."""
        blocks = sum(len(f.forward) + len(f.backward) for f in self.factors if isinstance(f, Block))
        return blocks + sum(len(factor) for factor in self.factors if isinstance(factor, Shears))

    def matrix(self) -> SparseMatrix:
        return self @ SparseMatrix.identity(self.size)

    @collector_paused()
    def sliced(self, masks: Iterable[int]) -> list[Slices]:
        """
        Multiply by a binary matrix, whose rows are given as bit masks.

        Row ``i`` of the result maps each monomial to the mask of the columns that hold it.
        """
        lines: list[Slices] = [{0: mask} if mask else {} for mask in masks]
        for factor in self.factors:
            if isinstance(factor, Shears):
                for target, source, monomial in factor:
                    add_slices(lines[target], lines[source], monomial)
            elif isinstance(factor, Relabel):
                steps = zip(factor.sources.tolist(), factor.monomials.tolist(), strict=True)
                lines = [
                    {t + m: mask for t, mask in lines[i].items()} if m else lines[i]
                    for i, m in steps
                ]
            else:
                places = factor.places.tolist()
                new: dict[int, Slices] = defaultdict(dict)
                for i, j, monomial in factor.forward.terms():
                    add_slices(new[i], lines[places[j]], monomial)
                for i, place in enumerate(places):
                    lines[place] = new[i]
        return lines

    def sketch(self) -> list[Slices]:
        r"""
        Return the matrix in slices if it is small, and otherwise a stand-in of linear size.

        The stand-in is the product with a fixed pseudorandom binary matrix of 256 columns. It
        loses a monomial, or the difference between two matrices, with probability `2^{-256}`.
        """
        if self.size <= EXACT_SIZE:
            return self.sliced(1 << i for i in range(self.size))
        generator = random.Random(0)
        return self.sliced(generator.getrandbits(_SKETCH_BITS) for _ in range(self.size))

    def degree(self, basis: Basis) -> int:
        """Return the greatest `|a| + |b|` in the matrix, rewritten through ``basis``."""
        return int(length(as_array(set().union(*self.sketch())), basis).max())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FactoredMap) and self.sketch() == other.sketch()

    def __hash__(self) -> int:
        return self.size

    def _estimated_terms(self) -> int:
        """Estimate the number of terms of the matrix from an even sample of its columns."""
        stride = max(1, self.size // _SKETCH_BITS)
        masks = [0 if i % stride else 1 << i // stride for i in range(self.size)]
        return stride * sum(m.bit_count() for line in self.sliced(masks) for m in line.values())


def add_slices(target: Slices, source: Slices, monomial: int) -> None:
    for term, mask in source.items():
        term += monomial
        if total := target.get(term, 0) ^ mask:
            target[term] = total
        else:
            del target[term]


def gather(word: FactoredMap) -> tuple[Shears, Relabel]:
    """In a word without blocks, move all relabelling to the end. Return shears and relabelling."""
    pending = Relabel.permutation(range(word.size))
    parts = [np.zeros((3, 0), np.int64)]
    for factor in word.factors:
        assert not isinstance(factor, Block)
        if isinstance(factor, Relabel):
            pending = pending.then(factor)
            continue
        targets, sources = factor.targets, factor.sources
        monomials = factor.monomials + pending.monomials[sources] - pending.monomials[targets]
        parts.append(np.stack([pending.sources[targets], pending.sources[sources], monomials]))
    return Shears(*np.concatenate(parts, axis=1)), pending
