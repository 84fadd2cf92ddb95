r"""
Unfold a code: take it to the Koszul form on a small cell, whose translations may permute anyons.

One try chooses roots, peels off all the other checks, runs Algorithm 1 on the `t` by `2t` core,
and writes the core's map as gates. A try takes milliseconds and its quality varies, so several are
made, on a few lattices if the caller names none, until one is good enough.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.decoupling.unfolding import unfold
    sage: unfold(data_of(codes.gross())).codomain.koszul_form.counts
    StandardForm(t=8, p_X=1, p_Z=1)
"""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import isqrt
from typing import NamedTuple

import numpy as np

from ..._errors import LimitError, TCSSError
from ..algebra.elimination.unit_pivots import Order, PivotCost, cancel_units
from ..algebra.modules.twist import Twist
from ..kernel import Block, Factor, FactoredMap, Ints, Pair, Relabel, Shears, descend, gather
from ..lattices.cell import check_size
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import Lattice
from ..lattices.pauli import Anyon
from ..lattices.standard_form import counted
from .core import finish
from .isomorphism import Isomorphism
from .peeling import Frame, Growth
from .pipeline import decouple
from .presentations import (
    code_in,
    compact_variables,
    lattice_in,
    on_supercells,
    restored,
    unscrambled,
)
from .roots import rooted_cell
from .skewed_bases import koszul_rebased

_LEANS = ((0.25, 0.25), (0.5, 0.5))
_SLANTS = ((0, 0), (1, 1), (-1, -1), (0, 1), (1, 0))
_WAYS = (Growth.FREELY, Growth.INSIDE)
_DESCENT = 4_000_000
# Tries stop at this much work, counted in terms and a charge for each try: about 0.4 s.
_WORK, _OVERHEAD = 50_000, 1_000
# The longer the search goes on, the less it asks: after this much work, half as much.
_PATIENCE = 25_000
# A lattice whose try is this many times worse than asked is left for the next.
_HOPELESS = 4
_LATTICES = 12
# A try is good enough with a degree of this many cells, and this many gates for each qubit.
_GOOD_DEGREE, _GOOD_GATES = 2.5, 5
# A shifted edge costs two gates, and these come last, where they add most to the depth.
_SHIFT_COST = 4
# Each term of a block that descent left over may cost this many gates.
_BLOCK_COST = 20


class Try(NamedTuple):
    """An unfolding of ``code``, the larger of its two degrees, and about its number of gates."""

    code: CheckComplex
    words: tuple[FactoredMap, ...]
    twist: Twist
    degree: int
    gates: int

    def cost(self) -> int:
        return (self.degree + 1) * (self.gates + self.code.num_qubits)

    def is_good(self, slack: float) -> bool:
        degree = _GOOD_DEGREE * self.code.lattice.index**0.5
        gates = _GOOD_GATES * self.code.num_qubits
        return self.degree <= slack * degree and self.gates <= slack * gates


def unfold(
    code: CheckComplex, lattice: Lattice | None = None, max_qubits: int | None = None
) -> Isomorphism:
    """Return a map to a Koszul code, from the code on ``lattice`` or on a small lattice."""
    if lattice is None:
        return unfold_on_any(code, [], max_qubits)
    if lattice.index < least_index(code):
        s, _, r = (lattice.index * rank for rank in code.ranks)
        raise TCSSError(
            f"a cell of this lattice has {counted(s, 'X check')} and {counted(r, 'Z check')}, but "
            f"unfolding needs at least t = {code.num_toric_codes} of each type. Use a lattice of "
            f"at least {least_index(code)} unit cells, or leave it out",
            "size of the cell",
            least_index(code),
        )
    if _fixes_anyons(code, lattice):
        return decouple(code, lattice, max_qubits=max_qubits)
    check_size(code, lattice, max_qubits)
    psi = unfold_on_any(code, [lattice.reduced()], max_qubits)
    return psi if psi.lattice.basis == lattice.basis else koszul_rebased(psi, lattice)


