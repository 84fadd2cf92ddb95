r"""
A code with periodic boundary conditions.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: torus = codes.color_666().on_torus((6, 0), (3, 3)); torus
    [[36, 4]] code on the torus with periods (6, 0), (3, 3)
    sage: lx, lz = torus.logical_operators()
    sage: matrix(GF(2), (lx @ lz.T).tolist()).is_one()
    True
"""

from __future__ import annotations

import os
from functools import cached_property
from typing import TYPE_CHECKING, Any

from .. import _sage as sage
from .._errors import TCSSError, brief, one_of
from ..algebra._modules import QuotientModule
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.kernel import Basis
from ..engine.lattices.cell import Supercell, check_size
from ..engine.tori.counting import count_logical
from ..engine.tori.encoders import (
    Encoder,
    Unencoding,
    fitted_encoder,
    peel_torus,
    peeled_encoder,
    to_stim,
)
from ..engine.tori.fitting import Fit, LogicalLabel, QubitRole
from ..engine.tori.logical_actions import logical_action
from ..engine.tori.strings import string_operator
from ..engine.tori.wrapping import Bits, to_csr, wrapped
from ._exchange import code_of_matrices, read_qldpc, to_qldpc

if TYPE_CHECKING:
    from ..decoders import Decoder
    from ..plotting import Picture


