r"""
Read matrices of digits from files, whose content tells their format. No pickle is ever loaded.

EXAMPLES::

    sage: from sage_tcss import codes
    sage: from sage_tcss.files._binary_files import read_binary
    sage: path = tmp_filename(ext=".mtx")
    sage: codes.toric().on_torus((3, 0), (0, 3)).export("hx", path)
    sage: read_binary(path).shape
    (9, 18)
"""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import scipy.io
from scipy import sparse

from .. import _limits as limits
from .._errors import LimitError, TCSSError, require_qubits
from .._text import PathLike, as_path, read_text
from ..algebra._reading import checked_prime
from ..finite._conversions import digits
from ._binary_text import BinaryChecks, check_size, looks_like_alist, parse_alist, parse_bits
from ._primes import agreed_prime

_NUMPY_FORMATS = {b"PK\x03\x04": ".npz", b"PK\x05\x06": ".npz", b"\x93NUM": ".npy"}
_CHECK_WORD = "(?:h|pcm|checks?|matrix|checkmatrix|paritycheck(?:matrix)?|stabili[sz]ers?|stabs?)"
_MARKET_ENTRY = re.compile(r"(?:[-+]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?(?: |$))+")


def numpy_format(path: PathLike) -> str | None:
    """Return ``".npz"`` or ``".npy"`` if the file begins, or else is named, like one."""
    source = as_path(path)
    if source.is_file():  # A pipe can be read only once.
        with _reading(path, "a matrix"), source.open("rb") as file:
            if found := _NUMPY_FORMATS.get(file.read(4)):
                return found
    return source.suffix.lower() if source.suffix.lower() in (".npz", ".npy") else None


def read_binary(path: PathLike, prime: int = 2) -> sparse.csr_matrix:
    """Return the matrix in a SciPy, NumPy, Matrix Market, alist or 0/1 text file."""
    if (kind := numpy_format(path)) is None:
        text = read_text(path, limits.MAX_INPUT_BYTES, legacy=lambda text: True)
        return parse_binary(text, str(path), prime)
    with _reading(path, f"one matrix in the {kind} format"):
        if kind == ".npy":
            _check_bytes(as_path(path).stat().st_size)
            array = np.load(as_path(path), mmap_mode="r", allow_pickle=False)
            return binary_matrix(array, str(path), prime)
        with _archive(path) as arrays:
            if len(arrays.files) == 1:
                return binary_matrix(arrays[arrays.files[0]], str(path), prime)
            if "format" not in arrays.files:
                raise ValueError(f"it has the arrays {', '.join(arrays.files)[:200] or 'none'}")
        matrix = sparse.load_npz(as_path(path))
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
        return binary_matrix(matrix, str(path), prime)


def parse_binary(text: str, name: str, prime: int = 2) -> sparse.csr_matrix:
    if name.lower().endswith(".mtx") or text.lstrip().startswith("%%MatrixMarket"):
        with _reading(name, "one matrix in the .mtx format"):
            return binary_matrix(_parse_market(text), name, prime)
    if name.lower().endswith(".alist") or looks_like_alist(text):
        require_qubits(prime, f"{name}, which is an alist,")
        return parse_alist(text, name)
    return parse_bits(text, name, prime)


def read_npz_checks(path: PathLike, asked: int | None = None) -> BinaryChecks:
    """Return the arrays ``hx`` and ``hz`` of one archive, also as ``H_X``, ``x_checks``, etc."""
    matrices = []
    with _reading(path, "hx and hz as dense arrays"), _archive(path) as arrays:
        stated = checked_prime(arrays["prime"].item()) if "prime" in arrays.files else None
        prime = agreed_prime(stated, asked, str(path))
        for pauli in "xz":
            spelling = re.compile(rf"{_CHECK_WORD}?{pauli}|{pauli}{_CHECK_WORD}")
            keys = [k for k in arrays.files if spelling.fullmatch(re.sub(r"[\W_]", "", k.lower()))]
            keys = [key for key in keys if len(key) > 1] or keys  # A bare x may be coordinates.
            if len(keys) != 1:
                raise TCSSError(
                    f"{path} must have one array named h{pauli}, but has "
                    f"{', '.join(arrays.files)[:200] or 'none'}; write it with "
                    "numpy.savez(path, hx=hx, hz=hz), or give two files"
                )
            matrices.append(binary_matrix(arrays[keys[0]], f"{keys[0]} in {path}", prime))
    return BinaryChecks(matrices[0], matrices[1], prime)


def binary_matrix(
    matrix: np.ndarray | sparse.spmatrix, name: str, prime: int = 2
) -> sparse.csr_matrix:
    """Return a matrix of digits in the one form that the readers give."""
    if len(matrix.shape) != 2 or matrix.dtype.kind not in "biuf":
        raise TCSSError(
            f"{name} must be a matrix of zeros and ones, not of shape {matrix.shape} and type "
            f"{matrix.dtype}"
        )
    check_size(matrix.shape, name)
    if sparse.issparse(matrix):
        result = sparse.coo_matrix(matrix).astype(float).tocsr()
    else:
        places = np.nonzero(matrix)
        result = sparse.csr_matrix((matrix[places].astype(float), places), shape=matrix.shape)
    result.data = digits(result.data, name, prime)
    result.eliminate_zeros()
    return result


@contextmanager
def _reading(path: PathLike, content: str) -> Iterator[None]:
    try:
        yield
    except TCSSError:
        raise
    except OSError as error:
        raise TCSSError(f"cannot read {path}: {error.strerror or error}") from None
    except Exception as error:  # On a damaged file, zipfile, zlib and NumPy raise a dozen types.
        cause = "it holds pickled objects, or is damaged" if "pickle" in str(error) else error
        raise TCSSError(f"{path} does not hold {content}: {cause}") from None


@contextmanager
def _archive(path: PathLike) -> Iterator[np.lib.npyio.NpzFile]:
    with zipfile.ZipFile(as_path(path)) as archive:
        _check_bytes(sum(member.file_size for member in archive.infolist()))
    with np.load(as_path(path), allow_pickle=False) as arrays:
        yield arrays


def _check_bytes(size: int) -> None:
    if size > limits.MAX_RESULT_BYTES:
        raise LimitError(
            f"the matrix takes more than the limit of {limits.MAX_RESULT_BYTES // 2**20:,} MiB"
        )


def _parse_market(text: str) -> np.ndarray | sparse.spmatrix:
    banner, *lines = [" ".join(line.split()) for line in text.split("\n") if line.strip()] or [""]
    lines = [line for line in lines if not line.startswith("%")]
    # SciPy reads 1,5 as 1, and stops at the first character that it does not know.
    if bad := next((line for line in lines if not _MARKET_ENTRY.fullmatch(line)), None):
        raise ValueError(f"expected numbers, not {bad[:40]!r}")
    data = "\n".join([banner, *lines, ""]).encode()
    height, width, entries = scipy.io.mminfo(io.BytesIO(data))[:3]
    if entries > len(data):
        raise ValueError(f"it announces {entries:,} entries, but is too short for them")
    if not height or not width:
        return np.zeros((height, width))
    return scipy.io.mmread(io.BytesIO(data))
