r"""
Valid schedules of few layers, from a search and from two constructions that cannot fail.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: from sage_tcss.engine.tori.memory.schedules import depth_of, shallow_schedules
    sage: from sage_tcss.engine.tori.memory.wiring import Wiring
    sage: wiring = Wiring(data_of(codes.gross().on_torus(12, 6)).box)
    sage: {depth_of(times) for times in shallow_schedules(wiring, 5r)}
    {7}
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import count, islice, product, zip_longest
from random import Random
from typing import TypeVar

from ...lattices.pauli import Pauli
from .wiring import Times, Wiring

_Item = TypeVar("_Item")

# The search gives up on a depth after this many fresh starts in a row that find nothing.
# There are fewer if a step looks at more than _LIGHT_STEP terms.
_STARTS, _STEPS_PER_START, _LIGHT_STEP = 20, 300, 40
# The depths that it tries, over the least that the degrees allow.
_EXTRA_LAYERS = 0, 1, 2, 3, 4, 6, 9, 14, 21
# With more terms it would hardly get to the end of one start.
_MOST_TERMS = 200


def depth_of(times: Times) -> int:
    return max(times, default=-1) + 1


def period_of(wiring: Wiring, times: Times) -> int:
    """Return the layers of a round, in which each ancilla is also reset and measured."""
    layers = [[times[i] for i in terms] or [0] for terms in wiring.of_check.values()]
    return max([depth_of(times) + 1, *(max(each) - min(each) + 3 for each in layers)])


def _shuffled(items: Iterable[_Item], rng: Random) -> list[_Item]:
    # Of the methods of Random, only this one is the same in every version of Python.
    return sorted(items, key=lambda _: rng.random())


def one_after_the_other(wiring: Wiring, rng: Random) -> Times:
    """Measure the Z checks and then the X checks, each by an edge colouring (Kőnig's theorem)."""
    times, start = [0] * len(wiring.terms), 0
    for pauli in Pauli.Z, Pauli.X:
        # Checks are the nodes below 0. Each node maps a colour to its term.
        ends = {i: (~t.check, t.qubit) for i, t in enumerate(wiring.terms) if t.pauli is pauli}
        used: dict[int, dict[int, int]] = {node: {} for pair in ends.values() for node in pair}
        for term in _shuffled(ends, rng):
            free, other = (next(c for c in count() if c not in used[node]) for node in ends[term])
            # Exchange two colours along a path from the qubit, to free the check's colour there.
            node, colour, path = ends[term][1], free, []
            while colour in used[node]:
                path.append((edge := used[node][colour], colour))
                node, colour = sum(ends[edge]) - node, free + other - colour
            for edge, colour in path:
                for node in ends[edge]:
                    del used[node][colour]
            for edge, colour in [*((e, free + other - c) for e, c in path), (term, free)]:
                times[edge] = start + colour
                for node in ends[edge]:
                    used[node][colour] = edge
        start = depth_of(tuple(times)) if ends else start
    return tuple(times)


def _mirror_terms(wiring: Wiring) -> dict[int, int] | None:
    """For a code of two blocks, take each term of the X check to its transpose in the Z check."""
    if wiring.box.ranks != (1, 2, 1):
        return None
    terms, (of_x, of_z) = wiring.terms, wiring.of_check.values()
    places = {(terms[j].qubit, wiring.coset(terms[j].step)): j for j in of_z}
    for centre in (terms[i].step + terms[j].step for i in of_x[:1] for j in of_z):
        images = [(1 - terms[i].qubit, wiring.coset(centre - terms[i].step)) for i in of_x]
        if set(images) == places.keys():
            return {i: places[image] for i, image in zip(of_x, images, strict=True)}
    return None


def sandwich(wiring: Wiring, mirror: dict[int, int], rng: Random) -> Times:
    """
    Let the X check meet half of one block, all of the other block, and then the rest.

    The Z check does so with the halves exchanged. This is the form of Bravyi et al.'s schedule.
    """
    blocks = [[i for i in mirror if wiring.terms[i].qubit == place] for place in (0, 1)]
    outer, inner = sorted(_shuffled(blocks, rng), key=lambda block: len(block) % 2)
    outer, half = _shuffled(outer, rng), len(outer) // 2
    early, late, times = outer[:half], outer[half:], [0] * len(wiring.terms)
    for start, parts, term_of in [
        (len(late) - half, (early, inner, late), int),
        (0, (late, inner, early), mirror.__getitem__),
    ]:
        for time, i in enumerate((i for part in parts for i in _shuffled(part, rng)), start):
            times[term_of(i)] = time
    return tuple(times)


class _Search:
    """Backtracking in a random order. The layers that are left to a term are a set of bits."""

    def __init__(self, wiring: Wiring, rng: Random) -> None:
        self._wiring, self._rng, self._steps = wiring, rng, 0
        self._rivals: list[set[int]] = [set() for _ in wiring.terms]
        self._overlaps: list[list[list[tuple[int, int]]]] = [[] for _ in wiring.terms]
        for clique in wiring.cliques:
            for term in clique:
                self._rivals[term] |= set(clique) - {term}
        for pairs in wiring.overlaps:
            for term in (term for pair in pairs for term in pair):
                self._overlaps[term].append(pairs)
        size = len(wiring.terms)
        step = size + sum(2 * len(pairs) ** 2 for pairs in wiring.overlaps) // size
        self.starts = max(1, min(_STARTS, _STARTS * _LIGHT_STEP // step))

    def run(self, depth: int, staggered: bool) -> Times | None:
        """If ``staggered``, X checks skip the first layer, and Z checks the last."""
        every = (1 << depth) - 1
        left = {Pauli.X: every & ~staggered, Pauli.Z: every >> staggered}
        for _ in range(self.starts):
            terms, self._steps = _shuffled(enumerate(self._wiring.terms), self._rng), 0
            times = [-1] * len(terms)
            if self._extend({i: left[term.pauli] for i, term in terms}, times):
                return tuple(times)
        return None

    def _extend(self, left: dict[int, int], times: list[int]) -> bool:
        if not left:
            return True
        term = min(left, key=lambda i: left[i].bit_count())
        choices = [time for time in range(left[term].bit_length()) if left[term] >> time & 1]
        for times[term] in _shuffled(choices, self._rng):
            self._steps += 1
            if self._steps > _STEPS_PER_START:
                break
            if self._extend(self._narrowed(left, term, times), times):
                return True
        times[term] = -1
        return False

    def _narrowed(self, before: dict[int, int], term: int, times: list[int]) -> dict[int, int]:
        left = dict(before)
        del left[term]
        for rival in self._rivals[term] & left.keys():
            left[rival] &= ~(1 << times[term])
        for pairs in self._overlaps[term]:
            undecided = [(x, z) for x, z in pairs if x in left or z in left]
            if len(undecided) != 1 or all(i in left for i in undecided[0]):
                continue
            # The last term of an overlap must make the number of "X first" even.
            x, z = undecided[0]
            x_is_first = sum(times[i] < times[j] for i, j in pairs if i != x) % 2 == 1
            last, known = (x, z) if x in left else (z, x)
            earlier = (1 << times[known]) - 1
            left[last] &= earlier if x_is_first == (last == x) else ~earlier
        return left


def _compact(times: Times) -> Times:
    """Drop the empty layers."""
    layers = sorted(set(times))
    return tuple(map(layers.index, times))


def shallow_schedules(wiring: Wiring, number: int) -> list[Times]:
    """Return up to ``number`` valid schedules, of the least depth and period that were found."""
    rng, mirror = Random(0), _mirror_terms(wiring)

    def cost(times: Times) -> tuple[int, int]:
        return depth_of(times), period_of(wiring, times)

    found = [
        _compact(sandwich(wiring, mirror, rng) if mirror else one_after_the_other(wiring, rng))
        for _ in range(number)
    ]
    if 0 < len(wiring.terms) <= _MOST_TERMS:
        search, heaviest = _Search(wiring, rng), max(map(len, wiring.of_check.values()))
        fewest, most = max(map(len, wiring.cliques)), min(map(cost, found))
        for extra, staggered in product(_EXTRA_LAYERS, (True, False)):
            depth = fewest + extra
            if depth - staggered < heaviest or (depth, heaviest + 2) > most:
                continue
            runs = iter(partial(search.run, depth, staggered), None)
            wanted = max(1, number * search.starts // _STARTS)
            if searched := list(map(_compact, islice(runs, wanted))):
                found = [times for pair in zip_longest(searched, found) for times in pair if times]
                break
    least = min(map(cost, found))
    return [times for times in dict.fromkeys(found) if cost(times) == least][:number]
