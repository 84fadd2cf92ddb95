r"""
The action of a gate on the logical qubits of a torus.

EXAMPLES::

    sage: from sage_tcss import CliffordQCA, codes
    sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
    sage: torus.logical_action(CliffordQCA.phase(2))[:4, 4:]
    array([[0, 0, 0, 1],
           [0, 0, 1, 0],
           [0, 1, 0, 0],
           [1, 0, 0, 0]], dtype=uint8)
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from ..._errors import TCSSError, optional_module
from ..arrays import Bits
from ..circuits.automaton import Automaton
from ..kernel import Pair, direct_sum, pack
from ..lattices.pauli import Pauli
from .bits import parities
from .box import Box
from .finite_code import FiniteCode

if TYPE_CHECKING:
    import stim


def logical_action(torus: FiniteCode, gate: Automaton | Pair | stim.Circuit) -> Bits:
    """Return the symplectic matrix of an automaton, a translation or a circuit."""
    x_ops, z_ops = torus.logical_operators[Pauli.X], torus.logical_operators[Pauli.Z]
    if isinstance(gate, Automaton):
        z_parts, x_parts = _by_automaton(torus, gate, z_ops, x_ops)
    elif isinstance(gate, tuple):
        z_parts, x_parts = _paulis(*translated(torus.box, gate, z_ops, x_ops))
    else:
        z_parts, x_parts = _by_circuit(torus, gate, z_ops, x_ops)
    return np.vstack([parities(x_ops, z_parts), parities(z_ops, x_parts)])


def _paulis(z_ops: Bits, x_ops: Bits) -> tuple[Bits, Bits]:
    """Return the Z parts and the X parts of the Z operators followed by the X operators."""
    return np.vstack([z_ops, 0 * x_ops]), np.vstack([0 * z_ops, x_ops])


def translated(box: Box, step: tuple[int, int], *operators: Bits) -> list[Bits]:
    places, cells = box.sites(1)
    origins = box.number(1, places, cells - pack(*box.lattice.box_point(box.lattice.coset(*step))))
    return [rows[:, origins] for rows in operators]


def _not_logical() -> TCSSError:
    return TCSSError(
        "the gate does not preserve the stabilizer group, so it has no logical action", "logical"
    )


def _by_automaton(
    torus: FiniteCode, gate: Automaton, z_ops: Bits, x_ops: Bits
) -> tuple[Bits, Bits]:
    code, box, cell = torus.code, torus.plane_box, None
    own = gate.domain
    if own and own.cell and own.cell.fine == code:
        code, cell = own, own.cell
        gate = Automaton.identity(own) * gate
    elif gate.num_qubits != code.num_qubits and torus.fits:
        code = torus.fit.psi.domain
        cell = code.cell
    if cell and not box.lattice <= cell.lattice:
        raise TCSSError(f"the gate repeats on the {cell.lattice}, which this torus does not fit")
    if not gate.preserves(code):
        raise _not_logical()
    plane = [box.from_bits(rows) for rows in (z_ops, x_ops)]
    images = gate.symplectic @ direct_sum(
        *(cell.to_coarse(1, part) if cell else part for part in plane)
    )
    halves = (images.take(rows=half) for half in np.arange(2 * code.num_qubits).reshape(2, -1))
    z_parts, x_parts = (box.to_bits(cell.to_fine(1, half) if cell else half) for half in halves)
    return z_parts, x_parts


def _by_circuit(
    torus: FiniteCode, circuit: stim.Circuit, z_ops: Bits, x_ops: Bits
) -> tuple[Bits, Bits]:
    stim, size = optional_module("stim"), torus.num_qubits
    hx, hz = map(torus.check_matrix, Pauli)
    if not isinstance(circuit, stim.Circuit) or circuit.num_qubits > size:
        raise TCSSError(f"expected a stim.Circuit on at most the {size} qubits of the torus")

    def images(z_rows: Bits, x_rows: Bits) -> tuple[Bits, Bits]:
        parts = np.zeros((2, len(z_rows) + len(x_rows), size), np.uint8)
        for n, (zs, xs) in enumerate(zip(*_paulis(z_rows, x_rows), strict=True)):
            try:
                image = stim.PauliString.from_numpy(xs=xs > 0, zs=zs > 0).after(circuit)
            except ValueError as error:
                raise TCSSError(
                    f"the circuit is not a Clifford unitary: {str(error)[:200]}"
                ) from None
            parts[1, n], parts[0, n] = image.to_numpy()
        return parts[0], parts[1]

    z_parts, x_parts = images(hz.toarray(), hx.toarray())
    against = [(hx, z_parts), (x_ops, z_parts), (hz, x_parts), (z_ops, x_parts)]
    if any(parities(*pair).any() for pair in against):
        raise _not_logical()
    return images(z_ops, x_ops)
