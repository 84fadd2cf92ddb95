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

from .._errors import TCSSError, brief, duration, integer, integer_pair, member_of
from .._text import PathLike
from .._wrapper import Wrapper, asks_for_sobj, data_of, wrap, wraps_witnesses
from ..algebra._modules import QuotientModule
from ..circuits._qca import CliffordQCA
from ..codes._code import TopologicalCSSCode, code_data
from ..codes._superlattice import Superlattice, read_lattice, read_periods
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.arrays import Bits
from ..engine.circuits.automaton import Automaton
from ..engine.decoupling.isomorphism import Isomorphism
from ..engine.kernel import Basis, Pair
from ..engine.lattices.check_complex import CheckComplex
from ..engine.lattices.pauli import Pauli
from ..engine.tori.counting import torus_tor
from ..engine.tori.distance.bounds import DistanceBounds
from ..engine.tori.finite_code import FiniteCode
from ..engine.tori.fitting import LogicalLabel, QubitRole
from ..engine.tori.logical_actions import logical_action
from ..engine.tori.unfolding.cells import map_for
from ..engine.tori.unfolding.unfolded import UnfoldedTorus
from ._conversions import from_matrices, from_pair, from_qldpc, to_qldpc
from ._printing import heading, lift_text, parameters

if TYPE_CHECKING:
    import qldpc.codes
    import stim

    from ..decoders._decoder import Decoder
    from ..plotting._canvas import Picture
    from ._unfolding import Unfolding


