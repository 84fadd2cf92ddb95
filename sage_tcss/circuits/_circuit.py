r"""
Translation-invariant circuits of CNOT gates, in layers.

EXAMPLES::

    sage: from sage_tcss import CliffordQCA
    sage: circuit = (CliffordQCA.cnot(3, 1, 2, (0, 1)) * CliffordQCA.cnot(3, 0, 1)).circuit()
    sage: circuit
    Circuit of 2 CNOTs in 2 layers on 3 qubits per supercell
    sage: print(*circuit.layers()[1])
    CX 1 -> 2 at (0, 1)
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import _sage as sage
from .._errors import VerificationError
from ..codes._code import TopologicalCSSCode
from ..engine.circuits.symplectic import doubled, hadamards, stabilizers, syndromes
from ..engine.decoupling.verification import verify_invertible
from ..engine.kernel import Factor, FactoredMap, Ints, Pair, Relabel, Shears, length, unpack
from ..engine.lattices.standard_form import counted
from ._qca import CliffordQCA

if TYPE_CHECKING:
    from ..plotting import Picture


class Gate(NamedTuple):
    """
    A gate in every supercell: ``"CX"`` from ``control`` to ``target``, ``offset`` supercells away.

    Only a reabsorption has ``"H"`` gates, whose ``control`` and ``target`` are the same qubit.
    """

    name: str
    control: int
    target: int
    offset: Pair

    def __str__(self) -> str:
        if self.name == "H":
            return f"H {self.target}"
        return f"CX {self.control} -> {self.target}" + f" at {self.offset}" * any(self.offset)


class Role(NamedTuple):
    """
    What a qubit ends as: ``"X product"`` or ``"Z product"`` state ``number``, or the ``"x-edge"``
    or ``"y-edge"`` of toric sector ``number``. In a code that is not standard, it is ``"qubit"``.
    """

    kind: str
    number: int


class Claim(NamedTuple):
    """What a circuit does: it takes one stabilizer group to another, or equals a map, or both."""

    domain: TopologicalCSSCode | None
    codomain: TopologicalCSSCode | None
    exact: FactoredMap | None = None


class Circuit(sage.SageObject):
    r"""
    Layers of gates on the `q` qubits of a supercell, repeated in every supercell.

    No layer uses a qubit twice, no qubit is added, and none moves. Qubit `i` of the domain starts
    on wire ``inputs()[i]``, and qubit `j` of the codomain ends on wire ``outputs()[j]``.

    Get one from :meth:`ChainIsomorphism.circuit`, :meth:`CliffordQCA.circuit` or :func:`load`.
    """

    def __init__(self, claim: Claim, gates: Shears, starts: Ints, inputs: Ints, outputs: Ints):
        self._claim, self._gates, self._starts = claim, gates, starts
        self._inputs, self._outputs = inputs, outputs

    def domain(self) -> TopologicalCSSCode | None:
        """Return the code that goes in, or ``None`` for the circuit of a bare QCA."""
        return self._claim.domain

    def codomain(self) -> TopologicalCSSCode | None:
        """Return the code that comes out, or ``None`` for the circuit of a bare QCA."""
        return self._claim.codomain

    def num_qubits(self) -> int:
        """Return the number of qubits in a supercell."""
        return len(self._inputs)

    def num_gates(self) -> int:
        """Return the number of CNOT gates in a supercell."""
        return len(self._gates) - self.num_hadamards()

    def num_hadamards(self) -> int:
        """Return the number of Hadamard gates in a supercell, which only a reabsorption has."""
        return int(np.sum(self._gates.targets == self._gates.sources))

    def depth(self) -> int:
        """Return the number of layers."""
        return len(self._starts) - 1

    def _home(self) -> tuple[TopologicalCSSCode | None, Ints]:
        """Return the code that gives the wires their places, and the wire of each of its qubits."""
        domain, codomain, _ = self._claim
        if codomain and codomain._cell and not (domain and domain._cell):
            return codomain, self._outputs
        return domain, self._inputs

    def range(self) -> int:
        """Return the greatest `|a| + |b|` between the qubits of a gate, in original unit cells."""
        (code, wires), gates = self._home(), self._gates
        steps = gates.monomials
        if code and code._cell:
            qubits = np.argsort(wires)
            _, controls = code._cell.fine_terms(1, qubits[gates.targets], steps)
            steps = controls - code._cell.sites[1][qubits[gates.sources]]
        return int(length(steps).max(initial=0))

    def layers(self) -> list[list[Gate]]:
        """Return the gates, layer by layer."""
        gates = [Gate("H" if i == j else "CX", i, j, unpack(-m)) for i, j, m in self._gates]
        return [gates[start:stop] for start, stop in pairwise(self._starts.tolist())]

    def inputs(self) -> list[int]:
        """Return the wire on which each qubit of the domain starts."""
        return list(self._inputs.tolist())

    def outputs(self) -> list[int]:
        """Return the wire on which each qubit of the codomain ends."""
        return list(self._outputs.tolist())

    def roles(self) -> list[Role]:
        r"""
        Return what each wire ends as.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: sorted(role.kind for role in codes.color_666().decouple().circuit().roles())
            ['X product', 'Z product', 'x-edge', 'x-edge', 'y-edge', 'y-edge']
        """
        counts, codomain = {"qubit": self.num_qubits()}, self.codomain()
        if codomain and (form := codomain._standard_form()):
            counts = {
                "X product": form.p_X,
                "Z product": form.p_Z,
                "x-edge": form.t,
                "y-edge": form.t,
            }
        roles = [Role(kind, n) for kind, count in counts.items() for n in range(count)]
        return [roles[j] for j in np.argsort(self._outputs).tolist()]

    def _renamed(self, factors: list[Factor], copies: int = 1) -> FactoredMap:
        size = self.num_qubits()
        enter, leave = (
            Relabel.permutation(np.concatenate([wires + n * size for n in range(copies)]))
            for wires in (np.argsort(self._inputs), self._outputs)
        )
        return FactoredMap(copies * size, [enter, *factors, leave])

    def qca(self) -> CliffordQCA:
        """Return the unitary, from the qubits of the domain to those of the codomain."""
        gates, size, ends = self._gates, self.num_qubits(), (self.domain(), self.codomain())
        if not self.num_hadamards():
            return CliffordQCA._of_css(self._renamed([gates]), ends)
        factors: list[Factor] = []
        for start, stop in pairwise(self._starts.tolist()):
            i, j, m = (a[start:stop] for a in (gates.targets, gates.sources, gates.monomials))
            factors += doubled(FactoredMap(size, [Shears(i[i != j], j[i != j], m[i != j])])).factors
            factors += hadamards(size, i[i == j]).factors if np.any(i == j) else ()
        return CliffordQCA._of(self._renamed(factors, 2), ends)

    def inverse(self) -> Circuit:
        """Return the same layers in reverse, on the same wires."""
        domain, codomain, exact = self._claim
        claim = Claim(codomain, domain, exact and exact.inverse())
        starts = len(self._gates) - self._starts[::-1]
        return Circuit(claim, self._gates.inverse(), starts, self._outputs, self._inputs)

    __invert__ = inverse

    def verify(self) -> bool:
        """
        Return ``True``, or raise a :class:`VerificationError`. The check is exact.

        Each check of the domain is pushed through the gates, and must then commute with every
        check of the codomain. Both codes are topological, so their groups are then equal. The
        circuit of a QCA must also equal that QCA.
        """
        self._verify_layers()
        domain, codomain, exact = self._claim
        if (domain is None) != (codomain is None) or not (domain or exact):
            raise VerificationError("the circuit does not say what it should do", "claim")
        qca = self.qca()
        if domain and codomain:
            if not domain.num_qubits() == codomain.num_qubits() == self.num_qubits():
                raise VerificationError("the codes and the circuit differ in size", "shape")
            if violated := syndromes(codomain, qca._word @ stabilizers(domain)):
                n, z_checks = int(violated.cols[0]), domain.num_checks()[1]
                check = f"Z check {n}" if n < z_checks else f"X check {n - z_checks}"
                raise VerificationError(
                    f"the circuit takes {check} out of the codomain's stabilizer group",
                    "stabilizers",
                    n,
                )
        if exact:
            verify_invertible(exact, "Q")
            if not qca._css or qca._css.expand("the circuit") != exact.expand("Q"):
                raise VerificationError("the product of the gates differs from the QCA", "product")
        return True

    def _verify_layers(self) -> None:
        gates, size, counts = self._gates, self.num_qubits(), np.diff(self._starts)
        if not all(
            np.array_equal(np.sort(w), np.arange(size)) for w in (self._inputs, self._outputs)
        ):
            raise VerificationError("the inputs or the outputs repeat a wire", "wires")
        if self._starts[-1] != len(gates) or np.any(counts < 1):
            raise VerificationError("the layers do not divide up the gates", "layers")
        layers, single = np.repeat(np.arange(len(counts)), counts), gates.targets == gates.sources
        uses = np.r_[layers * size + gates.targets, (layers * size + gates.sources)[~single]]
        if np.any(np.diff(np.sort(uses)) == 0) or np.any(gates.monomials[single]):
            raise VerificationError("a layer uses a qubit twice", "layers")

    def plot(self, layers: Iterable[int] | None = None) -> Picture:
        """Draw the given layers, which count from 0; by default the first six."""
        from ..plotting._maps import plot_layers

        return plot_layers(self, layers)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write versioned JSON that :func:`load` reads. The file is replaced atomically."""
        from ..files._results import save

        save(self, path)

    def _arrays(self) -> tuple[Any, ...]:
        gates, wires = self._gates, (self._inputs, self._outputs)
        return gates.targets, gates.sources, gates.monomials, self._starts, *wires

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Circuit)
            and all(map(np.array_equal, self._arrays(), other._arrays()))
            and self._claim == other._claim
        )

    def __hash__(self) -> int:
        return hash((len(self._gates), self.depth(), self.num_qubits()))

    def _repr_(self) -> str:
        gates = counted(self.num_gates(), "CNOT")
        if self.num_hadamards():
            gates += f" and {counted(self.num_hadamards(), 'Hadamard')}"
        return (
            f"Circuit of {gates} in {counted(self.depth(), 'layer')} "
            f"on {counted(self.num_qubits(), 'qubit')} per supercell"
        )

    def _latex_(self) -> str:
        return rf"\text{{{self._repr_()}}}"
