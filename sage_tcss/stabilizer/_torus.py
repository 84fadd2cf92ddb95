r"""
A stabilizer code on a finite torus.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: codes.xzzx().on_torus((2, 1), (-1, 2)).stabilizers()[0]
    stim.PauliString("+XXZ_Z")
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._errors import TCSSError, integer, one_of
from .._saving import Saved
from .._text import PathLike
from .._wrapper import data_of, wrap
from ..codes._code import TopologicalCSSCode
from ..engine.kernel import Basis
from ..engine.tori.stabilizer_torus import StabilizerTorus as TorusData
from ._code import TopologicalStabilizerCode

if TYPE_CHECKING:
    import stim

    from ..finite._torus import Torus
    from ..plotting._canvas import Picture


class StabilizerTorus(Saved[TorusData]):
    r"""
    A stabilizer code with periodic boundaries. Operators and circuits are Stim's, with signs.

    On an `l \times m` torus, qubit `i` of cell `(a, b)` has the number `ilm + am + b`, and the
    generators are numbered in the same way. Get one from
    :meth:`TopologicalStabilizerCode.on_torus` or :func:`load`.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: codes.xzzx().on_torus(3, 3)
        [[9, 1]] stabilizer code on the torus with periods (3, 0), (0, 3)
    """

    def code(self) -> TopologicalStabilizerCode:
        r"""
        Return the code on the plane.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(3, 3).code() == codes.xzzx()
            True
        """
        return wrap(TopologicalStabilizerCode, self._data.code)

    def periods(self) -> Basis:
        r"""
        Return the two periods.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(3, 4).periods()
            ((3, 0), (0, 4))
        """
        return self._data.lattice.basis

    def num_qubits(self) -> int:
        r"""
        Return the number `n` of qubits.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xyz2().on_torus(3, 3).num_qubits()
            18
        """
        return self._data.num_qubits

    def num_logical_qubits(self) -> int:
        r"""
        Return the number `k` of logical qubits, which may be odd. The torus may be of any size.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(10^6 + 1, 10^6).num_logical_qubits()
            1
        """
        return self._data.num_logical_qubits

    def fits(self) -> bool:
        r"""
        Tell whether the periods fix every anyon, so that the torus has a decoupling circuit.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: [codes.xzzx().on_torus(n, n).fits() for n in (3, 4)]
            [False, True]
        """
        return self._data.fits

    def qubits(self) -> list[tuple[int, int, int]]:
        r"""
        Return the cell `(a, b)` of each qubit, and its number `i` in that cell, as `(a, b, i)`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xyz2().on_torus(1, 2).qubits()
            [(0, 0, 0), (0, 1, 0), (0, 0, 1), (0, 1, 1)]
        """
        return self._data.box.generators(1)

    def stabilizers(self) -> list[stim.PauliString]:
        r"""
        Return each generator, as it was given, in each cell. All have the sign +.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(3, 3).stabilizers()[4]
            stim.PauliString("+XZ_ZX____")
        """
        return self._data.stabilizers()

    def logical_operators(self) -> tuple[list[stim.PauliString], list[stim.PauliString]]:
        r"""
        Return `k` logical `X` operators, and `k` logical `Z` operators that pair up with them.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: (X,), (Z,) = codes.xzzx().on_torus(3, 3).logical_operators()
            sage: X.commutes(Z)
            False
        """
        return self._data.logical_operators()

    def encoder_inputs(self) -> list[int]:
        r"""
        Return the qubit on which each logical qubit enters :meth:`encoding_circuit`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: len(codes.xzzx().on_torus(4, 4).encoder_inputs())
            2
        """
        return list(self._data.peeled.qubits.tolist())

    def encoding_circuit(self, *, signs: bool = True) -> stim.Circuit:
        r"""
        Return gates that encode the state of :meth:`encoder_inputs`, if the other qubits are 0.

        They take `X` and `Z` on each input to its :meth:`logical_operators`. With ``signs``, a
        first layer of `X` gates makes all the :meth:`stabilizers` +1; if those contradict each
        other on this torus, a :class:`TCSSError` says so.

        EXAMPLES::

            sage: import stim
            sage: from sage_tcss import codes
            sage: torus, state = codes.xzzx().on_torus(4, 4), stim.TableauSimulator()
            sage: state.do(torus.encoding_circuit())
            sage: {state.peek_observable_expectation(each) for each in torus.stabilizers()}
            {1}
        """
        return self._data.encoding_circuit(signs)

    def decoupling_circuit(self, *, signs: bool = True) -> stim.Circuit:
        r"""
        Return gates that take the code to :meth:`standard_torus`, on a torus that :meth:`fits`.

        Their depth does not grow with the torus. With ``signs``, a first layer of Pauli gates makes
        all the standard checks +1; if the :meth:`stabilizers` contradict each other on this torus,
        a :class:`TCSSError` says so.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(4, 4).decoupling_circuit().num_qubits
            16
        """
        return self._data.decoupling_circuit(signs)

    def standard_torus(self) -> Torus:
        r"""
        Return the toric codes and product states in which :meth:`decoupling_circuit` ends.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(4, 4).standard_torus()
            [[16, 2]] code on the torus with periods (2, 2), (-2, 2)
        """
        code = wrap(TopologicalCSSCode, self._data.decoupling.codomain)
        return code.on_torus(*self._data.standard_lattice.basis)

    def decoupling_outputs(self) -> list[int]:
        r"""
        Return the qubit on which each qubit of :meth:`standard_torus` ends.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: sorted(codes.xzzx().on_torus(2, 2).decoupling_outputs())
            [0, 1, 2, 3]
        """
        return list(self._data.outputs().ravel().tolist())

    def export(self, what: str, path: PathLike) -> None:
        r"""
        Write one thing to the file ``path``, atomically.

        ``what`` is ``"encoding"`` or ``"decoupling"``, for a ``.stim`` or ``.qasm`` file, or
        ``"stabilizers"`` or ``"logicals"``, for a ``.txt`` file of one Pauli string a line.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: path = tmp_filename(ext=".txt")
            sage: codes.xzzx().on_torus(2, 2).export("stabilizers", path)
            sage: with open(path) as file:
            ....:     print(file.readline(), end="")
            +XZZX
        """
        from ..files._stabilizer_export import EXPORTS, exporter

        exporter(self._data, one_of(what, "what to export", *EXPORTS), path)()

    def plot(self, logical: int = 0) -> Picture:
        r"""
        Draw the `X` and the `Z` operator of the ``logical`` qubit with this number.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.xzzx().on_torus(5, 5).plot()
            Picture: [[25, 1]] stabilizer code on the torus with periods (5, 0), (0, 5)
        """
        from ..plotting._stabilizer_codes import plot_logical

        if not (count := self.num_logical_qubits()):
            raise TCSSError("this torus has no logical qubit to draw")
        return plot_logical(self._data, integer(logical, "the logical qubit", 0, count))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, StabilizerTorus) and self._data == data_of(other)

    def __hash__(self) -> int:
        return hash(self._data)

    def _repr_(self) -> str:
        return str(self._data)
