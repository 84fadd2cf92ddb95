r"""
Any file that holds a finite code: tell its kind, and return its matrices or its description.

EXAMPLES::

    sage: from sage_tcss.files._finite_files import read_finite
    sage: path = tmp_filename(ext=".json")
    sage: with open(path, "w") as file:
    ....:     _ = file.write('{"n": 4, "checks": {"X": [[0, 1, 2, 3]], "Z": [[0, 1], [2, 3]]}}')
    sage: read_finite(path).hz.toarray().tolist()
    [[1, 1, 0, 0], [0, 0, 1, 1]]
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import cast

import numpy as np

from .. import _limits as limits
from .._errors import TCSSError, require_qubits
from .._text import PathLike, parse_json, read_text
from .._wrapper import Wrapper, data_of, wrap
from ..algebra._ring import read_matrix
from ..circuits._circuit import Circuit
from ..codes._code import TopologicalCSSCode
from ..codes._superlattice import read_periods
from ..decoupling._isomorphism import ChainIsomorphism
from ..engine.lattices.lattice import Lattice
from ..engine.tori.box import Box
from ..engine.tori.validation import checked_torus
from ..finite._torus import Torus
from ..finite._unfolding import Unfolding
from ..stabilizer import TopologicalStabilizerCode
from ._binary_files import binary_matrix, numpy_format, read_binary, read_npz_checks
from ._binary_text import BinaryChecks, challenge_checks, content_lines
from ._code_fields import CodeFields, code_fields, is_json, json_fields, may_be_legacy
from ._code_files import (
    CodeDescription,
    MatrixDescription,
    PairDescription,
    describe,
    naming,
)
from ._generator_files import parse_generators
from ._primes import agreed_prime, prime_among
from ._records import Saveable
from ._results import Result, StabilizerResult, is_saved, load

Written = BinaryChecks | CodeDescription | TopologicalStabilizerCode


def read_torus(
    path: PathLike,
    hz_path: PathLike | None = None,
    *,
    periods: object = None,
    prime: int | None = None,
) -> Torus:
    r"""
    Return the finite code in the file ``path``.

    The file may be a saved torus, a code file with periods, a ``.npz`` archive with ``hx`` and
    ``hz``, or the JSON of qldpc-challenge. If it holds ``hx`` alone, in alist, 0/1 text, NumPy,
    SciPy or Matrix Market form, then ``hz_path`` holds ``hz``.

    ``periods``, such as ``(12, 6)`` or ``[(12, 0), (3, 6)]``, replace those of a code file. For
    binary matrices they are optional, as in :meth:`Torus.from_matrices`. ``prime`` is the
    dimension of the qudits, for a file that does not state it.

    EXAMPLES::

        sage: from sage_tcss import read_torus
        sage: path = tmp_filename(ext=".txt")
        sage: with open(path, "w") as file:
        ....:     _ = file.write("A = x^3+y+y^2\nB = y^3+x+x^2\nl = 12, m = 6")
        sage: read_torus(path)
        [[144, 12]] code on the torus with periods (12, 0), (0, 6)
    """
    lattice = None if periods is None else read_periods(periods)
    if hz_path is None and is_saved(path):
        found: BinaryChecks | CodeDescription | Result = load_over(path, prime)
    else:
        found = read_finite(path, hz_path, prime)
    return as_torus(found, lattice, str(path))


def load_over(path: PathLike, prime: int | None) -> Result:
    """Load a result, which must be over the field that is asked for, if one is."""
    result = load(path)
    agreed_prime(data_of(cast(Wrapper[Saveable], result)).prime, prime, str(path))
    return result


def as_torus(
    found: BinaryChecks | CodeDescription | Result, lattice: Lattice | None, name: str
) -> Torus:
    """Put what the file ``name`` held on its own torus, or on that of ``lattice``."""
    if isinstance(found, (PairDescription, MatrixDescription)) and found.periods:
        lattice = lattice or read_periods(found.periods)
    if isinstance(found, Unfolding):
        found = wrap(Torus, data_of(found).torus)
    if isinstance(found, Torus):
        if not lattice or lattice == data_of(found).lattice:
            return found
        found = (
            found.code() if data_of(found).plane else BinaryChecks(*found.to_scipy(), found.prime())
        )
    with naming(name):
        if isinstance(found, BinaryChecks):
            return Torus.from_matrices(
                found.hx, found.hz, lattice and lattice.basis, prime=found.prime
            )
        if isinstance(found, (ChainIsomorphism, Circuit)):
            raise TCSSError(f"it holds a saved {type(found).__name__}; open it with load")
        if isinstance(found, StabilizerResult):
            raise TCSSError("it holds a general stabilizer code; open it with read_code or load")
        if not lattice:
            raise TCSSError(
                "it holds a code on the plane, and no periods. Give them as periods=(12, 6) or "
                "--size 12 6, or in a code file as 'l = 12, m = 6'"
            )
        if isinstance(found, PairDescription):
            return Torus.from_polynomials(found.f, found.g, *lattice.basis, found.prime)
        if isinstance(found, MatrixDescription):
            return _torus_of_matrices(found, lattice)
        return found.on_torus(*lattice.basis)


def _torus_of_matrices(found: MatrixDescription, lattice: Lattice) -> Torus:
    """Keep a topological code as it is. Other checks need only commute on the torus."""
    with suppress(TCSSError):
        return TopologicalCSSCode(found.H_X, found.H_Z, prime=found.prime).on_torus(*lattice.basis)
    hx, hz = read_matrix(found.H_X, "H_X", found.prime), read_matrix(found.H_Z, "H_Z", found.prime)
    return wrap(Torus, checked_torus(Box(hx, hz, lattice), typed=True))


def read_finite(
    path: PathLike, hz_path: PathLike | None = None, prime: int | None = None
) -> Written:
    """
    Return the binary checks, the polynomials or the generators in ``path``.

    With ``hz_path`` too, the two files hold ``hx`` and ``hz``. Only the shapes are compared.
    """
    if hz_path is None:
        found = _one_file(path, prime)
    else:
        prime = agreed_prime(None, prime, str(path))
        found = BinaryChecks(read_binary(path, prime), read_binary(hz_path, prime), prime)
    if isinstance(found, BinaryChecks) and found.hx.shape[1] != found.hz.shape[1]:
        raise TCSSError(
            f"{path}: hx has {found.hx.shape[1]:,} columns, but hz has {found.hz.shape[1]:,}; "
            "each needs one for every qubit, so is one of them transposed?",
            "shape",
        )
    return found


def _one_file(path: PathLike, prime: int | None) -> Written:
    name, kind = str(path), numpy_format(path)
    if kind == ".npz":
        return read_npz_checks(path, prime)
    text = "" if kind else read_text(path, limits.MAX_INPUT_BYTES, may_be_legacy)
    if not kind and (code := parse_generators(text, name, prime)):
        return code
    if kind or _is_one_matrix(text):
        raise TCSSError(f"{name} holds one matrix; give two files, with hx and with hz")
    if not is_json(text):
        return describe(code_fields(text, name), name, prime)
    record = parse_json(text, name)
    if isinstance(record, dict) and "checks" in record:
        stated = [(str(key).lower(), value) for key, value in record.items()]
        require_qubits(prime_among(stated, name, prime), f"{name}, which lists supports,")
        return challenge_checks(record, name)
    fields = json_fields(record, name)
    return _dense_checks(fields, name, prime) or describe(fields, name, prime)


def _is_one_matrix(text: str) -> bool:
    lines = [line for _, line in content_lines(text[:100_000])]
    only_numbers = bool(lines) and not any(re.search(r"[^\W\deE]", line) for line in lines)
    return only_numbers or text.lstrip().startswith("%%MatrixMarket")


def _dense_checks(fields: CodeFields, name: str, asked: int | None) -> BinaryChecks | None:
    """Return ``hx`` and ``hz`` if they are rows of numbers, as ``tolist()`` gives them."""
    matrices = []
    for key in ("hx", "hz"):
        rows = fields.values.get(key)
        if key in fields.repeated or not isinstance(rows, list) or not rows:
            return None
        if not all(isinstance(r, list) and set(map(type, r)) <= {int, float} for r in rows):
            return None
        matrices.append(rows)
    prime = prime_among(fields.all_values, name, asked)
    allowed = {0, 1} if prime == 2 else set(range(1 - prime, prime))
    if any(len(row) != len(m[0]) or not set(row) <= allowed for m in matrices for row in m):
        entries = "zeros and ones" if prime == 2 else f"whole numbers below {prime}"
        raise TCSSError(
            f"{name}: hx and hz must be equally long rows of {entries}; lists of qubits go in "
            '{"n": ..., "checks": {"X": [...], "Z": [...]}}'
        )
    hx, hz = (binary_matrix(np.array(rows, float), name, prime) for rows in matrices)
    return BinaryChecks(hx, hz, prime)
