r"""
A stabilizer code that need not be CSS, on a torus. Here signs matter, and Stim tracks them.

Each generator is the Hermitian Pauli operator with the sign +. A circuit takes it to plus or minus
a product of standard checks, and one layer of Pauli gates corrects all those signs. There is no
such layer only if some generators multiply to -1.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: [codes.xzzx().on_torus(n, n).num_logical_qubits() for n in (3, 4)]
    [1, 2]
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from ... import _limits as limits
from ..._errors import LimitError, TCSSError, optional_module
from ..algebra.elimination.unit_pivots import cancel_units
from ..circuits.clifford.compiler import compile_clifford
from ..circuits.clifford.decoupling import CliffordMap, decouple_generators
from ..circuits.clifford.gates import Core, hadamard_gates, joined
from ..circuits.clifford.native import Layers, native_layers
from ..circuits.clifford.peeling import peel
from ..circuits.layered_circuit import LayeredCircuit
from ..kernel import Ints, Shears, SparseMatrix, pack
from ..lattices.lattice import Lattice
from ..lattices.pauli import Pauli
from ..lattices.stabilizer_code import StabilizerCode, violations
from .box import Box
from .layers import coordinates, stim_lines

if TYPE_CHECKING:
    import stim


@dataclass(frozen=True)
class StabilizerTorus:
    code: StabilizerCode
    lattice: Lattice
    prime: ClassVar[int] = 2

    @property
    def num_qubits(self) -> int:
        return self.code.num_qubits * self.lattice.index

    @cached_property
    def num_logical_qubits(self) -> int:
        """Count the anyons that are left when those that a period relates are made equal."""
        first, second = (self.code.anyons.translation(*u).minus_one() for u in self.lattice.basis)
        return first.shape[0] - first.beside(second).rank()

    @property
    def fits(self) -> bool:
        return self.num_logical_qubits == 2 * self.code.num_toric_codes

    def __str__(self) -> str:
        (u, v), counts = self.lattice.basis, f"{self.num_qubits}, {self.num_logical_qubits}"
        return f"[[{counts}]] stabilizer code on the torus with periods {u}, {v}"

    @cached_property
    def box(self) -> Box:
        """The numbering of the qubits."""
        if self.num_qubits > limits.MAX_SIGNED_QUBITS:
            raise LimitError(
                f"the torus holds {self.num_qubits:,} qubits, but for a code that is not CSS, "
                f"operators and circuits are limited to {limits.MAX_SIGNED_QUBITS:,}",
                "size",
                self.num_qubits,
            )
        nothing = SparseMatrix((0, self.code.num_qubits))
        return Box(nothing, nothing, self.lattice)

    @cached_property
    def generators(self) -> SparseMatrix:
        """Each generator as it was given, in each cell, as columns."""
        rows = self.code.given_generators.dagger()
        return Box(rows, rows, self.box.lattice).wrapped_checks(Pauli.X).transpose()

    def stabilizers(self) -> list[stim.PauliString]:
        stim, columns, size = optional_module("stim"), self.generators, self.num_qubits
        strings = []
        for places in np.split(columns.rows, columns.column_starts()[1:-1]):
            bits = np.zeros(2 * size, bool)
            bits[places] = True
            strings.append(stim.PauliString.from_numpy(zs=bits[:size], xs=bits[size:]))
        return strings

    @cached_property
    def peeled(self) -> Core:
        """With numbers for entries the peel takes every generator, and leaves logical qubits."""
        return peel(self.generators)

    @cached_property
    def _unencoding(self) -> stim.Circuit:
        """Gates that leave all but the logical qubits in the `Z` basis."""
        size, places = self.num_qubits, self.peeled.products
        flips = hadamard_gates(places[places >= size] - size, size)
        return _to_stim(native_layers(joined([self.peeled.gates, flips]), size))

    def logical_operators(self) -> tuple[list[stim.PauliString], list[stim.PauliString]]:
        encoder = self._tableau(self._unencoding.inverse())
        wires = self.peeled.qubits.tolist()
        return [encoder.x_output(n) for n in wires], [encoder.z_output(n) for n in wires]

    def encoding_circuit(self, signs: bool) -> stim.Circuit:
        circuit = coordinates(self.box)
        if signs:
            flips = self._correction(self._unencoding).after(self._unencoding).to_numpy()[0]
            circuit += _layer({"X": np.setdiff1d(np.flatnonzero(flips), self.peeled.qubits)})
        return circuit + self._unencoding.inverse()

    @cached_property
    def decoupling(self) -> CliffordMap:
        if not self.fits:
            u, v = self.code.superlattice.basis
            cover = self.lattice.intersection(self.code.superlattice).basis
            raise TCSSError(
                f"the periods permute anyons, so the torus does not decouple. They must lie in the "
                f"superlattice with basis {u}, {v}, as {cover[0]}, {cover[1]} do",
                "fit",
            )
        return decouple_generators(self.code, None, self.box.size(1))

    @cached_property
    def plane_circuit(self) -> LayeredCircuit:
        return compile_clifford(self.decoupling)

    @property
    def standard_lattice(self) -> Lattice:
        return self.lattice.in_basis_of(self.decoupling.domain.lattice)

    def wires(self, places: Ints, steps: Ints) -> Ints:
        """Return the qubit at each place, a step away from each supercell: a row for each place."""
        cell, count = self.decoupling.domain.cell, self.standard_lattice.index
        assert cell
        points = pack(*self.standard_lattice.box_point(np.arange(count))) + steps[:, None]
        sites = cell.fine_terms(1, np.repeat(places, count), points.ravel())
        return self.box.number(1, *sites).reshape(-1, count)

    def outputs(self) -> Ints:
        return self.wires(self.plane_circuit.outputs, 0 * self.plane_circuit.outputs)

    def decoupling_circuit(self, signs: bool) -> stim.Circuit:
        plane, count = self.plane_circuit, self.standard_lattice.index
        gates = plane.gates
        assert plane.diagonal is not None
        first = self.wires(gates.targets, gates.monomials).ravel()
        second = self.wires(gates.sources, 0 * gates.sources).ravel()
        # A CZ from a qubit to its own translates does nothing where the torus makes them one.
        kept = (first != second) | np.repeat((gates.monomials == 0), count)
        starts = np.r_[0, np.cumsum(kept)][plane.starts * count]
        diagonal = np.repeat(plane.diagonal, count)[kept]
        circuit = _to_stim(Layers(Shears(first[kept], second[kept]), diagonal, starts))
        if signs:
            pauli = self._correction(circuit)
            circuit = (
                _layer({name: np.array(pauli.pauli_indices(name)) for name in "XYZ"}) + circuit
            )
        return coordinates(self.box) + circuit

    def _tableau(self, circuit: stim.Circuit) -> stim.Tableau:
        stim = optional_module("stim")
        return stim.Tableau.from_circuit(stim.Circuit(f"I {self.num_qubits - 1}") + circuit)

    def _correction(self, circuit: stim.Circuit) -> stim.PauliString:
        """Return Paulis after which the circuit takes each generator to a product of checks."""
        tableau, size = self._tableau(circuit), self.num_qubits
        # An X check times a Z check has the sign -1 for each two qubits on which they meet.
        wrong = [
            n
            for n, image in enumerate(map(tableau, self.stabilizers()))
            if image.sign != (-1) ** (len(image.pauli_indices("Y")) // 2)
        ]
        syndromes = violations(self.generators)
        count, reduction = syndromes.shape[0], cancel_units(syndromes, SparseMatrix((0, 2 * size)))
        (on_rows, on_places, _), rank = reduction.words, count - reduction.lower.shape[0]
        reduced = (on_rows @ SparseMatrix((count, 1), wrong, [0] * len(wrong))).rows
        if len(reduced) and reduced[-1] >= rank:
            relation = (on_rows.transpose() @ SparseMatrix((count, 1), reduced[-1:], [0])).rows
            raise TCSSError(
                f"the generators as given contradict each other on this torus: {len(relation):,} "
                "of them multiply to -1, so no state makes all of them +1. In Python, "
                "error.witness lists them, and signs=False gives the circuit without the Paulis "
                "that fix the signs",
                "signs",
                relation.tolist(),
            )
        bits = np.zeros(2 * size, bool)
        bits[(on_places.inverse() @ SparseMatrix((2 * size, 1), reduced, 0 * reduced)).rows] = True
        return optional_module("stim").PauliString.from_numpy(zs=bits[:size], xs=bits[size:])


def _layer(targets: dict[str, Ints]) -> stim.Circuit:
    return optional_module("stim").Circuit("\n".join(stim_lines(targets)))


def _to_stim(layers: Layers) -> stim.Circuit:
    every, lines = np.stack([layers.gates.targets, layers.gates.sources], axis=1), []
    for start, stop in pairwise(layers.starts.tolist()):
        pairs, diagonal = every[start:stop], layers.diagonal[start:stop]
        single = pairs[:, 0] == pairs[:, 1]
        lines += stim_lines(
            {
                "H": pairs[single & ~diagonal, 0],
                "S": pairs[single & diagonal, 0],
                "CX": pairs[~single & ~diagonal].ravel(),
                "CZ": pairs[~single & diagonal].ravel(),
            }
        )
    return optional_module("stim").Circuit("\n".join(lines))
