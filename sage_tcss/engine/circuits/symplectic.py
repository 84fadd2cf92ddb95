r"""
Pauli operators as vectors in `R^{2q}`: first the `Z` part, and then the `X` part.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.engine.circuits.symplectic import stabilizers, syndromes
    sage: code = codes.toric()
    sage: bool(syndromes(code, stabilizers(code)))
    False
"""

from __future__ import annotations

import numpy as np

from ...codes._code import TopologicalCSSCode
from ..kernel import FactoredMap, Ints, Relabel, SparseMatrix, direct_sum


def doubled(word: FactoredMap) -> FactoredMap:
    """Return the symplectic matrix that acts as ``word`` on `Z` operators and keeps the types."""
    size = word.size
    return word.moved(np.arange(size), 2 * size) * word.dual().on_last(2 * size)


def hadamards(size: int, qubits: Ints) -> FactoredMap:
    sources = np.arange(2 * size)
    sources[qubits], sources[qubits + size] = qubits + size, qubits
    return FactoredMap(2 * size, [Relabel(sources, 0 * sources)])


def exchanged(paulis: SparseMatrix) -> SparseMatrix:
    """Multiply by the symplectic form, which exchanges the two parts."""
    size = paulis.shape[0]
    return paulis.spread(paulis.shape, rows=(np.arange(size) + size // 2) % size)


def stabilizers(code: TopologicalCSSCode) -> SparseMatrix:
    """Return the `Z` checks and then the `X` checks, as columns."""
    return direct_sum(code._hz.dagger(), code._hx.dagger())


def syndromes(code: TopologicalCSSCode, paulis: SparseMatrix) -> SparseMatrix:
    """Return the checks that each column violates. Zero means that it is a stabilizer."""
    return direct_sum(code._hx, code._hz) @ paulis
