r"""
The fast decoupling: peel off product states from the centre of the cell, then finish the core.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoupling._peeling import Frame, peel
    sage: code = codes.gross()
    sage: peel(Frame(code.coarse_grain(code.superlattice()))).lower.shape
    (8, 16)
"""

from __future__ import annotations

import random
from functools import cached_property
from typing import Any

import numpy as np

from ..algebra._cancellation import Order, Reduction, cancel_units, grow
from ..algebra._polynomials import substitute, unpack
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ._core import Candidate, basis_of, finish, thinned
from ._unwinding import peel_slabs, tidied

# Growth may use qubits that cross no edge of the cell, or its long sides only, or any edge.
CROSSINGS = ("none", "around", "any")
_ONE_TRY = 5000
_FEW = 32


class Frame:
    """A code, with positions in a shortest basis of its lattice, whose longer vector is first."""

    def __init__(self, code: TopologicalCSSCode) -> None:
        given = basis_of(code)
        shortest = sorted(
            Superlattice(given).reduced().basis(), key=lambda v: -abs(v[0]) - abs(v[1])
        )
        change = np.rint(np.array(given) @ np.linalg.inv(shortest)).astype(int)
        layout = code._layout()
        centre = next(points for points in layout if len(points)).mean(axis=0)
        self.code = code
        self.sides = [abs(a) + abs(b) for a, b in shortest]
        self.change = (tuple(change[0].tolist()), tuple(change[1].tolist()))
        self.offsets = [(points - centre) @ change for points in layout]
        self.distances = [(offsets**2).sum(axis=1).round(9) for offsets in self.offsets]
        # The variable that is the short translation, if the given basis has it.
        self.axis = next((k for k in (0, 1) if change[k][0] == 0), None)

    def lengthwise(self, monomials: Any) -> Any:
        """Return the power of the longer basis vector in each monomial."""
        return unpack(substitute(monomials, self.change))[0]

    def allowed(self, crossings: str) -> Any:
        """Return the mask of the qubits that growth may use."""
        hx = self.code._hx
        if crossings == "any":
            return True
        return hx.uniform_columns(
            hx.monomials if crossings == "none" else self.lengthwise(hx.monomials)
        )

    @cached_property
    def thin(self) -> bool:
        """Tell whether growth within the cell would set aside far more checks than it must."""
        hx = self.code._hx

        def set_aside(crossings: str) -> int:
            return hx.shape[0] - len(
                grow(hx, self.distances[0], self.distances[1], self.allowed(crossings))
            )

        return (inside := set_aside("none")) > _FEW and inside > 2 * set_aside("any")


def peel(frame: Frame, crossings: str = "none", chance: random.Random | None = None) -> Reduction:
    """Split off product states. With ``chance``, the centre and the order vary."""
    code, axis = frame.code, frame.axis

    def cost(fill: int, monomials: set[int]) -> tuple[bool, float]:
        reaches = crossings != "any" and len(set(map(frame.lengthwise, monomials))) > 1
        return reaches, fill * (1 + chance.random() if chance else 1)

    if frame.thin and axis is not None:
        middle = chance.uniform(-0.1, 0.1) if chance else 0
        distances = [np.abs(offsets[:, 0] - middle).round(9) for offsets in frame.offsets]
        return peel_slabs(code, distances, axis, cost)
    distances = _varied_distances(frame, chance) if chance else frame.distances
    order = Order(distances, frame.allowed("any" if frame.thin else crossings))
    peeled = cancel_units(code._hx, code._hz, order, cost)
    if axis is not None and np.ptp(unpack(np.r_[0, peeled.lower.monomials])[axis]) > 2:
        return min(peeled, tidied(peeled, axis, cost), key=Reduction.terms)
    return peeled


def _varied_distances(frame: Frame, chance: random.Random) -> list[Any]:
    generator = np.random.default_rng(chance.getrandbits(64))
    centre = generator.uniform(-0.5, 0.5, 2) * chance.choice([0, 0.3, 1])
    stretch = np.array([1, 2 ** chance.uniform(-3, 1)])
    norm, noise = chance.choice([1, 2, 8]), chance.choice([0.001, 0.03, 0.2])
    return [
        np.linalg.norm((offsets - centre) * stretch, norm, axis=1).round(9)
        + noise * generator.random(len(offsets))
        for offsets in frame.offsets
    ]


def quick_decoupling(frame: Frame) -> Candidate:
    """Try a few orders, until the map is about as local as the lattice allows."""
    (long, short), found, cores = frame.sides, [], set()
    for crossings in (
        CROSSINGS[:1] if frame.thin or frame.code.num_qubits() > _ONE_TRY else CROSSINGS
    ):
        peeled = peel(frame, crossings)
        if peeled.lower not in cores:
            cores.add(peeled.lower)
            found.append(finish(frame.code, thinned(peeled)))
        backward, forward = found[-1].degrees
        if backward <= long and forward <= long + short:
            break
    return min(found, key=Candidate.score)
