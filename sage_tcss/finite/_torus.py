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
from ..engine.tori.counting import torus_tor
from ..engine.tori.finite_code import FiniteCode
from ..engine.tori.fitting import LogicalLabel, QubitRole
from ..engine.tori.logical_actions import logical_action
from ._conversions import from_matrices, from_qldpc, to_qldpc

if TYPE_CHECKING:
    import qldpc.codes
    import stim

    from ..decoders._decoder import Decoder
    from ..plotting._canvas import Picture


class Torus(Wrapper[FiniteCode]):
    r"""
    The finite ``code`` in which translation by either period, ``u`` or ``v``, is the identity.

    A qubit's *place* `i` is its number within the unit cell. On an `l \times m` torus, the qubit at
    place `i` of the cell `(a, b)` is column `i l m + a m + b`, and checks are numbered likewise.
    The torus *fits* if its periods leave the type of every anyon unchanged. It then decouples into
    `t` toric codes, its *sectors*, and `k = 2t`.

    ``decoupling`` and ``max_qubits`` are as in :meth:`TopologicalCSSCode.on_torus`, which is the
    usual way to get one. Nothing of size `n` is built until it is asked for.

    EXAMPLES::

        sage: from sage_tcss import Torus, codes
        sage: Torus(codes.gross(), (12, 0), (0, 6))
        [[144, 12]] code on the torus with periods (12, 0), (0, 6)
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
        r"""
        Recover the torus with the periods ``u`` and ``v`` from its check matrices ``hx`` and
        ``hz``.

        They are arrays, or ``.npz``, ``.npy`` or ``.mtx`` files. Rows and columns must be in the
        order of :meth:`qubits`, as in ``[A | B]`` for a BB code. Exponents are known only modulo
        the periods, so the most compact choice is taken.

        EXAMPLES::

            sage: from sage_tcss import Torus, codes
            sage: hx, hz = codes.gross().on_torus((12, 0), (0, 6)).to_scipy()
            sage: Torus.from_matrices(hx, hz, (12, 0), (0, 6)).code() == codes.gross()
            True
        """
        from ..files._binary_files import read_binary

        hx, hz = (read_binary(h) if isinstance(h, (str, os.PathLike)) else h for h in (hx, hz))
        return wrap(cls, from_matrices(hx, hz, read_lattice(u, v)))

    @classmethod
    def from_qldpc(cls, code: qldpc.codes.CSSCode, u: object = None, v: object = None) -> Torus:
        r"""
        Return the torus with the matrices of a qLDPC ``code``.

        A ``BBCode`` knows its periods. For another ``CSSCode``, give them as ``u`` and ``v``.

        EXAMPLES::

            sage: from sage_tcss import Torus, codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: Torus.from_qldpc(torus.to_qldpc())  # optional - qldpc
            [[18, 4]] code on the torus with periods (3, 0), (0, 3)
        """
        return wrap(cls, from_qldpc(code, u, v))

    def code(self) -> TopologicalCSSCode:
        r"""
        Return the code on the plane.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.code()
            BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
        """
        return wrap(TopologicalCSSCode, self._data.code)

    def lattice(self) -> Superlattice:
        r"""
        Return the lattice of periods.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.lattice()
            Superlattice of index 9 with basis (3, 0), (0, 3)
        """
        return wrap(Superlattice, self._data.lattice)

    def periods(self) -> Basis:
        r"""
        Return `u` and `v`, as they were given.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.periods()
            ((3, 0), (0, 3))
        """
        return self._data.lattice.basis

    def num_qubits(self) -> int:
        r"""
        Return the number `n` of physical qubits.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.num_qubits()
            18
        """
        return self._data.num_qubits

    def num_logical_qubits(self) -> int:
        r"""
        Return the number `k` of logical qubits. It comes from the anyons, so any size is quick.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus((1200, 0), (0, 606)).num_logical_qubits()
            12
        """
        return self._data.num_logical_qubits

    def tor(self, i: int) -> QuotientModule:
        r"""
        Return `\operatorname{Tor}_i(\operatorname{coker} H_X, R/I)`, from the anyon matrices.

        `I` is the ideal of the periods. For ``i`` equal to 1 the dimension is `k`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.tor(1).dimension()
            4
        """
        degree, code = integer(i, "the degree", 0), data_of(self.code())
        return QuotientModule(torus_tor(code, degree, *self.periods()))

    def fits(self) -> bool:
        r"""
        Tell whether the periods leave every anyon type unchanged, so that the torus decouples.

        If a decoupling was given, they must lie in its lattice.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: [codes.color_666().on_torus((L, 0), (0, L)).fits() for L in (3, 4)]
            [True, False]
        """
        return self._data.fits

    def covering(self) -> Torus:
        r"""
        Return the smallest torus that is made of copies of this one, and that :meth:`fits`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus((12, 0), (0, 6)).covering()
            [[288, 16]] code on the torus with periods (12, 0), (0, 12)
        """
        return wrap(Torus, self._data.covering())

    def qubits(self) -> list[tuple[int, int, int]]:
        r"""
        Return `(a, b, i)` for the qubit of each column: its cell, and its number in that cell.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.toric().on_torus((2, 0), (0, 1)).qubits()
            [(0, 0, 0), (1, 0, 0), (0, 0, 1), (1, 0, 1)]
        """
        return self._data.box.generators(1)

    def checks(self, kind: str = "X") -> list[tuple[int, int, int]]:
        r"""
        Return `(a, b, i)` for the check of each row, as :meth:`qubits` does for the columns.

        The ``kind`` is ``"X"`` for ``hx``, or ``"Z"`` for ``hz``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.toric().on_torus((2, 0), (0, 1)).checks("Z")
            [(0, 0, 0), (1, 0, 0)]
        """
        return self._data.box.generators(member_of(kind, "kind", Pauli).degree)

    def to_scipy(self) -> tuple[sparse.csr_matrix, sparse.csr_matrix]:
        r"""
        Return ``hx`` and ``hz``: CSR matrices of ``uint8``, with one check in each row.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: hx, hz = torus.to_scipy()
            sage: hx.shape, bool(((hx @ hz.T).toarray() % 2).any())
            ((9, 18), False)
        """
        return self._data.check_matrix(Pauli.X), self._data.check_matrix(Pauli.Z)

    def to_qldpc(self) -> qldpc.codes.CSSCode:
        r"""
        Return a qLDPC code with the same matrices: a ``BBCode`` if it can be, or a ``CSSCode``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.to_qldpc().dimension  # optional - qldpc
            4
        """
        return to_qldpc(self._data)

    def logical_operators(self) -> tuple[Bits, Bits]:
        r"""
        Return ``lx`` and ``lz``, one operator a row, with ``lx @ lz.T`` the identity modulo 2.

        On a torus that fits they are the loops of the toric codes; see :meth:`logical_labels`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: lx, lz = torus.logical_operators()
            sage: print(lx @ lz.T % 2)
            [[1 0 0 0]
             [0 1 0 0]
             [0 0 1 0]
             [0 0 0 1]]
        """
        operators = self._data.logical_operators
        return operators[Pauli.X].copy(), operators[Pauli.Z].copy()

    def string_operator(self, step: object, pauli: str = "Z", check: int = 0) -> Bits:
        r"""
        Return a string of ``pauli`` operators, ``"Z"`` or ``"X"``, that moves an anyon by ``step``.

        It has a bit for each qubit. It violates only the check number ``check`` of the cell
        `(0, 0)`, and the same check of the cell ``step``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.toric().on_torus((5, 0), (0, 5))
            sage: [torus.qubits()[n] for n in torus.string_operator((3, 0)).nonzero()[0]]
            [(0, 0, 0), (1, 0, 0), (2, 0, 0)]
        """
        kind, ends = member_of(pauli, "pauli", Pauli), integer_pair(step, "the step")
        count = self._data.code.ranks[kind.opposite.degree]
        return self._data.string(ends, kind, integer(check, "check", 0, count))

    def decoupling(self) -> ChainIsomorphism:
        r"""
        Return the decoupling on the plane that this torus uses. The torus must fit.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoupling()
            Decoupling of a BB code into 2 toric codes and 1 + 1 product states (6 qubits per
            supercell)
        """
        return wrap(ChainIsomorphism, self._data.fit.psi)

    def logical_labels(self) -> list[LogicalLabel]:
        r"""
        Return which toric code each logical qubit belongs to, and the direction of its `Z` loop.

        The torus must fit.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.logical_labels()[2]
            LogicalLabel(sector=1, direction='u')
        """
        return self._data.fit.labels()

    def standard_torus(self) -> Torus:
        r"""
        Return the standard code on the same torus, whose periods then count supercells.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.standard_torus().code()
            Standard code of 2 toric codes and 1 + 1 product states
        """
        return wrap(Torus, self._data.standard())

    def decoupling_matrix(self, k: int, *, inverse: bool = False) -> sparse.csr_matrix:
        r"""
        Return `\psi_k` from this torus to :meth:`standard_torus`, or its ``inverse``, as a CSR
        matrix.

        ``k`` is 0 for the `X` checks, 1 for the qubits, or 2 for the `Z` checks.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: hx, standard_hx = torus.to_scipy()[0], torus.standard_torus().to_scipy()[0]
            sage: psi_0, psi_1 = torus.decoupling_matrix(0), torus.decoupling_matrix(1)
            sage: bool(((standard_hx @ psi_1 + psi_0 @ hx).toarray() % 2).any())
            False
        """
        return self._data.fit.matrix(integer(k, "the degree k", 0, 3), inverse)

    def decoupling_circuit(self) -> stim.Circuit:
        r"""
        Return a ``stim.Circuit`` of CX gates that takes the code to toric codes and product states.

        Its qubits are those of :meth:`qubits`, and its depth does not grow with the torus.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: sorted({step.name for step in torus.decoupling_circuit()})
            ['CX', 'QUBIT_COORDS', 'TICK']
        """
        return self._data.decoupling_circuit()

    def decoupling_outputs(self) -> list[int]:
        r"""
        Return the qubit on which the circuit leaves each qubit of :meth:`standard_torus`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.qubit_roles()[torus.decoupling_outputs()[0]]
            QubitRole(kind='X product', number=0, cell=(0, 0))
        """
        return list(self._data.fit.outputs().tolist())

    def qubit_roles(self) -> list[QubitRole]:
        r"""
        Return what :meth:`decoupling_circuit` makes of each qubit.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: sum(role.kind.endswith("edge") for role in torus.qubit_roles())
            12
        """
        return self._data.fit.roles()

    def encoding_circuit(self) -> stim.Circuit:
        r"""
        Return a ``stim.Circuit`` of H and CX gates that takes the all-zero state to logical zero.

        A state on :meth:`encoder_inputs` becomes that state of :meth:`logical_operators`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: import stim
            sage: simulator = stim.TableauSimulator()
            sage: simulator.do(torus.encoding_circuit())
            sage: logical_z = "".join("IZ"[bit] for bit in torus.logical_operators()[1][0])
            sage: simulator.peek_observable_expectation(stim.PauliString(logical_z))
            1
        """
        return self._data.encoding_circuit()

    def encoder_inputs(self) -> list[int]:
        r"""
        Return the qubit that :meth:`encoding_circuit` makes into each logical qubit.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: len(torus.encoder_inputs()) == torus.num_logical_qubits()
            True
        """
        return list(self._data.encoder.inputs.tolist())

    def logical_action(self, gate: object) -> Bits:
        r"""
        Return the `2k \times 2k` symplectic matrix of a gate on the logical qubits, up to signs.

        The ``gate`` is a :class:`CliffordQCA` on the code or on a coarse-graining of it, a
        ``stim.Circuit``, or a translation `(a, b)`. Rows and columns list `\bar Z_j` and then
        `\bar X_j`, and each column is an image.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: print(torus.logical_action(torus.decoupling().transported_cnot(0, 1))[:4, :4])
            [[1 0 1 0]
             [0 1 0 1]
             [0 0 1 0]
             [0 0 0 1]]
        """
        return logical_action(self._data, _read_operation(gate))

    def decoder(self, p: float = 0.05, kind: str | None = None) -> Decoder:
        r"""
        Return a decoder for depolarizing noise of rate ``p``.

        ``kind`` is ``"unitary"``, ``"symmetry"`` or ``"bposd"``, or ``None`` for the best one.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder(0.01, "symmetry")
            Symmetry decoder at p = 0.01 for the [[18, 4]] code on the torus with periods (3, 0),
            (0, 3)
        """
        from ..decoders._kinds import make_decoder

        return make_decoder(self, p, kind)

    def plot(self, logical: int | None = None, string: object = None, pauli: str = "Z") -> Picture:
        r"""
        Draw the two operators of the ``logical`` qubit with this number, by default 0.

        If ``string`` is a step `(a, b)`, draw instead the :meth:`string_operator` of that step and
        of type ``pauli``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.plot(logical=1)
            Picture: [[18, 4]] code on the torus with periods (3, 0), (0, 3)
        """
        from ..plotting._codes import plot_torus

        return plot_torus(self._data, str(self), logical, string, pauli)

    def export(self, what: str, path: str | os.PathLike[str]) -> None:
        r"""
        Write ``what`` to the file ``path``, atomically, in the format that its suffix names.

        ``"hx"``, ``"hz"``, ``"lx"``, ``"lz"`` and ``"qubits"`` go to ``.npz`` (SciPy), ``.npy``
        (NumPy) or ``.mtx`` (Matrix Market). The ``"decoupling"`` and the ``"encoding"`` circuit go
        to ``.stim`` or ``.qasm``.

        EXAMPLES::

            sage: from sage_tcss import codes, read_circuit
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: path = tmp_filename(ext=".stim")
            sage: torus.export("encoding", path)
            sage: read_circuit(path) == torus.encoding_circuit()
            True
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
