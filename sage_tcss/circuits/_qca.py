r"""
Translation-invariant Clifford unitaries of finite range: Clifford quantum cellular automata.

EXAMPLES::

    sage: from sage_tcss import CliffordQCA
    sage: gate = CliffordQCA.cnot(2, 0, 1, offset=(1, 0)); gate
    CSS Clifford QCA on 2 qubits per cell
    sage: gate.apply(x=[1, 0])
    ((0, 0), (1, x))
    sage: (CliffordQCA.hadamard(2) * gate).is_symplectic()
    True
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import _limits as limits
from .. import _sage as sage
from .._errors import TCSSError, brief, integer, integer_pair, one_of
from ..algebra._ring import read_matrix, read_polynomial, read_vector, to_sage, vector_to_sage
from ..codes._code import TopologicalCSSCode
from ..engine.algebra.elimination.inversion import invert, word_determinant
from ..engine.circuits.symplectic import doubled, exchanged, hadamards, stabilizers, syndromes
from ..engine.kernel import (
    UNIT_BASIS,
    FactoredMap,
    Ints,
    Pair,
    Relabel,
    Shears,
    SparseMatrix,
    as_array,
    assemble,
    unpack,
)
from ..engine.lattices.standard_form import counted

if TYPE_CHECKING:
    from ..plotting import Picture
    from ._circuit import Circuit

# The codes whose qubits go in and come out, where they are known.
Ends = tuple[TopologicalCSSCode | None, TopologicalCSSCode | None]


class CliffordQCA(sage.SageObject):
    r"""
    A unitary `U`, up to Pauli operators, given by how `P \mapsto U P U^\dagger` acts on `R^{2q}`.

    A Pauli operator is its `Z` part followed by its `X` part, so a CSS map is
    `Q \oplus (Q^\dagger)^{-1}` (Haah; Wang, Ni, He, Liu and Gu). Signs are not tracked. The
    constructor takes a matrix `V` with `V^\dagger \Lambda V = \Lambda`, where `\Lambda` exchanges
    the two parts. In ``a * b``, ``b`` acts first.
    """

    _css: FactoredMap | None = None
    _ends: Ends = (None, None)
    _name = ""

    def __init__(self, matrix: Any) -> None:
        forward = read_matrix(matrix, "the symplectic matrix")
        size = forward.shape[0]
        if forward.shape[1] != size or size % 2 or not size:
            raise TCSSError(
                f"a symplectic matrix is 2q x 2q, not {size} x {forward.shape[1]}", "shape"
            )
        if defect := _symplectic_defect(forward):
            i, j, _ = defect.terms()[0]
            raise TCSSError(
                f"the matrix is not symplectic: columns {i} and {j} do not commute as the "
                "operators that they are the images of",
                "symplectic",
                (i, j),
            )
        self._word = FactoredMap.from_matrices(forward, exchanged(exchanged(forward).dagger()))

    @cached_property
    def _word(self) -> FactoredMap:
        assert self._css
        return doubled(self._css)

    @classmethod
    def _of(cls, word: FactoredMap, ends: Ends = (None, None)) -> CliffordQCA:
        qca = cls.__new__(cls)
        qca._word, qca._ends = word, ends
        return qca

    @classmethod
    def _of_css(cls, word: FactoredMap, ends: Ends = (None, None)) -> CliffordQCA:
        qca = cls.__new__(cls)
        qca._css, qca._ends = word, ends
        return qca

    def _mapped(self, change: Callable[[FactoredMap], FactoredMap], ends: Ends) -> CliffordQCA:
        return (
            self._of_css(change(self._css), ends)
            if self._css
            else self._of(change(self._word), ends)
        )

    @classmethod
    def from_css(cls, Q: Any) -> CliffordQCA:
        """Return the QCA that acts on `Z` operators by the invertible matrix ``Q``."""
        forward = read_matrix(Q, "Q")
        _size(forward.shape[0])
        return cls._of_css(FactoredMap.from_matrices(forward, invert(forward, "Q")))

    @classmethod
    def identity(cls, q: int) -> CliffordQCA:
        """Return the identity on ``q`` qubits per cell."""
        return cls._of_css(FactoredMap(_size(q)))

    @classmethod
    def hadamard(cls, q: int, qubits: Iterable[int] | None = None) -> CliffordQCA:
        """Return `H` on the given qubits of every cell; by default on all."""
        return cls._of(hadamards(_size(q), _qubits(q, qubits)))

    @classmethod
    def phase(cls, q: int, qubits: Iterable[int] | None = None) -> CliffordQCA:
        r"""
        Return `S`, which is `X \mapsto XZ`, on the given qubits of every cell; by default on all.
        """
        places = _qubits(q, qubits)
        return cls._of(FactoredMap(2 * _size(q), [Shears(places, places + _size(q), 0 * places)]))

    @classmethod
    def shift(cls, q: int, offset: Pair, qubits: Iterable[int] | None = None) -> CliffordQCA:
        """Return the map that moves the given qubits by ``offset`` cells; by default all."""
        monomials = np.zeros(_size(q), np.int64)
        monomials[_qubits(q, qubits)] = _offset(offset)
        return cls._of_css(FactoredMap(len(monomials), [Relabel.diagonal(monomials)]))

    @classmethod
    def cnot(cls, q: int, control: int, target: int, offset: Pair = (0, 0)) -> CliffordQCA:
        """
        Return a CNOT from ``control`` in every cell to ``target`` in the cell ``offset`` away.
        """
        i, j = integer(control, "control", 0, _size(q)), integer(target, "target", 0, _size(q))
        if i == j:
            raise TCSSError("control and target must differ, or the gates would not commute")
        return cls._of_css(FactoredMap(_size(q), [Shears.of([(i, j, -_offset(offset))])]))

    @classmethod
    def cz(cls, q: int, first: int, second: int, offset: Pair = (0, 0)) -> CliffordQCA:
        """
        Return a CZ between ``first`` in every cell and ``second`` in the cell ``offset`` away.
        """
        q, step = _size(q), _offset(offset)
        i, j = integer(first, "first", 0, q), integer(second, "second", 0, q)
        if i == j and not step:
            raise TCSSError("a CZ needs two different qubits")
        return cls._of(FactoredMap(2 * q, [Shears.of([(j, q + i, step), (i, q + j, -step)])]))

    def num_qubits(self) -> int:
        """Return the number `q` of qubits in a cell."""
        return self._css.size if self._css else self._word.size // 2

    def matrix(self, *, max_terms: int | None = None) -> Any:
        r"""Return the `2q \times 2q` symplectic matrix."""
        return to_sage(self._word.expand("the symplectic matrix", max_terms))

    def is_symplectic(self) -> bool:
        r"""Multiply the matrix out, and tell whether `V^\dagger \Lambda V = \Lambda`."""
        return not _symplectic_defect(self._word.expand("the symplectic matrix"))

    def _css_word(self) -> FactoredMap | None:
        """Return the action on `Z` operators, if the two types do not mix."""
        if self._css:
            return self._css
        matrix, size = self._word.expand("the symplectic matrix"), self.num_qubits()
        if np.any((matrix.rows < size) != (matrix.cols < size)):
            return None
        z, x = np.arange(size), np.arange(size, 2 * size)
        return FactoredMap.from_matrices(matrix.take(z, z), matrix.take(x, x).dagger())

    def is_css(self) -> bool:
        """Tell whether it takes `Z` operators to `Z` operators, and `X` to `X`."""
        return self._css_word() is not None

    def apply(self, z: Any = None, x: Any = None) -> tuple[Any, Any]:
        """
        Return the `Z` part and the `X` part of the image of the Pauli operator with these parts.

        Each is a vector of `q` polynomials, or a dict from qubits to polynomials.
        """
        size = self.num_qubits()
        parts = [
            read_vector({} if p is None else p, size, name) for p, name in ((z, "z"), (x, "x"))
        ]
        image = self._word @ assemble((2 * size, 1), [(0, 0, parts[0]), (size, 0, parts[1])])
        z_part, x_part = image.take(range(size)), image.take(range(size, 2 * size))
        return vector_to_sage(z_part), vector_to_sage(x_part)

    def __call__(self, pauli: Any) -> Any:
        """Return the image of a vector of `2q` polynomials."""
        return vector_to_sage(self._word @ read_vector(pauli, self._word.size, "the operator"))

    def _acts_on(self, code: TopologicalCSSCode) -> None:
        if not isinstance(code, TopologicalCSSCode):
            raise TCSSError(f"expected a TopologicalCSSCode, not {brief(code)}")
        if code.num_qubits() != self.num_qubits():
            raise TCSSError(
                f"the gate acts on {self.num_qubits()} qubits per cell, but the code has "
                f"{code.num_qubits()}",
                "shape",
            )

    def preserves(self, code: TopologicalCSSCode) -> bool:
        """Tell whether it takes the stabilizer group of ``code`` to itself, up to signs."""
        self._acts_on(code)
        frame = self._of_css(FactoredMap(code.num_qubits()), (code, code))
        return not syndromes(code, (frame * self * frame)._word @ stabilizers(code))

    def coarse_grain(self, coarse: TopologicalCSSCode) -> CliffordQCA:
        """Return the same unitary on the qubits of ``coarse``, a result of ``coarse_grain``."""
        if (cell := getattr(coarse, "_cell", None)) is None:
            raise TCSSError("expected a coarse-grained code, such as psi.domain()")
        self._acts_on(cell.fine)
        fine, size = self._word.expand("the symplectic matrix"), coarse.num_qubits()
        halves = np.arange(2 * self.num_qubits()).reshape(2, -1)
        blocks = [
            (a * size, b * size, cell.coarse_map(fine.take(halves[a], halves[b]), 1, 1))
            for a in (0, 1)
            for b in (0, 1)
        ]
        forward = assemble((2 * size, 2 * size), blocks)
        word = FactoredMap.from_matrices(forward, exchanged(exchanged(forward).dagger()))
        return self._of(word, (coarse, coarse))

    def __mul__(self, other: CliffordQCA) -> CliffordQCA:
        if not isinstance(other, CliffordQCA):
            return NotImplemented
        if self.num_qubits() != other.num_qubits():
            raise TCSSError(
                f"cannot compose gates on {self.num_qubits()} and {other.num_qubits()} "
                "qubits per cell",
                "shape",
            )
        if bridge := _bridge(other._ends[1], self._ends[0]):
            return self * bridge * other
        ends = other._ends[0] or self._ends[0], self._ends[1] or other._ends[1]
        if self._css and other._css:
            return self._of_css(self._css * other._css, ends)
        return self._of(self._word * other._word, ends)

    def inverse(self) -> CliffordQCA:
        """Return the inverse unitary."""
        return self._mapped(FactoredMap.inverse, (self._ends[1], self._ends[0]))

    __invert__ = inverse

    def __pow__(self, exponent: int) -> CliffordQCA:
        count = integer(exponent, "the exponent", -limits.MAX_EXPONENT, limits.MAX_EXPONENT + 1)
        base = self if count >= 0 else self.inverse()
        if abs(count) > 1 and (bridge := _bridge(base._ends[1], base._ends[0])):
            base = bridge * base
        return base._mapped(
            lambda word: FactoredMap(word.size, word.factors * abs(count)), base._ends
        )

    def shift_index(self) -> Pair:
        r"""
        Return the net flow `(a, b)` of qubits, in cells: `\det Q = x^a y^b` for a CSS map.

        It adds under composition, and it is zero for every circuit.

        EXAMPLES::

            sage: from sage_tcss import CliffordQCA
            sage: (CliffordQCA.shift(2, (1, 0), [0]) * CliffordQCA.hadamard(2)).shift_index()
            (1, 0)
        """
        return unpack(word_determinant(self._word) // 2)

    def range(self) -> int:
        """
        Return the greatest `|a| + |b|` in the matrix, in the original `x, y` if they are known.
        """
        cell = next((code._cell for code in self._ends if code and code._cell), None)
        return self._word.degree(cell.lattice.basis() if cell else UNIT_BASIS)

    def spreading(self, pauli: str = "Z") -> int:
        """Return the paper's `s(Q)`: the most qubits in the image of one `Z`, or of one `X`."""
        size, is_x = self.num_qubits(), one_of(pauli, "pauli", "Z", "X") == "X"
        if self._css:
            return int((self._css.dual() if is_x else self._css).expand("Q").column_weights().max())
        images = self._word.expand("the symplectic matrix").take(cols=np.arange(size) + is_x * size)
        sites = np.unique(np.stack([images.cols, images.rows % size, images.monomials]), axis=1)
        return int(np.bincount(sites[0]).max())

    def circuit(self) -> Circuit:
        """Return CNOT layers that equal this map, which must be CSS and have shift index zero."""
        from ..engine.circuits.compiler import compile_qca

        return compile_qca(self)

    def plot(self, qubit: int | None = None, pauli: str = "Z") -> Picture:
        """Draw the couplings, and the image of one Pauli operator; by default, the largest."""
        from ..plotting._maps import plot_gate

        return plot_gate(self, qubit, pauli)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CliffordQCA) and self._word == other._word

    def __hash__(self) -> int:
        return self.num_qubits()

    def _repr_(self) -> str:
        name = self._name or "CSS " * bool(self._css) + "Clifford QCA"
        return f"{name} on {counted(self.num_qubits(), 'qubit')} per cell"

    def _latex_(self) -> str:
        if self.num_qubits() <= 6:
            return str(sage.latex(self.matrix()))
        return rf"V \in \mathrm{{Sp}}_{{{2 * self.num_qubits()}}}(R)"


