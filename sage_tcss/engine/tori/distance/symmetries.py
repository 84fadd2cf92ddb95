r"""
The permutations of the qubits of a torus that the searches for light words use.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.tori.distance.symmetries import Symmetries
    sage: symmetries = Symmetries(data_of(codes.toric().on_torus(3, 1)).box)
    sage: symmetries.translations[0], symmetries.exchanges_types()
    (array([1, 2, 0, 4, 5, 3]), True)
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise, permutations, product
from math import hypot

import numpy as np

from ...kernel import Ints, SparseMatrix, X, Y, pack, unpack
from ...lattices.pauli import Pauli
from ..bits import row_names
from ..box import Box, folded

_MOST_PLACES_PERMUTED = 4
_MOST_SUBGROUPS = 48
_NARROWEST_STRIP = 4
# The automorphisms of the translation group are sought among all pairs of cells.
_MOST_CELLS, _MOST_AUTOMORPHISMS = 1_000, 100


@dataclass(frozen=True, eq=False)
class Symmetries:
    """A permutation is the array of the images of the qubits, in the order of the ``box``."""

    box: Box

    @cached_property
    def translations(self) -> list[Ints]:
        """The shifts by `x` and by `y`."""
        places, cells = self.box.sites(1)
        return [self.box.number(1, places, cells + step) for step in (X, Y)]

    def exchanges_types(self) -> bool:
        """
        Tell whether some permutation swaps the `X` checks with the `Z` checks, so `d_X = d_Z`.

        It tries to permute the places, with and without the inversion of the cells, and on
        qudits a sign on half of the places. That covers every two-block and every self-dual code.
        """
        box, count = self.box, self.box.ranks[1]
        few = count <= _MOST_PLACES_PERMUTED
        orders = permutations(range(count)) if few else [range(count), range(count)[::-1]]
        wanted = [self._shapes(box.hz), self._shapes(box.hx)]
        places, signs = np.arange(count), sorted({1, box.prime - 1})
        for order, sign in product(orders, signs):
            values = np.where(2 * places < count, 1, sign)
            change = SparseMatrix((count, count), list(order), places, 0, values, box.prime)
            moved = [h @ change for h in (box.hx, box.hz)]
            for images in ([h.with_monomials(-h.monomials) for h in moved], moved):
                if all(self._shapes(h) == own for h, own in zip(images, wanted, strict=True)):
                    return True
        return False

    def _shapes(self, checks: SparseMatrix) -> set[bytes]:
        """Return a name for each row that is the same for all its shifts and powers."""
        lattice, rows = self.box.lattice, folded(checks, self.box.lattice).transpose()
        places, cells, starts = rows.rows, rows.monomials, rows.column_starts().tolist()
        values, prime, names = rows.coefficients, checks.prime, set()
        for start, end in pairwise(starts):
            if start < end:
                own = cells[start:end]
                shifts = lattice.coset(*unpack(own - own[:, None]))
                shifts += places[start:end] * lattice.index
                if prime > 2:
                    inverses = [pow(c, -1, prime) for c in values[start:end].tolist()]
                    shifts = shifts * prime + np.outer(inverses, values[start:end]) % prime
                names.add(min(row.tobytes() for row in np.sort(shifts)))
        return names

    def rotations(self) -> list[Ints]:
        """
        Return symmetries of a two-block code that fix a cell and keep each block.

        They come from the automorphisms of the group of translations that take `f` to a shift of
        `f`, and `g` to a shift of `g`: rotations, reflections, and powers such as `x \\to x^2`.
        """
        box, lattice = self.box, self.box.lattice
        hx = folded(box.hx, lattice)
        blocks = [hx.monomials[hx.cols == place] for place in range(box.ranks[1])]
        if box.ranks != (1, 2, 1) or lattice.index > _MOST_CELLS or not all(map(len, blocks)):
            return []
        places, cells = box.sites(1)
        found = []
        for basis in islice(self._automorphisms(blocks), _MOST_AUTOMORPHISMS):

            def mapped(monomials: Ints, basis: Ints = basis) -> Ints:
                return pack(*basis @ np.stack(unpack(monomials)))

            # Try each way to put the first term of a block back on a term of that block.
            offsets = [
                [s for s in mapped(own[:1]) - own if self._same(mapped(own) - s, own)][:1]
                for own in blocks
            ]
            if all(offsets):
                image = box.number(1, places, mapped(cells) + np.ravel(offsets)[places])
                if self._is_symmetry(image):
                    found.append(image)
        return found

    def _same(self, first: Ints, second: Ints) -> bool:
        one, other = (np.sort(self.box.lattice.coset(*unpack(each))) for each in (first, second))
        return np.array_equal(one, other)

    def _automorphisms(self, blocks: list[Ints]) -> Iterator[Ints]:
        """Yield matrices that keep the periods, and the differences of the terms of each block."""
        lattice = self.box.lattice
        points = np.stack(lattice.box_point(np.arange(lattice.index)))
        x, y = np.divmod(np.arange(lattice.index**2), lattice.index)
        demands = [(period, np.zeros(1, np.int64)) for period in lattice.hermite.basis]
        for own in blocks:
            differences = lattice.coset(*unpack((own - own[:, None]).ravel()))
            demands += [(unpack(int(term - own[0])), differences) for term in own[1:]]
        for (a, b), allowed in demands:
            kept = np.isin(lattice.coset(*(a * points[:, x] + b * points[:, y])), allowed)
            x, y = x[kept], y[kept]
        return (points[:, pair] for pair in np.stack([x, y], axis=1))

    def _is_symmetry(self, image: Ints) -> bool:
        if len(set(image.tolist())) < len(image):
            return False
        checks = (self.box.wrapped_checks(pauli) for pauli in Pauli)
        return all(set(row_names(h)) == set(row_names(h.take(cols=image))) for h in checks)

    def subspaces(self) -> list[SparseMatrix]:
        """
        Return matrices whose columns span the words on one place, in a strip, or fixed by a shift.

        A random search is much quicker there, and the lightest words often lie there.
        """
        box, size = self.box, self.box.size(1)
        places, cells = box.sites(1)
        identity = SparseMatrix.identity(size, box.hx.prime)
        spaces = [identity.take(cols=np.flatnonzero(places == i)) for i in range(box.ranks[1])]
        a, b = unpack(cells)
        for u in box.lattice.reduced().basis:
            # The area between a cell and the period says how far across the torus the cell is.
            across, width = (a * u[1] - b * u[0]) % box.lattice.index, box.lattice.index // 2
            while width >= _NARROWEST_STRIP * hypot(*u):
                spaces.append(identity.take(cols=np.flatnonzero(across < width)))
                width //= 2
        for group in islice(self._cyclic_subgroups(), _MOST_SUBGROUPS):
            first = np.arange(size)
            for step in group:
                first = np.minimum(first, box.number(1, places, cells + step))
            orbits = np.unique(first, return_inverse=True)[1]
            shape = (size, size // len(group))
            spaces.append(SparseMatrix(shape, np.arange(size), orbits, prime=box.hx.prime))
        return spaces

    def _cyclic_subgroups(self) -> Iterator[Ints]:
        """Yield the cells of each cyclic group of translations but the trivial one, small first."""
        lattice = self.box.lattice
        a, b = lattice.box_point(np.arange(lattice.index))
        seen = {0}
        for order in range(2, lattice.period + 1):
            if lattice.period % order:
                continue
            for cell in np.flatnonzero(lattice.coset(order * a, order * b) == 0).tolist():
                if cell not in seen:
                    group = lattice.coset(np.arange(order) * a[cell], np.arange(order) * b[cell])
                    seen.update(group.tolist())
                    yield pack(a[group], b[group])
