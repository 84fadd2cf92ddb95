r"""
A code on a torus as plain data. Nothing of the size of the torus is built until it is asked for.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss._wrapper import data_of
    sage: torus = data_of(codes.gross().on_torus((12, 0), (0, 6)))
    sage: torus.num_qubits, torus.num_logical_qubits, torus.fits
    (144, 12, False)
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

from scipy import sparse

from ..._errors import TCSSError
from ..arrays import Bits
from ..decoupling.isomorphism import Isomorphism
from ..decoupling.pipeline import decouple
from ..kernel import Pair
from ..lattices.cell import Cell, check_size
from ..lattices.check_complex import CheckComplex
from ..lattices.lattice import Lattice
from ..lattices.pauli import Pauli
from .counting import count_logical
from .encoders import Encoder, Unencoding, fitted_encoder, peel_torus, peeled_encoder, to_stim
from .fitting import Fit
from .strings import string_operator
from .wrapping import to_csr, wrapped

if TYPE_CHECKING:
    import stim


@dataclass(frozen=True)
class FiniteCode:
    """
    The plane ``code``, with the translations in ``lattice`` as its periods.

    ``decoupling`` is the map that the caller wants used, if any, and ``max_qubits`` the caller's
    limit on size. Equality looks at neither.
    """

    code: CheckComplex
    lattice: Lattice
    decoupling: Isomorphism | None = field(default=None, compare=False)
    max_qubits: int | None = field(default=None, compare=False)

    @property
    def num_qubits(self) -> int:
        return self.code.num_qubits * self.lattice.index

    @cached_property
    def num_logical_qubits(self) -> int:
        return count_logical(self.code, *self.lattice.basis)

    @property
    def fits(self) -> bool:
        """Whether the periods fix every anyon, or lie in the lattice of the given decoupling."""
        if self.decoupling:
            return self.lattice <= self.decoupling.lattice
        return self.num_logical_qubits == 2 * self.code.num_toric_codes

    def covering(self) -> FiniteCode:
        """Return the smallest torus that covers this one and fits."""
        wanted = self.decoupling.lattice if self.decoupling else self.code.superlattice
        return replace(self, lattice=self.lattice.intersection(wanted))

    @cached_property
    def box(self) -> Cell[CheckComplex]:
        """The cell that numbers the checks and the qubits."""
        check_size(self.code, self.lattice, self.max_qubits, "torus")
        return Cell.box(self.code, self.lattice)

    def check_matrix(self, pauli: Pauli) -> sparse.csr_matrix:
        """Return the checks of one type, one in each row."""
        return to_csr(self.box.coarse_map(self.code.checks(pauli), pauli.degree, 1))

    @cached_property
    def fit(self) -> Fit:
        """The decoupling on this torus, which must fit."""
        if not self.fits:
            cover = self.covering()
            u, v = cover.lattice.basis
            raise TCSSError(
                "this torus does not fit the superlattice, so it does not decouple into toric "
                "codes. The smallest covering torus that does has the periods "
                f"{u}, {v} and {cover.num_qubits:,} qubits",
                "fit",
                cover,
            )
        return Fit(self.box, self.decoupling or decouple(self.code, max_qubits=self.max_qubits))

    def standard(self) -> FiniteCode:
        """Return the standard code on the same torus, whose periods then count supercells."""
        box = self.fit.standard
        return FiniteCode(box.fine, box.lattice, max_qubits=self.max_qubits)

    @cached_property
    def peeled(self) -> Unencoding:
        """The peel of the finite complex, which works on any torus."""
        return peel_torus(self.box)

    @cached_property
    def logical_operators(self) -> dict[Pauli, Bits]:
        """The logical operators of each type, one in each row, in pairs that anticommute."""
        x_ops, z_ops = (self.fit if self.fits else self.peeled).logical_operators()
        return {Pauli.X: x_ops, Pauli.Z: z_ops}

    @cached_property
    def encoder(self) -> Encoder:
        try:
            if self.fits:
                return fitted_encoder(self.fit)
        except TCSSError as error:
            if error.condition != "Suslin":  # A supercell of two qubits may have no circuit.
                raise
        return peeled_encoder(self.peeled, self.logical_operators[Pauli.Z])

    def string(self, step: Pair, pauli: Pauli, check: int = 0) -> Bits:
        """Return an operator that violates only ``check`` in cell 0 and in cell ``step``."""
        return wrapped(self.box, string_operator(self.code, step, pauli, check))[0]

    def decoupling_circuit(self) -> stim.Circuit:
        return to_stim(self.fit.box, *self.fit.gates())

    def encoding_circuit(self) -> stim.Circuit:
        encoder = self.encoder
        return to_stim(self.box, encoder.gates, encoder.starts, encoder.pluses)
