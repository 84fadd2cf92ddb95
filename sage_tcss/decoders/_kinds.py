r"""
The kinds of decoder, and the choice of the default for a given torus.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders import make_decoder
    sage: make_decoder(codes.gross().on_torus((12, 0), (0, 6)), 0.03, "symmetry")
    Symmetry decoder at p = 0.03 for the [[144, 12]] code on the torus with periods (12, 0), (0, 6)
"""

from __future__ import annotations

from typing import Any

from .._errors import LimitError, TCSSError, brief, one_of
from ..engine.decoding.checks import Checks
from ..engine.decoding.ensemble import EnsembleSolver
from ..engine.decoding.ldpc_decoders import bplsd_solver, bposd_solver
from ..engine.decoding.matching import GraphSolver, UnitarySolver, is_graph
from ..engine.decoding.osd import MAX_QUBITS
from ..engine.decoding.symmetry_matching import SymmetrySolver
from ..finite import Torus
from ._decoder import Decoder, Solver, depolarizing_rate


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


_BUILDERS = {None: _default, "unitary": _unitary, "symmetry": _symmetry, "bposd": bposd_solver}


def make_decoder(torus: Torus, p: Any = 0.05, kind: str | None = None) -> Decoder:
    r"""
    Return a decoder for ``torus`` under depolarizing noise of rate ``p``.

    The ``kind`` is one of:

    - ``None`` or ``"default"`` -- the lightest of several corrections from belief propagation
      and symmetry matching; plain matching if no qubit flips more than two checks
    - ``"symmetry"`` -- correlated matching on the code's own lattice, with a graph for each
      functional on anyons
    - ``"unitary"`` -- the paper's decoder, which matches in each decoupled toric code; the
      torus must fit
    - ``"bposd"`` -- BP-OSD from ``ldpc``: min-sum 0.625, `n` iterations, OSD-CS of order 7
    """
    if not isinstance(torus, Torus):
        raise TCSSError(f"expected a Torus, such as code.on_torus(u, v), not {brief(torus)}")
    rate = depolarizing_rate(p)
    kind = None if one_of(kind, "kind", *_BUILDERS, "default") == "default" else kind
    if kind == "unitary" and not torus.fits():
        cover = torus.covering()
        raise TCSSError(
            f"the unitary decoder needs a torus that fits the superlattice, and the {torus} does "
            f"not. Use another kind, or the covering torus with periods {cover.periods()[0]}, "
            f"{cover.periods()[1]}",
            "fit",
            cover,
        )
    size = torus.num_qubits()
    if kind == "symmetry" and size > MAX_QUBITS and not all(map(is_graph, torus.to_scipy())):
        raise LimitError(
            f"the torus holds {size:,} qubits, past the symmetry decoder's limit of "
            f"{MAX_QUBITS:,}. The default decoder has no such limit",
            "size",
            size,
        )
    return Decoder(torus, rate, kind, _BUILDERS[kind])