class Torus(Wrapper[FiniteCode]):
    r"""
    The finite ``code`` in which translation by either period, ``u`` or ``v``, is the identity.

    A qubit's *place* `i` is its number within the unit cell. On an `l \times m` torus, the qubit at
    place `i` of the cell `(a, b)` is column `i l m + a m + b`, and checks are numbered likewise.
    The torus *fits* if its periods leave the type of every anyon unchanged. It then decouples into
    `t` toric codes, its *sectors*, and `k = 2t`.

    ``decoupling`` and ``max_qubits`` are as in :meth:`TopologicalCSSCode.on_torus`, which is the
    usual way to get one from a code on the plane. For a finite code, see :meth:`bicycle`,
    :meth:`from_polynomials`, :meth:`from_matrices` and :func:`read_torus`.
    Nothing of size `n` is built until it is asked for.

    EXAMPLES::

        sage: from sage_tcss import Torus, codes
        sage: Torus(codes.gross(), (12, 0), (0, 6))
        [[144, 12]] code on the torus with periods (12, 0), (0, 6)
    """

    def __init__(
        self,
        code: TopologicalCSSCode,
        u: object,
        v: object = None,
        *,
        decoupling: ChainIsomorphism | None = None,
        max_qubits: int | None = None,
    ) -> None:
        plane = code_data(code)
        psi = None if decoupling is None else _decoupling_of(plane, decoupling)
        super().__init__(FiniteCode.of(plane, read_periods(u, v), psi, max_qubits))

    @classmethod
    def from_polynomials(
        cls, f: object, g: object, u: object, v: object = None, prime: int = 2
    ) -> Torus:
        r"""
        Return the code `H_X = (f, g)`, `H_Z = (\bar g, \bar f)` with the periods ``u`` and ``v``.

        ``f`` and ``g`` may be any two polynomials, and may share a factor. Their exponents count
        only modulo the periods, so :meth:`code` looks for a *lift*: a compact topological code on
        the plane that wraps to this one. The torus prints it where it differs from what was typed.
        ``prime`` must be 2.

        EXAMPLES::

            sage: from sage_tcss import Torus
            sage: torus = Torus.from_polynomials("1+x^4", "1+x+x^2+x^4", (5, 0), (0, 1)); torus
            [[10, 2]] code on the torus with periods (5, 0), (0, 1)
              lifted to ...
        """
        if integer(prime, "prime") != 2:
            raise TCSSError(f"a torus holds qubits, so prime must be 2, not {brief(prime)}")
        return wrap(cls, from_pair(f, g, read_periods(u, v)))

    @classmethod
    def bicycle(cls, A: object, B: object, l: int, m: int = 1) -> Torus:  # noqa: E741
        r"""
        Return the code with ``hx = [A | B]`` and ``hz = [B.T | A.T]``, as the literature writes it.

        ``A`` and ``B`` are polynomials in `x = S_l \otimes I_m` and `y = I_l \otimes S_m`, where
        `S_l` is the cyclic shift of size ``l``. With ``m`` equal to 1 the code is cyclic, and lists
        of exponents will do. This is :meth:`from_polynomials` with `f = A(1/x, 1/y)`, and so on.

        EXAMPLES::

            sage: from sage_tcss import Torus
            sage: Torus.bicycle("x^3+y+y^2", "y^3+x+x^2", 12, 6)
            [[144, 12]] code on the torus with periods (12, 0), (0, 6)
            sage: A, B = [0, 15, 20, 28, 66], [0, 58, 59, 100, 121]
            sage: Torus.bicycle(A, B, 127).num_logical_qubits()
            28
        """
        torus = from_pair(A, B, read_periods(integer(l, "l", 1), integer(m, "m", 1)), True)
        return wrap(cls, torus)

    @classmethod
    def from_matrices(cls, hx: object, hz: object, u: object = None, v: object = None) -> Torus:
        r"""
        Find the torus of the binary check matrices ``hx`` and ``hz``, which are arrays or files.

        Rows and columns may be in any order, and dependent rows may be left out. Every result
        keeps that order. The periods ``u`` and ``v`` are found if they are not given. A code with
        no translation symmetry is refused.

        EXAMPLES::

            sage: from sage_tcss import Torus, codes
            sage: hx, hz = codes.gross().on_torus((12, 0), (0, 6)).to_scipy()
            sage: Torus.from_matrices(hx, hz).code() == codes.gross()
            True
            sage: order = [n * 5 % 144 for n in range(144)]
            sage: torus = Torus.from_matrices(hx[3:, order], hz[:, order])
            sage: torus.num_logical_qubits(), torus.to_scipy()[0].shape
            (12, (69, 144))
        """
        from ..files._binary_files import read_binary

        hx, hz = (read_binary(h) if isinstance(h, (str, os.PathLike)) else h for h in (hx, hz))
        return wrap(cls, from_matrices(hx, hz, u, v))

    @classmethod
    def from_qldpc(cls, code: qldpc.codes.CSSCode, u: object = None, v: object = None) -> Torus:
        r"""
        Return the torus with the matrices of a qLDPC ``code``.

        A ``BBCode`` knows its periods. Another ``CSSCode``, or one with the periods ``u`` and
        ``v``, goes through :meth:`from_matrices`.

        EXAMPLES::

            sage: from sage_tcss import Torus, codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: Torus.from_qldpc(torus.to_qldpc())  # optional - qldpc
            [[18, 4]] code on the torus with periods (3, 0), (0, 3)
        """
        return wrap(cls, from_qldpc(code, u, v))

    def code(self) -> TopologicalCSSCode:
        r"""
        Return the code on the plane: the one that was given, or else the best lift found.

        A lift may have its own `x` and `y`; see :meth:`plane_periods`. If there is none, this and
        the other calls that need one raise an error whose ``condition`` is ``"lift"``.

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

    def plane_periods(self) -> Basis:
        r"""
        Return the periods in the `x` and `y` of :meth:`code`, which a lift may have changed.

        EXAMPLES::

            sage: from sage_tcss import Torus
            sage: torus = Torus.from_polynomials("1+x", "1+x^5", (13, 0), (0, 1))
            sage: torus.code().num_toric_codes(), torus.plane_periods()
            (1, ((3, ...2), (...2, 3)))
        """
        return self._data.lift.lattice.basis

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
        Return the number `k` of logical qubits. With a code on the plane, any size is quick.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus((1200, 0), (0, 606)).num_logical_qubits()
            12
        """
        return self._data.num_logical_qubits

    def distance(self, pauli: str | None = None) -> int:
        r"""
        Return the exact distance `d`: the least weight of a logical operator.

        With ``pauli`` equal to ``"X"`` or ``"Z"``, only operators of that type count. The search
        uses all cores, and its time grows exponentially with `d`; see :meth:`distance_bounds` for
        a time limit. After Ctrl-C, the next call starts at the weight that was being ruled out.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.gross().on_torus(12, 6)
            sage: torus.distance()
            12
            sage: torus
            [[144, 12, 12]] code on the torus with periods (12, 0), (0, 6)
        """
        return self._data.distances.exact(
            None if pauli is None else member_of(pauli, "pauli", Pauli)
        )

    def distance_bounds(self, seconds: float = 10) -> DistanceBounds:
        r"""
        Return a proved ``lower`` bound on the distance, and an ``upper`` one with its ``witness``.

        It returns once they meet, or after about that many ``seconds``, so the result can depend on
        the machine. Another call goes on from these bounds.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus(12, 6).distance_bounds()
            d = 12
            sage: codes.gross().on_torus(48, 48).distance_bounds(seconds=0.1)
            ... <= d <= ...
        """
        return self._data.distances.bounds(duration(seconds, "seconds"))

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
        return QuotientModule(torus_tor(code, degree, *self.plane_periods()))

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

        The ``kind`` is ``"X"`` for ``hx``, or ``"Z"`` for ``hz``. A row given to
        :meth:`from_matrices` that is zero, or a product of several checks, has `i = -1`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.toric().on_torus((2, 0), (0, 1)).checks("Z")
            [(0, 0, 0), (1, 0, 0)]
        """
        return self._data.listings[member_of(kind, "kind", Pauli)].generators()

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
        return self._data.listings[Pauli.X].matrix(), self._data.listings[Pauli.Z].matrix()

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

    def logical_operators(self, short: bool = False) -> tuple[Bits, Bits]:
        r"""
        Return ``lx`` and ``lz``, one operator a row, with ``lx @ lz.T`` the identity modulo 2.

        On a torus that fits they are the loops of the toric codes, unless those would wait on the
        slow decoupling of a lift; see :meth:`logical_labels`.

        With ``short``, they are another basis, of least or near-least weight. The pair is then a
        :class:`~sage_tcss.finite.ShortLogicals`, which says which. Encoders, decoders and logical
        actions always use the usual basis.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: lx, lz = torus.logical_operators()
            sage: print(lx @ lz.T % 2)
            [[1 0 0 0]
             [0 1 0 0]
             [0 0 1 0]
             [0 0 0 1]]
            sage: codes.gross().on_torus(12, 6).logical_operators(short=True)
            12 pairs of logical operators of weight 12, which is proved least
        """
        if short:
            return self._data.short_logical_operators()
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
        return self._data.labels()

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
        return self._data.decoupling_matrix(integer(k, "the degree k", 0, 3), inverse)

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

    def unfolding(self, lattice: object = None) -> Unfolding:
        r"""
        Return the circuit from this code to layers of toric code, with its seams and logical gates.

        The torus need not fit. The ``lattice`` must contain the periods, and `t` checks of each
        type in a cell; by default it is the finest such. It is in the `x` and `y` of :meth:`code`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus((12, 0), (0, 6)).unfolding([(3, 0), (0, 3)])
            Unfolding of the [[144, 12]] code into 8 layers of toric code on 8 cells of 18 qubits
        """
        from ._unfolding import Unfolding

        psi = map_for(self._data, None if lattice is None else read_lattice(lattice))
        return wrap(Unfolding, UnfoldedTorus(self._data, psi))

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

        return plot_torus(self._data, heading(self._data), logical, string, pauli)

    def export(self, what: str, path: str | os.PathLike[str], *, short: bool = False) -> None:
        r"""
        Write ``what`` to the file ``path``, atomically, in the format that its suffix names.

        ``"hx"``, ``"hz"``, ``"lx"``, ``"lz"`` and ``"qubits"`` go to ``.npz`` (SciPy), ``.npy``
        (NumPy), ``.mtx`` (Matrix Market) or ``.txt``, and all but the last to ``.alist``.
        ``"checks"`` is both matrices, in one ``.npz`` or in the ``.json`` of qldpc-challenge. The
        ``"decoupling"``, ``"unfolding"``, ``"untwisting"`` and ``"encoding"`` circuits go to
        ``.stim`` or ``.qasm``, with comments that say what each wire holds. ``short`` is as in
        :meth:`logical_operators`.

        EXAMPLES::

            sage: from sage_tcss import codes, read_circuit
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: path = tmp_filename(ext=".stim")
            sage: torus.export("encoding", path)
            sage: read_circuit(path) == torus.encoding_circuit()
            True
        """
        from ..files._matrices import export

        export(self._data, what, path, short)

    def save(self, filename: PathLike | None = None, compress: bool = True) -> None:
        r"""
        Write versioned JSON, which :func:`load` reads, to the file ``filename``, atomically.

        A name that ends in ``.sobj``, or has no suffix, gets Sage's own ``.sobj`` file instead;
        ``compress`` applies to that. For other packages' formats, see :meth:`export`.

        EXAMPLES::

            sage: from sage_tcss import codes, load
            sage: path = tmp_filename(ext=".json")
            sage: codes.gross().on_torus(12, 6).save(path)
            sage: load(path)
            [[144, 12]] code on the torus with periods (12, 0), (0, 6)
        """
        from ..files._records import save

        if filename is None or asks_for_sobj(filename):
            super().save(filename, compress)
        else:
            save(self._data, filename)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Torus) and self._data == data_of(other)

    def __hash__(self) -> int:
        return hash(self._data)

    def _repr_(self) -> str:
        lift = lift_text(self._data) if self._data.typed else None
        return heading(self._data, with_distance=True) + (f"\n  {lift}" if lift else "")

    def _latex_(self) -> str:
        return rf"[\![{parameters(self._data, with_distance=True)}]\!]"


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
