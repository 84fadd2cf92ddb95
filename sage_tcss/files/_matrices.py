r"""
Binary matrices and finite circuits in other packages' formats.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.files._matrices import read_binary
    sage: path = tmp_filename(ext=".mtx")
    sage: codes.toric().on_torus((3, 0), (0, 3)).export("hx", path)
    sage: read_binary(path).shape
    (9, 18)
"""

from __future__ import annotations

import io
import os
import zipfile

import numpy as np
import scipy.io
from numpy.typing import NDArray
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, TCSSError, one_of
from .._text import PathLike, as_path, check_writable, read_text, replacing, suffix_of, write_text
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


def read_binary(path: PathLike) -> NDArray[np.generic] | sparse.spmatrix:
    """Read one matrix from a SciPy, NumPy or Matrix Market file. No pickle in it is loaded."""
    suffix, source = suffix_of(path, *_MATRIX_SUFFIXES), as_path(path)
    try:
        if suffix == ".mtx":
            return _read_market(read_text(path, limits.MAX_INPUT_BYTES))
        if suffix == ".npy":
            _check_bytes(os.path.getsize(source))
            return np.array(np.load(source, mmap_mode="r", allow_pickle=False))
        with zipfile.ZipFile(source) as archive:
            _check_bytes(sum(member.file_size for member in archive.infolist()))
        with np.load(source, allow_pickle=False) as arrays:
            if len(arrays.files) == 1:
                return arrays[arrays.files[0]]
        matrix = sparse.load_npz(source)
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return matrix
    except TCSSError:
        raise
    except OSError as error:
        raise TCSSError(f"cannot read {path}: {error.strerror or error}") from None
    except (ValueError, KeyError, IndexError, EOFError, OverflowError, zipfile.BadZipFile) as error:
        raise TCSSError(
            f"{path} does not hold one matrix in the {suffix} format: {error}"
        ) from None


def _check_bytes(size: int) -> None:
    if size > limits.MAX_RESULT_BYTES:
        raise LimitError(
            f"the matrix takes more than the limit of {limits.MAX_RESULT_BYTES // 2**20:,} MiB"
        )


def _read_market(text: str) -> NDArray[np.generic] | sparse.spmatrix:
    lines = (line.replace("\xa0", " ").strip() for line in text.split("\n"))
    data = "".join(f"{line}\n" for line in lines if line).encode()
    if (entries := scipy.io.mminfo(io.BytesIO(data))[2]) > len(data):
        raise ValueError(f"it announces {entries:,} entries, but is too short for them")
    return scipy.io.mmread(io.BytesIO(data))
