r"""
What names a simulated point in a file: its metadata, and the hashes in it.

All of this is part of the file format. A change would stop saved tables from resuming, and would
change the noise that a seed gives.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.decoders._identity import describe
    sage: describe(codes.color_666().on_torus((6, 0), (0, 6)).decoder(0.1), "X", 0r)["code"]
    '7d21b720c75101af'
"""

from __future__ import annotations

import hashlib
import json
from typing import TypedDict

from .._wrapper import data_of
from ..engine.kernel import SparseMatrix, unpack
from ..engine.lattices.pauli import Pauli
from ..engine.tori.finite_code import FiniteCode
from ._decoder import Decoder

# Change this when, and only when, a decoder's output changes. Saved points then start new rows.
DECODER_VERSION = "0.1.0"

# A fingerprint writes x^a y^b as a * _STRIDE + b, however the kernel stores it.
_STRIDE = 2**32 + 40503


class _CommonMetadata(TypedDict):
    code: str
    periods: list[list[int]]
    n: int
    k: int
    p: float
    checks: str
    seed: int
    version: str


class Metadata(_CommonMetadata, total=False):
    """With the kind of decoder, all that decides the outcome of each shot."""

    map: str


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()


def _terms(matrix: SparseMatrix) -> list[tuple[int, int, int]]:
    """Return the row, column and monomial of each term, sorted by column, row and monomial."""
    arrays = (matrix.cols, matrix.rows, *unpack(matrix.monomials))
    terms = sorted(zip(*(array.tolist() for array in arrays), strict=True))
    return [(row, column, a * _STRIDE + b) for column, row, a, b in terms]


def _fingerprint(*matrices: SparseMatrix) -> str:
    return digest([[matrix.shape, _terms(matrix)] for matrix in matrices])[:16]


def _defining_matrices(torus: FiniteCode) -> list[SparseMatrix]:
    """Return the polynomials, and the bits too if the order of the caller is not the standard."""
    box = torus.given
    return [box.hx, box.hz, *(() if box.numbers is None else map(box.wrapped_checks, Pauli))]


def describe(decoder: Decoder, checks: str, seed: int) -> Metadata:
    torus = decoder.torus()
    metadata: Metadata = {
        "code": _fingerprint(*_defining_matrices(data_of(torus))),
        "periods": [list(period) for period in torus.periods()],
        "n": torus.num_qubits(),
        "k": torus.num_logical_qubits(),
        "p": decoder.p(),
        "checks": checks,
        "seed": seed,
        "version": DECODER_VERSION,
    }
    if decoder.kind() == "unitary":
        metadata["map"] = _fingerprint(data_of(torus).fit.psi.words[1].expand("psi_1"))
    return metadata


def noise_seed(metadata: Metadata) -> int:
    """Return the seed of a point's noise, which all decoders and both types of checks share."""
    return int(digest([metadata["code"], metadata["periods"], metadata["p"], metadata["seed"]]), 16)
