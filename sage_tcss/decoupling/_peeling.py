r"""
The fast decoupling: peel off product states from the centre of the cell, then finish the core.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoupling._peeling import peel
    sage: code = codes.gross()
    sage: peel(code.coarse_grain(code.superlattice())).lower.shape
    (8, 16)
"""

from __future__ import annotations

import random
from typing import Any

import numpy as np

from ..algebra._cancellation import Order, Reduction, cancel_units
from ..algebra._polynomials import substitute, unpack
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ._core import Candidate, basis_of, finish, thinned

# Growth may use qubits that cross no edge of the cell, or its long sides only, or any edge.
CROSSINGS = ("none", "around", "any")
_ONE_TRY = 5000


class Frame:
    """A shortest basis of the lattice, with the longer vector first, and positions in it."""

    def __init__(self, code: TopologicalCSSCode) -> None:
        given = basis_of(code)
        shortest = sorted(
            Superlattice(given).reduced().basis(), key=lambda v: -abs(v[0]) - abs(v[1])
        )
        self.sides = [abs(a) + abs(b) for a, b in shortest]
        change = np.rint(np.array(given) @ np.linalg.inv(shortest)).astype(int)
        self.change = (tuple(change[0].tolist()), tuple(change[1].tolist()))
        layout = code._layout()
        centre = next(points for points in layout if len(points)).mean(axis=0)
        self.offsets = [(points - centre) @ change for points in layout]

    def lengthwise(self, monomials: Any) -> Any:
        """Return the power of the longer basis vector in each monomial."""
        return unpack(substitute(monomials, self.change))[0]


def peel(
    code: TopologicalCSSCode, crossings: str = "none", chance: random.Random | None = None
) -> Reduction:
    """Split off product states. With ``chance``, the centre and the order vary."""
    frame, hx = Frame(code), code._hx
    distances = [(offsets**2).sum(axis=1) for offsets in frame.offsets]
    if chance:
        distances = _varied_distances(frame, chance)

    # Each order falls back on the next, more lenient, if it sets too much aside.
    marks = [hx.monomials, frame.lengthwise(hx.monomials), 0 * hx.monomials]
    first = hx.column_starts()[hx.cols]
    allowed = [
        np.bincount(hx.cols[mark != mark[first]], minlength=hx.shape[1]) == 0
        for mark in marks[CROSSINGS.index(crossings) :]
    ]

    def cost(row_terms: int, column: list[int]) -> tuple[bool, float]:
        powers = {frame.lengthwise(monomial) for monomial in set(column)}
        fill = (row_terms - 1) * (len(column) - 1)
        return crossings != "any" and len(powers) > 1, fill * (1 + chance.random() if chance else 1)

    checks, qubits, plaquettes = (values.round(9) for values in distances)
    return cancel_units(hx, code._hz, Order((checks, qubits, plaquettes), allowed), cost)


def _varied_distances(frame: Frame, chance: random.Random) -> list[Any]:
    generator = np.random.default_rng(chance.getrandbits(64))
    centre = generator.uniform(-0.5, 0.5, 2) * chance.choice([0, 0.3, 1])
    stretch = np.array([1, 2 ** chance.uniform(-3, 1)])
    norm, noise = chance.choice([1, 2, 8]), chance.choice([0.001, 0.03, 0.2])
    return [
        np.linalg.norm((offsets - centre) * stretch, norm, axis=1)
        + noise * generator.random(len(offsets))
        for offsets in frame.offsets
    ]


def quick_decoupling(code: TopologicalCSSCode) -> Candidate:
    """Try a few orders, until the map is about as local as the lattice allows."""
    long, short = Frame(code).sides
    found, cores = [], set()
    for crossings in CROSSINGS:
        peeled = peel(code, crossings)
        if peeled.lower in cores:
            continue
        cores.add(peeled.lower)
        found.append(finish(code, thinned(peeled)))
        backward, forward = found[-1].degrees
        if code.num_qubits() > _ONE_TRY or (backward <= long and forward <= long + short):
            break
    return min(found, key=Candidate.score)