class Torus(sage.SageObject):
    r"""
    The finite code in which translation by either of two periods is the identity.

    Qubits go by their place `i` in the unit cell, then by `a`, then by `b`; so do checks. The
    torus *fits* if its periods fix every anyon. It then holds `t` toric codes, and `k = 2t`.

    Get one from :meth:`TopologicalCSSCode.on_torus`. Nothing of size `n` is built until it is
    asked for.
    """

    def __init__(
        self,
        code: TopologicalCSSCode,
        u: Any,
        v: Any,
        *,
        decoupling: ChainIsomorphism | None = None,
        max_qubits: int | None = None,
    ) -> None:
        if not isinstance(code, TopologicalCSSCode):
            raise TCSSError(f"expected a TopologicalCSSCode, not {brief(code)}")
        if decoupling is not None:
            cell = decoupling.domain()._cell if isinstance(decoupling, ChainIsomorphism) else None
            if not (cell and cell.fine == code and decoupling.codomain()._standard_form()):
                raise TCSSError("decoupling must be a result of this code's decouple()")
        self._code, self._lattice = code, Superlattice(u, v)
        self._decoupling, self._max_qubits = decoupling, max_qubits

    @classmethod
    def from_matrices(cls, hx: Any, hz: Any, u: Any, v: Any) -> Torus:
        """
        Recover a torus from its check matrices: arrays, or ``.npz``, ``.npy`` or ``.mtx`` files.

        Rows and columns must be in the order of :meth:`qubits`, as in ``[A | B]`` for a BB code.
        Exponents are known only modulo the periods, so the most compact choice is taken.
        """
        from ..files._matrices import read_binary

        hx, hz = (read_binary(h) if isinstance(h, (str, os.PathLike)) else h for h in (hx, hz))
        return cls(code_of_matrices(hx, hz, Superlattice(u, v)), u, v)

    @classmethod
    def from_qldpc(cls, code: Any, u: Any = None, v: Any = None) -> Torus:
        """
        Return the torus with the matrices of a qLDPC ``BBCode``, or of a ``CSSCode`` with periods.
        """
        plane, lattice = read_qldpc(code, u, v)
        return cls(plane, *lattice.basis())

    def code(self) -> TopologicalCSSCode:
        """Return the code on the plane."""
        return self._code

    def lattice(self) -> Superlattice:
        """Return the lattice of periods."""
        return self._lattice

    def periods(self) -> Basis:
        """Return `u` and `v`, as they were given."""
        return self._lattice.basis()

    def num_qubits(self) -> int:
        """Return `n`."""
        return self._code.num_qubits() * self._lattice.index()

    def num_logical_qubits(self) -> int:
        r"""Return `k`, from the `t \times t` anyon matrices."""
        return count_logical(self._code, *self.periods())

    def tor(self, i: int) -> QuotientModule:
        r"""
        Return `\operatorname{Tor}_i(\operatorname{coker} H_X, R/I)`, by Singular.

        `I` is the ideal of the periods. For `i = 1` the dimension is `k`.
        """
        return self._code.chain_complex().tor(i, [[(0, 0), period] for period in self.periods()])

    def fits(self) -> bool:
        """
        Tell whether the periods lie in the superlattice, or in the lattice of a given decoupling.
        """
        if self._decoupling:
            return self._lattice <= self._decoupling.lattice()
        return self.num_logical_qubits() == 2 * self._code.num_toric_codes()

    def covering(self) -> Torus:
        """Return the smallest torus that covers this one and fits."""
        wanted = self._decoupling.lattice() if self._decoupling else self._code.superlattice()
        u, v = self._lattice.intersection(wanted).basis()
        return Torus(self._code, u, v, decoupling=self._decoupling, max_qubits=self._max_qubits)

    @cached_property
    def _box(self) -> Supercell:
        check_size(self._code, self._lattice, self._max_qubits, "torus")
        return Supercell.box(self._code, self._lattice)

    @cached_property
    def _fit(self) -> Fit:
        if not self.fits():
            cover = self.covering()
            u, v = cover.periods()
            raise TCSSError(
                "this torus does not fit the superlattice, so it does not decouple into toric "
                "codes. The smallest covering torus that does has the periods "
                f"{u}, {v} and {cover.num_qubits():,} qubits",
                "fit",
                cover,
            )
        return Fit(self._box, self._decoupling or self._code.decouple(max_qubits=self._max_qubits))

    @cached_property
    def _peeled(self) -> Unencoding:
        return peel_torus(self._box)

    @cached_property
    def _logical(self) -> tuple[Bits, Bits]:
        return (self._fit if self.fits() else self._peeled).logical_operators()

    @cached_property
    def _encoder(self) -> Encoder:
        try:
            if self.fits():
                return fitted_encoder(self._fit)
        except TCSSError as error:
            if error.condition != "Suslin":  # A supercell of two qubits may have no circuit.
                raise
        return peeled_encoder(self._peeled, self._logical[1])

    def qubits(self) -> list[tuple[int, int, int]]:
        """Return the cell `(a, b)` and the place `i` of the qubit in each column."""
        return self._box.generators(1)

    def checks(self, kind: str = "X") -> list[tuple[int, int, int]]:
        """Return the cell and the place of the check in each row of ``hx``, or of ``hz``."""
        return self._box.generators(0 if one_of(kind, "kind", "X", "Z") == "X" else 2)

    def to_scipy(self) -> tuple[Any, Any]:
        """Return ``hx`` and ``hz``: CSR matrices of ``uint8``, with one check in each row."""
        box, code = self._box, self._code
        return to_csr(box.coarse_map(code._hx, 0, 1)), to_csr(box.coarse_map(code._hz, 2, 1))

    def to_qldpc(self) -> Any:
        """
        Return a qLDPC code with the same matrices: a ``BBCode`` if it can be, or a ``CSSCode``.
        """
        return to_qldpc(self)

    def logical_operators(self) -> tuple[Bits, Bits]:
        """
        Return ``lx`` and ``lz``, one operator a row, with ``lx @ lz.T`` the identity modulo 2.

        On a torus that fits they are the loops of the toric codes; see :meth:`logical_labels`.
        """
        return self._logical[0].copy(), self._logical[1].copy()

    def string_operator(self, step: Any, pauli: str = "Z", check: int = 0) -> Bits:
        """
        Return an operator that violates only ``check`` in cell 0 and its translate by ``step``.
        """
        box = self._box
        return wrapped(box, string_operator(self._code, step, pauli, check))[0]

    def decoupling(self) -> ChainIsomorphism:
        """Return the decoupling on the plane that this torus uses. The torus must fit."""
        return self._fit.psi

    def logical_labels(self) -> list[LogicalLabel]:
        """Return the toric sector and the direction of each logical qubit. The torus must fit."""
        sectors = range(self.decoupling().codomain().num_toric_codes())
        return [LogicalLabel(sector, direction) for sector in sectors for direction in "uv"]

    def standard_torus(self) -> Torus:
        """Return the standard code on the same torus, whose periods then count supercells."""
        box = self._fit.standard
        return Torus(box.fine, *box.lattice.basis(), max_qubits=self._max_qubits)

    def decoupling_matrix(self, k: int, *, inverse: bool = False) -> Any:
        r"""
        Return `\psi_k` from this torus to :meth:`standard_torus`, or its inverse, as a CSR matrix.
        """
        return self._fit.matrix(k, inverse)

    def decoupling_circuit(self) -> Any:
        """
        Return a ``stim.Circuit`` of CX gates that takes the code to toric codes and product states.

        Its qubits are those of :meth:`qubits`, and its depth does not grow with the torus.
        """
        return to_stim(self._fit.box, *self._fit.gates())

    def decoupling_outputs(self) -> list[int]:
        """Return the qubit on which the circuit leaves each qubit of :meth:`standard_torus`."""
        return list(self._fit.outputs().tolist())

    def qubit_roles(self) -> list[QubitRole]:
        """Return what :meth:`decoupling_circuit` makes of each qubit."""
        return self._fit.roles()

    def encoding_circuit(self) -> Any:
        """
        Return a ``stim.Circuit`` of H and CX gates that takes the all-zero state to logical zero.

        A state on :meth:`encoder_inputs` becomes that state of :meth:`logical_operators`.
        """
        encoder = self._encoder
        return to_stim(self._box, encoder.gates, encoder.starts, encoder.pluses)

    def encoder_inputs(self) -> list[int]:
        """Return the qubit that :meth:`encoding_circuit` makes into each logical qubit."""
        return list(self._encoder.inputs.tolist())

    def logical_action(self, gate: Any) -> Bits:
        r"""
        Return the `2k \times 2k` symplectic matrix of a gate on the logical qubits, up to signs.

        The gate is a :class:`CliffordQCA` on the code or on a coarse-graining of it, a
        ``stim.Circuit``, or a translation `(a, b)`. Rows and columns list `\bar Z_j` and then
        `\bar X_j`, and each column is an image.
        """
        return logical_action(self, gate)

    def decoder(self, p: float = 0.05, kind: str | None = None) -> Decoder:
        """
        Return a decoder for depolarizing noise of rate ``p``.

        ``kind`` is ``"unitary"``, ``"symmetry"`` or ``"bposd"``, or ``None`` for the best one.
        """
        from ..decoders import make_decoder

        return make_decoder(self, p, kind)

    def plot(self, logical: int | None = None, string: Any = None, pauli: str = "Z") -> Picture:
        """Draw the two operators of a logical qubit (by default 0), or a ``string`` of a step."""
        from ..plotting._codes import plot_torus

        return plot_torus(self, logical, string, pauli)

    def export(self, what: str, path: str | os.PathLike[str]) -> None:
        """
        Write a file, atomically, in the format that its suffix names.

        ``"hx"``, ``"hz"``, ``"lx"``, ``"lz"`` and ``"qubits"`` go to ``.npz`` (SciPy), ``.npy``
        (NumPy) or ``.mtx`` (Matrix Market). The ``"decoupling"`` and the ``"encoding"`` circuit go
        to ``.stim`` or ``.qasm``.
        """
        from ..files._matrices import export

        export(self, what, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Torus) and (
            (self._code, self._lattice) == (other._code, other._lattice)
        )

    def __hash__(self) -> int:
        return hash((self._code, self._lattice))

    def _repr_(self) -> str:
        u, v = self.periods()
        n, k = self.num_qubits(), self.num_logical_qubits()
        return f"[[{n}, {k}]] code on the torus with periods {u}, {v}"

    def _latex_(self) -> str:
        return rf"[\![{self.num_qubits()}, {self.num_logical_qubits()}]\!]"
