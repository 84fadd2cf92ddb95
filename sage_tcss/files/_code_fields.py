r"""
The named values of a code file, whether it is lines of text, a table of one row or JSON.

EXAMPLES::

    sage: from sage_tcss.files._code_fields import code_fields
    sage: code_fields("Gross code, ℓ = 12\nA = x^3 + y\n    + y^2", "a.txt").values
    {'a': 'x^3 + y\n+ y^2', 'l': '12'}
"""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import NamedTuple

from .._errors import TCSSError
from .._text import parse_json
from ..engine.algebra.notation.statements import Statement, statements
from ..engine.algebra.notation.tokens import Span, variable_name
from ._matrix_text import PADDING, unquoted
from ._records import FORMAT
from ._tables import PRIME_KEYS, Table, find_table

_MATRIX_KEYS = ("hx", "hz")
_CHECK_KEYS = ("f", "g", *_MATRIX_KEYS)
_TORUS_KEYS = ("l", "m", "periods", "u", "v", "ux", "uy", "vx", "vy")
_KEYS = (*_CHECK_KEYS, "a", "b", *_TORUS_KEYS, *PRIME_KEYS)
_ALIASES = {"ell": "l", "a1": "u", "a2": "v"}
_KEYED_LINE = re.compile(
    r"""["'$]?(?P<key>h[_ ]?\{?[xz]\}?|[fgab]|[lℓmuvp]|ell|periods|prime|field)
    (?:\(x, ?y\))?["'$]?[ \xa0]*(?:(?P<mark>:=|[=:,;\t])|$)(?P<value>.*)""",
    re.IGNORECASE | re.VERBOSE,
)
_L = r"(?<![\w\\])(?:l|ℓ|\\?ell)"
_BOTH_SIZES = re.compile(rf"\(?{_L} ?[,x×] ?m\)? ?=", re.IGNORECASE)
_EQUAL_SIZES = re.compile(rf"{_L} ?= ?m ?= ?([0-9]+)", re.IGNORECASE)
_DISPLAY = re.compile(r"\\(?:begin|end)\{(?:equation|align|aligned|gather)\*?\}")
_EQUATION = re.compile(r"(?im)^[ \t$]{0,20}(?:[fgab](?:\(x, ?y\))? ?[=:]|h_?\{?[xz]\b)")
_OPERATORS = tuple("+-−*·⊕")


class _Section(NamedTuple):
    name: str
    line: int
    lines: list[str]


@dataclass
class CodeFields:
    """
    What a file states.

    ``values`` has the keys that a code file knows, ``stated`` all that may be substitutions, and
    ``repeated`` the complaint for each key that occurs twice. ``all_values`` has each occurrence.
    """

    values: dict[str, object] = field(default_factory=dict)
    stated: list[Statement] = field(default_factory=list)
    repeated: dict[str, str] = field(default_factory=dict)
    all_values: list[tuple[str, object]] = field(default_factory=list)

    def has_checks(self) -> bool:
        """Return whether the file gives any polynomial or matrix of a CSS code."""
        return not self.values.keys().isdisjoint((*_CHECK_KEYS, "a", "b"))

    def add(self, name: str, value: object, where: str) -> None:
        self.all_values.append((_key(name), value))
        if isinstance(value, str) and _key(name) not in _CHECK_KEYS:
            self.stated.append(Statement(variable_name(name), Span.of(value.rstrip(".,;"))))
        if (key := _key(name)) in self.values:
            # The fault counts only if the key does: a title may look like a statement.
            self.repeated.setdefault(key, f"{where}{name} is given twice")
        elif key in _KEYS:
            self.values[key] = value


def _key(name: str) -> str:
    key = re.sub(r"[\s_{}\\]", "", unicodedata.normalize("NFKC", name).lower())
    return _ALIASES.get(key, key)


def is_json(text: str) -> bool:
    """Tell JSON from a title in brackets, such as ``[[144, 12, 12]]``."""
    text = text.lstrip(PADDING + "\n")
    return re.match(r"(//.*\n\s*)?\{|\[\s*[{\"]", text) is not None


def code_fields(text: str, name: str) -> CodeFields:
    if is_json(text):
        return json_fields(parse_json(text, name), name)
    if table := _code_table(text, name):
        return _from_table(table, name)
    return _from_lines(text)


