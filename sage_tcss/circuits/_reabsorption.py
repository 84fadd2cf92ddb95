r"""
Fold product states into toric codes with larger cells, by running their decouplings backward.

With `n` cells, the square lattice takes `n - 1` product states of each basis. The triangular
lattice takes `n - 1` in the `X` basis and `2n - 1` in the `Z` basis, and the hexagonal lattice,
its dual, the reverse. Where the counts do not match, Hadamard gates change some bases.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: psi = codes.color_666().decouple()
    sage: psi.reabsorb().isomorphism().verify()
    True
    sage: psi.reabsorb(["triangular", "triangular"]).circuit().num_hadamards()
    1
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache, reduce
from math import isqrt
from typing import Any, NamedTuple

import numpy as np

from .. import _sage as sage
from .._errors import TCSSError, brief, integer, one_of
from ..codes._catalogue import standard, toric
from ..codes._code import TopologicalCSSCode
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.circuits.compiler import Wiring, wiring
from ..engine.kernel import FactoredMap, Relabel, Shears, direct_sum
from ..engine.lattices.standard_form import StandardForm, counted
from ._circuit import Circuit, Claim
from ._qca import CliffordQCA

# The numbers of X checks and of Z checks in one cell.
_CHECKS = {"square": (1, 1), "triangular": (1, 2), "hexagonal": (2, 1)}


class Sector(NamedTuple):
    """A toric code on a ``lattice``, with ``cells`` of its unit cells in each supercell."""

    lattice: str
    cells: int

    def num_qubits(self) -> int:
        """Return the number of qubits in a supercell."""
        return sum(_CHECKS[self.lattice]) * self.cells


def _products(sectors: Sequence[Sector]) -> tuple[int, int]:
    p_x, p_z = (sum(_CHECKS[s.lattice][k] * s.cells - 1 for s in sectors) for k in (0, 1))
    return p_x, p_z


@cache
def _unit_code(lattice: str) -> TopologicalCSSCode:
    if lattice == "square":
        return toric()
    stars, faces = [["1+x", "1+y", "1+xy"]], [["1", "1/x", "1"], ["1/y", "1", "1"]]
    return (
        TopologicalCSSCode(stars, faces)
        if lattice == "triangular"
        else TopologicalCSSCode(faces, stars)
    )


def _sector_decoupling(sector: Sector) -> ChainIsomorphism:
    side = isqrt(sector.cells)
    basis = [(sector.cells // side, 0), (0, side)]
    if sector.cells % side:  # A twisted cell is about as wide as it is high, for any number.
        basis = [(sector.cells, 0), (side, 1)]
    return _unit_code(sector.lattice).decouple(basis, max_qubits=sector.num_qubits())


def _shared(lattice: str, count: int, extra: int) -> list[Sector]:
    return [Sector(lattice, 1 + extra // count + (n < extra % count)) for n in range(count)]


def _plans(t: int, p_x: int, p_z: int) -> Iterator[list[Sector]]:
    """Yield ways to take up exactly these product states, with no change of basis."""
    for triangular, hexagonal in ((a, b) for a in range(t + 1) for b in range(t + 1 - a)):
        square, rest_x, rest_z = t - triangular - hexagonal, p_x - hexagonal, p_z - triangular
        # These are the cells beyond the first, of the triangular and of the hexagonal sectors.
        extras = [(max(0, rest_z - rest_x), max(0, rest_x - rest_z))]
        extras.append(((2 * rest_z - rest_x) // 3, (2 * rest_x - rest_z) // 3))
        for a, b in extras:
            plan = _shared("square", square, max(0, rest_x - a - 2 * b))
            plan += _shared("triangular", triangular, max(0, a))
            plan += _shared("hexagonal", hexagonal, max(0, b))
            if _products(plan) == (p_x, p_z):
                yield plan


def _default_plan(form: StandardForm) -> list[Sector]:
    t, p_x, p_z = form
    for change in sorted(range(-p_x, p_z + 1), key=abs):
        if plans := list(_plans(t, p_x + change, p_z - change)):
            return min(plans, key=lambda plan: max(sector.num_qubits() for sector in plan))
    raise TCSSError(
        f"one toric code cannot take up {p_x + p_z} product states: a cell of {p_x + p_z + 2} "
        "qubits fits neither the square nor the triangular lattice. Decouple on a larger lattice"
    )


def _given_plan(sectors: Sequence[Any], form: StandardForm) -> list[Sector]:
    if not isinstance(sectors, (list, tuple)) or len(sectors) != form.t:
        raise TCSSError(f"sectors must list one lattice for each of the {form.t} toric codes")
    plan = []
    for entry in sectors:
        pair = (entry, 1) if isinstance(entry, str) else entry
        if not isinstance(pair, (list, tuple)) or len(pair) != 2:
            raise TCSSError(
                f"a sector is a lattice or a pair such as ('square', 2), not {brief(entry)}"
            )
        plan.append(
            Sector(one_of(pair[0], "a sector's lattice", *_CHECKS), integer(pair[1], "cells", 1))
        )
    if sum(_products(plan)) != form.p_X + form.p_Z:
        raise TCSSError(
            f"these sectors hold {sum(sector.num_qubits() for sector in plan)} qubits, "
            f"but the supercell has {2 * form.t + form.p_X + form.p_Z}"
        )
    return plan


def _direct_sum(maps: list[ChainIsomorphism]) -> ChainIsomorphism:
    """Return the decoupling of the direct sum of codes, each of which is one toric code."""
    hx = reduce(direct_sum, (psi.domain()._hx for psi in maps))
    hz = reduce(direct_sum, (psi.domain()._hz for psi in maps))
    forms = [psi._form("a sector") for psi in maps]
    sizes: tuple[list[Any], ...] = (
        [(f.p_X, 1) for f in forms],
        [(f.p_X, f.p_Z, 1, 1) for f in forms],
        [(f.p_Z, 1) for f in forms],
    )
    words = []
    for k, parts in enumerate(sizes):
        kinds = np.concatenate([np.repeat(np.arange(len(part)), part) for part in parts])
        word, start = (
            FactoredMap(len(kinds), [Relabel.permutation(np.argsort(kinds, kind="stable"))]),
            0,
        )
        for psi in maps:
            own = psi._words[k]
            word, start = word * own.moved(start + np.arange(own.size), word.size), start + own.size
        words.append(word)
    total = standard(*map(sum, zip(*forms, strict=True)))
    return ChainIsomorphism._of(TopologicalCSSCode._trusted(hx, hz), total, words)


class Reabsorption(sage.SageObject):
    r"""
    A local unitary from a code to `t` toric codes alone, with no product state left over.

    Get one from :meth:`ChainIsomorphism.reabsorb`.
    """

    def __init__(self, psi: ChainIsomorphism, sectors: Sequence[Any] | None = None) -> None:
        form = psi._form("reabsorption")
        if not form.t:
            raise TCSSError("this code has no toric code to take up its product states")
        self._psi = psi
        self._sectors = _default_plan(form) if sectors is None else _given_plan(sectors, form)
        decouple = cache(_sector_decoupling)
        self._parts = [decouple(sector) for sector in self._sectors]
        self._sum = _direct_sum(self._parts)
        # The qubits between the two counts of X-basis states are the ones that change basis.
        self._flipped = np.arange(*sorted((form.p_X, _products(self._sectors)[0])))

    def sectors(self) -> list[Sector]:
        """Return the lattice of each toric code."""
        return list(self._sectors)

    def domain(self) -> TopologicalCSSCode:
        """Return the coarse-grained code."""
        return self._psi.domain()

    def codomain(self) -> TopologicalCSSCode:
        """Return the direct sum of the toric codes, whose qubits go sector by sector."""
        return self._sum.domain()

    def num_hadamards(self) -> int:
        """Return the number of product states in a supercell that must change basis."""
        return len(self._flipped)

    def isomorphism(self) -> ChainIsomorphism:
        """Return the chain isomorphism, which exists only if no Hadamard gate is needed."""
        if self.num_hadamards():
            raise TCSSError(
                f"this reabsorption needs {counted(self.num_hadamards(), 'Hadamard gate')}, so it "
                "is not a map of chain complexes; use qca() or circuit()",
                "CSS",
            )
        return self._sum.inverse() * self._psi

    def qca(self) -> CliffordQCA:
        """Return the unitary."""
        middle = self._psi.qca()
        if self.num_hadamards():
            middle = CliffordQCA.hadamard(middle.num_qubits(), self._flipped) * middle
        return self._sum.qca().inverse() * middle

    def circuit(self) -> Circuit:
        """Return the circuit, with no ancilla and no shift."""
        first, size = wiring(self._psi), self.domain().num_qubits()
        last = Wiring(Shears.of([]), np.arange(size))
        start = 0
        for part in self._parts:
            own, places = wiring(part), start + np.arange(part.domain().num_qubits())
            outputs = np.arange(size)
            outputs[places] = places[own.outputs]
            last = last.then(Wiring(own.gates.moved(places, size), outputs))
            start += len(places)
        order = self._sum._words[1].factors[-1]
        assert isinstance(order, Relabel)
        last = last.then(Wiring(Shears.of([]), order.sources)).inverse()
        if self.num_hadamards():
            flips = Wiring(Shears(self._flipped, self._flipped, 0 * self._flipped), np.arange(size))
            whole = first.simplified().then(flips).then(last.simplified())
        else:
            whole = first.then(last).simplified()
        return whole.circuit(Claim(self.domain(), self.codomain()))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Reabsorption) and (
            (self._sectors, self._psi) == (other._sectors, other._psi)
        )

    def __hash__(self) -> int:
        return hash((*self._sectors, self._psi))

    def _repr_(self) -> str:
        sizes = " + ".join(f"{s.num_qubits()} ({s.lattice})" for s in self._sectors)
        count = self.num_hadamards()
        flips = f", with {counted(count, 'Hadamard gate')}" if count else ""
        return f"Reabsorption into toric codes of {sizes} qubits per cell{flips}"

    def _latex_(self) -> str:
        return rf"\text{{{self._repr_()}}}"
