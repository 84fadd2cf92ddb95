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
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse

from .._errors import TCSSError, brief, integer, integer_pair, member_of
from .._wrapper import Wrapper, data_of, wrap, wraps_witnesses
from ..algebra._modules import QuotientModule
from ..circuits._qca import CliffordQCA
from ..codes._code import TopologicalCSSCode, code_data
from ..codes._superlattice import Superlattice, read_lattice
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.arrays import Bits
from ..engine.circuits.automaton import Automaton
from ..engine.decoupling.isomorphism import Isomorphism
from ..engine.kernel import Basis, Pair
from ..engine.lattices.check_complex import CheckComplex
from ..engine.lattices.pauli import Pauli
from ..engine.tori.finite_code import FiniteCode
from ..engine.tori.fitting import LogicalLabel, QubitRole
from ..engine.tori.logical_actions import logical_action
from ._exchange import from_matrices, from_qldpc, to_qldpc

if TYPE_CHECKING:
    import qldpc.codes
    import stim

    from ..decoders._decoder import Decoder
    from ..plotting._canvas import Picture


class Torus(Wrapper[FiniteCode]):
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
        u: object,
        v: object,
        *,
        decoupling: ChainIsomorphism | None = None,
        max_qubits: int | None = None,
    ) -> None:
        plane = code_data(code)
        psi = None if decoupling is None else _decoupling_of(plane, decoupling)
        super().__init__(FiniteCode(plane, read_lattice(u, v), psi, max_qubits))

    @classmethod
    def from_matrices(cls, hx: object, hz: object, u: object, v: object) -> Torus:
        """
        Recover a torus from its check matrices: arrays, or ``.npz``, ``.npy`` or ``.mtx`` files.

        Rows and columns must be in the order of :meth:`qubits`, as in ``[A | B]`` for a BB code.
        Exponents are known only modulo the periods, so the most compact choice is taken.
        """
        from ..files._matrices import read_binary

        hx, hz = (read_binary(h) if isinstance(h, (str, os.PathLike)) else h for h in (hx, hz))
        return wrap(cls, from_matrices(hx, hz, read_lattice(u, v)))

    @classmethod
    def from_qldpc(cls, code: qldpc.codes.CSSCode, u: object = None, v: object = None) -> Torus:
        """
        Return the torus with the matrices of a qLDPC ``BBCode``, or of a ``CSSCode`` with periods.
        """
        return wrap(cls, from_qldpc(code, u, v))

    def code(self) -> TopologicalCSSCode:
        """Return the code on the plane."""
        return wrap(TopologicalCSSCode, self._data.code)

    def lattice(self) -> Superlattice:
        """Return the lattice of periods."""
        return wrap(Superlattice, self._data.lattice)

    def periods(self) -> Basis:
        """Return `u` and `v`, as they were given."""
        return self._data.lattice.basis

    def num_qubits(self) -> int:
        """Return `n`."""
        return self._data.num_qubits

    def num_logical_qubits(self) -> int:
        r"""Return `k`, from the `t \times t` anyon matrices."""
        return self._data.num_logical_qubits

    def tor(self, i: int) -> QuotientModule:
        r"""
        Return `\operatorname{Tor}_i(\operatorname{coker} H_X, R/I)`, by Singular.

        `I` is the ideal of the periods. For `i = 1` the dimension is `k`.
        """
        return self.code().chain_complex().tor(i, [[(0, 0), period] for period in self.periods()])

    def fits(self) -> bool:
        """
        Tell whether the periods lie in the superlattice, or in the lattice of a given decoupling.
        """
        return self._data.fits

    def covering(self) -> Torus:
        """Return the smallest torus that covers this one and fits."""
        return wrap(Torus, self._data.covering())

    def qubits(self) -> list[tuple[int, int, int]]:
        """Return the cell `(a, b)` and the place `i` of the qubit in each column."""
        return self._data.box.generators(1)

    def checks(self, kind: str = "X") -> list[tuple[int, int, int]]:
        """Return the cell and the place of the check in each row of ``hx``, or of ``hz``."""
        return self._data.box.generators(member_of(kind, "kind", Pauli).degree)

    def to_scipy(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        """Return ``hx`` and ``hz``: CSR matrices of ``uint8``, with one check in each row."""
        return self._data.check_matrix(Pauli.X), self._data.check_matrix(Pauli.Z)

    def to_qldpc(self) -> qldpc.codes.CSSCode:
        """
        Return a qLDPC code with the same matrices: a ``BBCode`` if it can be, or a ``CSSCode``.
        """
        return to_qldpc(self._data)

    def logical_operators(self) -> tuple[Bits, Bits]:
        """
        Return ``lx`` and ``lz``, one operator a row, with ``lx @ lz.T`` the identity modulo 2.

        On a torus that fits they are the loops of the toric codes; see :meth:`logical_labels`.
        """
        operators = self._data.logical_operators
        return operators[Pauli.X].copy(), operators[Pauli.Z].copy()

    def string_operator(self, step: object, pauli: str = "Z", check: int = 0) -> Bits:
        """
        Return an operator that violates only ``check`` in cell 0 and its translate by ``step``.
        """
        kind, ends = member_of(pauli, "pauli", Pauli), integer_pair(step, "the step")
        count = self._data.code.ranks[kind.opposite.degree]
        return self._data.string(ends, kind, integer(check, "check", 0, count))

    def decoupling(self) -> ChainIsomorphism:
        """Return the decoupling on the plane that this torus uses. The torus must fit."""
        return wrap(ChainIsomorphism, self._data.fit.psi)

    def logical_labels(self) -> list[LogicalLabel]:
        """Return the toric sector and the direction of each logical qubit. The torus must fit."""
        return self._data.fit.labels()

    def standard_torus(self) -> Torus:
        """Return the standard code on the same torus, whose periods then count supercells."""
        return wrap(Torus, self._data.standard())

    def decoupling_matrix(self, k: int, *, inverse: bool = False) -> sparse.csr_matrix:
        r"""
        Return `\psi_k` from this torus to :meth:`standard_torus`, or its inverse, as a CSR matrix.
        """
        return self._data.fit.matrix(integer(k, "the degree k", 0, 3), inverse)

    def decoupling_circuit(self) -> stim.Circuit:
        """
        Return a ``stim.Circuit`` of CX gates that takes the code to toric codes and product states.

        Its qubits are those of :meth:`qubits`, and its depth does not grow with the torus.
        """
        return self._data.decoupling_circuit()

    def decoupling_outputs(self) -> list[int]:
        """Return the qubit on which the circuit leaves each qubit of :meth:`standard_torus`."""
        return list(self._data.fit.outputs().tolist())

    def qubit_roles(self) -> list[QubitRole]:
        """Return what :meth:`decoupling_circuit` makes of each qubit."""
        return self._data.fit.roles()

    def encoding_circuit(self) -> stim.Circuit:
        """
        Return a ``stim.Circuit`` of H and CX gates that takes the all-zero state to logical zero.

        A state on :meth:`encoder_inputs` becomes that state of :meth:`logical_operators`.
        """
        return self._data.encoding_circuit()

    def encoder_inputs(self) -> list[int]:
        """Return the qubit that :meth:`encoding_circuit` makes into each logical qubit."""
        return list(self._data.encoder.inputs.tolist())

    def logical_action(self, gate: object) -> Bits:
        r"""
        Return the `2k \times 2k` symplectic matrix of a gate on the logical qubits, up to signs.

        The gate is a :class:`CliffordQCA` on the code or on a coarse-graining of it, a
        ``stim.Circuit``, or a translation `(a, b)`. Rows and columns list `\bar Z_j` and then
        `\bar X_j`, and each column is an image.
        """
        return logical_action(self._data, _read_operation(gate))

    def decoder(self, p: float = 0.05, kind: str | None = None) -> Decoder:
        """
        Return a decoder for depolarizing noise of rate ``p``.

        ``kind`` is ``"unitary"``, ``"symmetry"`` or ``"bposd"``, or ``None`` for the best one.
        """
        from ..decoders._kinds import make_decoder

        return make_decoder(self, p, kind)

    def plot(self, logical: int | None = None, string: object = None, pauli: str = "Z") -> Picture:
        """Draw the two operators of a logical qubit (by default 0), or a ``string`` of a step."""
        from ..plotting._codes import plot_torus

        return plot_torus(self._data, str(self), logical, string, pauli)

    def export(self, what: str, path: str | os.PathLike[str]) -> None:
        """
        Write a file, atomically, in the format that its suffix names.

        ``"hx"``, ``"hz"``, ``"lx"``, ``"lz"`` and ``"qubits"`` go to ``.npz`` (SciPy), ``.npy``
        (NumPy) or ``.mtx`` (Matrix Market). The ``"decoupling"`` and the ``"encoding"`` circuit go
        to ``.stim`` or ``.qasm``.
        """
        from ..files._matrices import export

        export(self._data, what, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Torus) and self._data == data_of(other)

    def __hash__(self) -> int:
        return hash(self._data)

    def _repr_(self) -> str:
        u, v = self.periods()
        n, k = self.num_qubits(), self.num_logical_qubits()
        return f"[[{n}, {k}]] code on the torus with periods {u}, {v}"

    def _latex_(self) -> str:
        return rf"[\![{self.num_qubits()}, {self.num_logical_qubits()}]\!]"


def _decoupling_of(code: CheckComplex, given: object) -> Isomorphism:
    if isinstance(given, ChainIsomorphism):
        psi = data_of(given)
        if psi.domain.cell and psi.domain.cell.fine == code and psi.codomain.standard_form:
            return psi
    raise TCSSError("decoupling must be a result of this code's decouple()")


def _read_operation(gate: object) -> Automaton | Pair | stim.Circuit:
    if isinstance(gate, CliffordQCA):
        return data_of(gate)
    if type(gate).__module__.startswith("stim"):
        return gate
    if isinstance(gate, (tuple, list, np.ndarray)):
        return integer_pair(gate, "a translation")
    raise TCSSError(
        f"expected a CliffordQCA, a stim.Circuit or a translation (a, b), not {brief(gate)}"
    )


wraps_witnesses(FiniteCode, Torus)