def least_index(code: CheckComplex) -> int:
    """Return the fewest unit cells that hold `t` checks of each type."""
    s, _, r = code.ranks
    return -(-code.num_toric_codes // min(s, r)) if code.num_toric_codes else 1


def unfold_on_any(
    code: CheckComplex, lattices: Sequence[Lattice], max_qubits: int | None = None
) -> Isomorphism:
    """Return the best unfolding found on these lattices, with shortest bases, or on small ones."""
    if variables := compact_variables(code):
        compact = [lattice_in(variables, lattice).reduced() for lattice in lattices]
        psi = restored(
            unfold_on_any(code_in(variables, code), compact, max_qubits), variables, code
        )
        return psi * Isomorphism.identity(code.coarse_grained(psi.lattice, max_qubits))
    if gates := unscrambled(code):
        psi = unfold_on_any(gates.codomain, lattices, max_qubits)
        return psi * on_supercells(gates, code.coarse_grained(psi.lattice, max_qubits), psi.domain)
    lattices = lattices or _small_lattices(code)
    if _fixes_anyons(code, lattices[0]):
        return decouple(code, lattices[0], max_qubits=max_qubits)
    best = _best(_tries(code, _within_limit(code, lattices, max_qubits)))
    koszul = CheckComplex.standard(best.code.decoupled_form, best.twist)
    usual = code.coarse_grained(best.code.lattice, max_qubits)
    return Isomorphism(best.code, koszul, best.words) * Isomorphism.identity(usual)


def _within_limit(
    code: CheckComplex, lattices: Sequence[Lattice], max_qubits: int | None
) -> list[Lattice]:
    """Return the lattices whose cells are not too large, of which there must be one."""
    check_size(code, min(lattices, key=lambda lattice: lattice.index), max_qubits)
    allowed = []
    for lattice in lattices:
        with suppress(LimitError):
            check_size(code, lattice, max_qubits)
            allowed.append(lattice)
    return allowed


def _fixes_anyons(code: CheckComplex, lattice: Lattice) -> bool:
    anyons = code.anyons(Anyon.ELECTRIC)
    return all(anyons.translation(*vector).is_one() for vector in lattice.basis)


def _small_lattices(code: CheckComplex) -> list[Lattice]:
    """Return the least square lattice that is large enough, and then others of about its size."""
    needed = least_index(code)
    side = isqrt(needed - 1) + 1
    sides = [(side, side), _like_the_checks(code, needed)]
    sides += [(side, side - 1), (side - 1, side), (side + 1, side), (side, side + 1)]
    bases = (((a, lean), (-slant, b)) for lean, slant in _SLANTS for a, b in sides)
    fitting = (Lattice(basis).reduced() for basis in bases if Lattice(basis).index >= needed)
    return list(dict.fromkeys(fitting))[:_LATTICES]


def _like_the_checks(code: CheckComplex, area: int) -> Pair:
    """Return the sides of a rectangle that is drawn out as the checks are."""
    boxes = code.hx.boxes()
    width, height = (max(1, int((boxes[:, n + 1] - boxes[:, n]).max())) for n in (0, 2))
    short = max(1, round((area * min(width, height) / max(width, height)) ** 0.5))
    long = -(-area // short)
    return (long, short) if width >= height else (short, long)


def _best(tries: Iterator[Try]) -> Try:
    best, work = next(tries), 0
    latest = best
    while not best.is_good(1 + work / _PATIENCE):
        work += _OVERHEAD + latest.words[1].terms()
        if work > _WORK:
            break
        try:
            latest = next(tries)
        except LimitError:  # An earlier try has succeeded.
            break
        best = min(best, latest, key=Try.cost)
    return best


def _tries(code: CheckComplex, lattices: Sequence[Lattice]) -> Iterator[Try]:
    """Yield the likeliest tries on each lattice, and then varied ones without end."""
    for lattice in lattices:
        for lean in _LEANS:
            yield (latest := _try(code, lattice, lean))
            if not latest.is_good(_HOPELESS):
                break
    chance = random.Random(0)
    while True:
        lean = chance.uniform(0, 0.5), chance.uniform(0, 0.5)
        yield _try(code, chance.choice(lattices), lean, chance)


def _try(
    code: CheckComplex,
    lattice: Lattice,
    lean: tuple[float, float],
    chance: random.Random | None = None,
) -> Try:
    cell, roots = rooted_cell(code, lattice, lean)
    coarse = CheckComplex.on_cell(cell)
    order = _sparing(Frame(coarse), roots, chance.choice(_WAYS) if chance else Growth.FREELY)
    peeled = cancel_units(coarse.hx, coarse.hz, order, PivotCost(chance=chance))
    try:
        words, degrees, twist = finish(coarse, peeled, fixes_anyons=False)
    except LimitError as error:
        u, v = lattice.basis
        raise LimitError(
            f"the equations of an unfolding on the lattice {u}, {v} are past the limits of time "
            "and memory. They grow hard if the checks are heavy, or long beside the cell. Use a "
            "lattice, or a torus, that is wider in both directions. A torus's encoding_circuit() "
            "needs no unfolding",
            "work",
        ) from error
    assert twist
    on_qubits = FactoredMap(
        coarse.num_qubits, [g for f in words[1].factors for g in _as_gates(f, coarse.num_qubits)]
    )
    centred = _rated(coarse, (words[0], on_qubits, words[2]), twist, max(degrees))
    return min([centred, *_with_fewest_shifts(centred)], key=Try.cost)


def _sparing(frame: Frame, roots: tuple[Ints, Ints], way: Growth) -> Order:
    """Return an order that grows out from the `X` roots, and keeps all the roots for the core."""
    x_checks, qubits, z_checks = frame.nearest
    may_go = [
        ~np.isin(np.arange(len(checks)), kept)
        for checks, kept in zip((x_checks, z_checks), roots, strict=True)
    ]
    first = np.concatenate([roots[0], x_checks[may_go[0][x_checks]]])
    return Order((first, qubits, z_checks), frame.allowed(way), None, (may_go[0], may_go[1]))


def _as_gates(factor: Factor, among: int) -> Sequence[Factor]:
    """Write a block as shears, as far as greedy descent takes it."""
    if not isinstance(factor, Block):
        return [factor]
    rest = descend(factor.forward, factor.backward.dagger(), linked=True, budget=_DESCENT)
    size, left = len(factor.places), rest.first.transpose()
    middle = (
        Relabel(left.rows, left.monomials, left.coefficients, left.prime)
        if len(left) == size
        else Block(np.arange(size), rest.first, rest.second.dagger())
    )
    word = rest.rows.inverse() * FactoredMap(size, [middle]) * rest.columns.inverse()
    return word.moved(factor.places, among).factors


def _edge_shifts(word: FactoredMap, t: int) -> Ints:
    """Return how far each edge lies from the wire on which the gates leave it."""
    relabellings = [factor for factor in word.factors if isinstance(factor, Relabel)]
    return gather(FactoredMap(word.size, relabellings, word.prime))[1].monomials[
        word.size - 2 * t :
    ]


def _rated(code: CheckComplex, words: tuple[FactoredMap, ...], twist: Twist, degree: int) -> Try:
    word = words[1]
    shears = sum(len(factor) for factor in word.factors if isinstance(factor, Shears))
    shifted = int(np.count_nonzero(_edge_shifts(word, twist.size)))
    gates = shears + _SHIFT_COST * shifted + _BLOCK_COST * (word.terms() - shears)
    return Try(code, words, twist, degree, gates)


def _with_fewest_shifts(given: Try) -> Iterator[Try]:
    """Yield the try with its layers moved to the cell in which most edges lie, if that is new."""
    t = given.twist.size
    ((usual, _),) = Counter(_edge_shifts(given.words[1], t).tolist()).most_common(1)
    if usual:
        shifts = (Relabel.diagonal(np.full(n, -usual), 1, given.code.prime) for n in (t, 2 * t, t))
        moves = (FactoredMap(shift.extent, [shift]) for shift in shifts)
        pairs = zip(moves, given.words, strict=True)
        words = tuple(move.on_last(word.size) * word for move, word in pairs)
        degree = max(
            word.degree(given.code.lattice.basis) for word in (words[1], words[1].inverse())
        )
        yield _rated(given.code, words, given.twist, degree)