def may_be_legacy(text: str) -> bool:
    """Return whether to guess a code page: in a table, or if no equation depends on the guess."""
    lines = (line.partition("#")[0] for line in text.split("\n"))
    return all(line.isascii() for line in lines if "=" in line) or bool(_code_table(text, "it"))


def json_fields(record: object, name: str) -> CodeFields:
    if not isinstance(record, dict):
        raise TCSSError(f"{name} must hold a JSON object with the keys f and g, or H_X and H_Z")
    if record.get("format") == FORMAT:
        raise TCSSError(f"{name} is a saved result, not a code; 'tcss verify' and load() read it")
    fields = CodeFields()
    for key, value in record.items():
        if value is not None:
            fields.add(key, value, ": ")
    return fields


def _code_table(text: str, name: str) -> Table | None:
    """Return the table, unless what looks like its header is a comment or a title."""
    has_equations = _EQUATION.search(text) is not None
    if table := find_table(text, name, ("f", "g")):
        return None if has_equations and table.header[0].startswith("#") else table
    return None if has_equations else find_table(text, name, ("a", "b"))


def _from_table(table: Table, name: str) -> CodeFields:
    if len(table.rows) != 1:
        raise TCSSError(
            f"{name} lists {len(table.rows)} codes, not one; 'tcss survey' takes a table"
        )
    line, cells, problem = table.rows[0]
    if problem:
        raise TCSSError(f"{name}: {problem}")
    # In the table that a survey writes, u and v span the superlattice and are no torus.
    is_survey = "topological" in table.header
    fields = CodeFields()
    for heading, cell in zip(table.header, cells, strict=False):
        if cell and not (is_survey and _key(heading) in _TORUS_KEYS):
            fields.add(heading, cell, f", line {line}: ")
    return fields


def _from_lines(text: str) -> CodeFields:
    sections: list[_Section] = []
    main: _Section | None = None  # The last polynomial or matrix. Text before any is a title.
    for number, raw in enumerate(text.split("\n"), 1):
        in_matrix = main is not None and _key(main.name) in _MATRIX_KEYS
        for name, value in _line_statements(raw.partition("#")[0], in_matrix):
            if name:
                sections.append(_Section(name, number, [value] if value else []))
                main = sections[-1] if _key(name) in (*_CHECK_KEYS, "a", "b") else main
            elif sections and _runs_on(sections[-1].lines, value):
                sections[-1].lines.append(value)
            elif main:  # Its reader refuses what does not belong, so that nothing is lost unseen.
                main.lines.append(value)
    fields = CodeFields()
    for name, number, lines in sections:
        value = "\n".join(lines)
        is_matrix = _key(name) in _MATRIX_KEYS
        fields.add(name, value if is_matrix else unquoted(value), f", line {number}: ")
    return fields


def _runs_on(lines: list[str], line: str) -> bool:
    if not lines or lines[-1].endswith(_OPERATORS):
        return True
    return line.startswith(_OPERATORS) and not lines[-1].isdigit()  # Not after "n = 144".


def _line_statements(line: str, in_matrix: bool) -> list[tuple[str, str]]:
    """Return the names and values on a line. Text that no name comes before has the name ``""``."""
    line = _BOTH_SIZES.sub("periods =", _EQUAL_SIZES.sub(r"l = \1, m = \1", line))
    last = line.rstrip(PADDING)[-1:]
    line = _DISPLAY.sub("", line).strip(PADDING + ",;")
    name, match = "", _KEYED_LINE.fullmatch(line)
    # In a matrix, "u, v" is a row.
    if match and (
        _key(match["key"]) in _CHECK_KEYS or not in_matrix or match["mark"] in ("=", ":")
    ):
        name, line = match["key"], match["value"].strip(PADDING + ",;")
    if "=" not in line:
        is_blank = not line.strip(PADDING + "\"',;$") or line in ("\\[", "\\]")
        if (_key(name) in _MATRIX_KEYS if name else in_matrix) and last in (",", ";"):
            line += last  # Within brackets, it tells whether the row goes on.
        return [] if is_blank and not name else [(name, "" if is_blank else line)]
    found = [(each.name, each.value.content()) for each in statements(line)]
    if name and found[0][0]:
        return [(name, ""), *found]
    return [(name or found[0][0], found[0][1]), *found[1:]]
