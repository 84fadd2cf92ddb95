r"""
Files that hold the generators of a stabilizer code, which need not be CSS.

EXAMPLES::

    sage: from sage_tcss.files._generator_files import parse_generators
    sage: texts = "X = 1+xy\nZ = x+y", "1+xy | x+y", "XZZX at (0,0) (-1,0) (0,-1) (-1,-1)"
    sage: {parse_generators(text, "a.txt") for text in texts}
    {Topological stabilizer code with 1 qubit per cell (1 toric code)}
    sage: parse_generators("f = 1+x\ng = 1+z\nz = y", "a.txt") is None
    True
"""

from __future__ import annotations

import re

from .._errors import TCSSError, brief
from .._text import parse_json
from ..stabilizer._code import TopologicalStabilizerCode
from ..stabilizer._patterns import looks_like_pattern
from ._code_fields import is_json
from ._matrix_text import PADDING, split_matrices

_PART = re.compile(r"([XZ])\s*(?::=|[=:])(.*)")
_POLYNOMIALS = r"[\s\dxyXY+*/^(){},\-−⁰-⁻¹²³·]+"
_ROW = re.compile(rf"({_POLYNOMIALS})\|({_POLYNOMIALS})")
# What a file for a CSS code has, in which X and Z may be substitutions.
_CSS_KEY = re.compile(
    r"""(?i)(?<![\w\\])(?:[fgab]|h[_ ]?\{?[xz]\}?)(?:\(x, ?y\))?["'$]?\s*[=:,;\t]"""
)


def parse_generators(text: str, name: str) -> TopologicalStabilizerCode | None:
    """Return the code, or ``None`` if the text is not of this kind."""
    try:
        return _from_json(parse_json(text, name)) if is_json(text) else _from_lines(text)
    except TCSSError as error:
        message = str(error) if str(error).startswith(name) else f"{name}: {error}"
        raise type(error)(message, error.condition, error.witness) from None


def _from_json(record: object) -> TopologicalStabilizerCode | None:
    keys = set(record) if isinstance(record, dict) else set()
    if not isinstance(record, dict) or any(_CSS_KEY.fullmatch(f"{key}=") for key in keys):
        return None
    if "generators" in keys and keys & {"X", "Z"}:
        raise TCSSError("give either generators, or X and Z")
    if "generators" in keys:
        return TopologicalStabilizerCode.from_paulis(record["generators"])
    return TopologicalStabilizerCode(record["X"], record["Z"]) if {"X", "Z"} <= keys else None


def _from_lines(text: str) -> TopologicalStabilizerCode | None:
    lines = [own for line in text.split("\n") if (own := line.partition("#")[0].strip(PADDING))]
    tests = looks_like_pattern, _PART.fullmatch, _ROW.fullmatch
    starts = (n for n, line in enumerate(lines) if any(test(line) for test in tests))
    if (start := next(starts, None)) is None or _CSS_KEY.search("\n".join(lines) + "\n"):
        return None
    # One line of words may be a title. Anything else could be a generator, and must not be lost.
    if start > 1 or (start and re.search(r"[=|+]|\([^()]*,", lines[0])):
        raise TCSSError(f"cannot read {brief(lines[start - 1])}; put a # before a comment")
    lines = lines[start:]
    if looks_like_pattern(lines[0]):
        return TopologicalStabilizerCode.from_paulis(lines)
    texts = _named_parts(lines) if _PART.fullmatch(lines[0]) else _parts_beside(lines)
    parts = split_matrices(texts, is_css=False)
    return TopologicalStabilizerCode(parts["X"], parts["Z"])


def _named_parts(lines: list[str]) -> dict[str, str]:
    texts: dict[str, str] = {}
    for line in (own for whole in lines for own in re.split(r"[,;]\s*(?=[XZ]\s*=)", whole)):
        if match := _PART.fullmatch(line):
            if (key := match[1]) in texts:
                raise TCSSError(f"{key} is given twice")
            texts[key] = match[2].strip()
        elif "=" in line:
            raise TCSSError(f"cannot read {brief(line)}; the file takes only X and Z")
        else:
            texts[key] += "\n" + line
    if len(texts) < 2:
        raise TCSSError(f"{key} is given, but a stabilizer code needs both X and Z")
    return texts


def _parts_beside(lines: list[str]) -> dict[str, str]:
    if wrong := next((line for line in lines if line.count("|") != 1), None):
        raise TCSSError(f"cannot read {brief(wrong)} as an X part, a | and a Z part")
    return {key: "\n".join(line.split("|")[n] for line in lines) for n, key in enumerate("XZ")}
