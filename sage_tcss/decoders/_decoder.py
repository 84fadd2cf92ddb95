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
from .._errors import LimitError, TCSSError, brief, member_of, require_qubits
from .._wrapper import Wrapper, data_of, wrap
from ..engine.arrays import Bits
from ..engine.decoding.corrector import Corrector
from ..engine.decoding.ensemble import MAX_QUBITS
from ..engine.decoding.matching import is_graph
from ..engine.decoding.methods import Method, Value
from ..engine.lattices.pauli import Pauli
from ..finite._printing import heading
from ..finite._torus import Torus
from ._kinds import DecoderKind, Kind

_TITLES = {"bposd": "BP-OSD", "bplsd": "BP-LSD"}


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

    With every built-in kind but ``"tesseract"``, which may give up, a correction reproduces its
    syndrome and depends on nothing else: not on the other shots of a batch, nor on earlier calls.
    The tables for a type of checks are built on its first use.

    Get one from :meth:`Torus.decoder`.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
        sage: torus.decoder()
        Default decoder at p = 0.05 for the [[18, 4]] code on the torus with periods (3, 0), (0, 3)
    """

    def __init__(self, torus: Torus, p: float, kind: DecoderKind, build: Method) -> None:
        super().__init__(Corrector(data_of(torus), p, build, kind.settings))
        self._kind = kind

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        # A copy starts without tables, since other packages' solvers do not pickle.
        return Decoder, (self.torus(), self.p(), self._kind, self._data.method)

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
        Return the name of the kind, such as ``"bposd"``, or ``None`` for the default.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder(kind="symmetry").kind()
            'symmetry'
        """
        return None if self._kind.name == "default" else self._kind.name

    def settings(self) -> dict[str, Value]:
        r"""
        Return every setting of the decoder, with its value.

        EXAMPLES::

            sage: from sage_tcss import codes
            sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
            sage: torus.decoder(tries=50).settings()
            {'lead': 3, 'sweeps': 10, 'together': True, 'tries': 50}
        """
        return dict(sorted(self._kind.settings.items()))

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

    def decode_both(self, x_syndromes: object, z_syndromes: object) -> tuple[Bits, Bits]:
        r"""
        Return the `Z` correction for ``x_syndromes`` and the `X` correction for ``z_syndromes``.

        These are the outcomes of ``hx`` and of ``hz``, for one shot or with a shot in each row.
        A `Y` error shows in both. The default decoder uses that, and so fails far less often under
        depolarizing noise. The other kinds decode the two apart.

        EXAMPLES::

            sage: import numpy as np
            sage: from sage_tcss import codes
            sage: torus = codes.gross().on_torus((12, 0), (0, 6))
            sage: hx, hz = torus.to_scipy()
            sage: z, x = np.zeros((2, 144), np.uint8); z[[3, 9]] = x[[9, 70]] = 1
            sage: corrections = torus.decoder().decode_both(hx @ z % 2, hz @ x % 2)
            sage: [each.nonzero()[0].tolist() for each in corrections]
            [[3, 9], [9, 70]]
        """
        of_x = self._read(x_syndromes, Pauli.X)
        of_z = self._read(z_syndromes, Pauli.Z)
        if of_x.shape[:-1] != of_z.shape[:-1]:
            raise TCSSError(
                f"the two syndromes must be of the same shots, but their shapes are {of_x.shape} "
                f"and {of_z.shape}",
                "shape",
            )
        z, x = self._data.correct_both(np.atleast_2d(of_x), np.atleast_2d(of_z))
        return (z, x) if of_x.ndim == 2 else (z[0], x[0])

    def _read(self, given: Any, pauli: Pauli, dimensions: int | None = None) -> Bits:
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
        dimensions = dimensions or (1 if array.ndim < 2 and (array.size or not size) else 2)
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
        kind = self._kind
        name = kind.name if kind.is_own else _TITLES.get(kind.name, kind.name.title())
        changed = repr(kind).partition(":")[2]
        name += f" decoder ({changed})" if changed else " decoder"
        return f"{name} at p = {self.p():g} for the {heading(self._data.torus)}"


def check_torus(torus: object) -> None:
    if not isinstance(torus, Torus):
        raise TCSSError(f"expected a Torus, such as code.on_torus(u, v), not {brief(torus)}")
    require_qubits(data_of(torus).prime, "decoding")


def make_decoder(torus: Torus, p: object = 0.05, kind: Kind = None, **settings: object) -> Decoder:
    r"""
    Return a decoder for ``torus`` under depolarizing noise of rate ``p``.

    The ``kind`` is one of:

    - ``None`` or ``"default"`` -- the lightest of several corrections from belief propagation
      and elimination; for one type of checks, plain matching if no qubit flips more than two
    - ``"symmetry"`` -- correlated matching on the code's own lattice, with a graph for each
      functional on anyons
    - ``"unitary"`` -- the paper's decoder, which matches in each decoupled toric code; the
      torus must fit
    - ``"bposd"``, ``"bplsd"`` -- BP-OSD and BP-LSD from ``ldpc``
    - ``"tesseract"`` -- the search of ``tesseract-decoder``, if that is installed
    - a :class:`DecoderKind`, or a factory of your own as described there

    :meth:`Decoder.settings` lists the ``settings`` of a kind, and :doc:`/decoders` explains them.

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: from sage_tcss.decoders import make_decoder
        sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
        sage: make_decoder(torus, 0.03, "unitary")
        Unitary decoder at p = 0.03 for the [[18, 4]] code on the torus with periods (3, 0), (0, 3)
        sage: make_decoder(torus, 0.03, "bposd", max_iter=5)
        BP-OSD decoder (max_iter=5) at p = 0.03 for the [[18, 4]] code on the torus with ...
    """
    check_torus(torus)
    rate, chosen = depolarizing_rate(p), DecoderKind(kind, **settings)  # type: ignore[arg-type]
    if chosen.name == "unitary" and not torus.fits():
        cover = data_of(torus).quick_covering()
        periods = " with periods {}, {}".format(*cover.lattice.basis) if cover else ""
        raise TCSSError(
            f"the unitary decoder needs a torus that fits the superlattice, and the "
            f"{heading(data_of(torus))} does not. Use another kind, or the covering torus{periods}",
            "fit",
            cover,
        )
    size = torus.num_qubits()
    too_large = chosen.name == "symmetry" and size > MAX_QUBITS
    if too_large and not all(map(is_graph, torus.to_scipy())):
        raise LimitError(
            f"the torus holds {size:,} qubits, past the symmetry decoder's limit of "
            f"{MAX_QUBITS:,}. The default decoder has no such limit",
            "size",
            size,
        )
    return Decoder(torus, rate, chosen, chosen.method)
