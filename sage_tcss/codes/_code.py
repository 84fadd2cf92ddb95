r"""
Two-dimensional translation-invariant topological CSS codes.

EXAMPLES::

    sage: from sage_tcss import TopologicalCSSCode
    sage: code = TopologicalCSSCode([["1+x+xy", "1+y+xy"]], [["1+1/y+1/(xy)", "1+1/x+1/(xy)"]])
    sage: code
    BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
    sage: code.superlattice().index()
    3
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _sage as sage
from .._errors import one_of
from ..algebra._complexes import ChainComplex
from ..algebra._ring import read_matrix, to_sage
from ..engine.algebra.modules.cokernel import Cokernel, Quotient, column_spans
from ..engine.algebra.modules.periods import relation_lattice
from ..engine.kernel import SparseMatrix, to_text
from ..engine.lattices.cell import CoarseQuotient, Supercell, check_size
from ..engine.lattices.standard_form import StandardForm, counted, describe, standard_checks
from ..engine.lattices.validation import is_bicycle, validated
from ._anyons import AnyonModule
from ._superlattice import Superlattice

if TYPE_CHECKING:
    from ..decoupling import ChainIsomorphism
    from ..finite import Torus, TorusSummary
    from ..plotting import Picture


class Bounds(NamedTuple):
    """The paper's upper bounds on the dimension `2t` of the anyons, and on the supercell."""

    anyon_dimension: int
    qubits_per_supercell: int


