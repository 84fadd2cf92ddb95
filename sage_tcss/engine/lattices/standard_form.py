r"""
The standard form of the theorem: product states, followed by toric codes.

Its qubits are `p_X` in the `X` basis, `p_Z` in the `Z` basis, `t` on `x`-edges and `t` on
`y`-edges. Its checks are those of the product states, and then those of the toric codes.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.standard(1, 1, 0).H_X()
    [    1     0     0]
    [    0 x + 1 y + 1]
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..kernel import SparseMatrix, X, Y


class StandardForm(NamedTuple):
    """The numbers of toric codes, and of product states in the `X` and the `Z` basis."""

    t: int
    p_X: int
    p_Z: int


def standard_checks(form: StandardForm) -> tuple[SparseMatrix, SparseMatrix]:
    t, p_x, p_z = form
    sectors = np.arange(t)
    x_edges, y_edges = p_x + p_z + sectors, p_x + p_z + t + sectors

    def checks(count: int, first: int, on_x_edges: int, on_y_edges: int) -> SparseMatrix:
        return SparseMatrix(
            (count + t, p_x + p_z + 2 * t),
            np.r_[np.arange(count), np.tile(count + sectors, 4)],
            np.r_[first + np.arange(count), x_edges, x_edges, y_edges, y_edges],
            np.repeat([0, on_x_edges, 0, on_y_edges], [count + t, t, t, t]),
        )

    return checks(p_x, 0, X, Y), checks(p_z, p_x, -Y, -X)


def describe(form: StandardForm) -> str:
    return f"{counted(form.t, 'toric code')} and {form.p_X} + {form.p_Z} product states"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)