def _bridge(old: TopologicalCSSCode | None, new: TopologicalCSSCode | None) -> CliffordQCA | None:
    """Return the shifts between two different supercells of one code, where there are two."""
    if not (old and new and old._cell and new._cell) or old._cell.fine != new._cell.fine:
        return None
    if not (words := old._cell.recut(new._cell)):
        raise TCSSError(
            f"one gate repeats on the basis {old._cell.lattice.basis()} and the other on "
            f"{new._cell.lattice.basis()}, so their qubits do not match; decouple on one basis"
        )
    same = np.array_equal(old._cell.sites[1], new._cell.sites[1])
    return None if same else CliffordQCA._of_css(words[1], (old, new))


def _symplectic_defect(matrix: SparseMatrix) -> SparseMatrix:
    return matrix.dagger() @ exchanged(matrix) + exchanged(SparseMatrix.identity(matrix.shape[0]))


def _size(q: int) -> int:
    return integer(q, "the number of qubits", 1, 10 * limits.MAX_QUBITS)


def _qubits(q: int, qubits: Iterable[int] | None) -> Ints:
    if qubits is None:
        return np.arange(_size(q))
    listed = qubits if isinstance(qubits, Iterable) else [qubits]
    places = as_array(integer(i, "a qubit", 0, _size(q)) for i in listed)
    if len(np.unique(places)) < len(places):
        raise TCSSError("a qubit is listed twice")
    return places


def _offset(offset: Pair) -> int:
    return min(read_polynomial([integer_pair(offset, "the offset")]))