class TopologicalCSSCode(sage.SageObject):
    r"""
    The code of the complex `R^r \xrightarrow{H_Z^\dagger} R^q \xrightarrow{H_X} R^s`.

    A unit cell has `q` qubits, `s` checks of type `X` and `r` of type `Z`. As in Wang, Ni, He,
    Liu and Gu, a *column* lists the checks that a qubit flips: the term `x^a y^b` in
    ``H_X[i, j]`` says that `Z` on qubit `j` of cell `(0, 0)` flips check `i` of cell `(a, b)`.

    ``H_X`` and ``H_Z`` are Sage matrices, or lists of rows of polynomials; ``[]`` is no checks.
    They must commute and leave no logical operator of finite support. Otherwise a
    :class:`TCSSError` names the ``condition`` and carries a ``witness``. Dependent checks are
    replaced by an independent set, with a warning; ``reduce_checks=False`` refuses them.
    """

    def __init__(self, H_X: Any, H_Z: Any, *, reduce_checks: bool = True) -> None:
        hx, hz = read_matrix(H_X, "H_X"), read_matrix(H_Z, "H_Z")
        hx, hz, anyons = validated(hx, hz, reduce_checks)
        self._assign(hx, hz)
        self._quotients.update(anyons)

    def _assign(self, hx: SparseMatrix, hz: SparseMatrix, cell: Supercell | None = None) -> None:
        self._hx, self._hz, self._cell = hx, hz, cell
        self._quotients: dict[str, Quotient] = {}
        self._lattice: Superlattice | None = None
        self._offsets: tuple[Any, ...] | None = None

    @classmethod
    def _trusted(
        cls, hx: SparseMatrix, hz: SparseMatrix, cell: Supercell | None = None
    ) -> TopologicalCSSCode:
        """Return the code of matrices that are topological by construction."""
        code = cls.__new__(cls)
        code._assign(hx, hz, cell)
        return code

    @classmethod
    def _on_cell(cls, cell: Supercell) -> TopologicalCSSCode:
        hx, hz = cell.coarse_map(cell.fine._hx, 0, 1), cell.coarse_map(cell.fine._hz, 2, 1)
        return cls._trusted(hx, hz, cell)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._hx, self._hz, self._cell

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self._assign(*state)

    def _ranks(self) -> tuple[int, int, int]:
        return self._hx.shape[0], self._hx.shape[1], self._hz.shape[0]

    def _quotient(self, kind: str) -> Quotient:
        if kind not in self._quotients:
            k, checks = (0, self._hx) if kind == "e" else (2, self._hz)
            cell = self._cell
            self._quotients[kind] = (
                CoarseQuotient(cell.fine._quotient(kind), cell, k) if cell else Cokernel(checks)
            )
        return self._quotients[kind]

    def _layout(self) -> tuple[Any, ...]:
        """Return the positions of the generators of one cell, by degree."""
        from ..engine.lattices.layout import harmonic_layout

        if self._offsets is None and self._cell:
            inverse = np.linalg.inv(self._cell.lattice.basis())
            self._offsets = tuple(self._cell.positions(k) @ inverse for k in range(3))
        elif self._offsets is None:
            self._offsets = harmonic_layout(self._hx, self._hz)
        return self._offsets

    def _standard_form(self) -> StandardForm | None:
        """Return `(t, p_X, p_Z)` if the matrices are exactly the standard ones."""
        s, r = self.num_checks()
        t = (len(self._hx) - s) // 3
        form = StandardForm(t, s - t, r - t)
        return form if min(form) >= 0 and standard_checks(form) == (self._hx, self._hz) else None

    def H_X(self) -> Any:
        r"""Return the `s \times q` Sage matrix of `X` checks."""
        return to_sage(self._hx)

    def H_Z(self) -> Any:
        r"""Return the `r \times q` Sage matrix of `Z` checks."""
        return to_sage(self._hz)

    def num_qubits(self) -> int:
        """Return the number `q` of qubits in a cell."""
        return self._hx.shape[1]

    def num_checks(self) -> tuple[int, int]:
        """Return the numbers `s` and `r` of `X` and `Z` checks in a cell."""
        return self._hx.shape[0], self._hz.shape[0]

    def num_toric_codes(self) -> int:
        r"""Return `t`, the dimension of `\operatorname{coker} H_X`."""
        return int(self._quotient("e").dimension or 0)

    def anyons(self, kind: str = "e") -> AnyonModule:
        """Return the ``"e"`` anyons, which violate `X` checks, or the ``"m"`` anyons."""
        return AnyonModule(self, one_of(kind, "kind", "e", "m"))

    def chain_complex(self) -> ChainComplex:
        r"""Return the complex with `d_1 = H_X` and `d_2 = H_Z^\dagger`."""
        return ChainComplex([self._hx, self._hz.dagger()])

    def superlattice(self) -> Superlattice:
        r"""
        Return the lattice of all translations that fix every anyon, with a shortest basis.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.color_488().superlattice()
            Superlattice of index 2 with basis (1, -1), (1, 1)
        """
        if self._lattice is None:
            # The m anyons are dual to the e anyons, so they give the same lattice.
            basis = relation_lattice(*self._quotient("e").translations)
            self._lattice = Superlattice(basis).reduced()
        return self._lattice

    def bounds(self) -> Bounds:
        r"""
        Return the paper's bounds `a \le 4 \min(r^3 l_Z^2, s^3 l_X^2)` and `q' \le q (2^a - 1)^2`.

        Here `l` is the range of the checks. The second bound uses the true `a = 2t`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.color_666().bounds()
            Bounds(anyon_dimension=4, qubits_per_supercell=450)
        """
        anyons = 4 * min(
            h.shape[0] ** 3 * int(column_spans(h.transpose()).max(initial=0)) ** 2
            for h in (self._hx, self._hz)
        )
        cells = max(1, 4 ** self.num_toric_codes() - 1) ** 2
        return Bounds(anyons, self.num_qubits() * cells)

    def coarse_grain(self, lattice: Any, *, max_qubits: int | None = None) -> TopologicalCSSCode:
        r"""
        Return the same code, with `x` and `y` translating by the two vectors of ``lattice``.

        The new cell is a compact patch around the first check; :meth:`qubit_sites` lists it.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: code = codes.color_666()
            sage: code.coarse_grain(code.superlattice())
            Topological CSS code with 6 qubits, 3 X checks and 3 Z checks per cell (2 toric codes)
        """
        lattice = Superlattice(lattice)
        check_size(self, lattice, max_qubits)
        return self._on_cell(Supercell.centred(self, lattice))

    def qubit_sites(self) -> list[tuple[int, int, int]]:
        """Return for each qubit its cell `(a, b)` and place `i` before coarse-graining."""
        return (self._cell or Supercell.box(self, Superlattice((1, 0), (0, 1)))).generators(1)

    def decouple(
        self,
        lattice: Any = None,
        algorithm: str | None = None,
        optimize: bool = False,
        *,
        max_qubits: int | None = None,
    ) -> ChainIsomorphism:
        r"""
        Return an isomorphism from the coarse-grained code to toric codes and product states.

        INPUT:

        - ``lattice`` -- a lattice that fixes every anyon; by default :meth:`superlattice`
        - ``algorithm`` -- ``None`` to peel and then solve a small core, or ``"groebner"`` to
          solve the whole complex with Singular, as the paper does
        - ``optimize`` -- whether to search for a more local map, which takes seconds; its
          domain may have a cell of another shape than that of :meth:`coarse_grain`
        - ``max_qubits`` -- raises the limit on the size of the supercell

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: psi = codes.gross().decouple(); psi
            Decoupling of a BB code into 8 toric codes and 136 + 136 product states
            (288 qubits per supercell)
            sage: psi.verify()
            True
        """
        from ..engine.decoupling.pipeline import decouple

        return decouple(self, lattice, algorithm, optimize, max_qubits)

    def on_torus(
        self,
        u: Any,
        v: Any,
        *,
        decoupling: ChainIsomorphism | None = None,
        max_qubits: int | None = None,
    ) -> Torus:
        r"""
        Return the finite code with the periods ``u`` and ``v``: any two independent vectors.

        ``decoupling`` names the result of :meth:`decouple` that the torus is to use.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().on_torus((12, 0), (0, 6)).num_logical_qubits()
            12
        """
        from ..finite import Torus

        return Torus(self, u, v, decoupling=decoupling, max_qubits=max_qubits)

    def tori(self, max_qubits: int, min_logical: int = 1) -> list[TorusSummary]:
        r"""
        List every torus, twisted ones too, up to ``max_qubits`` and from ``min_logical`` on.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().tori(144, min_logical=12)[0]
            TorusSummary(n=72, k=12, u=(6, 0), v=(0, 6), fits=False)
        """
        from ..engine.tori.counting import list_tori

        return list_tori(self, max_qubits, min_logical)

    def plot(self) -> Picture:
        """Draw the stabilizer generators on the lattice."""
        from ..plotting._codes import plot_stabilizers

        return plot_stabilizers(self)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, TopologicalCSSCode)
            and self._hx == other._hx
            and self._hz == other._hz
        )

    def __hash__(self) -> int:
        return hash((self._hx, self._hz))

    def _kind(self) -> str:
        if self._cell:
            return self._cell.fine._kind()
        return "a BB code" if is_bicycle(self._hx, self._hz) else "a CSS code"

    def _repr_(self) -> str:
        if form := self._standard_form():
            return f"Standard code of {describe(form)}"
        sectors = counted(self.num_toric_codes(), "toric code")
        if is_bicycle(self._hx, self._hz):
            f, g = map(to_text, self._hx.dense()[0])
            return f"BB code with f = {f}, g = {g} ({sectors})"
        s, q, r = self._ranks()
        return (
            f"Topological CSS code with {counted(q, 'qubit')}, {counted(s, 'X check')} and "
            f"{counted(r, 'Z check')} per cell ({sectors})"
        )

    def _latex_(self) -> str:
        s, q, r = self._ranks()
        if q > 12:
            return rf"R^{{{r}}} \xrightarrow{{H_Z^\dagger}} R^{{{q}}} \xrightarrow{{H_X}} R^{{{s}}}"
        return rf"H_X = {sage.latex(self.H_X())}, \quad H_Z = {sage.latex(self.H_Z())}"
