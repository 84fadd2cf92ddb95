r"""
Shrink a complex by cancelling its monomial entries, and record each step.

The complex `R^r \to R^q \to R^s` is given by two matrices with `q` columns: ``lower`` is
the second map, and ``upper`` is the dagger of the first. If an entry of one is a
monomial, column operations clear its row, row operations clear its column, and the pair
splits off as a summand `R \to R`. The other matrix only loses that column.

The order of the pivots decides the swell. Most come from growing a region, as in the
coreduction algorithm of Mrozek and Batko. The few that remain go by least fill-in.

EXAMPLES::

    sage: from sage_tcss.engine.algebra.elimination.unit_pivots import cancel_units
    sage: from sage_tcss.algebra._ring import read_matrix, to_sage
    sage: lower = read_matrix([[1, 1, "1+y", 0], ["x", 1, 0, "1+y"]], "lower")
    sage: upper = read_matrix([["1+1/y", 0, 1, "1/x"], [0, "1+1/y", 1, 1]], "upper")
    sage: cancel_units(lower, upper).lower.shape
    (1, 2)
"""

from __future__ import annotations

import heapq
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...._process import collector_paused
from ...._progress import chunks
from ...kernel import FactoredMap, Ints, Relabel, Shears, SparseMatrix

Pivot = tuple[int, int, int]
# The cost of a pivot, from the number of terms that it can add and the monomials in its column.
PivotCost = Callable[[int, set[int]], Any]


@dataclass(frozen=True)
class Order:
    """
    Where a region grows: ``distances[k]`` ranks the generators of the module of degree `k`.

    Growth in ``lower`` uses only the ``allowed`` columns. With ``part``, a mask of columns, all
    pivots lie in those columns and in the rows of ``upper`` that have no others.
    """

    distances: Sequence[Any]
    allowed: Any = True
    part: Any = None


@dataclass(frozen=True)
class Reduction:
    """
    A chain isomorphism ``words`` onto trivial summands, followed by the core ``lower``, ``upper``.

    The middle module has the pivots of ``lower`` first, then those of ``upper``, then the core.
    """

    words: tuple[FactoredMap, ...]
    lower: SparseMatrix
    upper: SparseMatrix

    def terms(self) -> int:
        return len(self.lower) + len(self.upper)

    def transformed(
        self,
        columns: FactoredMap | None = None,
        lower_rows: FactoredMap | None = None,
        upper_rows: FactoredMap | None = None,
    ) -> Reduction:
        """Go on with column operations on ``lower``, and with row operations on each matrix."""
        lower, upper = self.lower, self.upper
        if columns:
            lower, upper = columns.after(lower), columns.dual().after(upper)
        lower = lower_rows @ lower if lower_rows else lower
        upper = upper_rows @ upper if upper_rows else upper
        steps = (lower_rows, columns and columns.inverse(), upper_rows and upper_rows.dual())
        words = [
            step.on_last(w.size) * w if step else w
            for w, step in zip(self.words, steps, strict=True)
        ]
        return Reduction(tuple(words), lower, upper)

    def then(self, words: Sequence[FactoredMap], late: int) -> tuple[FactoredMap, ...]:
        """
        Go on with maps of the core, whose first ``late`` columns are more pivots of ``lower``.
        """
        total = [b.on_last(a.size) * a for a, b in zip(self.words, words, strict=True)]
        early, size = total[0].size - words[0].size, total[1].size
        if late and early < (start := size - words[1].size):
            order = np.r_[:early, start : start + late, early:start, start + late : size]
            total[1] = FactoredMap(size, [Relabel.permutation(order)]) * total[1]
        return tuple(total)

    def continued(self, rest: Reduction) -> Reduction:
        """Go on with a reduction of the core."""
        late = self.lower.shape[0] - rest.lower.shape[0]
        return Reduction(self.then(rest.words, late), rest.lower, rest.upper)

    def survivors(self, k: int) -> Ints:
        """Return the generators of degree ``k`` that are left, for a result of ``cancel_units``."""
        relabel = self.words[k].factors[-1]
        assert isinstance(relabel, Relabel)
        count = (*self.lower.shape, self.upper.shape[0])[k]
        return relabel.sources[len(relabel.sources) - count :]


def least_fill(fill: int, monomials: set[int]) -> Any:
    """Markowitz's cost."""
    return fill


