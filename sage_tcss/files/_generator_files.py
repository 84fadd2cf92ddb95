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

from .._errors import TCSSError, brief, require_qubits
from .._text import parse_json
from ..stabilizer._code import TopologicalStabilizerCode
from ..stabilizer._patterns import looks_like_pattern
from ._code_fields import code_fields, is_json
from ._matrix_text import PADDING, split_matrices
from ._primes import prime_among
from ._tables import PRIME_KEYS

_PART = re.compile(r"([XZ])\s*(?::=|[=:])(.*)")
_POLYNOMIALS = r"[\s\dxyXY+*/^()\[\]{},;\-−⁰-⁻¹²³·]+"
_ROW = re.compile(rf"({_POLYNOMIALS})\|({_POLYNOMIALS})")
_PRIME_LINE = re.compile(rf"(?i)(?:{'|'.join(PRIME_KEYS)})\s*[=:]\s*[^\s=]+")
_TORUS_LINE = re.compile(r"(?i)\(?(?:[lℓmuv]|periods)\b[^=]{0,6}=")
# What a generator has, and a title has not: its signs, or numbers in a row but no word.
_NO_TITLE = re.compile(r"[=|+]|\([^()]*,|^(?=.*\d\W*[, ].*\d)(?:at|on|[IXYZxy\d\W_])*$")


def parse_generators(
    text: str, name: str, prime: int | None = None
) -> TopologicalStabilizerCode | None:
    """Return the code, or ``None`` if the text is not of this kind."""
    record = parse_json(text, name) if is_json(text) else None
    lines = [own for line in text.split("\n") if (own := _content(line))]
    if is_json(text):
        keys = set(record) if isinstance(record, dict) else set()
        if "checks" in keys or not ("generators" in keys or {"X", "Z"} <= keys):
            return None
    elif not any(map(_is_generator, lines)):
        return None
    # A file for a CSS code may look alike: it may have bars, and X and Z as substitutions.
    fields = code_fields(text, name)
    if fields.has_checks():
        return None
    stated = prime_among(fields.all_values, name, prime)
    require_qubits(stated, f"{name}, with a general stabilizer code,")
    try:
        return _from_json(record) if isinstance(record, dict) else _from_lines(lines)
    except TCSSError as error:
        raise type(error)(f"{name}: {error}", error.condition, error.witness) from None


def _content(line: str) -> str:
    own = line.partition("#")[0].strip(PADDING)
    return own if own.strip(PADDING + ",;") and not _PRIME_LINE.fullmatch(own) else ""


def _is_generator(line: str) -> bool:
    return looks_like_pattern(line) or bool(_PART.fullmatch(line) or _ROW.fullmatch(line))


def _from_json(record: dict[str, object]) -> TopologicalStabilizerCode:
    if "generators" not in record:
        return TopologicalStabilizerCode(record["X"], record["Z"])
    if record.keys() & {"X", "Z"}:
        raise TCSSError("give either generators, or X and Z")
    return TopologicalStabilizerCode.from_paulis(record["generators"])


def _from_lines(lines: list[str]) -> TopologicalStabilizerCode:
    if torus := next(filter(_TORUS_LINE.match, lines), None):
        raise TCSSError(
            f"a file of generators holds no torus. Delete {brief(torus)}, and use on_torus, "
            "--size or --periods"
        )
    # One line of words may be a title. Anything else could be a generator, and must not be lost.
    start = next(n for n, line in enumerate(lines) if _is_generator(line))
    if start > 1 or (start and _NO_TITLE.search(lines[0])):
        raise TCSSError(
            f"cannot read {brief(lines[start - 1])}; write it like the generator below it, or put "
            "a # before a comment"
        )
    lines = lines[start:]
    is_named = _PART.fullmatch(lines[0]) is not None
    # "X = (1, 0)" names a site, but "X = (1, x)" is a row.
    if looks_like_pattern(lines[0]) and not (is_named and re.search("[xy]", "".join(lines))):
        return TopologicalStabilizerCode.from_paulis(lines)
    parts = split_matrices(_named_parts(lines) if is_named else _parts_beside(lines), is_css=False)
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
    rows = [_unbracketed(line).split("|") for line in lines]
    return {key: "\n".join(row[n] for row in rows) for n, key in enumerate("XZ")}


def _unbracketed(line: str) -> str:
    """Drop brackets that hold both parts, as in ``(1+xy | x+y)``."""
    left, row = line.partition("|")[0], line.rstrip(PADDING + ",;.")
    is_open = sum(map(left.count, "([")) > sum(map(left.count, ")]"))
    return row[1:-1] if is_open and row[0] + row[-1] in ("()", "[]") else line
