r"""
Translations among the automorphisms of the Tanner graph, which bliss finds through igraph.

Two commuting automorphisms that act freely on the qubits make a grid. The first is drawn from the
whole group, and the second from the automorphisms of the graph with the first drawn into it.

EXAMPLES::

    sage: from sage_tcss.engine.tori.recognition.automorphisms import symmetric_grids
    sage: ring = [(0, 3), (1, 3), (1, 4), (2, 4), (0, 2)]
    sage: symmetric_grids(5r, (ring, []))[0].lattice.index
    5
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...._errors import optional_module
from ...kernel import Ints
from .grids import Grid, Row, orbits

if TYPE_CHECKING:
    import igraph

# How many elements to draw from the whole group, and from the centralizer of each one tried.
_DRAWN, _PARTNERS = 200, 48
# How many first translations to try, in all and of one kind, and how many elements tell the kind.
_FIRSTS, _FIRSTS_OF_A_KIND, _COMPARED = 18, 2, 100
# Two automorphisms that commute on this many qubits are taken to commute, for the ranking only.
_PROBES = 32
# The finest cell may be too fine for the checks, so a few sizes are kept.
_CELL_SIZES = 3
_X_CHECK, _Z_CHECK, _ARROW_TAIL, _ARROW_HEAD, _QUBIT = range(5)


class Tanner(NamedTuple):
    """A graph whose first ``size`` vertices are the qubits, with a colour for each vertex."""

    size: int
    graph: igraph.Graph
    colours: list[int]

    def with_arrows(self, permutation: Ints) -> Tanner:
        """Return the graph whose automorphisms also commute with a permutation of the qubits."""
        graph, tails = self.graph.copy(), len(self.colours) + np.arange(self.size)
        graph.add_vertices(2 * self.size)
        path = [np.arange(self.size), tails, tails + self.size, permutation]
        graph.add_edges(np.stack([np.concatenate(path[:-1]), np.concatenate(path[1:])], 1).tolist())
        marks = [_ARROW_TAIL] * self.size + [_ARROW_HEAD] * self.size
        return Tanner(self.size, graph, self.colours + marks)

    def automorphisms(self) -> Iterator[Ints]:
        """Yield permutations of the qubits without end: generators, then random products."""
        generators = self.graph.automorphism_group(color=self.colours)
        state = [np.array(each[: self.size]) for each in generators]
        if not state:
            return
        rng, product = np.random.default_rng(0), np.arange(self.size)
        state *= -(-10 // len(state))
        for step in range(2**62):  # Product replacement
            i, j = rng.choice(len(state), 2, replace=False)
            state[i] = state[i][state[j]]
            product = product[state[i]]
            if step > 8 * len(state):
                yield product


def _tanner(size: int, rows: tuple[list[Row], ...], part_twins: bool, prime: int = 2) -> Tanner:
    """Return the graph. Qubits in the same checks may get colours apart, so that none swap."""
    checks = [(kind, row) for kind, each in enumerate(rows) for row in dict.fromkeys(each) if row]
    edges = [(e // (prime - 1), size + n) for n, (_, row) in enumerate(checks) for e in row]
    graph = optional_module("igraph").Graph(size + len(checks), edges)
    colours, seen = [], Counter[tuple[int, ...]]()
    for neighbours in map(tuple, graph.get_adjlist()[:size]):
        colours.append(_QUBIT + seen[neighbours])
        seen[neighbours] += part_twins
    colours += [(_X_CHECK, _Z_CHECK)[kind] for kind, _ in checks]
    if prime > 2:  # A vertex on each edge tells the powers in its check, relative to its own.
        marks = [mark for _, row in checks for mark in _relative_powers(row, prime)]
        numbers = {mark: _QUBIT + size + n for n, mark in enumerate(sorted(set(marks)))}
        halves = [(end, len(colours) + n) for n, edge in enumerate(edges) for end in edge]
        colours += [numbers[mark] for mark in marks]
        graph = optional_module("igraph").Graph(len(colours), halves)
    return Tanner(size, graph, colours)


def _relative_powers(row: Row, prime: int) -> Iterator[tuple[int, ...]]:
    powers = [entry % (prime - 1) + 1 for entry in row]
    for inverse in (pow(own, -1, prime) for own in powers):
        yield tuple(sorted(power * inverse % prime for power in powers))


def _free_order(permutation: Ints) -> int:
    """Return the length of the cycles if it is the same for all, and else 0."""
    least, steps = np.arange(len(permutation)), permutation
    for _ in range(len(permutation).bit_length()):  # Spread the least point around each cycle.
        least, steps = np.minimum(least, least[steps]), steps[steps]
    lengths = np.bincount(least)
    return int(lengths[0]) if np.all(lengths[least] == lengths[0]) else 0


def _firsts(tanner: Tanner) -> list[Ints]:
    """Return automorphisms that act freely, the likeliest translations first."""
    drawn = list(islice(tanner.automorphisms(), _DRAWN))
    # Where translations are rare in the group, they are common among squares and commutators.
    pairs = list(pairwise(drawn[: _DRAWN // 4]))
    drawn += [a[a] for a, _ in pairs] + [np.argsort(b[a])[a[b]] for a, b in pairs]
    kinds, others = defaultdict(list), np.array(drawn[:_COMPARED])
    for x in {each.tobytes(): each for each in drawn}.values():
        if (order := _free_order(x)) > 1:
            # Commuting with many others is the mark of a translation, and rare for a glide.
            commuting = int((x[others[:, :_PROBES]] == others[:, x[:_PROBES]]).all(axis=1).sum())
            kinds[order, commuting].append(x)
    ranked = sorted(kinds, key=lambda kind: (-kind[0] * (kind[1] + 1), kind))
    return [x for kind in ranked for x in kinds[kind][:_FIRSTS_OF_A_KIND]]


def _grids_along(x: Ints, tanner: Tanner) -> Iterator[Grid]:
    """Yield the grids with the fewest places that have ``x`` as their first translation."""
    drawn = [np.arange(tanner.size), *islice(tanner.with_arrows(x).automorphisms(), _PARTNERS)]
    cycles = orbits(x)
    starts = np.unique(cycles, return_index=True)[1]
    by_places = defaultdict(list)
    for y in {each.tobytes(): each for each in drawn}.values():
        # A partner permutes the cycles of x, and must do that freely too.
        if height := _free_order(cycles[y[starts]]):
            by_places[len(starts) // height].append(y)
    sizes = 0
    for places in sorted(by_places):
        grids: list[Grid] = []
        for y in by_places[places]:
            if not any(grid.has_shift(y) for grid in grids) and (grid := Grid.of(x, y)):
                grids.append(grid)
        yield from grids
        sizes += bool(grids)
        if sizes == _CELL_SIZES:
            return


def _connected_grids(tanner: Tanner) -> list[Grid]:
    return [grid for x in _firsts(tanner)[:_FIRSTS] for grid in _grids_along(x, tanner)]


def _copies(tanner: Tanner) -> tuple[Tanner, Ints] | None:
    """If the graph is several copies of one part, return that part and each copy's qubits."""
    members = [np.array(part) for part in tanner.graph.connected_components()]
    if len(members) == 1 or len(set(map(len, members))) > 1:
        return None
    parts = [
        Tanner(
            int((part < tanner.size).sum()),
            tanner.graph.induced_subgraph(part.tolist()),
            [tanner.colours[n] for n in part],
        )
        for part in members
    ]
    first, qubits = parts[0], []
    for part, vertices in zip(parts, members, strict=True):
        same, images, _ = first.graph.isomorphic_bliss(
            part.graph, return_mapping_12=True, color1=first.colours, color2=part.colours
        )
        if not same:
            return None
        qubits.append(vertices[images[: first.size]])
    return first, np.array(qubits)


