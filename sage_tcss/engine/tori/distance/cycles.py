r"""
The lightest word when no qubit is in more than two checks, as in a toric code.

The qubits are then the edges of a graph, and words are cycles. If two of the three cycles that
three paths make pass the observables, so does the third. So a shortest word through a vertex is
two shortest paths from it and one edge, and a breadth-first search finds it, at any distance.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.toric().on_torus(40, 31).distance()
    31
"""

from __future__ import annotations

from collections import deque

import numpy as np

from ...kernel import SparseMatrix
from .problem import Problem

# For each vertex, the other end and the qubit of each edge.
Graph = list[list[tuple[int, int]]]


def is_graph(problem: Problem) -> bool:
    return problem.checks.prime == 2 and problem.checks.column_weights().max() <= 2


def column_labels(matrix: SparseMatrix) -> list[int]:
    """Return each column of a binary matrix as the integer whose bit `i` is entry `i`."""
    labels = [0] * matrix.shape[1]
    for row, column in zip(matrix.rows.tolist(), matrix.cols.tolist(), strict=True):
        labels[column] |= 1 << row
    return labels


def shortest_cycle(problem: Problem) -> SparseMatrix:
    checks, outside = problem.checks, problem.checks.shape[0]
    rows, starts = checks.rows.tolist(), checks.column_starts().tolist()
    # One more vertex stands in for the checks that a qubit lacks.
    ends = [[*rows[starts[q] : starts[q + 1]], outside, outside] for q in range(problem.size)]
    graph: Graph = [[] for _ in range(outside + 1)]
    for q, (a, b, *_) in enumerate(ends):
        graph[a].append((b, q))
        graph[b].append((a, q))
    # Some shift of any word has a qubit in cell 0.
    in_first_cell = np.flatnonzero(problem.symmetries.box.sites(1).cells == 0)
    roots, labels = sorted({ends[q][0] for q in in_first_cell}), column_labels(problem.observables)
    cycle = min(filter(None, (_cycle_from(root, graph, labels) for root in roots)), key=len)
    return SparseMatrix((problem.size, 1), cycle, 0)


def _cycle_from(root: int, graph: Graph, labels: list[int]) -> list[int]:
    """Return the edges of a shortest closed walk from ``root`` whose labels do not cancel."""
    depths, sums, parents = {root: 0}, {root: 0}, {}
    closings, waiting = [], deque([root])
    while waiting:
        a = waiting.popleft()
        for b, q in graph[a]:
            if b not in depths:
                depths[b], sums[b], parents[b] = depths[a] + 1, sums[a] ^ labels[q], (a, q)
                waiting.append(b)
            elif sums[a] ^ sums[b] != labels[q]:
                closings.append((depths[a] + depths[b], q, a, b))
    if not closings:
        return []
    _, last, *tips = min(closings)
    walk = [last]
    for tip in tips:
        while tip != root:
            tip, q = parents[tip]
            walk.append(q)
    return walk
