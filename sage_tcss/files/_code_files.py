r"""
Code files: a pair `f, g` or two check matrices, as plain text, a one-row table or JSON.

EXAMPLES::

    sage: from sage_tcss.files._code_files import parse_code
    sage: parse_code("Colour code\nf = 1+x+xy\ng = 1+y+xy", "a.txt")
    BB code with f = 1 + x + x*y, g = 1 + y + x*y (2 toric codes)
    sage: parse_code('{"H_X": [["1", "0"]], "H_Z": [["0", "1"]]}', "a.json")
    Standard code of 0 toric codes and 1 + 1 product states
"""

from __future__ import annotations

import re
from typing import Any

from .. import _limits as limits
from .._errors import TCSSError
from .._text import PathLike, parse_json, read_text
from ..algebra._ring import read_polynomial
from ..codes._catalogue import bivariate_bicycle
from ..codes._code import TopologicalCSSCode
from ._records import FORMAT
from ._tables import pair_rows

_KEY = re.compile(
    r"""["'$]?(h[_ ]?\{?[xz]\}?|[fg])(?:\(x, ?y\))?["'$]?[ \xa0]*(?:[=:,;\t]|$)(.*)""",
    re.IGNORECASE,
)
_NEXT_KEY = re.compile(r"[,;] ?(?=[fg] ?=)", re.IGNORECASE)
_PADDING = " \t\xa0\u200b\ufeff"


def read_code(path: PathLike) -> TopologicalCSSCode:
    """Return the code in a file. ``doc/formats.rst`` has the forms that it may take."""
    return parse_code(read_text(path, limits.MAX_INPUT_BYTES), str(path))


def parse_code(text: str, name: str) -> TopologicalCSSCode:
    if text.lstrip().startswith(("{", "[")):
        values = _from_json(parse_json(text, name), name)
    elif (rows := pair_rows(text, name)) is not None:
        if len(rows) != 1:
            raise TCSSError(f"{name} lists {len(rows)} codes, not one; 'tcss survey' takes a table")
        if rows[0].problem:
            raise TCSSError(f"{name}: {rows[0].problem}")
        values = {"f": rows[0].f, "g": rows[0].g}
    else:
        values = _from_lines(text, name)
    try:
        if set(values) == {"f", "g"}:
            return bivariate_bicycle(*(_named_polynomial(values, key) for key in "fg"))
        if set(values) == {"hx", "hz"}:
            return TopologicalCSSCode(values["hx"], values["hz"])
    except TCSSError as error:
        raise type(error)(f"{name}: {error}", error.condition, error.witness) from None
    found = ", ".join({"hx": "H_X", "hz": "H_Z"}.get(key, key) for key in values) or "none of them"
    raise TCSSError(
        f"{name} must give either f and g, or H_X and H_Z, in lines such as 'f = 1+x+xy'; "
        f"it has {found}"
    )


def _named_polynomial(values: dict[str, Any], key: str) -> Any:
    try:
        read_polynomial(values[key])
    except TCSSError as error:
        raise type(error)(f"{key}: {error}") from None
    return values[key]


def _key(text: str) -> str:
    return re.sub(r"[\s_{}]", "", text.lower())


def _from_json(record: Any, name: str) -> dict[str, Any]:
    if not isinstance(record, dict):
        raise TCSSError(f"{name} must hold a JSON object with the keys f and g, or H_X and H_Z")
    if record.get("format") == FORMAT:
        raise TCSSError(f"{name} is a saved result, not a code; 'tcss verify' and load() read it")
    pairs = [(_key(k), value) for k, value in record.items() if _key(k) in ("f", "g", "hx", "hz")]
    if len(dict(pairs)) < len(pairs):
        raise TCSSError(f"{name} gives one of f, g, H_X and H_Z twice")
    return dict(pairs)


def _from_lines(text: str, name: str) -> dict[str, Any]:
    sections: dict[str, list[str]] = {}
    current: list[str] = []  # Lines before the first key are titles, and are dropped.
    lines = enumerate((raw.partition("#")[0] for raw in text.split("\n")), 1)
    for number, part in ((n, part) for n, raw in lines for part in _NEXT_KEY.split(raw)):
        line = part.strip(_PADDING + ",;")
        if match := _KEY.fullmatch(line):
            if (key := _key(match[1])) in sections:
                raise TCSSError(f"{name}, line {number}: {match[1]} is given twice")
            current = sections[key] = []
            line = match[2].strip(_PADDING + ",;")
        if line.strip("\"',;" + _PADDING):
            current.append(line)
    return {
        key: _unquote(" ".join(lines)) if key in ("f", "g") else _matrix_rows(lines)
        for key, lines in sections.items()
    }


def _unquote(cell: str) -> str:
    return cell.strip(_PADDING + "\"'“”‘’")


def _matrix_rows(lines: list[str]) -> list[list[str]]:
    """Split rows at line ends or at square brackets, and entries at commas, semicolons or tabs."""
    if lines and lines[0].startswith("["):
        lines = re.split(r"[\[\]]", " ".join(lines))
    rows = (line.strip(_PADDING + ",;") for line in lines)
    return [[_unquote(cell) for cell in re.split(r"\s*[,;]\s*|\t", row)] for row in rows if row]
