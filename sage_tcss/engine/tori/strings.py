r"""
String operators, which move an anyon.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.toric().on_torus((5, 0), (0, 5)).string_operator((3, 0)).nonzero()[0].tolist()
    [0, 5, 10]
"""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import _limits as limits
from ..._errors import LimitError, TCSSError, integer, integer_pair, one_of
from ...codes._code import TopologicalCSSCode
from ..algebra.elimination.solving import ShiftSolver
from ..kernel import SparseMatrix, pack, unpack


def string_operator(code: TopologicalCSSCode, step: Any, pauli: str, check: int) -> SparseMatrix:
    """Solve for an operator on the plane that keeps as near to the straight line as it can."""
    kind, checks, k = (
        ("e", code._hx, 0) if one_of(pauli, "pauli", "X", "Z") == "Z" else ("m", code._hz, 2)
    )
    step, check = integer_pair(step, "the step"), integer(check, "check", 0, checks.shape[0])
    if max(map(abs, step)) > limits.MAX_RANGE:
        raise LimitError(f"the step of a string is limited to {limits.MAX_RANGE} cells each way")
    ends = SparseMatrix((checks.shape[0], 1), check, 0, [0, pack(*step)])
    if code._quotient(kind).classes(ends):
        u, v = code.superlattice().basis()
        raise TCSSError(
            f"the step {step} changes the type of this anyon, so no string has these two ends; "
            f"{u} and {v} keep every type",
            "anyon permutation",
        )
    line, offsets = np.array(step), code._layout()[1] - code._layout()[k][check]

    def distance(j: int, monomial: int) -> float:
        point = unpack(monomial) + offsets[j]
        along = np.clip(point @ line / max(line @ line, 1), 0, 1)
        return round(float(np.hypot(*(point - along * line))), 6)

    return ShiftSolver(checks, distance).solve(ends)
