r"""
The methods of decoding, and the solver that each uses on given checks.

EXAMPLES::

    sage: from sage_tcss.engine.decoding.methods import Method
    sage: [method.value for method in Method]
    [None, 'unitary', 'symmetry', 'bposd']
"""

from __future__ import annotations

from enum import Enum

from .checks import Checks, Solver
from .corrector import Builder
from .ensemble import EnsembleSolver
from .ldpc_decoders import bplsd_solver, bposd_solver
from .matching import GraphSolver, UnitarySolver, is_graph
from .osd import MAX_QUBITS
from .symmetry_matching import SymmetrySolver


class Method(Enum):
    DEFAULT = None
    UNITARY = "unitary"
    SYMMETRY = "symmetry"
    BPOSD = "bposd"


def _default(checks: Checks, flip: float) -> Solver:
    if is_graph(checks.matrix):
        return GraphSolver(checks.matrix)
    if checks.num_qubits > MAX_QUBITS:
        return bplsd_solver(checks, flip)
    return EnsembleSolver(checks, flip)


def _symmetry(checks: Checks, flip: float) -> Solver:
    return GraphSolver(checks.matrix) if is_graph(checks.matrix) else SymmetrySolver(checks, flip)


def _unitary(checks: Checks, flip: float) -> Solver:
    return UnitarySolver(checks)


BUILDERS: dict[Method, Builder] = {
    Method.DEFAULT: _default,
    Method.UNITARY: _unitary,
    Method.SYMMETRY: _symmetry,
    Method.BPOSD: bposd_solver,
}
