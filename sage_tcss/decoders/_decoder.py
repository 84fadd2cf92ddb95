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

from typing import Any

import numpy as np
from scipy import sparse

from .. import _sage as sage
from .._errors import TCSSError, brief, member_of
from .._wrapper import Wrapper, data_of, wrap
from ..engine.arrays import Bits
from ..engine.decoding.corrector import Builder, Corrector
from ..engine.lattices.pauli import Pauli
from ..finite._printing import heading
from ..finite._torus import Torus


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


class Decoder(Wrapper[Corrector]):
    r"""
    A map from syndromes to corrections, for independent errors and perfect measurements.

    Every correction reproduces its syndrome, and depends on nothing else: not on the other
    shots of a batch, nor on earlier calls. The two types of checks are decoded apart, with
    each qubit flipped at the rate `2p/3`. The tables for a type are built on its first use.

    Get one from :meth:`Torus.decoder`.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
        sage: torus.decoder()
        Default decoder at p = 0.05 for the [[18, 4]] code on the torus with periods (3, 0), (0, 3)
    """

    def __init__(self, torus: Torus, p: float, kind: str | None, build: Builder) -> None:
        super().__init__(Corrector(data_of(torus), p, build))
        self._kind = kind

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # A copy starts without tables, since other packages' solvers do not pickle.
        return Decoder, (self.torus(), self.p(), self._kind, self._data.build)

    def torus(self) -> Torus:
        r"""
        Return the finite code.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder().torus() == torus
            True
        """
        return wrap(Torus, self._data.torus)

    def p(self) -> float:
        r"""
        Return the depolarizing rate that the decoder assumes.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder(0.01).p()
            0.01
        """
        return self._data.p

    def kind(self) -> str | None:
        r"""
        Return ``"unitary"``, ``"symmetry"``, ``"bposd"``, or ``None`` for the default.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder(kind="symmetry").kind()
            'symmetry'
        """
        return self._kind

    def decode(self, syndrome: object, checks: str = "X") -> Bits:
        r"""
        Return a correction for one ``syndrome``, as ``uint8`` with an entry for each qubit.

        For ``checks="X"`` the syndrome has a bit for each row of ``hx`` and the correction is
        of type `Z`; for ``checks="Z"`` it is the other way round. On many syndromes,
        :meth:`decode_batch` is far faster.

        EXAMPLES::

            sage: import numpy as np
            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((6, 0), (0, 6))
            sage: error = np.zeros(72, np.uint8); error[5] = 1
            sage: torus.decoder().decode(torus.to_scipy()[0] @ error % 2).nonzero()[0].tolist()
            [5]
        """
        pauli = member_of(checks, "checks", Pauli)
        return self._data.correct(self._read(syndrome, pauli, 1)[None], pauli)[0]

    def decode_batch(self, syndromes: object, checks: str = "X") -> Bits:
        r"""
        Return a correction for each row of ``syndromes``, as ``uint8`` of shape ``[shots, n]``.

        ``checks`` tells which checks they come from, as in :meth:`decode`.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((6, 0), (0, 6))
            sage: single_errors = torus.to_scipy()[1].T
            sage: corrections = torus.decoder().decode_batch(single_errors, checks="Z")
            sage: matrix(GF(2), corrections.tolist()).is_one()
            True
        """
        pauli = member_of(checks, "checks", Pauli)
        return self._data.correct(self._read(syndromes, pauli, 2), pauli)

    def _read(self, given: Any, pauli: Pauli, dimensions: int) -> Bits:
        size = self._data.torus.listings[pauli].num_rows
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
                f"expected the shape {wanted}, with a bit for each {pauli.value} check, "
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

    def _repr_(self) -> str:
        name = {None: "Default", "bposd": "BP-OSD"}.get(self._kind) or str(self._kind).title()
        return f"{name} decoder at p = {self.p():g} for the {heading(self._data.torus)}"
