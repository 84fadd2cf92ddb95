r"""
The fast decoupling: peel off product states from the centre of the cell, then finish the core.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.peeling import Frame, peel
    sage: code = codes.gross()
    sage: peel(Frame(data_of(code.coarse_grain(code.superlattice())))).lower.shape
    (8, 16)
"""

from __future__ import annotations

import random
from enum import Enum, auto
from functools import cached_property
from itertools import cycle

import numpy as np

from ..algebra.elimination.thinning import thin
from ..algebra.elimination.unit_pivots import (
    Order,
    PivotCost,
    Reduction,
    cancel_units,
    nearest_first,
)
from ..arrays import Floats
from ..kernel import Mask, rows_set_aside, unpack
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import Lattice
from .core import Candidate, finish, thinned
from .thin_cells import peel_slabs, tidied

_ONE_TRY = 5000
_FEW = 32
_THINNED_ORDERS = 3
# A thin cell up to this size, and this many times as long as wide, can do without slabs.
_SHORT_SIZE, _SHORT_RATIO = 1200, 16
# A cell that is this wide, and at most this many times as long, is peeled better without slabs.
_ROOMY_SIDE, _ROOMY_RATIO = 16, 32
# Small cells get some varied orders too, for a tenth of a second or so.
_WORK, _OVERHEAD = 1500, 50


class Growth(Enum):
    """How the peeled region may grow."""

    INSIDE = auto()  # within the cell
    AROUND = auto()  # around the short side too
    FREELY = auto()  # across any edge
    SLABS = auto()  # around the short side, one slab at a time


class Frame:
    """A code, with positions in a shortest basis of its lattice, whose longer vector is first."""

    def __init__(self, code: CheckComplex) -> None:
        long, short = sorted(code.lattice.reduced().basis, key=lambda v: -abs(v[0]) - abs(v[1]))
        self.change = code.lattice.in_basis_of(Lattice((long, short))).basis
        change = np.array(self.change)
        layout = code.layout
        centre = next(points for points in layout if len(points)).mean(axis=0)
        self.code = code
        self.sides = [abs(a) + abs(b) for a, b in (long, short)]
        self.offsets = [(points - centre) @ change for points in layout]
        self.nearest = nearest_first(
            [(offsets**2).sum(axis=1).round(9) for offsets in self.offsets]
        )
        # The variable that is the short translation, if the given basis has it.
        self.axis = next((k for k in (0, 1) if change[k][0] == 0), None)
        # The power of the longer basis vector in x, and in y.
        self.long_side = self.change[0][0], self.change[1][0]

    def allowed(self, way: Growth) -> Mask | bool:
        """Return the mask of the qubits that growth may use."""
        hx = self.code.hx
        if way is Growth.FREELY:
            return True
        if way is Growth.INSIDE:
            return hx.uniform_columns(hx.monomials)
        a, b = unpack(hx.monomials)
        return hx.uniform_columns(a * self.long_side[0] + b * self.long_side[1])

    @cached_property
    def ways(self) -> tuple[Growth, ...]:
        """Return the ways to grow that suit this cell, the likeliest first."""
        size, (long, short) = self.code.num_qubits, self.sides
        if not self._is_thin():
            several = (Growth.INSIDE, Growth.AROUND, Growth.FREELY)
            return several if size <= _ONE_TRY else (Growth.INSIDE,)
        if self.axis is None:
            return (Growth.AROUND,)
        is_short = size <= _SHORT_SIZE and long <= _SHORT_RATIO * short
        return (Growth.AROUND, Growth.SLABS) if is_short else (Growth.SLABS,)

    def _is_thin(self) -> bool:
        """Tell whether growth that stays inside the cell sets too many checks aside."""
        hx, (long, short) = self.code.hx, self.sides
        # This would suit qubits too, but would change the maps that they get.
        if hx.prime > 2 and short >= _ROOMY_SIDE and long <= _ROOMY_RATIO * short:
            return False

        def set_aside(way: Growth) -> int:
            return rows_set_aside(hx, self.nearest[0], self.nearest[1], self.allowed(way))

        inside = set_aside(Growth.INSIDE)
        return inside > _FEW and inside > 2 * set_aside(Growth.FREELY)


def peel(frame: Frame, way: Growth | None = None, chance: random.Random | None = None) -> Reduction:
    """Split off product states. With ``chance``, the centre and the order vary."""
    code, axis, way = frame.code, frame.axis, way or frame.ways[0]
    cost = PivotCost((0, 0) if way is Growth.FREELY else frame.long_side, chance)
    if way is Growth.SLABS and axis is not None:
        middle = chance.uniform(-0.1, 0.1) if chance else 0
        distances = [np.abs(offsets[:, 0] - middle).round(9) for offsets in frame.offsets]
        return peel_slabs(code, distances, axis, cost)
    nearest = nearest_first(_varied_distances(frame, chance)) if chance else frame.nearest
    order = Order(nearest, frame.allowed(way))
    peeled = cancel_units(code.hx, code.hz, order, cost)
    if axis is not None and np.ptp(unpack(np.r_[0, peeled.lower.monomials])[axis]) > 2:
        return min(peeled, tidied(peeled, axis, cost), key=Reduction.terms)
    return peeled


def _varied_distances(frame: Frame, chance: random.Random) -> list[Floats]:
    generator = np.random.default_rng(chance.getrandbits(64))
    centre = generator.uniform(-0.5, 0.5, 2) * chance.choice([0, 0.3, 1])
    stretch = np.array([1, 2 ** chance.uniform(-3, 1)])
    norm, noise = chance.choice([1, 2, 8]), chance.choice([0.001, 0.03, 0.2])
    return [
        np.linalg.norm((offsets - centre) * stretch, norm, axis=1).round(9)
        + noise * generator.random(len(offsets))
        for offsets in frame.offsets
    ]


def light_decoupling(frame: Frame) -> Candidate:
    """Thin the core of a few orders as far as can be, and finish the lightest."""
    chance, cores = random.Random(0), []
    for seed in range(_THINNED_ORDERS if frame.code.num_qubits <= _ONE_TRY else 1):
        peeled = peel(frame, None, chance if seed else None)
        found = thin(peeled.lower, peeled.upper, seed)
        peeled = peeled.transformed(found.columns, found.rows, found.others)
        cores.append(peeled.continued(cancel_units(peeled.lower, peeled.upper)))
    return finish(frame.code, min(cores, key=Reduction.terms))


def quick_decoupling(frame: Frame) -> Candidate:
    """Try a few orders, until the map is about as local as the lattice allows."""
    (long, short), size = frame.sides, frame.code.num_qubits
    chance, found, cores, work = random.Random(0), [], set(), 0
    for n, way in enumerate(cycle(frame.ways)):
        varied = n >= len(frame.ways)
        peeled = peel(frame, way, chance if varied else None)
        work += _OVERHEAD + size + peeled.terms()
        if peeled.lower not in cores:
            cores.add(peeled.lower)
            found.append(finish(frame.code, thinned(peeled)))
        best = min(found, key=Candidate.score)
        if best.degrees[0] <= long and (varied or best.degrees[1] <= long + short):
            break
        if n + 1 >= len(frame.ways) and work > _WORK:
            break
    return best
