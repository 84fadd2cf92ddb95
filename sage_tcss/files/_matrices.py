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

import textwrap
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import scipy.io
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, one_of
from .._text import PathLike, check_writable, replacing, suffix_of, write_text
from ..engine.lattices.pauli import Pauli
from ..engine.tori.finite_code import FiniteCode
from ..finite._printing import heading
from ._binary_text import alist_text, challenge_text

_NUMBERS = (".npz", ".npy", ".mtx", ".txt")
_SUFFIXES = {
    **dict.fromkeys(("hx", "hz", "lx", "lz"), (*_NUMBERS, ".alist")),
    "qubits": _NUMBERS,
    "checks": (".json", ".npz"),
    **dict.fromkeys(("decoupling", "encoding"), (".stim", ".qasm")),
}


def check_export(what: str, path: PathLike) -> str:
    """Refuse a request that cannot be met, and return the suffix."""
    one_of(what, "what to export", *_SUFFIXES)
    check_writable(path)
    return suffix_of(path, *_SUFFIXES[what])


def export(torus: FiniteCode, what: str, path: PathLike, short: bool = False) -> None:
    suffix = check_export(what, path)
    if suffix in (".stim", ".qasm"):
        write_text(path, _circuit_text(torus, what, suffix))
    elif what == "checks":
        _write_checks(torus, path, suffix)
    elif short and what in ("lx", "lz"):
        lx, lz = torus.short_logical_operators()
        _write_matrix(sparse.csr_matrix(lx if what == "lx" else lz), path, suffix)
    else:
        _write_matrix(_matrix(torus, what), path, suffix)


def _wires(label: str, wires: list[int]) -> list[str]:
    return textwrap.wrap(f"{label}: {' '.join(map(str, wires))}", 96, subsequent_indent="  ")


def _decoupling_comments(torus: FiniteCode) -> Iterator[str]:
    yield f"Decoupling circuit of the {heading(torus)}. The wires end as:"
    groups = defaultdict(list)
    roles = torus.fit.roles()
    for wire in torus.fit.outputs().tolist():
        kind, number, _ = roles[wire]
        if kind.endswith("edge"):
            groups[f"toric code {number}, {kind}s, by supercell"].append(wire)
        else:
            groups[f"product states, {kind[0]} = +1"].append(wire)
    for label, wires in groups.items():
        yield from _wires(label, wires)


def _encoding_comments(torus: FiniteCode) -> Iterator[str]:
    inputs = torus.encoder.inputs
    yield f"Encoder of the {heading(torus)}. The wires start as:"
    yield from _wires("logical inputs, in the order of the logical qubits", inputs.tolist())
    others = np.setdiff1d(np.arange(torus.num_qubits), inputs)
    yield from _wires("product states, Z = +1", others.tolist())


def _circuit_text(torus: FiniteCode, what: str, suffix: str) -> str:
    if what == "decoupling":
        circuit, comments = torus.decoupling_circuit(), _decoupling_comments(torus)
    else:
        circuit, comments = torus.encoding_circuit(), _encoding_comments(torus)
    if suffix == ".stim":
        return "".join(f"# {line}\n" for line in comments) + f"{circuit}\n"
    version, _, rest = circuit.to_qasm(open_qasm_version=2).partition("\n")
    return "\n".join([version, *(f"// {line}" for line in comments), rest])


def _matrix(torus: FiniteCode, what: str) -> sparse.csr_matrix:
    if what == "qubits":
        return sparse.csr_matrix(np.array(torus.box.generators(1)))
    pauli = Pauli(what[1].upper())
    if what[0] == "h":
        return torus.listings[pauli].matrix()
    return sparse.csr_matrix(torus.logical_operators[pauli])


def _dense(matrix: sparse.csr_matrix, bytes_per_entry: int = 1) -> np.ndarray:
    if matrix.shape[0] * matrix.shape[1] * bytes_per_entry > limits.MAX_RESULT_BYTES:
        raise LimitError(
            f"the matrix is {matrix.shape[0]:,} x {matrix.shape[1]:,}, too large to write "
            "densely; export it alone to .npz"
        )
    return matrix.toarray()


def _write_checks(torus: FiniteCode, path: PathLike, suffix: str) -> None:
    hx, hz = _matrix(torus, "hx"), _matrix(torus, "hz")
    if suffix == ".json":
        write_text(path, challenge_text(hx, hz, k=torus.num_logical_qubits))
        return
    with replacing(path) as scratch, scratch.open("wb") as file:
        np.savez_compressed(file, hx=_dense(hx, 2), hz=_dense(hz, 2))


def _write_matrix(matrix: sparse.csr_matrix, path: PathLike, suffix: str) -> None:
    with replacing(path) as scratch, scratch.open("wb") as file:
        if suffix == ".npz":
            sparse.save_npz(file, matrix)
        elif suffix == ".npy":
            np.save(file, _dense(matrix))
        elif suffix == ".txt":
            np.savetxt(file, _dense(matrix, 2), "%d")
        elif suffix == ".alist":
            file.write(alist_text(matrix).encode())
        else:
            scipy.io.mmwrite(file, matrix.astype(np.int64), field="integer", symmetry="general")
