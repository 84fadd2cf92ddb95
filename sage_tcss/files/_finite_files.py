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

import numpy as np

from .. import _limits as limits
from .._errors import TCSSError
from .._text import PathLike, parse_json, read_text
from .._wrapper import data_of, wrap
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
from ._code_files import CodeDescription, MatrixDescription, PairDescription, describe, naming
from ._generator_files import parse_generators
from ._results import Result, StabilizerResult, is_saved, load

Written = BinaryChecks | CodeDescription | TopologicalStabilizerCode


def read_torus(path: PathLike, hz_path: PathLike | None = None, *, periods: object = None) -> Torus:
    r"""
    Return the finite code in the file ``path``.

    The file may be a saved torus, a code file with periods, a ``.npz`` archive with ``hx`` and
    ``hz``, or the JSON of qldpc-challenge. If it holds ``hx`` alone, in alist, 0/1 text, NumPy,
    SciPy or Matrix Market form, then ``hz_path`` holds ``hz``.

    ``periods``, such as ``(12, 6)`` or ``[(12, 0), (3, 6)]``, replace those of a code file. For
    binary matrices they are optional, as in :meth:`Torus.from_matrices`.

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
        found: BinaryChecks | CodeDescription | Result = load(path)
    else:
        found = read_finite(path, hz_path)
    return as_torus(found, lattice, str(path))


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
        found = found.code() if data_of(found).plane else BinaryChecks(*found.to_scipy())
    with naming(name):
        if isinstance(found, BinaryChecks):
            return Torus.from_matrices(*found, lattice and lattice.basis)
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
            return Torus.from_polynomials(found.f, found.g, *lattice.basis)
        if isinstance(found, MatrixDescription):
            return _torus_of_matrices(found, lattice)
        return found.on_torus(*lattice.basis)


def _torus_of_matrices(found: MatrixDescription, lattice: Lattice) -> Torus:
    """Keep a topological code as it is. Other checks need only commute on the torus."""
    with suppress(TCSSError):
        return TopologicalCSSCode(found.H_X, found.H_Z).on_torus(*lattice.basis)
    box = Box(read_matrix(found.H_X, "H_X"), read_matrix(found.H_Z, "H_Z"), lattice)
    return wrap(Torus, checked_torus(box, typed=True))


def read_finite(path: PathLike, hz_path: PathLike | None = None) -> Written:
    """
    Return the binary checks, the polynomials or the generators in ``path``.

    With ``hz_path`` too, the two files hold ``hx`` and ``hz``. Only the shapes are compared.
    """
    found = _one_file(path) if hz_path is None else BinaryChecks(*map(read_binary, (path, hz_path)))
    if isinstance(found, BinaryChecks) and found.hx.shape[1] != found.hz.shape[1]:
        raise TCSSError(
            f"{path}: hx has {found.hx.shape[1]:,} columns, but hz has {found.hz.shape[1]:,}; "
            "each needs one for every qubit, so is one of them transposed?",
            "shape",
        )
    return found


def _one_file(path: PathLike) -> Written:
    name, kind = str(path), numpy_format(path)
    if kind == ".npz":
        return read_npz_checks(path)
    text = "" if kind else read_text(path, limits.MAX_INPUT_BYTES, may_be_legacy)
    if not kind and (code := parse_generators(text, name)):
        return code
    if kind or _is_one_matrix(text):
        raise TCSSError(f"{name} holds one matrix; give two files, with hx and with hz")
    if not is_json(text):
        return describe(code_fields(text, name), name)
    record = parse_json(text, name)
    if isinstance(record, dict) and "checks" in record:
        return challenge_checks(record, name)
    fields = json_fields(record, name)
    return _dense_checks(fields, name) or describe(fields, name)


def _is_one_matrix(text: str) -> bool:
    lines = [line for _, line in content_lines(text[:100_000])]
    only_numbers = bool(lines) and not any(re.search(r"[^\W\deE]", line) for line in lines)
    return only_numbers or text.lstrip().startswith("%%MatrixMarket")


def _dense_checks(fields: CodeFields, name: str) -> BinaryChecks | None:
    """Return ``hx`` and ``hz`` if they are rows of numbers, as ``tolist()`` gives them."""
    matrices = []
    for key in ("hx", "hz"):
        rows = fields.values.get(key)
        if key in fields.repeated or not isinstance(rows, list) or not rows:
            return None
        if not all(isinstance(r, list) and set(map(type, r)) <= {int, float} for r in rows):
            return None
        matrices.append(rows)
    if any(len(row) != len(m[0]) or not set(row) <= {0, 1} for m in matrices for row in m):
        raise TCSSError(
            f"{name}: hx and hz must be equally long rows of zeros and ones; lists of qubits go in "
            '{"n": ..., "checks": {"X": [...], "Z": [...]}}'
        )
    return BinaryChecks(*(binary_matrix(np.array(rows, float), name) for rows in matrices))
