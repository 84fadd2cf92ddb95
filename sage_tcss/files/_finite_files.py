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

import numpy as np

from .. import _limits as limits
from .._errors import TCSSError
from .._text import PathLike, parse_json, read_text
from ._binary_files import binary_matrix, numpy_format, read_binary, read_npz_checks
from ._binary_text import BinaryChecks, challenge_checks, content_lines
from ._code_fields import CodeFields, code_fields, is_json, json_fields, may_be_legacy
from ._code_files import CodeDescription, describe


def read_finite(path: PathLike, hz_path: PathLike | None = None) -> BinaryChecks | CodeDescription:
    """
    Return the binary checks or the polynomials in ``path``.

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


def _one_file(path: PathLike) -> BinaryChecks | CodeDescription:
    name, kind = str(path), numpy_format(path)
    if kind == ".npz":
        return read_npz_checks(path)
    text = "" if kind else read_text(path, limits.MAX_INPUT_BYTES, may_be_legacy)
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