@collector_paused()
def cancel_units(
    lower: SparseMatrix,
    upper: SparseMatrix,
    order: Order | None = None,
    cost: PivotCost = least_fill,
) -> Reduction:
    """Cancel monomial entries until there are none."""
    size = lower.shape[1]
    order = order or _breadth_first(lower, upper)
    shears = _Recorder()
    down = _Side(lower, shears, dual=False)
    part = np.ones(size, bool) if order.part is None else order.part
    down.cancel_grown(grow(lower, order.distances[0], order.distances[1], order.allowed & part))
    inner = upper.rows_within(part)
    # Only the columns that share a row with the part can change.
    near = part.copy()
    for matrix in (lower, upper) if order.part is not None else ():
        near[matrix.cols[np.isin(matrix.rows, matrix.rows[part[matrix.cols]])]] = True

    free = np.ones(size, bool)
    free[[j for _, j, _ in down.pivots]] = False
    keep = free[upper.cols]
    upper = SparseMatrix(upper.shape, upper.rows[keep], upper.cols[keep], upper.monomials[keep])
    up = _Side(upper, shears, dual=True)
    grown = grow(upper.transpose(), order.distances[1], order.distances[2], inner)
    # In reverse, each pivot row is still as sparse as it was given, which keeps the circuit short.
    up.cancel_grown([(i, j, monomial) for j, i, monomial in reversed(grown)])
    free[[j for _, j, _ in up.pivots]] = False

    open_columns, live = (np.flatnonzero(free & mask).tolist() for mask in (part, near))
    sides = ((down, bytes([True]) * lower.shape[0]), (up, inner.tobytes()))
    while choices := [c for side, rows in sides if (c := side.cheapest(rows, open_columns, cost))]:
        _, dual, pivot = min(choices)
        open_columns.remove(pivot[1])
        live.remove(pivot[1])
        free[pivot[1]] = False
        (up if dual else down).cancel_scanning(pivot, live)

    core = np.flatnonzero(free).tolist()
    relabel = Relabel.permutation([j for _, j, _ in down.pivots + up.pivots] + core)
    word0, core_lower = down.finish(core)
    word2, core_upper = up.finish(core)
    words = (word0, FactoredMap(size, [shears.shears(), relabel]), word2.dual())
    return Reduction(words, core_lower, core_upper)


class _Recorder:
    def __init__(self) -> None:
        self.steps = array("q")

    def shears(self) -> Shears:
        return Shears(*np.frombuffer(self.steps, np.int64).reshape(-1, 3).T)