def _chained(part: Tanner, qubits: Ints) -> Iterator[Grid]:
    """Yield grids in which `x` goes from copy to copy, and moves the last one onto the first."""
    still = np.arange(part.size)
    shifts = [
        (grid.shift((1, 0)), grid.shift((0, 1))) for grid in _distinct(_connected_grids(part))
    ]
    for along, across in [*shifts, *(pair[::-1] for pair in shifts), (still, still)]:
        x, y = np.empty((2, qubits.size), np.int64)
        x[qubits], y[qubits] = np.vstack([qubits[1:], qubits[0, along]]), qubits[:, across]
        if grid := Grid.of(x, y):
            yield grid


def _distinct(grids: list[Grid]) -> list[Grid]:
    """Return one grid for each group of translations, those with the fewest places first."""
    groups: dict[bytes, Grid] = {}
    for grid in sorted(grids, key=lambda grid: grid.num_places):
        # Free groups with the same orbits differ in how they pair two qubits' images.
        a, b = grid.lattice.box_point(np.arange(grid.lattice.index))
        place, coset = np.divmod(np.argsort(grid.columns.ravel())[:3], grid.lattice.index)
        images = grid.columns[
            place[:, None], grid.lattice.coset(a[coset, None] + a, b[coset, None] + b)
        ]
        groups.setdefault(images[:, np.argsort(images[0])].tobytes(), grid)
    return list(groups.values())


def symmetric_grids(size: int, rows: tuple[list[Row], ...], prime: int = 2) -> list[Grid]:
    """Return grids whose translations permute the rows, those with the fewest places first."""
    parted, plain = _tanner(size, rows, True, prime), _tanner(size, rows, False, prime)
    grids: list[Grid] = []
    for tanner in [parted] if parted.colours == plain.colours else [parted, plain]:
        copies = _copies(tanner)
        grids += _chained(*copies) if copies else _connected_grids(tanner)
    return _distinct(grids)
