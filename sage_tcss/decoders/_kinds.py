r"""
The kinds of decoder, and the tori that each can take.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders import make_decoder
    sage: make_decoder(codes.gross().on_torus((12, 0), (0, 6)), 0.03, "symmetry")
    Symmetry decoder at p = 0.03 for the [[144, 12]] code on the torus with periods (12, 0), (0, 6)
"""

from __future__ import annotations

from .._errors import LimitError, TCSSError, brief, one_of
from .._wrapper import data_of
from ..engine.decoding.matching import is_graph
from ..engine.decoding.methods import BUILDERS, Method
from ..engine.decoding.osd import MAX_QUBITS
from ..finite._printing import heading
from ..finite._torus import Torus
from ._decoder import Decoder, depolarizing_rate


def make_decoder(torus: Torus, p: object = 0.05, kind: str | None = None) -> Decoder:
    r"""
    Return a decoder for ``torus`` under depolarizing noise of rate ``p``.

    The ``kind`` is one of:

    - ``None`` or ``"default"`` -- the lightest of several corrections from belief propagation
      and symmetry matching; plain matching if no qubit flips more than two checks
    - ``"symmetry"`` -- correlated matching on the code's own lattice, with a graph for each
      functional on anyons
    - ``"unitary"`` -- the paper's decoder, which matches in each decoupled toric code; the
      torus must fit
    - ``"bposd"`` -- BP-OSD from ``ldpc``: min-sum 0.625, `n` iterations, OSD-CS of order 7

    EXAMPLES::

        sage: from sage_tcss import codes
        sage: from sage_tcss.decoders import make_decoder
        sage: torus = codes.color_666().on_torus((3, 0), (0, 3))
        sage: make_decoder(torus, 0.03, "unitary")
        Unitary decoder at p = 0.03 for the [[18, 4]] code on the torus with periods (3, 0), (0, 3)
    """
    if not isinstance(torus, Torus):
        raise TCSSError(f"expected a Torus, such as code.on_torus(u, v), not {brief(torus)}")
    rate = depolarizing_rate(p)
    name = one_of(kind, "kind", *(method.value for method in Method), "default")
    method = Method.DEFAULT if name == "default" else Method(name)
    if method is Method.UNITARY and not torus.fits():
        cover = data_of(torus).quick_covering()
        periods = " with periods {}, {}".format(*cover.lattice.basis) if cover else ""
        raise TCSSError(
            f"the unitary decoder needs a torus that fits the superlattice, and the "
            f"{heading(data_of(torus))} does not. Use another kind, or the covering torus{periods}",
            "fit",
            cover,
        )
    size = torus.num_qubits()
    too_large = method is Method.SYMMETRY and size > MAX_QUBITS
    if too_large and not all(map(is_graph, torus.to_scipy())):
        raise LimitError(
            f"the torus holds {size:,} qubits, past the symmetry decoder's limit of "
            f"{MAX_QUBITS:,}. The default decoder has no such limit",
            "size",
            size,
        )
    return Decoder(torus, rate, method.value, BUILDERS[method])
