r"""
What every decoder shares: its interface, and the checks on its input.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: decoder = codes.toric().on_torus((2, 0), (0, 2)).decoder()
    sage: decoder.decode([1, 0, 0, 0])
    Traceback (most recent call last):
    ...
    TCSSError: no error causes this syndrome: its anyons do not fuse to the vacuum...
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import sparse

from .. import _sage as sage
from .._errors import TCSSError, brief, one_of
from .._progress import progress_bar
from ..engine.decoding.checks import Checks, apply
from ..engine.tori.wrapping import Bits, parities
from ..finite import Torus

# Takes syndromes that errors can cause, one in each row, to their corrections.
Solver = Callable[[Bits], Bits]

# Shots times qubits in one call of a solver, which bounds the memory of a long batch.
BLOCK = 1 << 21


def depolarizing_rate(p: Any) -> float:
    try:
        if isinstance(p, (bool, str, bytes)) or np.ndim(p):
            raise TypeError
        rate = float(p)
    except (TypeError, ValueError, OverflowError):
        raise TCSSError(f"p must be a real number, not {brief(p)}") from None
    if not 0 < rate < 0.75:
        raise TCSSError(f"p is a depolarizing rate, above 0 and below 0.75, not {brief(rate)}")
    return rate


class Decoder(sage.SageObject):
    r"""
    A map from syndromes to corrections, for independent errors and perfect measurements.

    Every correction reproduces its syndrome, and depends on nothing else: not on the other
    shots of a batch, nor on earlier calls. The two types of checks are decoded apart, with
    each qubit flipped at the rate `2p/3`. The tables for a type are built on its first use.

    Get one from :meth:`Torus.decoder`.
    """

    def __init__(
        self, torus: Torus, p: float, kind: str | None, build: Callable[[Checks, float], Solver]
    ) -> None:
        self._torus, self._p, self._kind, self._build = torus, p, kind, build
        self._checks = {name: Checks(torus, name) for name in "XZ"}
        self._solvers: dict[str, Solver] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return Decoder, (self._torus, self._p, self._kind, self._build)

    def torus(self) -> Torus:
        """Return the finite code."""
        return self._torus

    def p(self) -> float:
        """Return the depolarizing rate that the decoder assumes."""
        return self._p

    def kind(self) -> str | None:
        """Return ``"unitary"``, ``"symmetry"``, ``"bposd"``, or ``None`` for the default."""
        return self._kind

    def decode(self, syndrome: Any, checks: str = "X") -> Bits:
        r"""
        Return a correction for one syndrome, as ``uint8`` with an entry for each qubit.

        For ``checks="X"`` the syndrome has a bit for each row of ``hx`` and the correction is
        of type `Z`; for ``checks="Z"`` it is the other way round. On many syndromes,
        :meth:`decode_batch` is far faster.
        """
        return self._decode(self._read(syndrome, checks, 1)[None], checks)[0]

    def decode_batch(self, syndromes: Any, checks: str = "X") -> Bits:
        r"""
        Return a correction for each row of ``syndromes``, as ``uint8`` of shape ``[shots, n]``.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((6, 0), (0, 6))
            sage: single_errors = torus.to_scipy()[1].T
            sage: corrections = torus.decoder().decode_batch(single_errors, checks="Z")
            sage: matrix(GF(2), corrections.tolist()).is_one()
            True
        """
        return self._decode(self._read(syndromes, checks, 2), checks)

    def _read(self, given: Any, name: str, dimensions: int) -> Bits:
        size = self._checks[one_of(name, "checks", "X", "Z")].num_checks
        if sparse.issparse(given):
            given = given.toarray()
        elif isinstance(given, (sage.Matrix, sage.Vector)):
            shape = given.dimensions() if isinstance(given, sage.Matrix) else len(given)
            given = np.array(given.list(), object).reshape(shape)
        try:
            array = np.asarray(given)
        except (TypeError, ValueError):
            raise TCSSError(f"every syndrome must be a row of {size} bits") from None
        if dimensions == 2 and array.shape == (0,):
            array = array.reshape(0, size)
        if array.ndim != dimensions or array.shape[-1] != size:
            wanted = f"({size},)" if dimensions == 1 else f"(shots, {size})"
            hint = ""
            if array.shape[-1:] == (size,) and array.ndim < 3:
                hint = "; use " + ("decode_batch for many" if dimensions == 1 else "decode for one")
            elif array.ndim == 2 and len(array) == size:
                hint = "; it may be transposed"
            raise TCSSError(
                f"expected the shape {wanted}, with a bit for each {name} check, "
                f"not {array.shape}{hint}",
                "shape",
            )
        if array.dtype.kind not in "biufO":
            raise TCSSError(f"a syndrome holds the numbers 0 and 1, not {array.dtype.name} values")
        ones = array == 1
        if not (valid := ones | (array == 0)).all():
            raise TCSSError(
                f"a syndrome holds only 0 and 1, not {brief(array[~valid].tolist()[0])}; "
                "reduce it modulo 2"
            )
        return np.ascontiguousarray(ones, np.uint8)

    def _solver(self, name: str) -> Solver:
        if name not in self._solvers:
            self._solvers[name] = self._build(self._checks[name], 2 * self._p / 3)
        return self._solvers[name]

    def _prepare(self, name: str) -> None:
        """Build every table now, PyMatching's lazy ones too, so that a timing leaves them out."""
        if name not in self._solvers:
            matrix = self._checks[name].matrix
            self._decode(apply(matrix, np.eye(1, matrix.shape[1], dtype=np.uint8)), name)

    def _decode(self, syndromes: Bits, name: str) -> Bits:
        checks = self._checks[name]
        _check_neutral(checks, syndromes)
        corrections = np.zeros((len(syndromes), checks.num_qubits), np.uint8)
        shots = np.flatnonzero(syndromes.any(axis=1))
        step = max(1, BLOCK // checks.num_qubits)
        if len(shots) > step:
            with progress_bar("decoding", len(shots), "shot") as bar:
                for block in np.split(shots, range(step, len(shots), step)):
                    corrections[block] = self._solver(name)(syndromes[block])
                    bar.update(len(block))
        elif len(shots):
            corrections[shots] = self._solver(name)(syndromes[shots])
        return corrections

    def _repr_(self) -> str:
        name = {None: "Default", "bposd": "BP-OSD"}.get(self._kind) or str(self._kind).title()
        return f"{name} decoder at p = {self._p:g} for the {self._torus}"


def _check_neutral(checks: Checks, syndromes: Bits) -> None:
    broken = np.argwhere(parities(syndromes, checks.symmetries))
    if len(broken):
        shot, symmetry = broken[0]
        which = "this syndrome" if len(syndromes) == 1 else f"the syndrome in row {shot}"
        raise TCSSError(
            f"no error causes {which}: its anyons do not fuse to the vacuum. Check that it comes "
            f"from the {checks.name} checks, in the order of to_scipy(), and has no measurement "
            "errors. It has odd parity on the rows in error.witness, where every error has even",
            "syndrome",
            np.flatnonzero(checks.symmetries[symmetry]).tolist(),
        )
