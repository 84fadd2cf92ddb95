r"""
Encoders, from peeling the finite complex. Over a field the peel leaves only the logical qubits.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.gross().on_torus((12, 0), (0, 6))
    sage: len(torus.encoder_inputs())
    12
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..._errors import optional_module
from ..algebra.elimination.inversion import invert
from ..algebra.elimination.unit_pivots import cancel_units
from ..algebra.suslin.factoring import factor
from ..arrays import Bits
from ..circuits.compiler import Wiring
from ..kernel import FactoredMap, Ints, Shears, SparseMatrix, gather, schedule
from ..lattices.pauli import Pauli
from .bits import to_csr
from .box import Box
from .fitting import Fit

if TYPE_CHECKING:
    import stim


class Unencoding(NamedTuple):
    """A map that leaves ``pluses`` qubits in the state +, then some in 0, then ``logical`` ones."""

    word: FactoredMap
    pluses: int
    logical: int

    def logical_operators(self) -> tuple[Bits, Bits]:
        size, count = self.word.size, self.logical
        bare = SparseMatrix((size, count), np.arange(size - count, size), np.arange(count))
        x_ops, z_ops = (
            to_csr(word @ bare).T.toarray() for word in (self.word.dagger(), self.word.inverse())
        )
        return np.ascontiguousarray(x_ops), np.ascontiguousarray(z_ops)


def peel_torus(box: Box) -> Unencoding:
    hx, hz = map(box.wrapped_checks, Pauli)
    reduction = cancel_units(hx, hz)
    dependent, logical = reduction.lower.shape
    return Unencoding(reduction.words[1], hx.shape[0] - dependent, logical)


class Encoder(NamedTuple):
    """
    Hadamard gates on ``pluses``, then layers of CNOT gates. ``inputs`` hold the logical state.
    """

    pluses: Ints
    inputs: Ints
    gates: Shears
    starts: Ints


def _encoder(wiring: Wiring, plan: Unencoding) -> Encoder:
    size = len(wiring.outputs)
    pluses, inputs = wiring.outputs[: plan.pluses], wiring.outputs[size - plan.logical :]
    return Encoder(pluses, inputs, *schedule(wiring.gates.inverse(), size))


def _matched(plan: Unencoding, z_operators: SparseMatrix) -> Wiring:
    """Return gates that also take each of these logical operators to `Z` on its own bare qubit."""
    size = plan.word.size
    bare = (plan.word @ z_operators).take(rows=np.arange(size - plan.logical, size))
    gates, relabel = gather(factor(invert(bare, "the loops"), bare).on_last(size) * plan.word)
    return Wiring(gates, relabel.sources)


def peeled_encoder(plan: Unencoding, z_operators: Bits) -> Encoder:
    columns, qubits = np.nonzero(z_operators)
    return _encoder(
        _matched(plan, SparseMatrix((plan.word.size, plan.logical), qubits, columns)), plan
    )


def fitted_encoder(fit: Fit) -> Encoder:
    """Encode the toric codes by the peel, with their labelled loops, and undo the decoupling."""
    decoupling, plan = Wiring(fit.gates()[0], fit.outputs()), peel_torus(fit.standard)
    loops = fit.standard.wrap(1, fit.strings()[1])
    return _encoder(decoupling.then(_matched(plan, loops)), plan)


def coordinates(box: Box) -> stim.Circuit:
    """Return a circuit that only gives every qubit its coordinates `(a, b, i)`."""
    lines = [f"QUBIT_COORDS({a}, {b}, {i}) {n}" for n, (a, b, i) in enumerate(box.generators(1))]
    return optional_module("stim").Circuit("\n".join(lines))


def to_stim(box: Box, gates: Shears, starts: Ints, pluses: Ints | None = None) -> stim.Circuit:
    """Return the layers as a Stim circuit, with the coordinates of every qubit."""
    lines = []
    if pluses is not None and len(pluses):
        lines += ["H " + " ".join(map(str, np.sort(pluses).tolist())), "TICK"]
    pairs = np.stack([gates.targets, gates.sources], axis=1)
    for layer in np.split(pairs, starts[1:-1]) if len(pairs) else ():
        lines += ["CX " + " ".join(map(str, layer.ravel().tolist())), "TICK"]
    return coordinates(box) + optional_module("stim").Circuit("\n".join(lines))
