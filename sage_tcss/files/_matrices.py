r"""
Binary matrices and finite circuits in other packages' formats.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.files._binary_files import read_binary
    sage: path = tmp_filename(ext=".mtx")
    sage: codes.toric().on_torus((3, 0), (0, 3)).export("hx", path)
    sage: read_binary(path).shape
    (9, 18)
"""

from __future__ import annotations

import numpy as np
import scipy.io
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, one_of
from .._text import PathLike, check_writable, replacing, suffix_of, write_text
from ..engine.lattices.pauli import Pauli
from ..engine.tori.finite_code import FiniteCode

MATRICES = ("hx", "hz", "lx", "lz", "qubits")
CIRCUITS = ("decoupling", "encoding")
_MATRIX_SUFFIXES = (".npz", ".npy", ".mtx")


def check_export(what: str, path: PathLike) -> str:
    """Refuse a request that cannot be met, and return the suffix."""
    one_of(what, "what to export", *MATRICES, *CIRCUITS)
    check_writable(path)
    return suffix_of(path, *((".stim", ".qasm") if what in CIRCUITS else _MATRIX_SUFFIXES))


def export(torus: FiniteCode, what: str, path: PathLike) -> None:
    suffix = check_export(what, path)
    if what in CIRCUITS:
        circuit = torus.decoupling_circuit() if what == "decoupling" else torus.encoding_circuit()
        write_text(
            path, f"{circuit}\n" if suffix == ".stim" else circuit.to_qasm(open_qasm_version=2)
        )
        return
    if what == "qubits":
        matrix = sparse.csr_matrix(np.array(torus.box.generators(1)))
    elif what in ("hx", "hz"):
        matrix = torus.check_matrix(Pauli(what[1].upper()))
    else:
        matrix = sparse.csr_matrix(torus.logical_operators[Pauli(what[1].upper())])
    if suffix == ".npy" and matrix.shape[0] * matrix.shape[1] > limits.MAX_RESULT_BYTES:
        raise LimitError(
            f"{what} is {matrix.shape[0]:,} x {matrix.shape[1]:,}, too large to write "
            "densely; use .npz"
        )
    with replacing(path) as scratch, scratch.open("wb") as file:
        if suffix == ".npz":
            sparse.save_npz(file, matrix)
        elif suffix == ".npy":
            np.save(file, matrix.toarray())
        else:
            scipy.io.mmwrite(file, matrix.astype(np.int64), field="integer", symmetry="general")
