r"""
Restore the checks that were left out as dependent, without which the graph has no symmetry.

They are light words of the row space. A walk from one information set to the next finds those,
as in the algorithm of Canteaut and Chabaud.

EXAMPLES::

    sage: from sage_tcss.engine.tori.recognition.missing_rows import lightest_rows
    sage: lightest_rows(3r, [(0r, 1r), (1r, 2r)])
    [(0, 1), (0, 2), (1, 2)]
"""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from scipy import optimize, sparse

from ...kernel import Ints
from ..bits import RowSpace
from .grids import Row

# The steps of a walk for each row, with a floor for small codes and a ceiling on row operations.
_STEPS_PER_ROW, _LEAST_STEPS, _MOST_WORK = 12, 1_500, 3_000_000
_ROUNDS = 4
_MOST_CANDIDATES = 3_000


def to_word(row: Row) -> int:
    return sum(1 << qubit for qubit in row)


def _to_row(word: int) -> Row:
    qubits = []
    while word:
        qubits.append(word.bit_length() - 1)
        word ^= 1 << qubits[-1]
    return tuple(qubits[::-1])


def _supported(words: list[int], allowed: Ints) -> list[int]:
    """Return a basis of the words of the span that lie on the qubits with ``allowed > 0``."""
    outside, size = to_word(tuple(np.flatnonzero(allowed <= 0).tolist())), len(allowed)
    space = RowSpace((word & outside) << size | word for word in words)
    return [word for word in space.basis() if word.bit_length() <= size]


def _light_words(basis: list[int], weight: int, chances: list[int], seed: int) -> set[int]:
    """Return words of at most this weight. Pivots avoid the qubits with the higher ``chances``."""
    rng, count = random.Random(seed), len(basis)
    found = {word for word in basis if word.bit_count() <= weight}

    def some_qubit(word: int) -> int:
        start = rng.randrange(word.bit_length())
        rest = word >> start
        return start + (rest & -rest).bit_length() - 1

    steps = min(max(_STEPS_PER_ROW * count, _LEAST_STEPS), count**3, _MOST_WORK // max(count, 1))
    for step in range(steps):
        i = step if step < count else rng.randrange(count)
        pivot = basis[i]
        bit = 1 << min((some_qubit(pivot) for _ in range(4)), key=chances.__getitem__)
        for j in [j for j, word in enumerate(basis) if word & bit and j != i]:
            basis[j] ^= pivot
            if basis[j].bit_count() <= weight:
                found.add(basis[j])
    return found


def _coverage(size: int, rows: list[Row]) -> Ints:
    return np.bincount([qubit for row in rows for qubit in row], minlength=size).astype(np.int64)


def _packing(candidates: list[Row], room: Ints) -> list[int]:
    """Choose rows that cover as much as possible, and no qubit more often than its ``room``."""
    qubits = [qubit for row in candidates for qubit in row]
    weights = np.array([len(row) for row in candidates])
    which = np.repeat(np.arange(len(candidates)), weights)
    covers = sparse.csr_matrix((np.ones(len(qubits)), (qubits, which)), (len(room), len(weights)))
    best = optimize.milp(
        -weights,
        constraints=optimize.LinearConstraint(covers, 0, room),
        integrality=np.ones(len(weights)),
        bounds=optimize.Bounds(0, 1),
        options={"node_limit": 20},
    )
    return [] if best.x is None else np.flatnonzero(best.x > 0.5).tolist()


def evened_rows(size: int, rows: tuple[list[Row], ...]) -> Iterator[tuple[list[Row], ...]]:
    """Yield the rows with others added, so that all qubits are in equally many checks."""
    rows = tuple([row for row in dict.fromkeys(each) if row] for each in rows)
    have = _coverage(size, [row for each in rows for row in each])
    weights = [{len(row) for row in each} for each in rows]
    # A torus has at most as many checks as qubits, which bounds what can be missing.
    spare = (size - sum(map(len, rows))) * max(set().union(*weights), default=0)
    # In a small code every qubit may lack a check. With two blocks the count is a check's weight.
    for target in sorted(
        {int(have.max()), *(w for each in weights for w in each if w > have.max())}
    ):
        room = left = target - have
        if not room.any() or room.sum() > min(spare, 2 * have.sum()):
            continue
        candidates: dict[tuple[int, Row], None] = {}
        for seed in range(_ROUNDS):
            for kind, each in enumerate(rows):
                words = list(map(to_word, each))
                basis = _supported(words, left if seed % 2 else room)
                light = _light_words(basis, max(weights[kind], default=0), left.tolist(), seed)
                new = sorted(w for w in light - set(words) if w.bit_count() in weights[kind])
                candidates |= dict.fromkeys((kind, _to_row(word)) for word in new)
            listed = list(candidates)[:_MOST_CANDIDATES]
            if not listed:
                break
            chosen = [listed[n] for n in _packing([row for _, row in listed], room)]
            before, left = left, room - _coverage(size, [row for _, row in chosen])
            if not left.any():
                yield tuple(
                    each + [row for k, row in chosen if k == kind] for kind, each in enumerate(rows)
                )
            if not left.any() or left.sum() == before.sum():
                break


def lightest_rows(size: int, rows: list[Row]) -> list[Row]:
    """Return the words found in the span that are no sum of lighter ones."""
    words = list(map(to_word, rows))
    weight = max(map(len, rows), default=0)
    found = _light_words(RowSpace(words).basis(), weight, [0] * size, 0) | set(words)
    lighter, kept = RowSpace(), []
    for _, alike in groupby(sorted(found, key=int.bit_count), int.bit_count):
        new = [word for word in alike if word not in lighter]
        kept += new
        for word in new:
            lighter.add(word)
    return sorted(map(_to_row, kept))
