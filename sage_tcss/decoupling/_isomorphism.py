r"""
Isomorphisms between the complexes of two codes: locality-preserving unitaries with their action.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: psi = codes.color_666().decouple()
    sage: psi.codomain().H_X() * psi.matrix(1) == psi.matrix(0) * psi.domain().H_X()
    True
    sage: (psi.inverse() * psi).matrix(1).is_one()
    True
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from .. import _limits as limits
from .. import _sage as sage
from .._errors import LimitError, TCSSError, VerificationError, integer, one_of
from ..algebra._complexes import ChainMap
from ..algebra._ring import read_matrix, read_vector, to_sage, vector_to_sage
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import Superlattice
from ..engine.algebra.elimination.inversion import invert
from ..engine.decoupling.homology import HomologyReport, homology
from ..engine.decoupling.lower_bound import lower_bound
from ..engine.decoupling.verification import verify_isomorphism
from ..engine.kernel import FactoredMap, SparseMatrix
from ..engine.lattices.standard_form import StandardForm, counted, describe

if TYPE_CHECKING:
    from ..circuits import Circuit, CliffordQCA, Reabsorption
    from ..plotting import Picture


class ChainIsomorphism(sage.SageObject):
    r"""
    Invertible maps `\psi_0, \psi_1, \psi_2` on the `X` checks, the qubits and the `Z` checks.

    They satisfy `\tilde H_X \psi_1 = \psi_0 H_X` and
    `\tilde H_Z^\dagger \psi_2 = \psi_1 H_Z^\dagger`, where the tilde marks the codomain. The
    unitary acts by `\psi_1` on `Z` operators and by
    `(\psi_1^\dagger)^{-1}` on `X` operators (Wang, Ni, He, Liu and Gu).

    :meth:`TopologicalCSSCode.decouple` returns one. To make your own, give ``matrices`` in the
    order `\psi_0, \psi_1, \psi_2`, with their ``inverses`` if you have them, and call
    :meth:`verify`.
    """

    def __init__(
        self,
        domain: TopologicalCSSCode,
        codomain: TopologicalCSSCode,
        matrices: Sequence[Any],
        inverses: Sequence[Any] | None = None,
    ) -> None:
        if not all(isinstance(code, TopologicalCSSCode) for code in (domain, codomain)):
            raise TCSSError("the domain and the codomain must be TopologicalCSSCode objects")
        forward = _read_three(matrices, domain, codomain)
        if inverses is None:
            backward = [invert(m, f"psi_{k}", VerificationError) for k, m in enumerate(forward)]
        else:
            backward = _read_three(inverses, codomain, domain)
        self._domain, self._codomain = domain, codomain
        self._words = tuple(map(FactoredMap.from_matrices, forward, backward))

    @classmethod
    def _of(
        cls, domain: TopologicalCSSCode, codomain: TopologicalCSSCode, words: Sequence[FactoredMap]
    ) -> ChainIsomorphism:
        psi = cls.__new__(cls)
        psi._domain, psi._codomain, psi._words = domain, codomain, tuple(words)
        return psi

    def domain(self) -> TopologicalCSSCode:
        """Return the code from which this maps: for a decoupling, the coarse-grained code."""
        return self._domain

    def codomain(self) -> TopologicalCSSCode:
        """Return the code to which this maps: for a decoupling, the standard code."""
        return self._codomain

    def lattice(self) -> Superlattice:
        """Return the translations of the original code for which `x` and `y` stand here."""
        cell = self._domain._cell or self._codomain._cell
        return cell.lattice if cell else Superlattice((1, 0), (0, 1))

    def _word(self, k: int) -> FactoredMap:
        return self._words[integer(k, "the degree k", 0, 3)]

    def matrix(self, k: int, *, max_terms: int | None = None) -> Any:
        r"""
        Return `\psi_k` as a Sage matrix, sparse if it is large.

        A matrix of more than ``max_terms`` terms, by default three million, is refused.
        """
        return to_sage(self._word(k).expand(f"psi_{k}", max_terms))

    def chain_map(self) -> ChainMap:
        """Return the map between the two chain complexes."""
        matrices = [word.expand(f"psi_{k}") for k, word in enumerate(self._words)]
        return ChainMap(self._domain.chain_complex(), self._codomain.chain_complex(), matrices)

    def apply(self, operator: Any, pauli: str = "Z") -> Any:
        r"""
        Return the image of a ``"Z"`` or an ``"X"`` operator, in time linear in the cell.

        The operator is a vector of `q` polynomials, or a dict from qubits to polynomials.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: psi = codes.color_666().decouple()
            sage: psi.inverse().apply(psi.apply({0: "1 + x"}))
            (x + 1, 0, 0, 0, 0, 0)
        """
        word = self._words[1] if one_of(pauli, "pauli", "X", "Z") == "Z" else self._words[1].dual()
        return vector_to_sage(word @ read_vector(operator, word.size, "the operator"))

    def inverse(self) -> ChainIsomorphism:
        """Return the isomorphism in the other direction."""
        return self._of(self._codomain, self._domain, [word.inverse() for word in self._words])

    __invert__ = inverse

    def __mul__(self, other: ChainIsomorphism) -> ChainIsomorphism:
        """Return the composite, in which ``other`` acts first."""
        if not isinstance(other, ChainIsomorphism):
            return NotImplemented
        cell = other._codomain._cell
        if other._codomain != self._domain and cell and (words := cell.recut(self._domain._cell)):
            return self * self._of(other._codomain, self._domain, words) * other
        if other._codomain != self._domain:
            raise TCSSError(
                f"cannot compose: the right map ends at [{other._codomain}], "
                f"but the left one starts at [{self._domain}]"
            )
        words = [second * first for second, first in zip(self._words, other._words, strict=True)]
        return self._of(other._domain, self._codomain, words)

    def verify(self, homology: bool = False) -> bool:
        """
        Return ``True``, or raise a :class:`VerificationError` that names the failing identity.

        The check is exact. It covers invertibility, both squares, and the squares of the dual.
        With ``homology``, it also computes and prints the report of :meth:`homology`.
        """
        verify_isomorphism(self._domain, self._codomain, self._words)
        if homology:
            print(self.homology())
        return True

    def homology(self) -> HomologyReport:
        """Compute Ext and Tor of the domain with Singular, and check them against the codomain."""
        report, t = homology(self._domain), self._codomain.num_toric_codes()
        if report.ext[2] != t:
            raise VerificationError(
                f"Ext^2 has dimension {report.ext[2]}, but the codomain has t = {t}", "homology"
            )
        return report

    def degree(self) -> int:
        r"""
        Return the greatest `|a| + |b|` of a term `x^a y^b` of `\psi_1`, in the original `x, y`.

        The paper's tables give ``psi.inverse().degree()``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.gross().decouple().inverse().degree()
            12
        """
        return self._words[1].degree(self.lattice().basis())

    def degree_lower_bound(self) -> int:
        """
        Return a proven bound on :meth:`degree`, for all maps between these two codes.

        This map must be a decoupling or the inverse of one.
        """
        forward = self._domain._standard_form() is None
        psi = self if forward else self.inverse()
        (t, p_x, p_z), code = psi._form("a lower bound"), psi._domain
        if code.num_qubits() > limits.MAX_BOUND_QUBITS:
            raise LimitError(
                f"the lower bound is limited to supercells of {limits.MAX_BOUND_QUBITS:,} qubits"
            )
        return lower_bound(
            code._hz if forward else code._hx, p_x if forward else p_z, t, self.lattice()
        )

    def column_weight(self) -> int:
        r"""Return the most terms in a column of `\psi_1`: the largest image of a single `Z`."""
        return int(self._words[1].expand("psi_1").column_weights().max())

    def qca(self) -> CliffordQCA:
        r"""Return the unitary, whose symplectic matrix is `\psi_1 \oplus (\psi_1^\dagger)^{-1}`."""
        from ..circuits import CliffordQCA

        return CliffordQCA._of_css(self._words[1], (self._domain, self._codomain))

    def circuit(self) -> Circuit:
        r"""
        Return CNOT layers that act on code states as this map does, with no ancilla and no shift.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: circuit = codes.gross().decouple().circuit()
            sage: circuit.verify(), circuit.num_gates() < 4 * 288
            (True, True)
        """
        from .. import circuits  # noqa: F401
        from ..engine.circuits.compiler import compile_isomorphism

        return compile_isomorphism(self)

    def reabsorb(self, sectors: Sequence[Any] | None = None) -> Reabsorption:
        r"""
        Fold the product states of a decoupling into its toric codes.

        ``sectors`` names a lattice for each toric code: ``"square"``, ``"triangular"`` or
        ``"hexagonal"``, alone or paired with its number of cells. By default they are as even as
        can be, with no Hadamard gate where that is possible.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: codes.color_666().decouple().reabsorb()
            Reabsorption into toric codes of 3 (triangular) + 3 (hexagonal) qubits per cell
        """
        from ..circuits import Reabsorption

        return Reabsorption(self, sectors)

    def transported_cnot(self, control: int, target: int) -> CliffordQCA:
        r"""
        Return the transversal CNOT between two toric sectors, as a gate on the input code.

        Sectors count from 0.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: gate = codes.color_666().decouple().transported_cnot(0, 1)
            sage: (gate * gate).matrix().is_one(), gate.circuit().verify()
            (True, True)
        """
        from .. import circuits  # noqa: F401
        from ..engine.circuits.transport import transported_cnot

        return transported_cnot(self, control, target)

    def transport(self, gate: CliffordQCA) -> CliffordQCA:
        """
        Carry a gate on the codomain back to the domain.

        For a decoupling, the gate may also act on the `2t` toric qubits alone.
        """
        from .. import circuits  # noqa: F401
        from ..engine.circuits.transport import pull_back

        return pull_back(self, gate)

    def transfer(self, gate: CliffordQCA, other: ChainIsomorphism) -> CliffordQCA:
        """
        Carry a logical gate of this decoupling's code to that of ``other``, which has the same `t`.

        The gate acts on the coarse-grained code, or on the code as it was given. The result acts
        on ``other.domain()``, and does the same to the toric sectors.
        """
        from .. import circuits  # noqa: F401
        from ..engine.circuits.transport import transfer

        return transfer(self, gate, other)

    def _form(self, purpose: str) -> StandardForm:
        """Return the standard form of the codomain, which ``purpose`` needs."""
        if (form := self._codomain._standard_form()) is None:
            raise TCSSError(
                f"{purpose} needs a decoupling, but this map does not end at a standard code"
            )
        return form

    def plot(self, operator: Any = None, pauli: str = "Z") -> Picture:
        """Draw an operator, as :meth:`apply` takes it, beside its image."""
        from ..plotting._maps import plot_image

        return plot_image(self, operator, pauli)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write versioned JSON that :func:`load` reads. The file is replaced atomically."""
        from ..files._results import save

        save(self, path)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChainIsomorphism) and (
            (self._domain, self._codomain, self._words)
            == (other._domain, other._codomain, other._words)
        )

    def __hash__(self) -> int:
        return hash((self._domain, self._codomain))

    def _repr_(self) -> str:
        size = f"({counted(self._domain.num_qubits(), 'qubit')} per supercell)"
        if form := self._codomain._standard_form():
            return f"Decoupling of {self._domain._kind()} into {describe(form)} {size}"
        if form := self._domain._standard_form():
            return f"Isomorphism from {describe(form)} to {self._codomain._kind()} {size}"
        return f"Isomorphism from {self._domain._kind()} to {self._codomain._kind()} {size}"

    def _latex_(self) -> str:
        if self._domain.num_qubits() <= 8:
            return r", \quad ".join(rf"\psi_{k} = {sage.latex(self.matrix(k))}" for k in range(3))
        groups = (rf"\mathrm{{GL}}_{{{word.size}}}(R)" for word in self._words)
        return r"(\psi_0, \psi_1, \psi_2) \in " + r" \times ".join(groups)


def _read_three(
    matrices: Sequence[Any], domain: TopologicalCSSCode, codomain: TopologicalCSSCode
) -> list[SparseMatrix]:
    if not isinstance(matrices, (list, tuple)) or len(matrices) != 3:
        raise TCSSError("a chain isomorphism needs three matrices: psi_0, psi_1 and psi_2", "shape")
    result = [read_matrix(matrix, f"psi_{k}") for k, matrix in enumerate(matrices)]
    for k, (matrix, *shape) in enumerate(
        zip(result, codomain._ranks(), domain._ranks(), strict=True)
    ):
        if matrix.shape != tuple(shape):
            raise TCSSError(
                f"psi_{k} is {matrix.shape[0]} x {matrix.shape[1]}, "
                f"but must be {shape[0]} x {shape[1]}",
                "shape",
            )
    return result