class _Side:
    """One of the two matrices, in the course of elimination."""

    def __init__(self, matrix: SparseMatrix, shears: _Recorder, dual: bool) -> None:
        self.matrix, self.steps, self.dual = matrix, shears.steps, dual
        self.height = matrix.shape[0]
        self.columns = matrix.columns()
        self.pivots: list[Pivot] = []
        # For the second stage: the terms in each row of a column, its units, and its monomials.
        self.summaries: dict[int, tuple[Counter[int], list[int], set[int]]] = {}
        # What each pivot's column held besides the pivot: these terms are the row operations.
        self.cleared: list[tuple[int, ...]] = []

    def cancel_grown(self, pivots: list[Pivot]) -> None:
        """Cancel pivots whose rows no earlier step has changed."""
        by_row = self.matrix.transpose()
        starts, places = by_row.column_starts().tolist(), by_row.rows.tolist()
        monomials = by_row.monomials.tolist()
        for part in chunks(len(pivots), "peeling"):
            for pivot in pivots[part]:
                span = slice(starts[pivot[0]], starts[pivot[0] + 1])
                self._cancel(pivot, zip(places[span], monomials[span], strict=True))

    def cancel_scanning(self, pivot: Pivot, live: list[int]) -> None:
        height, i = self.height, pivot[0]
        row = [(k, t // height) for k in live for t in self.columns[k] if t % height == i]
        row.sort()
        self._cancel(pivot, row)
        for k, _ in row:
            self.summaries.pop(k, None)

    def _cancel(self, pivot: Pivot, row: Iterable[tuple[int, int]]) -> None:
        i, j, unit = pivot
        columns, height = self.columns, self.height
        column = columns[j]
        for k, monomial in row:
            if k != j:
                monomial -= unit
                step = monomial * height
                columns[k] ^= {term + step for term in column} if step else column
                self.steps.extend((k, j, -monomial) if self.dual else (j, k, monomial))
        column.remove(unit * height + i)
        self.cleared.append(tuple(column))
        column.clear()
        self.pivots.append(pivot)

    def cheapest(
        self, rows: bytes, live: list[int], cost: PivotCost
    ) -> tuple[Any, bool, Pivot] | None:
        """Return the monomial entry of least cost in the marked rows and the given columns."""
        height = self.height
        for j in live:
            if j not in self.summaries:
                terms = sorted(self.columns[j])
                counts = Counter([term % height for term in terms])
                units = [t for t in terms if counts[t % height] == 1 and rows[t % height]]
                self.summaries[j] = counts, units, {term // height for term in terms}
        row_terms = Counter[int]()
        for j in live:
            row_terms.update(self.summaries[j][0])
        choices = []
        for j in live:
            _, units, monomials = self.summaries[j]
            if units:
                monomial, i = divmod(min(units, key=lambda t: row_terms[t % height]), height)
                fill = (row_terms[i] - 1) * (len(self.columns[j]) - 1)
                choices.append((cost(fill, monomials), self.dual, (i, j, monomial)))
        return min(choices, default=None)

    def finish(self, core: list[int]) -> tuple[FactoredMap, SparseMatrix]:
        """Return the row operations, and the rows and columns that are left."""
        rows, _, units = np.array(self.pivots, np.int64).reshape(-1, 3).T
        cleared = SparseMatrix.from_columns(self.height, self.cleared)
        shears = Shears(cleared.rows, rows[cleared.cols], cleared.monomials - units[cleared.cols])
        rest = np.setdiff1d(np.arange(self.height), rows)
        relabel = Relabel(np.concatenate([rows, rest]), np.concatenate([-units, 0 * rest]))
        left = SparseMatrix.from_columns(self.height, [self.columns[j] for j in core])
        return FactoredMap(self.height, [shears, relabel]), left.take(rows=rest)


def grow(
    matrix: SparseMatrix, row_distances: Any, column_distances: Any, allowed: Any
) -> list[Pivot]:
    """
    Pair a column with a row as soon as that is the only untouched row in it, nearest first.

    When no column qualifies, the nearest untouched row is set aside.
    """
    by_row = matrix.transpose()
    row_starts, neighbours = by_row.column_starts().tolist(), by_row.rows.tolist()
    starts, rows = matrix.column_starts().tolist(), matrix.rows.tolist()
    nearest = np.argsort(column_distances, kind="stable")
    ranks, nearest_columns = np.argsort(nearest).tolist(), nearest.tolist()
    counts = np.where(allowed, matrix.column_weights(), 0)
    ready = np.sort(np.argsort(nearest)[counts == 1]).tolist()
    pending = counts.tolist()
    touched = bytearray(matrix.shape[0])
    places = []

    def touch(i: int) -> None:
        touched[i] = True
        for j in neighbours[row_starts[i] : row_starts[i + 1]]:
            pending[j] -= 1
            if pending[j] == 1:
                heapq.heappush(ready, ranks[j])

    for aside in np.argsort(row_distances, kind="stable").tolist():
        while ready:
            j = nearest_columns[heapq.heappop(ready)]
            if pending[j] == 1:
                place = starts[j]
                while touched[rows[place]]:
                    place += 1
                places.append(place)
                touch(rows[place])
        if not touched[aside]:
            touch(aside)
    arrays = (matrix.rows, matrix.cols, matrix.monomials)
    return list(zip(*(a[places].tolist() for a in arrays), strict=True))


def _breadth_first(lower: SparseMatrix, upper: SparseMatrix) -> Order:
    """Rank the generators by their distance, in the graph of entries, from the first."""
    (s, q), r = lower.shape, upper.shape[0]
    distances: Ints = np.arange(s + q + r)
    if q > 16:
        from scipy.sparse import coo_matrix, csgraph

        ends = (np.r_[lower.rows, upper.rows + s + q], np.r_[lower.cols, upper.cols] + s)
        graph = coo_matrix((np.ones(len(ends[0])), ends), shape=(s + q + r,) * 2).tocsr()
        distances = csgraph.dijkstra(graph, directed=False, indices=0, unweighted=True)
    return Order((distances[:s], distances[s : s + q], distances[s + q :]))
